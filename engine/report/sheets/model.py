"""Model: the law that prices, how it matches experience, and each layer's loss in closed form."""

import math
from collections.abc import Callable

from engine.core.formats import Cell, Kind
from engine.core.notices import Refusal, attempt
from engine.distributions.gpd import Gpd
from engine.distributions.pareto import Pareto
from engine.distributions.pot import Pot
from engine.fitting import review
from engine.fitting.model import LossModel, count_law_name
from engine.pricing.burning import BurningCost
from engine.pricing.layer import Layer, Programme
from engine.pricing.price import LayerPrice
from engine.pricing.results import LayerResult
from engine.report.cells import Entry, label, live
from engine.report.grid import Grid, GridColumn
from engine.report.page import Page
from engine.report.sheets.claims import listed
from engine.report.sheets.settlement import as_paid, at_todays_prices, is_inflated
from engine.report.sheets.sheet import NOT_PRICED, UNLIMITED, Sheet, has_model, showing
from engine.study.document import Study
from engine.study.steps import data, model, price, severity, tail
from engine.study.steps import fit as wizard
from engine.tails.exhibits.risk_measures import INTERVAL_BASIS, estimate_cells, interval_headings
from engine.tails.fit import TailFit
from engine.tails.risk import RETURN_PERIODS, return_level

_IS_EXPONENTIAL = "ABS(Tail_xi)<1E-9"
_RATE = (
    f"IF({{scale}}<=0,0,Tail_rate*IF({_IS_EXPONENTIAL},EXP(-({{start}}-Threshold)/Tail_scale),"
    "({scale}/Tail_scale)^(-1/Tail_xi)))"
)
_TAIL = (
    "IF({rate}=0,0,{rate}*{scale}*IF(IF(ISNUMBER({width}),{scale}+Tail_xi*{width}<=0,TRUE),1/(1-Tail_xi),"
    f"IF({_IS_EXPONENTIAL},1-EXP(-{{width}}/{{scale}}),IF(ABS(Tail_xi-1)<1E-9,LN(1+{{width}}/{{scale}}),"
    "(1-(1+Tail_xi*{width}/{scale})^(1-1/Tail_xi))/(1-Tail_xi)))))"
)
_BODY = (
    "IF({end}<=Attach_{n},0,(SUMPRODUCT((Claim_as_if>Attach_{n})*(Claim_as_if<={end})"
    "*(Claim_as_if-Attach_{n}))+({end}-Attach_{n})*SUMPRODUCT(--(Claim_as_if>{end})))/Years_observed)"
)
_LEVEL = (
    f"Threshold+Tail_scale*IF({_IS_EXPONENTIAL},LN(Tail_rate*{{period}}),"
    "((Tail_rate*{period})^Tail_xi-1)/Tail_xi)"
)
_CLOSED_FORM = (
    "Above the threshold the loss is r s (1 - (1 + xi w/s)^(1 - 1/xi)) / (1 - xi), or r s / (1 - xi) if "
    "the layer is unlimited or passes the end of the fit. Below it, the loss is that of the claims."
)

_write_evidence = showing(
    (
        lambda study, progress: tail.parameter_table(study),
        lambda study, progress: tail.survival_plot(study),
        lambda study, progress: tail.hill_plot(study),
    )
)


def _as_gpd(fitted: LossModel) -> Gpd | None:
    """The law above the model's start, if it is one that Excel can integrate in closed form."""
    law, start = fitted.law, fitted.start
    if isinstance(law, Pareto) and start >= law.min:
        return Gpd(1 / law.alpha, start / law.alpha, start)
    if isinstance(law, Gpd) and start >= law.threshold:
        return Gpd(law.xi, law.scale + law.xi * (start - law.threshold), start)
    return None


def _observed_count(fitted: LossModel, study: Study) -> int | None:
    """The claims above the threshold, if the model's rate is just that number over the years observed."""
    if not isinstance(fitted.severity, Pot) or study.model.source != "above":
        return None
    count = fitted.severity.amounts.size - fitted.severity.body.size
    rate = count / data.as_if(study).years_observed
    return count if math.isclose(fitted.count_above_start.mean, rate, rel_tol=1e-12) else None


def _parameters(fitted: LossModel, fit: Gpd, count: int | None) -> Grid:
    mean = fitted.count_above_start.mean
    rate = mean if count is None else live("Tail_count/Years_observed", mean)
    columns = [
        GridColumn("Threshold", Kind.MONEY, [fit.threshold], name="Threshold"),
        *([GridColumn("Claims above it", Kind.COUNT, [count], name="Tail_count")] if count else []),
        GridColumn("Claims a year above it", Kind.NUMBER, [rate], name="Tail_rate"),
        GridColumn("xi", Kind.PARAMETER, [fit.xi], name="Tail_xi"),
        GridColumn("Scale", Kind.MONEY, [fit.scale], name="Tail_scale"),
    ]
    return Grid(f"The model used: {fitted.title}, {count_law_name(fitted.frequency)} counts", columns)


def _by_integration(results: tuple[LayerResult, ...]) -> Grid:
    def row(figure: Callable[[LayerPrice], Cell | Entry]) -> list[Cell | Entry]:
        return [figure(each.price) if isinstance(each.price, LayerPrice) else NOT_PRICED for each in results]

    each_claim = row(lambda price: price.loss_before_terms / price.frequency if price.frequency else 0.0)
    totals = [
        live(
            "{rate}*{each}",
            each.price.loss_before_terms if isinstance(each.price, LayerPrice) else NOT_PRICED,
        )
        for each in results
    ]
    columns = [
        GridColumn("Layer", Kind.TEXT, [each.name for each in results]),
        GridColumn("Claims a year to the layer", Kind.NUMBER, row(lambda price: price.frequency), "rate"),
        GridColumn("Mean loss from each", Kind.MONEY, each_claim, "each"),
        GridColumn("Loss before annual terms", Kind.MONEY, totals, name="Closed_form_{n}", strong=True),
    ]
    note = "The law was integrated over each layer by Tailwright, so these do not follow a change of terms."
    return Grid("Expected loss a year", columns, across=True, note=note)


def _closed_form(
    fitted: LossModel,
    fit: Gpd,
    results: tuple[LayerResult, ...],
    left_off: float | None,
    programme: Programme,
) -> Grid:
    """The integral of the survival function over each layer, split at the threshold.

    `left_off` is the largest claim that Claims omits, or None if the claims do not give the part below.
    """

    def start(layer: Layer) -> float:
        return max(layer.retention, fit.threshold)

    def end(layer: Layer) -> float:
        return min(layer.top, fit.threshold)

    def loss(low: float, high: float) -> float:
        return fitted.frequency.mean * fitted.severity.layer_moment(low, high - low) if high > low else 0.0

    def body(layer: Layer) -> Cell | Entry:
        value = loss(layer.retention, end(layer))
        is_live = left_off is not None and layer.retention >= min(left_off, fit.threshold)
        return live(at_todays_prices(_BODY, programme), value) if is_live else value

    def row(heading: str, kind: Kind, key: str, cell: Callable[[Layer], Cell | Entry]) -> GridColumn:
        entries = [
            cell(programme.at_todays_prices(each.layer)) if isinstance(each.price, LayerPrice) else NOT_PRICED
            for each in results
        ]
        return GridColumn(heading, kind, entries, key)

    def formula(text: str, value: Callable[[Layer], Cell]) -> Callable[[Layer], Entry]:
        return lambda layer: live(at_todays_prices(text, programme), value(layer))

    width = formula(
        f'IF(ISNUMBER(Limit_{{n}}),MAX(Attach_{{n}}+Limit_{{n}}-{{start}},0),"{UNLIMITED}")',
        lambda layer: UNLIMITED if layer.unlimited else max(layer.top - start(layer), 0.0),
    )
    scale = formula(
        "MAX(Tail_scale+Tail_xi*({start}-Threshold),0)",
        lambda layer: max(fit.scale + fit.xi * (start(layer) - fit.threshold), 0.0),
    )
    rate = formula(_RATE, lambda layer: fitted.frequency.mean * float(fitted.severity.sf([start(layer)])[0]))
    body_end = formula("IF(ISNUMBER(Limit_{n}),MIN(Attach_{n}+Limit_{n},Threshold),Threshold)", end)
    totals = [
        live(
            as_paid("{tail}+{body}", programme),
            each.price.loss_before_terms if isinstance(each.price, LayerPrice) else NOT_PRICED,
        )
        for each in results
    ]
    columns = [
        GridColumn("Layer", Kind.TEXT, [each.name for each in results]),
        row("Tail part starts at", Kind.MONEY, "start", formula("MAX(Attach_{n},Threshold)", start)),
        row("Its width, w", Kind.MONEY, "width", width),
        row("Scale at its start, s", Kind.MONEY, "scale", scale),
        row("Claims a year above its start, r", Kind.NUMBER, "rate", rate),
        row("Loss above the threshold", Kind.MONEY, "tail", formula(_TAIL, lambda x: loss(start(x), x.top))),
        row("Part below it ends at", Kind.MONEY, "end", body_end),
        row("Loss below the threshold", Kind.MONEY, "body", body),
        GridColumn("Loss before annual terms", Kind.MONEY, totals, name="Closed_form_{n}", strong=True),
    ]
    note = _CLOSED_FORM + " The last row is their sum times the growth on Inputs." * is_inflated(programme)
    return Grid("Expected loss a year, in closed form", columns, across=True, note=note)


def _counts(results: tuple[LayerResult, ...], years: float) -> Grid:
    observed = [
        live("Observed_{n}", int(each.burning_cost.counts.sum()))
        if isinstance(each.burning_cost, BurningCost)
        else NOT_PRICED
        for each in results
    ]
    fitted = [
        each.price.frequency * years if isinstance(each.price, LayerPrice) else NOT_PRICED for each in results
    ]
    columns = [
        GridColumn("Layer", Kind.TEXT, [each.name for each in results]),
        GridColumn("Observed", Kind.COUNT, observed),
        GridColumn("Fitted", Kind.NUMBER, fitted),
    ]
    return Grid("Claims above each attachment over the period", columns, across=True)


def _return_levels(fit: TailFit, years: float, level: float) -> Grid:
    estimates = [attempt(return_level, fit, years, period, level) for period in RETURN_PERIODS]
    values, lows, highs = zip(*map(estimate_cells, estimates), strict=True)
    low_heading, high_heading = interval_headings(level)
    columns = [
        GridColumn("Return period (years)", Kind.COUNT, [label(years) for years in RETURN_PERIODS], "period"),
        GridColumn("Claim", Kind.MONEY, [live(_LEVEL, value) for value in values]),
        GridColumn(low_heading, Kind.MONEY, lows),
        GridColumn(high_heading, Kind.MONEY, highs),
    ]
    note = f"The claim exceeded once in that many years on average. {INTERVAL_BASIS}"
    return Grid("Return levels", columns, across=True, note=note)


def _write_losses(page: Page, study: Study, fitted: LossModel) -> None:
    gpd, count = _as_gpd(fitted), _observed_count(fitted, study)
    if gpd:
        page.grid(_parameters(fitted, gpd, count))
    if not model.is_plain_tail(study):
        page.exhibits([wizard.parameter_table(study)])
    page.notices(fitted.notices if fitted.tail is None else fitted.tail.notices)
    if not (results := price.layer_results(study)):
        return
    left_off = listed(study).largest_left_off if count else None
    page.grid(
        _closed_form(fitted, gpd, results, left_off, study.programme) if gpd else _by_integration(results)
    )
    for n, result in enumerate(results, 1):
        if isinstance(result.price, Refusal):
            page.refusal(result.price, "Not priced")
        else:
            caption = f"{result.name}: loss before annual terms"
            page.book.check(caption, f"Closed_form_{n}", result.price.loss_before_terms)
    if model.is_plain_tail(study):
        page.grid(_counts(results, data.as_if(study).years_observed))


def _write_model(page: Page, study: Study) -> None:
    fitted = model.loss_model(study)
    _write_losses(page, study, fitted)
    if not model.is_plain_tail(study) and (study.listing or study.model.source == "bands"):
        page.exhibits([attempt(wizard.review_table, study)])
    if fitted.tail and _observed_count(fitted, study):
        page.grid(_return_levels(fitted.tail, data.as_if(study).years_observed, study.tail.level))
    else:
        page.exhibits([review.return_level_table(fitted, RETURN_PERIODS)])


def _write(page: Page, study: Study) -> None:
    try:
        _write_model(page, study)
    except Refusal as refusal:
        page.heading("The model used")
        page.refusal(refusal, "There is no model")
    if severity.follows_tail(study):
        _write_evidence(page, study)


SHEET = Sheet("Model", "Parameters, closed-form layer losses, charts of the fit", _write, has_model)
