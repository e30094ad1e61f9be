"""From the triangle to the factors to ultimate. An empty cell is in the future, and a word is no number."""

import math

import numpy as np

from engine.core.formats import Cell, Kind
from engine.report.cells import Entry, given, live
from engine.report.grid import Grid, GridColumn
from engine.reserving.development import AVERAGES, Development
from engine.reserving.factors import LEAST_FITTED_FACTOR, TAIL_STEPS, Links, Pattern, step_name
from engine.reserving.triangle import Triangle

INFINITE, NO_FACTOR = "infinite", "no factor"


def amount_kind(triangle: Triangle) -> Kind:
    return Kind.NUMBER if triangle.measure == "count" else Kind.MONEY


def origin_column(triangle: Triangle, total: str | None = None) -> GridColumn:
    return GridColumn("Origin", Kind.TEXT, triangle.origins, total=total)


def _worded(factor: float) -> float | str:
    return NO_FACTOR if math.isnan(factor) else INFINITE if math.isinf(factor) else float(factor)


def triangle_grid(triangle: Triangle) -> Grid:
    kind = Kind.COUNT if triangle.measure == "count" else Kind.MONEY
    columns = [origin_column(triangle)]
    for j, age in enumerate(triangle.ages):
        amounts = [
            None if future else given("missing" if math.isnan(value) else value)
            for value, future in zip(triangle.values[:, j].tolist(), triangle.future[:, j], strict=True)
        ]
        columns.append(GridColumn(f"Age {age}", kind, amounts, f"age{j}", f"Cumulative_{j + 1}"))
    row = f"{{age0}}:{{age{len(triangle.ages) - 1}}}"
    latest = [live(f"INDEX({row},1,{{place}})", value) for value in triangle.latest.tolist()]
    # A look-up would be shorter, but LibreOffice's fails on a row whose only number is 0.
    last = f"SUMPRODUCT(MAX(ISNUMBER({row})*COLUMN({row})))-COLUMN({{age0}})+1"
    places = [live(last, age + 1) for age in triangle.last.tolist()]
    columns += [
        GridColumn("Latest", kind, latest, name="Latest_amount", strong=True),
        GridColumn("Its column", Kind.COUNT, places, "place", "Latest_column"),
    ]
    what = "number of claims" if triangle.measure == "count" else f"{triangle.measure} amounts"
    note = 'A 0 is data. A cell that reads "missing" enters no link ratio, and an empty one is in the future.'
    return Grid(f"Triangle: cumulative {what}" + " in the layer" * triangle.layered, columns, note=note)


def ratio_grid(triangle: Triangle, links: Links) -> Grid:
    columns = [origin_column(triangle)]
    for j in range(len(links.averages)):
        start, end = (f"INDEX(Cumulative_{j + k},{{n}})" for k in (1, 2))
        formula = f'IF(COUNT({start},{end})<2,"missing",IF({start}=0,"from 0",{end}/{start}))'
        ratios = [
            None if future else live(formula, "missing" if not pair else "from 0" if math.isnan(x) else x)
            for x, pair, future in zip(
                links.ratios[:, j].tolist(), links.pairs[:, j], triangle.future[:, j + 1], strict=True
            )
        ]
        columns.append(GridColumn(step_name(triangle, j), Kind.PARAMETER, ratios, name=f"Link_ratio_{j + 1}"))
    return Grid("Link ratios", columns)


def weight_grid(triangle: Triangle, links: Links) -> Grid:
    columns = [origin_column(triangle)]
    for j in range(len(links.averages)):
        weights = [
            given(int(used)) if pair else None
            for used, pair in zip(links.used[:, j], links.pairs[:, j], strict=True)
        ]
        columns.append(GridColumn(step_name(triangle, j), Kind.COUNT, weights, name=f"Ratio_used_{j + 1}"))
    note = "1 uses the pair, and 0 leaves it out. A pair that starts at 0 stays in a volume-weighted average."
    return Grid("Weights", columns, note=note)


def _used(step: int) -> str:
    """Counts from 1. A weight typed where there is no pair has no effect."""
    return f"(Ratio_used_{step}=1)*ISNUMBER(Cumulative_{step})*ISNUMBER(Cumulative_{step + 1})"


def _average(step: int, development: Development) -> str:
    nothing = f'IF({{end}}=0,1,IF({{end}}>0,"{INFINITE}","{NO_FACTOR}"))'
    otherwise = f'IF(AND({{pairs}}>0,{{start}}=0),{nothing},"{NO_FACTOR}")'
    if development.average == "simple":
        mean = f'AVERAGEIFS(Link_ratio_{step},Ratio_used_{step},1,Cumulative_{step},">0")'
        return f'IFERROR(IF({mean}>0,{mean},"{NO_FACTOR}"),{otherwise})'
    return f"IF(AND({{start}}>0,{{end}}>0),{{end}}/{{start}},{otherwise})"


def factor_grid(triangle: Triangle, development: Development, pattern: Pattern) -> Grid:
    """A record for each step, and a last one for the tail."""
    links, steps, kind = pattern.links, range(1, len(pattern.factors) + 1), amount_kind(triangle)

    def by_step(formulas: list[str], values: list[float], tail: Entry | None = None) -> list[Cell | Entry]:
        return [*(live(text, _worded(x)) for text, x in zip(formulas, values, strict=True)), tail]

    pairs = by_step([f"SUMPRODUCT({_used(j)})" for j in steps], links.used.sum(axis=0).tolist())
    starts = by_step([f"SUMPRODUCT({_used(j)},Cumulative_{j})" for j in steps], links.starts.tolist())
    ends = by_step([f"SUMPRODUCT({_used(j)},Cumulative_{j + 1})" for j in steps], links.ends.tolist())
    averages = by_step([_average(j, development) for j in steps], links.averages.tolist())
    typed = [
        given(x if own else None) for x, own in zip(pattern.factors.tolist(), pattern.typed, strict=True)
    ]
    chosen = f'IF(ISNUMBER({{typed}}),IF({{typed}}>0,{{typed}},"{NO_FACTOR}"),{{average}})'
    selected = by_step([chosen] * len(steps), pattern.factors.tolist(), live("Tail_factor", pattern.tail))
    rest = f"{{factor}}:INDEX(Selected_factor,{len(steps) + 1})"
    product = (
        f'IF(COUNTIF({rest},"{NO_FACTOR}")>0,"{NO_FACTOR}",'
        f'IF(COUNTIF({rest},"{INFINITE}")>0,"{INFINITE}",PRODUCT({rest})))'
    )
    products = [product] * len(steps)
    to_ultimate = by_step(products, pattern.to_ultimate[:-1].tolist(), live("{factor}", pattern.tail))
    share = f'IF(ISNUMBER({{whole}}),1/{{whole}},IF({{whole}}="{INFINITE}",0,"{NO_FACTOR}"))'
    developed = [live(share, x) for x in pattern.developed.tolist()]
    columns = [
        GridColumn("Ages", Kind.TEXT, [*(step_name(triangle, j - 1) for j in steps), "Tail"]),
        GridColumn("Pairs used", Kind.COUNT, pairs, "pairs", "Pairs_used"),
        GridColumn("Sum at the start", kind, starts, "start", "Step_start"),
        GridColumn("Sum at the end", kind, ends, "end", "Step_end"),
        GridColumn(AVERAGES[development.average], Kind.PARAMETER, averages, "average"),
        GridColumn("Typed", Kind.PARAMETER, [*typed, None], "typed", "Typed_factor"),
        GridColumn("Selected", Kind.PARAMETER, selected, "factor", "Selected_factor", strong=True),
        GridColumn("To ultimate", Kind.PARAMETER, to_ultimate, "whole", "To_ultimate"),
        GridColumn("Developed", Kind.PERCENT, developed, name="Developed_by_age"),
    ]
    if development.exponential_tail:
        columns += _fitted_points(pattern)
    note = "A typed factor replaces the average. To ultimate and Developed are at a step's first age."
    return Grid("Factors", columns, across=True, note=note)


def _fitted_points(pattern: Pattern) -> list[GridColumn]:
    formula = f'IF(N({{factor}})>{LEAST_FITTED_FACTOR},LN({{factor}}-1),"not fitted")'
    logs = [
        live(formula, math.log(x - 1) if LEAST_FITTED_FACTOR < x < np.inf else "not fitted")
        for x in pattern.factors.tolist()
    ]
    return [
        GridColumn("Step", Kind.COUNT, [*range(len(logs)), None], name="Step_number"),
        GridColumn("ln(factor - 1)", Kind.PARAMETER, [*logs, None], name="Log_excess"),
    ]


def tail_grid(development: Development, pattern: Pattern) -> Grid:
    steps = len(pattern.factors)
    beyond = math.prod(each for each in development.typed[steps:] if each is not None)
    own, note = GridColumn("Typed tail", Kind.PARAMETER, [given(development.tail)], "own", "Typed_tail"), ""
    if development.exponential_tail:
        first, fit = max(steps, len(development.typed)), "(Log_excess,Step_number)"
        numbers = f'(ROW(INDIRECT("1:{TAIL_STEPS}"))+{first - 1})'
        curve = f"EXP(SUMPRODUCT(LN(1+EXP(INTERCEPT{fit}+SLOPE{fit}*{numbers}))))"
        formula = f'IF(COUNT(Log_excess)<3,"{NO_FACTOR}",IF(SLOPE{fit}<-1E-12,{curve},"{NO_FACTOR}"))'
        own = GridColumn("Fitted tail", Kind.PARAMETER, [live(formula, pattern.tail / beyond)], "own")
        note = f"A line through ln(factor - 1), carried on for {TAIL_STEPS} steps from step {first}."
    whole = live(f'IF(N({{own}})*N({{beyond}})>0,{{own}}*{{beyond}},"{NO_FACTOR}")', pattern.tail)
    columns = [
        own,
        GridColumn("Typed beyond the triangle", Kind.PARAMETER, [given(float(beyond))], "beyond"),
        GridColumn("Tail factor", Kind.PARAMETER, [whole], name="Tail_factor", strong=True),
    ]
    return Grid("Tail", columns, note=note)
