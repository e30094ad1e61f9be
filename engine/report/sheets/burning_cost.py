"""Burning cost: each layer's losses by year, all as formulas over the Claims sheet."""

from dataclasses import replace

from engine.core.exhibits import Plot
from engine.core.formats import Cell, Kind
from engine.core.notices import Refusal
from engine.pricing.burning import BurningCost
from engine.report.cells import Entry, live
from engine.report.charts import Links
from engine.report.grid import Grid, GridColumn
from engine.report.page import Page
from engine.report.sheets.claims import listed
from engine.report.sheets.sheet import NOT_PRICED, Sheet, has_layers, year_cell
from engine.study.document import Study
from engine.study.steps import data, price


def _by_year(study: Study, n: int, name: str, burning: BurningCost, is_listed: bool) -> Grid:
    """`is_listed` says that the Claims sheet has every claim that reaches the layer."""
    as_if = data.as_if(study)
    weights = as_if.weights.tolist()
    undated = len(burning.years) - len(weights)
    after = burning.losses_after_terms.tolist()

    def from_claims(formula: str, values: list[float]) -> list[Cell | Entry]:
        return [live(formula, value) if is_listed else value for value in values]

    # A criterion of COUNTIFS is text, which rounds the attachment; a loss above 0 says the same exactly.
    counts = from_claims(f'COUNTIFS(Claim_year,{{year}},Claim_loss_{n},">0")', burning.counts.tolist())
    losses = from_claims(f"SUMIFS(Claim_loss_{n},Claim_year,{{year}})", burning.losses.tolist())
    terms = [f"MIN(MAX({{loss}}-Deductible_{n},0),Annual_limit_{n})"] * len(weights) + ["{loss}"] * undated
    exposures = [live("INDEX(Exposure,MATCH({year},Period_year,0))", weight) for weight in weights]
    rates = [
        live("IF({exposure}=0,0,{after}/{exposure})", loss / weight)
        for loss, weight in zip(after, weights, strict=False)
    ]
    columns = [
        GridColumn(
            "Year", Kind.YEAR, [year_cell(year) for year in burning.years.tolist()], "year", total="All"
        ),
        GridColumn(
            "Developed exposure",
            Kind.PARAMETER,
            [*exposures, *[None] * undated],
            "exposure",
            total=live("SUM({exposure:all})", as_if.years_observed),
        ),
        GridColumn(
            "Claims",
            Kind.COUNT,
            counts,
            "count",
            total=live("SUM({count:all})", int(burning.counts.sum())),
            total_name=f"Layer_claims_{n}",
        ),
        GridColumn(
            "Loss",
            Kind.MONEY,
            losses,
            "loss",
            total=live("SUM({loss:all})", float(burning.losses.sum())),
            total_name=f"Past_loss_{n}",
        ),
        GridColumn(
            "After annual terms",
            Kind.MONEY,
            [live(formula, loss) for formula, loss in zip(terms, after, strict=True)],
            "after",
            f"After_terms_{n}",
            total=live("SUM({after:all})", sum(after)),
        ),
        GridColumn(
            "Per developed exposure",
            Kind.MONEY,
            [*rates, *[None] * undated],
            total=live("{after}/{exposure}", burning.cost),
        ),
    ]
    note = (
        "" if is_listed else "Counts and losses are engine values: the Claims sheet lists only the largest."
    )
    return Grid(f"{name}, by year", columns, note=note)


def _write(page: Page, study: Study) -> None:
    results = price.layer_results(study)
    found = {n: r.burning_cost for n, r in enumerate(results, 1) if isinstance(r.burning_cost, BurningCost)}

    def column(formula: str, values: dict[int, float]) -> list[Cell | Entry]:
        return [live(formula, values.get(n, NOT_PRICED)) for n in range(1, len(results) + 1)]

    counts = column("Layer_claims_{n}", {n: int(each.counts.sum()) for n, each in found.items()})
    before = column("Past_loss_{n}/Years_observed", {n: each.cost_before_terms for n, each in found.items()})
    costs = column("SUM(After_terms_{n})/Years_observed", {n: each.cost for n, each in found.items()})
    columns = [
        GridColumn("Layer", Kind.TEXT, [result.name for result in results]),
        GridColumn("Claims", Kind.COUNT, counts, name="Observed_{n}"),
        GridColumn("Before annual terms", Kind.MONEY, before),
        GridColumn("Burning cost", Kind.MONEY, costs, name="Burning_cost_{n}", strong=True),
    ]
    page.grid(Grid("What each layer would have paid in an average year", columns))
    for result in results:
        if isinstance(result.burning_cost, Refusal):
            page.refusal(result.burning_cost, "Not priced")
    page.notices(notice for each in found.values() for notice in each.notices)
    links: dict[Plot, Links] = {}
    for n, burning in found.items():
        name, places = results[n - 1].name, range(1, len(burning.years) + 1)
        page.book.check(f"{name}: burning cost", f"Burning_cost_{n}", burning.cost)
        plot = replace(price.yearly_plot(study, n - 1), title=f"{name}, after annual terms", help="")
        bars, experience, *fitted = plot.series
        links[plot] = {
            bars.name: [f"INDEX(After_terms_{n},{place})" for place in places],
            experience.name: [f"Burning_cost_{n}" for _ in places],
            **{line.name: [f"Model_loss_{n}" for _ in places] for line in fitted},
        }
    page.plots(list(links), links)
    left_off = listed(study).largest_left_off
    for n, burning in found.items():
        result = results[n - 1]
        is_listed = study.programme.at_todays_prices(result.layer).retention >= left_off
        page.grid(_by_year(study, n, result.name, burning, is_listed))


SHEET = Sheet("Burning cost", "Each layer's claims and losses by year, with charts", _write, has_layers)
