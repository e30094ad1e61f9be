"""The chosen model laid open: its parameters, and its counts against those observed."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from engine.claims.as_if import AsIf
from engine.core.exhibits import Column, Figure, Headline, Table
from engine.core.formats import Cell, Kind, Missing, money, short_money, text_of
from engine.core.notices import Notice, warning
from engine.distributions.frequency import count_quantile
from engine.fitting.choices import Override
from engine.fitting.fit import Estimate
from engine.fitting.model import LossModel, count_law_name
from engine.fitting.sample import Bands
from engine.fitting.typed import parametric_part, value_text

Number = float | tuple[float, ...]

_NONE = Missing("–")
_TAIL_CHANCE = 0.025
_STEP = 1e-5


def estimates(model: LossModel) -> tuple[Estimate, ...]:
    """The severity's parameters, with their standard errors where they were fitted."""
    if model.fit:
        return model.fit.estimates
    if (law := parametric_part(model.law)) is None:
        return ()
    tail = model.tail
    errors = {"xi": tail.xi_error, "scale": tail.scale_error, "alpha": tail.alpha_error} if tail else {}
    found = []
    for each in law.parameters:
        value = getattr(law, each.name)
        if each.per_component:
            found += [Estimate(each.name, f"{each.label} {n}", each.kind, x) for n, x in enumerate(value, 1)]
        else:
            error = errors.get(each.name)
            found.append(Estimate(each.name, each.label, each.kind, value, error, each.name != "xi"))
    return tuple(found)


def _above(model: LossModel) -> str:
    return f" above {short_money(model.start)}" if model.start else ""


def count_text(model: LossModel) -> str:
    """Poisson, 7.69 claims a year above 2.5m"""
    count = model.count_above_start
    return f"{count_law_name(count)}, {text_of(count.mean, Kind.NUMBER)} claims a year{_above(model)}"


def parameter_table(fitted: LossModel, overrides: Sequence[Override]) -> Table:
    """`fitted` is the model before any override."""
    count = fitted.count_above_start
    error = fitted.rate_error * count.mean or None
    rows = [
        *estimates(fitted),
        Estimate("", f"Claims a year{_above(fitted)}", Kind.NUMBER, count.mean, error),
    ]
    if count.contagion:
        rows.append(Estimate("", "Variance of that count", Kind.NUMBER, count.mean * (1 + count.contagion)))

    def ends(side: int) -> list[Cell]:
        return [row.interval[side] if row.interval else _NONE for row in rows]

    columns = [
        Column("Parameter", Kind.TEXT, [row.label for row in rows]),
        Column(
            "Typed" if fitted.unfitted else "Fitted", Kind.PARAMETER, [row.value for row in rows], strong=True
        ),
    ]
    if not fitted.unfitted:
        columns += [
            Column("Standard error", Kind.PARAMETER, [row.error or _NONE for row in rows]),
            Column("95% from", Kind.PARAMETER, ends(0)),
            Column("95% to", Kind.PARAMETER, ends(1)),
        ]
    note = fitted.unfitted or "Errors and intervals take the family and the threshold as right."
    if law := parametric_part(fitted.law):
        named = {each.name: each for each in law.parameters}
        for each in overrides:
            if parameter := named.get(each.name):
                note += (
                    f" Used instead: {parameter.label} {value_text(each.value, parameter.kind)}"
                    f" ({each.reason or 'no reason yet'})."
                )
    return Table(f"{fitted.title}, {count_law_name(count)} counts", tuple(columns), note=note)


def headline(model: LossModel) -> Headline:
    count, index = model.count_above_start, model.severity.tail_index
    error = f", standard error {text_of(model.rate_error * count.mean, Kind.NUMBER)}"
    figures = (
        Figure("Model", model.title, Kind.TEXT),
        Figure(
            f"Claims a year{_above(model)}",
            count.mean,
            Kind.NUMBER,
            count_law_name(count) + (error if model.rate_error else ", typed"),
        ),
        Figure(
            "Tail index alpha",
            Missing("light tail") if math.isinf(index) else index,
            Kind.PARAMETER,
            "all moments exist" if math.isinf(index) else f"xi {text_of(1 / index, Kind.PARAMETER)}",
        ),
    )
    return Headline(figures, model.notices)


def _return_level(model: LossModel, period: float) -> tuple[Cell, Cell, Cell]:
    chance = 1 / (period * model.frequency.mean)
    if chance >= 1:
        return Missing("below the model"), _NONE, _NONE
    level, in_law = float(model.severity.isf(chance)), 1 / (period * model.count_above_start.mean)
    error = model.fit.errors(lambda law: law.isf(in_law)) if model.fit and in_law < 1 else None
    if error is None:
        return level, _NONE, _NONE
    from_count = (
        (level - float(model.severity.isf(min(chance * (1 + _STEP), 1.0)))) / _STEP * model.rate_error
    )
    ends = Estimate("", "", Kind.MONEY, level, math.hypot(float(error), from_count)).interval
    return (level, ends[0], ends[1]) if ends else (level, _NONE, _NONE)


def return_level_table(model: LossModel, periods: Sequence[float]) -> Table:
    levels, lows, highs = zip(*(_return_level(model, period) for period in periods), strict=True)
    columns = [Column("Return period (years)", Kind.COUNT, periods), Column("Claim", Kind.MONEY, levels)]
    note = "The claim exceeded once in that many years on average."
    if any(isinstance(low, float) for low in lows):
        columns += [Column("95% from", Kind.MONEY, lows), Column("95% to", Kind.MONEY, highs)]
        note += " The interval is by the delta method, for error in the parameters and the count."
    return Table("Return levels", tuple(columns), across=True, note=note)


def _comparison(
    model: LossModel, levels: Sequence[tuple[str, float, int | None]], weights: Sequence[float], top: float
) -> Table:
    """Each level has a name, an amount and the count observed from there to `top`, if that is known."""
    years, squares = sum(weights), sum(each**2 for each in weights)
    rows: list[tuple[Cell, ...]] = []
    notices: list[Notice] = []
    for name, amount, observed in levels:
        seen = Missing("not listed") if observed is None else observed
        if amount < model.lowest:
            rows.append((name, amount, seen, Missing("not modelled"), _NONE, _NONE))
            continue
        share = float(model.severity.sf(amount))
        count = model.frequency.thinned(max(share - float(model.severity.sf(top)), 0.0))
        mean = count.mean * years
        variance = mean + count.mean * count.contagion * (squares if count.contagion > 0 else years)
        low, high = (count_quantile(mean, variance, p) for p in (_TAIL_CHANCE, 1 - _TAIL_CHANCE))
        rows.append((name, amount, seen, mean, low, high))
        if observed is not None and not low <= observed <= high:
            text = (
                f"The claims above {money(amount)} number {observed:,}, where the model expects {low:,} to "
                f"{high:,}: check the law, the count and any override."
            )
            notices.append(warning("model.against_counts", text, short_money(amount, 6)))
    spread = "The range in which the model puts the count 95 times in 100, its parameters taken as right."
    headings = (
        ("Level", Kind.TEXT, ""),
        ("Above", Kind.MONEY, ""),
        ("Observed", Kind.COUNT, "Over the whole period."),
        ("Fitted", Kind.NUMBER, "The model's mean over the same exposure."),
        ("95% from", Kind.COUNT, spread),
        ("95% to", Kind.COUNT, spread),
    )
    columns = (
        Column(title, kind, [row[n] for row in rows], help) for n, (title, kind, help) in enumerate(headings)
    )
    return Table("Observed and fitted counts", tuple(columns), notices=tuple(dict.fromkeys(notices)))


def counts_table(model: LossModel, as_if: AsIf, attachments: Mapping[str, float]) -> Table:
    """Above each attachment or, with no layers, above the amounts that a few of the claims exceed."""
    ordered = np.sort(as_if.amounts)[::-1]
    named = list(attachments.items()) or [
        (f"Claim {rank + 1} by size", float(ordered[rank])) for rank in (30, 10, 3) if rank < len(ordered)
    ]
    levels = [
        (name, amount, int((ordered > amount).sum()) if amount >= as_if.complete_above else None)
        for name, amount in named
    ]
    return _comparison(model, levels, as_if.weights.tolist(), math.inf)


def band_counts_table(model: LossModel, bands: Bands, years: float) -> Table:
    levels = [(f"Band {n + 1} up", edge, sum(bands.counts[n:])) for n, edge in enumerate(bands.edges[:-1])]
    return _comparison(model, levels, [1.0] * int(years) + [years % 1], bands.edges[-1])
