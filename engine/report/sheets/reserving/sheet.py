"""Reserving: formulas from the triangle to the reserves, then their errors as values."""

from dataclasses import replace

import numpy as np

from engine.core.exhibits import Exhibit
from engine.core.formats import Kind
from engine.core.notices import Refusal, attempt
from engine.report.cells import NOTE
from engine.report.page import Page
from engine.report.sheets.reserving import factors, ultimates
from engine.report.sheets.sheet import Sheet
from engine.report.sheets.summary import write_status
from engine.reserving import exhibits, plots
from engine.reserving.development import METHODS
from engine.reserving.methods import Reserves
from engine.study.document import Study
from engine.study.steps import reserving


def _register_checks(page: Page, reserves: Reserves) -> None:
    """Errors also rest on the weights and the inner cells, which can change while the reserve stays."""
    pattern, kind = reserves.pattern, factors.amount_kind(reserves.triangle)
    links, check = pattern.links, page.book.check
    check("Reserving: selected reserve", "Reserve_total", reserves.selected.reserve, kind)
    check("Reserving: latest amounts", "SUM(Latest_amount)", float(reserves.triangle.latest.sum()), kind)
    if len(pattern.factors):
        paired = float(links.starts.sum() + links.ends.sum())
        check("Reserving: pairs used", "SUM(Pairs_used)", int(links.used.sum()), Kind.COUNT)
        check("Reserving: amounts in those pairs", "SUM(Step_start,Step_end)", paired, kind)
    added = float(pattern.factors[np.isfinite(pattern.factors)].sum() + pattern.tail)
    check("Reserving: sum of the selected factors", "SUM(Selected_factor)", added, Kind.PARAMETER)


def _write_errors(page: Page, study: Study, reserves: Reserves) -> None:
    errors, paths = attempt(reserving.errors, study), attempt(reserving.bootstrap, study, page.progress)
    shown: list[Exhibit | Refusal] = []
    if isinstance(errors, Refusal):
        page.heading("")
        page.refusal(errors, "No standard errors")
    else:
        shown.append(exhibits.errors_table(reserves, errors))
    if isinstance(paths, Refusal):
        page.heading("")
        page.refusal(paths, "No bootstrap")
    else:
        shown.append(exhibits.bootstrap_table(reserves.triangle, paths))
    if shown:
        shown.append(replace(exhibits.percentiles_table(errors, paths), notices=()))
    if not isinstance(paths, Refusal):
        shown.append(attempt(plots.histogram_plot, paths))
    page.exhibits(shown)
    page.note("Errors and percentiles are values: they do not follow an edit." if shown else "")


def _write(page: Page, study: Study) -> None:
    triangle, development = reserving.triangle(study), study.reserving.development
    reserves = attempt(reserving.reserves, study)
    if isinstance(reserves, Refusal):
        page.heading("Selected reserves")
        page.refusal(reserves, "No reserve")
    else:
        page.grid(ultimates.selection_grid(reserves))
        write_status(page)
        page.notices(reserves.notices)
        plot, links = ultimates.development_chart(reserves)
        page.plots([plot], {plot: links})
    page.grid(factors.triangle_grid(triangle))
    if len(triangle.ages) > 1:
        page.grid(factors.ratio_grid(triangle, reserving.links(study)))
        page.grid(factors.weight_grid(triangle, reserving.links(study)))
    if isinstance(pattern := attempt(reserving.pattern, study), Refusal):
        return
    page.grid(factors.factor_grid(triangle, development, pattern))
    page.grid(factors.tail_grid(development, pattern))
    if isinstance(reserves, Refusal):
        return
    selection = reserving.selection(study)
    page.grid(ultimates.method_grid(reserves, selection))
    for method, estimate in reserves.estimates.items():
        if isinstance(estimate, Refusal):
            page.text(estimate.cause, NOTE, METHODS[method])
    if priors := ultimates.prior_grid(reserves, selection):
        page.grid(priors)
    _register_checks(page, reserves)
    _write_errors(page, study, reserves)


SHEET = Sheet("Reserving", "Triangle, weights, factors, reserves and errors", _write, reserving.has_triangle)
