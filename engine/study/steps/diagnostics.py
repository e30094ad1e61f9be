"""Every exhibit that judges the tail. The Tail workspace and the Tail sheet are drawn from it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

from engine.core.exhibits import Plot, Table
from engine.core.notices import Refusal
from engine.core.progress import Progress
from engine.study.document import Study
from engine.study.steps import tail, tail_blocks, tail_plots, tail_risk, tail_selectors, tail_worth

Group = Literal["Claims", "Tail index", "Fit", "Risk and price", "Block maxima", "Selectors"]
"""In the order in which they are offered."""
Step = Callable[[Study, Progress], Plot | Table]


@dataclass(frozen=True)
class Diagnostic:
    """Studies keep the `key`, so it never changes. A `long` step may take seconds.

    An `estimate` also stands on the Estimates tab.
    """

    key: str
    title: str
    group: Group
    step: Step
    long: bool = False
    estimate: bool = False


def _quick(step: Callable[[Study], Plot | Table]) -> Step:
    return lambda study, progress: step(study)


DIAGNOSTICS: tuple[Diagnostic, ...] = (
    Diagnostic("summary", "Summary statistics", "Claims", _quick(tail_plots.summary)),
    Diagnostic("histogram", "Histogram", "Claims", _quick(tail_plots.histogram)),
    Diagnostic("ecdf", "Distribution function", "Claims", _quick(tail_plots.ecdf)),
    Diagnostic("exponential_qq", "Exponential QQ", "Claims", _quick(tail_plots.exponential_qq)),
    Diagnostic("pareto_qq", "Pareto QQ", "Claims", _quick(tail_plots.pareto_qq)),
    Diagnostic("generalised_qq", "Generalised QQ", "Claims", _quick(tail_plots.generalised_qq)),
    Diagnostic("mean_excess", "Mean excess", "Claims", _quick(tail.mean_excess_plot)),
    Diagnostic("hill", "Hill plot", "Tail index", _quick(tail.hill_plot)),
    Diagnostic("corrected_hill", "Corrected Hill plot", "Tail index", _quick(tail_plots.corrected_hill)),
    Diagnostic("moment", "Moment plot", "Tail index", _quick(tail_plots.moment)),
    Diagnostic("pickands", "Pickands plot", "Tail index", _quick(tail_plots.pickands)),
    Diagnostic("index_by_count", "Tail index against k", "Tail index", _quick(tail_plots.index_by_count)),
    Diagnostic(
        "index_estimates",
        "Tail index estimates",
        "Tail index",
        _quick(tail_plots.index_estimates),
        estimate=True,
    ),
    Diagnostic("survival", "Log-log exceedance", "Fit", _quick(tail.survival_plot)),
    Diagnostic("parameters", "Tail parameters", "Fit", _quick(tail.parameter_table), estimate=True),
    Diagnostic(
        "risk",
        "Value at risk and return levels",
        "Risk and price",
        _quick(tail_risk.risk_table),
        estimate=True,
    ),
    Diagnostic("gev_qq", "GEV QQ plot", "Block maxima", tail_blocks.qq_plot, long=True),
    Diagnostic(
        "gev_return_levels", "GEV return levels", "Block maxima", tail_blocks.return_level_plot, long=True
    ),
    Diagnostic("gev_parameters", "GEV parameters", "Block maxima", tail_blocks.parameter_table, long=True),
    Diagnostic(
        "gev_levels", "GEV levels by period", "Block maxima", tail_blocks.return_level_table, long=True
    ),
    Diagnostic(
        "three_quantiles", "Three extreme quantiles", "Block maxima", tail_blocks.quantile_table, long=True
    ),
    Diagnostic(
        "weissman_quantiles",
        "Weissman quantiles",
        "Risk and price",
        _quick(tail_plots.weissman_quantiles),
        estimate=True,
    ),
    Diagnostic(
        "weissman_probabilities",
        "Weissman probabilities",
        "Risk and price",
        _quick(tail_plots.weissman_probabilities),
        estimate=True,
    ),
    Diagnostic("selectors", "Threshold selectors", "Selectors", tail_selectors.selector_table, long=True),
    Diagnostic("shape", "Stability of the shape", "Fit", tail_risk.shape_plot),
    Diagnostic("modified_scale", "Stability of the modified scale", "Fit", tail_risk.modified_scale_plot),
    Diagnostic(
        "layer_losses", "Expected loss against threshold", "Risk and price", tail_worth.layer_loss_plot
    ),
    Diagnostic("extreme_quantile", "Extreme quantile against k", "Risk and price", tail_risk.quantile_plot),
    Diagnostic("return_levels", "Return levels", "Risk and price", _quick(tail_risk.return_level_plot)),
)


def grouped() -> dict[str, tuple[Diagnostic, ...]]:
    return {group: tuple(each for each in DIAGNOSTICS if each.group == group) for group in get_args(Group)}


def diagnostic(key: str) -> Diagnostic:
    for each in DIAGNOSTICS:
        if each.key == key:
            return each
    raise Refusal("tail.unknown_diagnostic", f"This version has no exhibit called '{key}': pick another.")
