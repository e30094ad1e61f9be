"""Every sheet, in the workbook's order. Audit stays last, since it lists the checks of the others."""

from dataclasses import replace

from engine.report.sheets import (
    alternatives,
    annual,
    audit,
    burning_cost,
    claims,
    exposure,
    fit,
    inputs,
    lab,
    model,
    pricing,
    principles,
    retention,
    ruin,
    sensitivity,
    summary,
    tail,
    treaties,
    young_years,
)
from engine.report.sheets.reserving import sheet as reserving
from engine.report.sheets.sheet import Sheet
from engine.study.document import Study

SHEETS: tuple[Sheet, ...] = (
    summary.SHEET,
    inputs.SHEET,
    claims.SHEET,
    burning_cost.SHEET,
    model.SHEET,
    pricing.SHEET,
    alternatives.SHEET,
    principles.SHEET,
    sensitivity.SHEET,
    annual.SHEET,
    retention.SHEET,
    treaties.SHEET,
    exposure.SHEET,
    ruin.SHEET,
    reserving.SHEET,
    young_years.SHEET,
    fit.SHEET,
    tail.SHEET,
    lab.SHEET,
    audit.SHEET,
)


def sheets_on_offer(study: Study) -> tuple[Sheet, ...]:
    """Those that would be written if they were chosen."""
    return tuple(sheet for sheet in SHEETS if sheet.applies(choose_sheet(study, sheet, True)))


def choose_sheet(study: Study, sheet: Sheet, wanted: bool) -> Study:
    left_out = set(study.report.sheets_left_out) - {sheet.name}
    if sheet.opt_in:
        study = sheet.opt_in.put(study, wanted)
    elif not wanted:
        left_out.add(sheet.name)
    return replace(study, report=replace(study.report, sheets_left_out=tuple(sorted(left_out))))


def sheets_for(study: Study) -> tuple[Sheet, ...]:
    """Those that an export writes."""
    left_out = study.report.sheets_left_out
    return tuple(s for s in SHEETS if (s.required or s.name not in left_out) and s.applies(study))
