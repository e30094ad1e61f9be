"""Treaties of layers: on each claim, on each event, or on the year."""

import math
import re
from abc import abstractmethod
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import ClassVar, Self

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.formats import short_money
from engine.core.notices import Refusal
from engine.core.typed import percent_text, read_amount, read_count, tidy
from engine.pricing.layer import Layer
from engine.pricing.terms import annual_reading, read_layer
from engine.pricing.treaties.losses import Losses, events_of, run_starts, running_totals
from engine.pricing.treaties.treaty import Cession, Treaty

_LAYERS_HELP = "Separate layers with a semicolon. The up-front premium sets what reinstatements cost."
_MIN_RISKS = re.compile(r"[;,]? ?min(?:imum)? ?(\S+) risks?$")


def _reinstated(layer: Layer, paid: FloatArray) -> FloatArray:
    """The reinstatement premiums due once that much is paid in a year, in up-front premiums."""
    limits = paid / layer.limit
    if layer.reinstatements is None:
        return layer.unlimited_rate * limits
    steps = np.cumsum((0.0, *layer.reinstatements))
    due: FloatArray = np.interp(limits, np.arange(len(steps)), steps)
    return due


def _read_layer(text: str) -> Layer:
    terms, *premium = re.split(r",? premium ?", text, maxsplit=1)
    layer = read_layer(terms)
    if layer.index_clause:
        raise Refusal("treaty.index_clause", "Type a layer with an index clause in Tower, then 'tower' here.")
    return replace(layer, quote=read_amount(premium[0])) if premium else layer


def _read_layers(terms: str) -> tuple[Layer, ...]:
    # A semicolon may also stand between reinstatements: only one before another cover ends a layer.
    return tuple(map(_read_layer, re.split(r" ?; ?(?=[^;]*(?:x|×))", tidy(terms).strip("; "))))


def _layer_reading(layer: Layer) -> str:
    share = f"{percent_text(layer.share)} of " if layer.share < 1 else ""
    annual = f", {annual_reading(layer)}" if layer.has_annual_terms else ""
    premium = f", premium {short_money(layer.quote, 4)}" if layer.quote else ""
    return f"{share}{layer.name}{annual}{premium}"


@dataclass(frozen=True)
class Layered(Treaty):
    """All its layers see the same loss. Each cedes its `share`, and its `quote` is its up-front premium."""

    layers: tuple[Layer, ...]

    scope: ClassVar[str]

    def __post_init__(self) -> None:
        for lower, upper in pairwise(sorted(self.layers, key=lambda layer: layer.retention)):
            if upper.retention < lower.top * (1 - 1e-12):
                raise Refusal(
                    "treaty.overlap",
                    f"{lower.name} and {upper.name} overlap, so a loss would be recovered twice: change one, "
                    "or put them in separate treaties.",
                    "layers",
                )

    @classmethod
    def read(cls, terms: str) -> Self:
        return cls(_read_layers(terms))

    @property
    def reading(self) -> str:
        return f"on {self.scope}: " + "; ".join(map(_layer_reading, self.layers))

    def tail_indices(self, index: float) -> tuple[float, float]:
        open_ended = [each for each in self.layers if each.unlimited and math.isinf(each.annual_limit)]
        if not open_ended:
            return math.inf, index
        return index, math.inf if open_ended[0].share == 1 else index

    def _recover(self, amounts: FloatArray, years: IntArray) -> tuple[FloatArray, FloatArray]:
        """The recovery on each loss, and the reinstatement premium that it makes due."""
        ceded, premiums = np.zeros(len(amounts)), np.zeros(len(amounts))
        for layer in self.layers:
            reaching = np.flatnonzero(amounts > layer.retention)
            paid = layer.claim_losses(amounts[reaching])
            before, after = np.zeros(len(paid)), paid
            if layer.has_annual_terms:
                year = years[reaching]
                after = layer.annual_terms(running_totals(paid, year))
                before[1:] = np.where(year[1:] == year[:-1], after[:-1], 0.0)
                paid = np.clip(after - before, 0.0, paid)
            ceded[reaching] += layer.share * paid
            if layer.quote and not layer.unlimited:
                due = np.maximum(_reinstated(layer, after) - _reinstated(layer, before), 0.0)
                premiums[reaching] += layer.share * layer.quote * due
        return ceded, premiums


@dataclass(frozen=True)
class RiskExcess(Layered):
    key = "risk_xl"
    title = "Per-risk XL"
    scope = "each claim"
    example = "{amount} xs {amount}"
    help = f"Layers on each claim: 5m xs 5m 1@100% premium 1m; 10m xs 10m. Or type 'tower'. {_LAYERS_HELP}"

    @property
    def ignores_up_to(self) -> float:
        return min((layer.retention for layer in self.layers), default=math.inf)

    def cede(self, losses: Losses) -> Cession:
        return Cession(*self._recover(losses.amounts, losses.years))


@dataclass(frozen=True)
class _OnTotals(Layered):
    """A group's recovery is spread over its claims in proportion to their amounts."""

    @abstractmethod
    def _groups(self, losses: Losses) -> tuple[IntArray, IntArray]:
        """Each group's first claim, and each claim's group."""

    def _covered(self, totals: FloatArray, group: IntArray) -> FloatArray:
        return totals

    def cede(self, losses: Losses) -> Cession:
        firsts, group = self._groups(losses)
        totals = np.bincount(group, losses.amounts, len(firsts)).astype(np.float64)
        ceded, premiums = self._recover(self._covered(totals, group), losses.years[firsts])
        parts = losses.amounts / np.where(totals > 0, totals, 1.0)[group]
        return Cession(ceded[group] * parts, premiums[group] * parts)


@dataclass(frozen=True)
class EventExcess(_OnTotals):
    """An event of fewer than `min_risks` claims recovers nothing."""

    min_risks: int = 1

    key = "event_xl"
    title = "Per-event XL"
    scope = "each event"
    example = "{amount} xs {amount}"
    help = f"Layers on each event's total: 10m xs 5m 1@100% premium 1m; min 3 risks. {_LAYERS_HELP}"
    needs_events = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.min_risks >= 1:
            raise Refusal("treaty.min_risks", "The least number of risks must be 1 or more.", "min_risks")

    @classmethod
    def read(cls, terms: str) -> Self:
        layers, *least = _MIN_RISKS.split(tidy(terms))
        return cls(_read_layers(layers), *map(read_count, least[:1]))

    @property
    def reading(self) -> str:
        return super().reading + (f"; events of {self.min_risks} claims or more" * (self.min_risks > 1))

    def tail_indices(self, index: float) -> tuple[float, float]:
        ceded, net = super().tail_indices(index)
        return ceded, net if self.min_risks == 1 else index

    def _groups(self, losses: Losses) -> tuple[IntArray, IntArray]:
        return events_of(losses)

    def _covered(self, totals: FloatArray, group: IntArray) -> FloatArray:
        return np.where(np.bincount(group) >= self.min_risks, totals, 0.0)


@dataclass(frozen=True)
class Catastrophe(EventExcess):
    min_risks: int = 2

    key = "catastrophe"
    title = "Catastrophe XL"
    help = f"Layers on each event of two claims or more: 10m xs 5m 1@100% premium 1m. {_LAYERS_HELP}"


@dataclass(frozen=True)
class StopLoss(_OnTotals):
    key = "stop_loss"
    title = "Stop loss"
    scope = "the year's total"
    example = "{amount} xs {amount}"
    help = "Layers on the year's total, as amounts: 20m xs 60m. Separate layers with a semicolon."

    def _groups(self, losses: Losses) -> tuple[IntArray, IntArray]:
        return run_starts(losses.years)
