"""Use in pricing: the study as it would be with its development, and what that changes."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.claims.basis import terms_of, with_year
from engine.core.arrays import FloatArray
from engine.core.exhibits import Column, Figure, Headline, Table
from engine.core.formats import Cell, Kind, Missing, money, parameter, percent
from engine.core.notices import Notice, Refusal, attempt, distinct, info, warning
from engine.core.progress import Progress, part, silent
from engine.pricing.layer import Layer
from engine.pricing.price import check_reported
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import counts, data, model, price
from engine.study.steps import reserving_patterns as patterns

_FEW_CLAIMS = 30


@dataclass(frozen=True)
class Proposal:
    after: Study
    origin: str
    notices: tuple[Notice, ...]


def _about(subject: str, notices: tuple[Notice, ...]) -> list[Notice]:
    return [replace(each, text=f"{subject}: {each.text}", subject=subject) for each in notices]


def _with_shares(study: Study, found: patterns.Shares) -> tuple[Study, list[Notice]]:
    basis, notices = study.basis, _about("Shares developed", found.notices)
    for year, share in zip(data.as_if(study).period.tolist(), found.developed.tolist(), strict=True):
        if share == 0:
            raise Refusal(
                "reserve.nothing_known",
                f"No year had a large claim as early as {year} is now, so its share developed is 0%: leave "
                "that year out in Data, As-if, or type a pattern.",
            )
        basis = with_year(basis, year, developed=min(share, 1.0))
    if (most := float(found.developed.max())) > 1 + 1e-9:
        text = (
            f"The pattern falls with age, giving shares of up to {percent(most)}. The price takes at most "
            "100%, so its frequency is on the high side."
        )
        notices.append(warning("reserve.share_capped", text))
    return replace(study, basis=basis), notices


def _propose(study: Study) -> Proposal:
    model.confirmed_as_if(study)
    use = study.reserving.pricing
    notices: list[Notice] = []
    if use.ibner and use.shares == "kept":
        cause = "The shares in Data may already allow for growth: with IBNER, take them from the triangle."
        raise Refusal("reserve.twice", cause, "shares")
    if use.ibner and use.shares == "selected":
        cause = "The selected pattern already holds the growth of open claims: untick IBNER."
        raise Refusal("reserve.twice", cause, "ibner")
    found = patterns.shares(study)
    after = patterns.undeveloped(study) if use.ibner or use.shares in ("counts", "selected") else study
    after = replace(after, basis=replace(after.basis, ibner=patterns.ibner(study) if use.ibner else ()))
    if use.shares != "kept":
        after, notices = _with_shares(after, found)
        above = patterns.counted_above(after) if use.shares == "counts" and not use.ibner else None
        after = replace(after, reserving=replace(after.reserving, pricing=replace(use, used_above=above)))
    if use.ibner:
        notices += [each for each in data.as_if(after).notices if each.code == "basis.ibner"]
    if use.ibner and use.shares == "typed":
        text = "With IBNER the typed pattern must be that of reporting alone, or growth is counted twice."
        notices.append(warning("reserve.twice", text))
    if counts.is_typed(study) or study.model.source == "bands":
        text = "The count in Fit does not come from the listing, so shares developed move burning costs only."
        notices.append(warning("reserve.typed_count", text))
    if use.payments:
        paid = attempt(patterns.payments, study)
        if isinstance(paid, Refusal):
            notices.append(info(paid.code, paid.cause) if paid.code == "reserve.not_paid" else paid.notice())
        else:
            after = replace(after, programme=replace(after.programme, payment_pattern=paid[0]))
            notices += _about("Payments", paid[1])
    return Proposal(after, found.origin, distinct(notices))


proposal = cached(_propose, size=2)


def applied(study: Study) -> Study:
    """Applying it a second time changes nothing."""
    return proposal(study).after


def _inputs(study: Study) -> dict[str, str]:
    as_if, ibner = data.as_if(study), dict(study.basis.ibner)
    years = as_if.period.tolist()[::-1]
    pattern = study.programme.payment_pattern
    delay = sum(year * share for year, share in enumerate(pattern))
    return {
        **{f"Share developed, {y}": percent(p) for y, p in zip(years, as_if.developed[::-1], strict=True)},
        **{f"Development factor, {y}": parameter(terms_of(study.basis, y).development) for y in years},
        **{f"IBNER on open claims, {y}": parameter(ibner.get(y, 1.0)) for y in years},
        "Mean time to payment": f"{delay:.2f} years",
        **{f"Paid in year {n + 1}": percent(share) for n, share in enumerate(pattern or (1.0,))},
    }


def changes_table(study: Study) -> Table:
    found = proposal(study)
    now, then, none = _inputs(study), _inputs(found.after), percent(0.0)
    names = [name for name in then | now if now.get(name, none) != then.get(name, none)]
    columns = (
        Column("Input", Kind.TEXT, names),
        Column("Now", Kind.TEXT, [now.get(name, none) for name in names]),
        Column("After", Kind.TEXT, [then.get(name, none) for name in names], strong=True),
    )
    note = f"Shares developed are from {found.origin}."
    return Table(
        "What will change", columns, note=note if names else f"Nothing. {note}", notices=found.notices
    )


def _figures(study: Study, progress: Progress) -> list[float | Missing]:
    count = attempt(counts.count, study)
    figures: list[float | Missing] = [
        Missing("no model") if isinstance(count, Refusal) else count.frequency.mean
    ]
    for each in price.layer_results(study, progress):
        burning, priced = each.burning_cost, each.price
        figures.append(Missing("refused") if isinstance(burning, Refusal) else burning.cost)
        figures.append(Missing("refused") if isinstance(priced, Refusal) else priced.commercial_premium)
    return figures


def effect_table(study: Study, progress: Progress = silent) -> Table:
    now, then = _figures(study, part(progress, 0.0, 0.5)), _figures(applied(study), part(progress, 0.5, 1.0))
    layers = study.programme.layer_names
    names = ["Claims a year", *(f"{name}: {what}" for name in layers for what in ("burning cost", "premium"))]
    changes = [
        Missing("no basis")
        if isinstance(old, Missing) or isinstance(new, Missing) or not old
        else new / old - 1
        for old, new in zip(now, then, strict=True)
    ]

    def texts(figures: list[float | Missing]) -> list[Cell]:
        return [each if isinstance(each, Missing) else money(each) for each in figures]

    columns = (
        Column("Figure", Kind.TEXT, names),
        Column("Now", Kind.TEXT, texts(now)),
        Column("After", Kind.TEXT, texts(then), strong=True),
        Column("Change", Kind.PERCENT, changes),
    )
    return Table("Effect on the price", columns, note="Price gives each premium's interval.")


def _counts(study: Study) -> tuple[FloatArray, FloatArray]:
    """By year used: the claims observed, and those that Cape Cod expects by now."""
    as_if = data.as_if(study)
    years = as_if.years[as_if.amounts > patterns.counted_above(study)]
    observed = np.array([np.count_nonzero(years == year) for year in as_if.period], dtype=np.float64)
    return observed, len(years) * as_if.weights / as_if.years_observed


def counts_table(study: Study) -> Table:
    after = applied(study)
    as_if, (observed, expected) = data.as_if(after), _counts(after)
    to_come = expected * (1 / as_if.developed - 1)
    columns = (
        Column("Year", Kind.YEAR, as_if.period),
        Column("Exposure", Kind.NUMBER, as_if.exposures),
        Column("Developed", Kind.PERCENT, as_if.developed),
        Column("Observed", Kind.COUNT, observed),
        Column("Expected by now", Kind.NUMBER, expected, "Fit tests over-dispersion against these."),
        Column("IBNYR", Kind.NUMBER, to_come, "Claims not yet reported, or not yet large."),
        Column("Ultimate", Kind.NUMBER, observed + to_come, strong=True),
    )
    return Table("Counts by year", columns)


def frequency_headline(study: Study) -> Headline:
    after = applied(study)
    as_if, expected = data.as_if(after), _counts(after)[1]
    claims, years = float(expected.sum()), as_if.years_observed
    above = f"above {money(patterns.counted_above(after))}"
    return Headline(
        (
            Figure(f"Claims in {as_if.treaty_year}", claims / years, Kind.NUMBER, f"Cape Cod, {above}"),
            Figure("Standard error", math.sqrt(claims) / years, Kind.NUMBER, "for this pattern"),
            Figure("IBNYR", float(expected @ (1 / as_if.developed - 1)), Kind.NUMBER, "claims to come"),
        )
    )


def _burning(study: Study, layer: Layer) -> tuple[list[Cell], tuple[Notice, ...]]:
    """Cape Cod on the layer's own indexed triangle, over the years that it covers."""
    held, as_if = patterns.indexed(study), data.as_if(patterns.undeveloped(study))
    use, today = study.reserving.pricing, study.programme.at_todays_prices(layer)
    check_reported(today, as_if.complete_above)
    limit = None if today.unlimited else today.limit
    at = held.positions(today.retention, limit)
    latest = (at.until == at.size - at.rows) & np.isin(at.start // 12 + at.rows, held.years)
    losses = at.shares[latest & (at.shares > 0)] * study.programme.growth
    attachment = min(today.retention, math.inf if use.borrow_from is None else use.borrow_from)
    if attachment < as_if.complete_above:
        cause = f"Claims are complete only from {money(as_if.complete_above)}: borrow a pattern above that."
        raise Refusal("reserve.borrow", cause, "borrow_from")
    is_typed = use.shares in ("typed", "selected") and use.borrow_from is None
    found = patterns.shares(study) if is_typed else held.developed(held.triangle(attachment, limit))
    units = as_if.exposures / as_if.next_exposure * (as_if.period >= at.start // 12)
    used_up, notices = float(units @ found.developed), found.notices
    if not used_up:
        raise Refusal("reserve.nothing_developed", "No year has developed: borrow a pattern, or type one.")
    if len(losses) < _FEW_CLAIMS and attachment == today.retention and not is_typed:
        text = f"Too few claims ({len(losses)}) for a pattern of its own: borrow a lower one, or type one."
        notices = (warning("reserve.few_claims", text),)
    total = float(losses.sum())
    error = math.sqrt(losses @ losses) / used_up if total else Missing("no claims")
    return [
        len(losses),
        total / float(units.sum()),
        used_up / float(units.sum()),
        total / used_up,
        error,
    ], notices


def burning_table(study: Study, progress: Progress = silent) -> Table:
    patterns.indexed(study)  # refuses once for all layers
    price.chosen_place(study)  # refuses where there are no layers
    names, rows, notices = study.programme.layer_names, [], []
    for place, (name, layer) in enumerate(zip(names, study.programme.layers, strict=True)):
        progress(place / len(names))
        found = attempt(_burning, study, layer)
        cells, said = ([Missing("refused")] * 5, (found.notice(),)) if isinstance(found, Refusal) else found
        rows.append(cells)
        notices += _about(name, said)
    claims, known, developed, cost, error = zip(*rows, strict=True)
    columns = (
        Column("Layer", Kind.TEXT, names),
        Column("Claims", Kind.COUNT, claims),
        Column("As known", Kind.MONEY, known),
        Column("Developed", Kind.PERCENT, developed),
        Column("Cape Cod", Kind.MONEY, cost, strong=True),
        Column("Standard error", Kind.MONEY, error, "For this pattern, with Poisson counts."),
    )
    note = "A year's loss before annual terms, from each layer's indexed triangle. It moves no price."
    return Table("Developed burning cost", columns, note=note, notices=distinct(notices))


def _standing(study: Study) -> list[Notice]:
    """The selected pattern's cautions follow it into the price, and so does a later change to it."""
    found = attempt(patterns.shares, study)
    if isinstance(found, Refusal) or not np.allclose(
        np.minimum(found.developed, 1.0), data.as_if(study).developed, rtol=1e-9, atol=0.0
    ):
        text = "The shares developed are not those of the selected pattern: see Use in pricing, in Reserve."
        return [warning("reserve.stale_shares", text)]
    return [each for each in found.notices if each.code in ("reserve.by_age", "reserve.amount_shares")]


def notices(study: Study) -> list[Notice]:
    """Where the study has moved on since its shares were taken from a triangle."""
    used, basis, found = study.reserving.pricing.used_above, study.basis, []
    has_factors = any(each.development != 1 for each in basis.year_terms)
    if basis.ibner and (has_factors or basis.selection.censor_open):
        text = (
            "IBNER factors already grow the open claims, and development factors or censoring grow them "
            "again: clear those in Data, or untick IBNER in Reserve and click Use in pricing."
        )
        return [warning("reserve.twice", text)]
    is_selected = study.reserving.pricing.shares == "selected"
    if (used is None and not is_selected) or all(each.developed == 1 for each in basis.year_terms):
        return []
    if has_factors:
        text = (
            "The shares developed already count claims that grow through the threshold, and the development "
            "factors count them again: clear those factors, or use IBNER in Reserve, Use in pricing."
        )
        found.append(warning("reserve.twice", text))
    elif used is None:
        found += _standing(study)
    elif (above := patterns.counted_above(study)) != used:
        text = (
            f"The shares developed are those of claims above {money(used)}, and the threshold is now "
            f"{money(above)}: click Use in pricing again, in Reserve."
        )
        found.append(warning("reserve.stale_shares", text))
    return found
