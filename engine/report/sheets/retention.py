"""High retention: the proportional hazard and net premiums per claim, from the largest claims."""

from engine.report.sheets.sheet import Sheet, has_as_if, showing
from engine.study.setting import Setting
from engine.study.steps import retention

_STEPS = (
    retention.premium_table,
    retention.distortion_plot,
    retention.count_plot,
    retention.variance_plot,
    retention.net_plot,
)

SHEET = Sheet(
    "High retention",
    "Proportional hazard and net premiums per claim above a high retention",
    showing(_STEPS),
    lambda study: retention.is_chosen(study) and has_as_if(study),
    checks=False,
    opt_in=Setting("high_retention", "in_workbook"),
)
