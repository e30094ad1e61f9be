"""The fitted parameters: every family side by side, and the chosen one as headline figures."""

from engine.core.exhibits import Column, Figure, Headline, Table
from engine.core.formats import Cell, Kind, Missing, parameter, text_of
from engine.core.notices import Refusal, attempt, info
from engine.core.typed import percent_text
from engine.tails.exhibits.evidence import Evidence
from engine.tails.families import TAIL_FAMILIES
from engine.tails.fit import TailFit
from engine.tails.gpd_moments import MomentFit, fit_gpd_by_moments
from engine.tails.intervals import normal_quantile

_NO_FIT = Missing("no fit")
_NO_ALPHA = Missing("none: xi ≤ 0")
_NEAR_ZERO = 0.1
_IRREGULAR = Missing("none: xi ≤ -0.5")
_INTERVAL_HELP = "Profile likelihood. It does not allow for the choice of threshold or of family."
_ROWS = (
    ("xi", Kind.PARAMETER, "The shape: the higher, the heavier the tail. The mean is infinite from 1."),
    ("Error of xi", Kind.PARAMETER, "One standard error."),
    ("xi, {level} from", Kind.PARAMETER, _INTERVAL_HELP),
    ("xi, {level} to", Kind.PARAMETER, _INTERVAL_HELP),
    ("alpha = 1/xi", Kind.PARAMETER, "The Pareto index: the lower, the heavier the tail."),
    ("Scale", Kind.MONEY, "For the Pareto it is xi times the threshold."),
    ("Error of scale", Kind.MONEY, "One standard error."),
    (
        "Log-likelihood",
        Kind.NUMBER,
        "The generalised Pareto has one more parameter: a gain under 1.92 is no evidence for it at 5%.",
    ),
)


def _or(value: float | None, missing: Missing) -> Cell:
    return missing if value is None else value


def _may_be_zero(xi: float, error: float | None, level: float) -> bool:
    return error is not None and 0 < xi < normal_quantile(level) * error


def _alpha(xi: float, error: float | None, level: float) -> Cell:
    """The inverse of a small xi that may as well be 0 is a large number that says nothing."""
    if xi <= 0:
        return _NO_ALPHA
    return Missing("none: xi near 0") if xi < _NEAR_ZERO and _may_be_zero(xi, error, level) else 1 / xi


def _likelihood_cells(fit: TailFit, level: float) -> list[Cell]:
    interval = TAIL_FAMILIES[fit.family].xi_interval(fit, level)
    return [
        fit.xi,
        _or(fit.xi_error, _IRREGULAR),
        *(interval or (_IRREGULAR, _IRREGULAR)),
        _alpha(fit.xi, fit.xi_error, level),
        fit.scale,
        _or(fit.scale_error, _IRREGULAR),
        fit.log_likelihood,
    ]


def _moment_cells(fit: MomentFit, level: float) -> list[Cell]:
    too_heavy = Missing("none: xi ≥ 0.5")
    alpha = _alpha(fit.xi, fit.xi_error, level)
    xi_error, scale_error = _or(fit.xi_error, too_heavy), _or(fit.scale_error, too_heavy)
    return [fit.xi, xi_error, None, None, alpha, fit.scale, scale_error, None]


def parameter_table(evidence: Evidence) -> Table:
    """Refuses only if no family has a fit."""
    refusals = {key: fit for key, fit in evidence.fits.items() if isinstance(fit, Refusal)}
    if len(refusals) == len(evidence.fits):
        raise next(iter(refusals.values()))
    level = evidence.level
    no_fit: list[Cell] = [_NO_FIT] * len(_ROWS)
    cells = {
        TAIL_FAMILIES[key].title: no_fit if isinstance(fit, Refusal) else _likelihood_cells(fit, level)
        for key, fit in evidence.fits.items()
    }
    notices = [info(refusal.code, refusal.cause, key) for key, refusal in refusals.items()]
    moments = attempt(fit_gpd_by_moments, evidence.ranked, evidence.threshold)
    cells["By moments"] = no_fit if isinstance(moments, Refusal) else _moment_cells(moments, level)
    note = "By moments: a second generalised Pareto fit, as a check."
    if isinstance(moments, MomentFit):
        note = " ".join([note, *(notice.text for notice in moments.notices)])
    elif moments.code == "tail.censored":
        note = moments.cause
    columns = [
        Column(
            evidence.in_unit(heading) if kind is Kind.MONEY else heading.format(level=percent_text(level)),
            kind,
            values,
            explanation,
        )
        for (heading, kind, explanation), values in zip(_ROWS, zip(*cells.values(), strict=True), strict=True)
    ]
    return Table(
        "Tail parameters",
        (Column("Fit", Kind.TEXT, list(cells)), *columns),
        across=True,
        note=note,
        notices=tuple(notices),
    )


def _with_error(error: float | None) -> str:
    return "" if error is None else f"standard error {parameter(error)}"


def _alpha_detail(fit: TailFit, level: float) -> str:
    """Near xi = 0 its inverse has no bound, and a standard error would mean nothing."""
    if _may_be_zero(fit.xi, fit.xi_error, level):
        return "very uncertain: xi may be 0"
    return _with_error(fit.alpha_error)


def tail_headline(evidence: Evidence, family: str, years_observed: float, is_default: bool) -> Headline:
    """The threshold and its claims are given even where the fit is refused."""
    count = evidence.ranked.count_above(evidence.threshold)
    fit = evidence.fits[family]
    figures = (
        Figure(
            evidence.in_unit("Threshold"),
            evidence.threshold,
            Kind.MONEY,
            "the default" if is_default else "as chosen",
        ),
        Figure(
            "Claims above it", count, Kind.COUNT, f"{text_of(count / years_observed, Kind.NUMBER)} a year"
        ),
    )
    alpha, xi = "alpha", f"xi ({TAIL_FAMILIES[family].title})"
    if isinstance(fit, Refusal):
        return Headline(
            (*figures, Figure(alpha, _NO_FIT, Kind.PARAMETER), Figure(xi, _NO_FIT, Kind.PARAMETER)),
            (fit.notice(),),
        )
    return Headline(
        (
            *figures,
            Figure(
                alpha,
                _alpha(fit.xi, fit.xi_error, evidence.level),
                Kind.PARAMETER,
                _alpha_detail(fit, evidence.level),
            ),
            Figure(xi, fit.xi, Kind.PARAMETER, _with_error(fit.xi_error)),
        ),
        fit.notices,
    )
