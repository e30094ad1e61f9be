"""The fitted parameters: every family side by side, and the chosen one as headline figures."""

from engine.core.exhibits import Column, Figure, Headline, Table
from engine.core.formats import Cell, Kind, Missing, parameter, text_of
from engine.core.notices import Refusal, attempt, info
from engine.tails.exhibits.evidence import Evidence
from engine.tails.families import TAIL_FAMILIES
from engine.tails.fit import TailFit
from engine.tails.gpd_moments import MomentFit, fit_gpd_by_moments
from engine.tails.intervals import LEVEL, normal_quantile

_NO_FIT = Missing("no fit")
_NO_ALPHA = Missing("none: xi ≤ 0")
_IRREGULAR = Missing("none: xi ≤ -0.5")
_INTERVAL_HELP = "Profile likelihood. It does not allow for the choice of threshold or of family."
_ROWS = (
    ("xi", Kind.PARAMETER, "The shape: the higher, the heavier the tail. The mean is infinite from 1."),
    ("Error of xi", Kind.PARAMETER, "One standard error."),
    (f"xi, {LEVEL:.0%} from", Kind.PARAMETER, _INTERVAL_HELP),
    (f"xi, {LEVEL:.0%} to", Kind.PARAMETER, _INTERVAL_HELP),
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


def _likelihood_cells(fit: TailFit) -> list[Cell]:
    interval = TAIL_FAMILIES[fit.family].xi_interval(fit, LEVEL)
    return [
        fit.xi,
        _or(fit.xi_error, _IRREGULAR),
        *(interval or (_IRREGULAR, _IRREGULAR)),
        _or(fit.alpha, _NO_ALPHA),
        fit.scale,
        _or(fit.scale_error, _IRREGULAR),
        fit.log_likelihood,
    ]


def _moment_cells(fit: MomentFit) -> list[Cell]:
    too_heavy = Missing("none: xi ≥ 0.5")
    alpha = 1 / fit.xi if fit.xi > 0 else _NO_ALPHA
    xi_error, scale_error = _or(fit.xi_error, too_heavy), _or(fit.scale_error, too_heavy)
    return [fit.xi, xi_error, None, None, alpha, fit.scale, scale_error, None]


def parameter_table(evidence: Evidence) -> Table:
    """Refuses only if no family has a fit."""
    refusals = {key: fit for key, fit in evidence.fits.items() if isinstance(fit, Refusal)}
    if len(refusals) == len(evidence.fits):
        raise next(iter(refusals.values()))
    no_fit: list[Cell] = [_NO_FIT] * len(_ROWS)
    cells = {
        TAIL_FAMILIES[key].title: no_fit if isinstance(fit, Refusal) else _likelihood_cells(fit)
        for key, fit in evidence.fits.items()
    }
    notices = [info(refusal.code, refusal.cause, key) for key, refusal in refusals.items()]
    moments = attempt(fit_gpd_by_moments, evidence.ranked, evidence.threshold)
    cells["By moments"] = no_fit if isinstance(moments, Refusal) else _moment_cells(moments)
    note = "By moments: a second generalised Pareto fit, as a check."
    if isinstance(moments, MomentFit):
        note = " ".join([note, *(notice.text for notice in moments.notices)])
    elif moments.code == "tail.censored":
        note = moments.cause
    columns = [
        Column(evidence.in_unit(heading) if kind is Kind.MONEY else heading, kind, values, explanation)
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


def _alpha_detail(fit: TailFit) -> str:
    """Near xi = 0 its inverse has no bound, and a standard error would mean nothing."""
    if fit.xi_error is not None and 0 < fit.xi < normal_quantile(LEVEL) * fit.xi_error:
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
            Figure(alpha, _or(fit.alpha, _NO_ALPHA), Kind.PARAMETER, _alpha_detail(fit)),
            Figure(xi, fit.xi, Kind.PARAMETER, _with_error(fit.xi_error)),
        ),
        fit.notices,
    )
