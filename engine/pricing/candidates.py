"""The candidate laws side by side: how well each fits, and what it does to the price of each layer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from engine.core.exhibits import Column, Table
from engine.core.formats import Cell, Kind, Missing
from engine.core.notices import Refusal, info
from engine.fitting.candidates import CANDIDATES
from engine.fitting.fit import SeverityFit
from engine.pricing.layer import Programme
from engine.pricing.price import LayerPrice

_PENDING = Missing("…")
_NONE = Missing("–")
_LIMITS = {
    "shape0": "shape 0",
    "fewer_components": "fewer components",
    "edge": "the edge of its range",
}
_TIE = 2


@dataclass(frozen=True, eq=False)
class PricedCandidate:
    """`prices` has an entry for each layer."""

    key: str
    fit: SeverityFit | Refusal
    prices: tuple[LayerPrice | Refusal, ...]

    @property
    def usable(self) -> SeverityFit | None:
        return self.fit if isinstance(self.fit, SeverityFit) and self.fit.status == "ok" else None


def _status(each: PricedCandidate, chosen: str) -> str:
    if isinstance(each.fit, Refusal):
        return "not fitted"
    if limit := each.fit.limit_model:
        name = CANDIDATES[limit].title if limit in CANDIDATES else _LIMITS.get(limit, limit)
        return f"runs to {name}"
    return "chosen" if each.key == chosen else "fitted"


def _tail_index(fit: SeverityFit) -> Cell:
    index = fit.law_above.tail_index
    return Missing("light") if index == float("inf") else index


def candidates_table(
    keys: Sequence[str], finished: Sequence[PricedCandidate], chosen: str, programme: Programme, unit: str
) -> Table:
    """A fit on a boundary shows the log-likelihood that it approaches, and is neither ranked nor priced."""
    done = {each.key: each for each in finished if each.key in keys}

    def cells(cell: Callable[[PricedCandidate], Cell]) -> list[Cell]:
        values = [cell(done[key]) if key in done else _PENDING for key in keys]
        return [_NONE if value is None else value for value in values]

    def fitted(figure: Callable[[SeverityFit], Cell]) -> list[Cell]:
        return cells(lambda each: figure(each.usable) if each.usable else None)

    def over_best(figure: Callable[[SeverityFit], float | None]) -> list[Cell]:
        values = fitted(figure)
        best = min((value for value in values if isinstance(value, float)), default=0.0)
        return [round(value - best, 2) if isinstance(value, float) else value for value in values]

    def premiums(index: int) -> list[Cell]:
        def premium(each: PricedCandidate) -> Cell:
            if not each.usable or index >= len(each.prices):
                return None
            price = each.prices[index]
            if isinstance(price, LayerPrice):
                return price.commercial_premium
            return Missing("infinite" if price.code == "price.infinite_mean" else "not priced")

        return cells(premium)

    premium = programme.costs.premium_title.lower()
    gap = f"over the best fit's; under {_TIE} is a tie."
    columns = (
        Column("Model", Kind.TEXT, [CANDIDATES[key].title for key in keys]),
        Column(
            "Status",
            Kind.TEXT,
            cells(lambda each: _status(each, chosen)),
            "A law that runs to another has no best fit: its likelihood rises all the way to that limit.",
        ),
        Column(
            "Log-likelihood",
            Kind.NUMBER,
            cells(lambda each: None if isinstance(each.fit, Refusal) else each.fit.loglik),
        ),
        Column("AIC", Kind.NUMBER, fitted(lambda fit: fit.aic), "Lower is better."),
        Column("ΔAIC", Kind.NUMBER, over_best(lambda fit: fit.aic), f"AIC {gap}"),
        Column("ΔBIC", Kind.NUMBER, over_best(lambda fit: fit.bic), f"BIC {gap}"),
        Column("Alpha", Kind.PARAMETER, fitted(_tail_index), "The tail index, 1/xi: lower is heavier."),
        *(
            Column(name, Kind.MONEY, premiums(index), f"The up-front {premium} under each law.", strong=True)
            for index, name in enumerate(programme.layer_names)
        ),
    )
    refused = (each for each in done.values() if isinstance(each.fit, Refusal))
    notices = (info("fit.not_fitted", f"{CANDIDATES[e.key].title}: {e.fit}", e.key) for e in refused)
    note = f"Each layer's up-front {premium}{f' in {unit}' if unit else ''}, before any override."
    return Table("Candidates", columns, note=note if programme.layers else "", notices=tuple(notices))
