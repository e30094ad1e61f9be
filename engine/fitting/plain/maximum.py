"""The maximum of a plain family's likelihood, or the limit that it runs to instead."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.notices import Notice, Refusal, attempt, info, warning
from engine.core.progress import Progress, part
from engine.fitting.checks import check_enough, data_notices
from engine.fitting.fit import SeverityFit, estimates_of
from engine.fitting.newton import Summit, climb
from engine.fitting.plain.claims import Claims
from engine.fitting.plain.form import Form
from engine.fitting.sample import Bands, Data

_GAIN = 1e-6
# Half the 90% point of chi-square(1): the 5% test of a model that lies on the family's edge.
_CLEAR_GAIN = 1.35


@dataclass(frozen=True, eq=False)
class _Peak:
    """A form's best point. `limit` is the best of its limits, and `interior` whether it beats that."""

    form: Form
    summit: Summit
    limit: "_Peak | None"
    interior: bool

    @property
    def supremum(self) -> "_Peak":
        return self if self.interior or self.limit is None else self.limit

    @property
    def name(self) -> tuple[str, str]:
        return self.form.limit_only or (self.form.family.key, f"the {self.form.family.title} law")


def fit_plain(form: type[Form], data: Data, progress: Progress) -> SeverityFit:
    check_enough(data, form.family.title, form.parameter_count(data.lower))
    with np.errstate(all="ignore"):
        return _described(_peak(form(Claims.of(data)), progress))


def _peak(form: Form, progress: Progress) -> _Peak:
    limits = [_peak(limit, part(progress, 0, 0)).supremum for limit in form.limits()]
    best = max((each.summit.height for each in limits), default=-math.inf)
    # Limits are listed simplest first, and a later one has to earn its place.
    limit = next((each for each in limits if each.summit.height >= best - _GAIN), None)
    summit = _summit(form, best, progress)
    return _Peak(form, summit, limit, summit.height > best + _GAIN)


def _summit(form: Form, to_beat: float, progress: Progress) -> Summit:
    """Every start is climbed on the sketch of the claims, and the best is finished on all of them."""

    def loglik(w: FloatArray) -> float:
        progress(0.5)
        return form.loglik(w, form.claims)

    if (known := form.closed_form()) is not None:
        return Summit(known, loglik(known), climb(loglik, known).information)
    starts, found = form.starts(), []
    for done, start in enumerate(starts):
        progress(0.5 * done / len(starts))
        found.append(form.search(np.array(start)))
    found = [each for each in found if form.admits(each.at)]
    if not found:
        return Summit(np.empty(0), -math.inf)
    best = max(found, key=lambda each: each.height)
    if best.height < to_beat - 1:
        return best
    if best.information is None:
        best = climb(lambda w: form.loglik(w, form.claims.sketch), best.at, to_beat=to_beat - 1)
    return climb(loglik, best.at, best.information, to_beat)


def _degenerate(data: Data, n_params: int, height: float) -> bool:
    """Too few occupied bands, matched exactly: the law has collapsed onto them."""
    if not isinstance(data, Bands):
        return False
    counts = [count for count in data.counts if count]
    return len(counts) <= n_params and height > sum(n * math.log(n / data.n) for n in counts) - 0.01


def _described(peak: _Peak) -> SeverityFit:
    form, summit, limit = peak.form, peak.summit, peak.limit
    data, title = form.claims.data, form.family.title
    if peak.supremum.summit.height == -math.inf:
        raise Refusal(
            "fit.no_maximum",
            f"No {title} law fits these claims, which look bounded, capped or heaped at the threshold: "
            "change the threshold, or censor them at their policy limit.",
            "threshold",
        )
    count = form.parameter_count(data.lower)
    notices = data_notices(data, title, count) + form.notices()
    fit = SeverityFit(form.family.key, title, data.n, count, summit.height, data.lower, notices=notices)
    if limit and not peak.interior:
        return _at_limit(fit, limit, f"{title} has no best fit to these claims: it runs to {limit.name[1]}")
    close = limit is not None and summit.height - limit.summit.height < _CLEAR_GAIN
    covariance = summit.covariance if form.regular(summit.at) else None
    estimates = attempt(estimates_of, form.law, summit.at, covariance)
    flat = covariance is None and form.regular(summit.at)
    if isinstance(estimates, Refusal) or flat or _degenerate(data, count, summit.height):
        if limit and close and isinstance(estimates, Refusal):
            finding = (
                f"The best {title} fit has a parameter too extreme to hold, and is all but {limit.name[1]}"
            )
            return replace(_at_limit(fit, limit, finding), loglik=summit.height)
        text = f"These claims do not settle the parameters of {title}: choose another law."
        return replace(_noting(fit, warning("fit.boundary", text, title)), limit_model="edge")
    if limit and close:
        text = f"On these claims {title} is not distinguishable from {limit.name[1]}, which is simpler."
        fit = _noting(fit, info("fit.near_limit", text, title))
    if covariance is None:
        text = f"The {title} fit ends so abruptly that standard errors do not hold: look for a policy limit."
        fit = _noting(fit, warning("fit.no_standard_errors", text, title))
    return replace(
        fit,
        law=form.law(summit.at),
        estimates=estimates,
        working=summit.at,
        covariance=covariance,
        law_at=form.law,
    )


def _noting(fit: SeverityFit, notice: Notice) -> SeverityFit:
    return replace(fit, notices=(notice, *fit.notices))


def _at_limit(fit: SeverityFit, limit: _Peak, finding: str) -> SeverityFit:
    offered = None if limit.form.limit_only else _described(limit)
    if offered and offered.law is None:
        offered = None
    if offered and offered.law and offered.law.support[0] > fit.lower > 0:
        # The start of the law was estimated, not given by the threshold.
        offered = replace(offered, n_params=offered.n_params + 1)
    cure = "Use that instead." if offered else "Choose another law."
    return replace(
        _noting(fit, warning("fit.boundary", f"{finding}. {cure}", fit.title)),
        loglik=limit.summit.height,
        limit_model=limit.name[0],
        limit_fit=offered,
    )
