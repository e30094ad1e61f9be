"""Sensitivity: each layer's price under other choices, and the bridge from last year's."""

from dataclasses import replace

from engine.core.exhibits import Plot, Table
from engine.core.notices import Refusal, attempt
from engine.core.progress import part
from engine.pricing.renewal_bridge import ROWS, steps_plot
from engine.pricing.sensitivity import tornado_plot
from engine.report.cells import Entry, label, live
from engine.report.grid import Grid, GridColumn, grid_of
from engine.report.page import Page
from engine.report.sheets.sheet import Sheet, has_prices
from engine.study.document import Study
from engine.study.steps import sensitivity

_LABELS = 2


def _with_live_changes(table: Table, is_bridge: bool) -> Grid:
    """After its labels, the table has a column of amounts and a column of changes for each layer."""
    grid = grid_of(table)
    columns: list[GridColumn] = list(grid.columns[:_LABELS])
    pairs = zip(grid.columns[_LABELS::2], grid.columns[_LABELS + 1 :: 2], strict=True)
    for n, (amounts, changes) in enumerate(pairs):
        key = f"layer{n}x"
        first = f"INDEX({{{key}:all}},1)"
        shares: list[Entry] = [label(None)]
        for row, share in enumerate(changes.entries()[1:], 2):
            is_step = is_bridge and row < len(ROWS)
            shares.append(live(f"{{{key}}}/{first}{'' if is_step else '-1'}", share.value))
        columns += [replace(amounts, key=key), replace(changes, cells=shares)]
    return replace(grid, columns=columns)


def _write_sensitivity(page: Page, study: Study) -> None:
    table = attempt(sensitivity.sensitivity_table, study, part(page.progress, 0.0, 0.6))
    if isinstance(table, Refusal):
        page.refusal(table)
        return
    page.grid(_with_live_changes(table, is_bridge=False))
    page.notices(table.notices)
    found = sensitivity.sensitivity(study)
    plots = [attempt(tornado_plot, found, at) for at in range(len(found.layers))]
    page.plots([replace(each, help="") for each in plots if isinstance(each, Plot)])


def _write_bridge(page: Page, study: Study) -> None:
    table = sensitivity.bridge_table(study, part(page.progress, 0.6, 1.0))
    page.grid(_with_live_changes(table, is_bridge=True))
    page.notices(table.notices)
    page.plots([steps_plot(sensitivity.bridges(study))])


def _write(page: Page, study: Study) -> None:
    if study.model.needs_claims:
        _write_sensitivity(page, study)
    if study.previous:
        _write_bridge(page, study)


def _applies(study: Study) -> bool:
    return has_prices(study) and (study.model.needs_claims or study.previous is not None)


SHEET = Sheet(
    "Sensitivity", "Prices under other choices; the bridge from last year", _write, _applies, checks=False
)
