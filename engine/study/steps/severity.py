"""From the study's claims or bands to the candidate laws fitted to them."""

from dataclasses import replace

from engine.claims.as_if import AsIf
from engine.claims.claims import Claims
from engine.claims.selection import Selection, censoring_limits
from engine.core.formats import money, short_money
from engine.core.notices import Refusal
from engine.core.progress import Progress, silent
from engine.fitting.candidates import CANDIDATES, fit_severity
from engine.fitting.choices import BandTable
from engine.fitting.fit import FitOptions, SeverityFit
from engine.fitting.mixtures.splice import leaves_a_body
from engine.fitting.sample import Bands, Data, Sample
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, tail
from engine.tails.families import tail_family
from engine.tails.fit import excesses_over

TAIL_CANDIDATES = {"gpd": "gpd", "pareto": "pareto1"}
"""The candidate that each family of the Tail workspace is, above the threshold."""

_GROUPS = {
    "above": ("plain", "mixture"),
    "all": ("plain", "mixture", "splice", "composite"),
    "bands": ("plain",),
    "typed": (),
}


def _sample(as_if: AsIf, claims: Claims, selection: Selection, above: float | None) -> Sample:
    kept = as_if.amounts > (above or 0.0)
    amounts, positions = as_if.amounts[kept], as_if.positions[kept]
    caps = censoring_limits(claims, selection)
    # A limit is indexed with its claim. One that was reached is the amount itself, to the last digit.
    limits = None if caps is None else amounts * (caps[positions] / claims.amounts[positions])
    return Sample.of(amounts, as_if.complete_above if above is None else above, as_if.censored[kept], limits)


def _bands(table: BandTable) -> Bands:
    if not table.counts:
        raise Refusal("model.no_bands", "There are no bands yet: paste their edges and counts.", "bands")
    return Bands(table.edges, table.counts)  # type: ignore[arg-type]  # it refuses fractions itself


_samples = cached(_sample, size=4)
_fits = cached(fit_severity, size=96)


def claims_above(study: Study, amount: float | None) -> Sample:
    """The as-if claims over an amount, or all of them."""
    return _samples(data.as_if(study), data.listing(study).claims, study.basis.selection, amount)


def fitted_data(study: Study) -> Data:
    """What every candidate is fitted to."""
    source = study.model.source
    if source == "typed":
        raise Refusal("model.typed", "The model is typed, so nothing is fitted.", "source")
    if source == "bands":
        return _bands(study.model.bands)
    if source == "all":
        return claims_above(study, None)
    as_if, threshold = data.as_if(study), tail.threshold(study)
    if threshold < as_if.complete_above:
        raise Refusal(
            "tail.below_reporting_threshold",
            f"The threshold of {money(threshold)} is below the reporting threshold, under which claims were "
            f"not listed: raise it to {money(as_if.complete_above)} or more.",
            "threshold",
        )
    excesses_over(tail.ranked(study), threshold)  # refuses one that leaves too few claims
    return claims_above(study, threshold)


def candidate_keys(study: Study) -> tuple[str, ...]:
    """Those on offer for the study's source: the two tails first, the slowest last. Quick."""
    groups = _GROUPS[study.model.source]
    offered = [key for group in groups for key, each in CANDIDATES.items() if each.group == group]
    return tuple(sorted(offered, key=lambda key: key not in TAIL_CANDIDATES.values()))


def chosen_key(study: Study) -> str:
    """The candidate that prices, unless the model is typed."""
    if study.model.family is not None:
        return study.model.family
    tail_family(study.tail.family)  # refuses one that this version does not know
    return TAIL_CANDIDATES[study.tail.family]


def follows_tail(study: Study) -> bool:
    """Whether the severity is the fit that the Tail workspace shows, overrides aside."""
    return study.model.source == "above" and study.model.family is None


def _is_splice(study: Study) -> bool:
    candidate = CANDIDATES.get(study.model.family or "")
    return study.model.source == "all" and candidate is not None and candidate.group == "splice"


def uses_threshold(study: Study) -> bool:
    if _is_splice(study):
        return study.model.options.splice_threshold is None
    return study.model.source == "above"


def choose(study: Study, key: str) -> Study:
    """The study with that candidate as its model. Overrides belong to the law that they were made for."""
    family = next((name for name, each in TAIL_CANDIDATES.items() if each == key), None)
    model = replace(study.model, overrides=study.model.overrides if key == chosen_key(study) else ())
    if family is not None and model.source == "above":
        return replace(study, tail=replace(study.tail, family=family), model=replace(model, family=None))
    return replace(study, model=replace(model, family=key))


def candidate_title(key: str) -> str:
    if key not in CANDIDATES:
        raise Refusal("fit.family", f"There is no law “{key}”: choose another in Fit.", "family")
    return CANDIDATES[key].title


def _splice_threshold(study: Study) -> float | None:
    """As typed, or else that of Tail. If that one leaves no body, None lets the splice choose."""
    if (given := study.model.options.splice_threshold) is not None:
        return given
    threshold = tail.threshold(study)
    return threshold if leaves_a_body(claims_above(study, None), threshold) else None


def options_for(study: Study, key: str) -> FitOptions:
    """Only what the candidate reads, so that changing the rest does not refit it."""
    options, group = study.model.options, CANDIDATES[key].group
    if group == "splice":
        return replace(options, splice_threshold=_splice_threshold(study))
    if group == "mixture":
        return FitOptions(components=options.components, shapes=options.shapes)
    return FitOptions(theta_range=options.theta_range) if group == "composite" else FitOptions()


def candidate_fit(study: Study, key: str, progress: Progress = silent) -> SeverityFit:
    sample, title = fitted_data(study), candidate_title(key)
    if key not in candidate_keys(study):
        cause = f"{title} is a model of all the individual claims: fit to all claims, or choose another law."
        raise Refusal("model.source", cause, "source")
    return _fits(key, sample, options_for(study, key), progress=progress)


def scope_text(study: Study) -> str:
    """What the law is fitted to, to follow its title."""
    if study.model.source == "above":
        return f"above {short_money(tail.threshold(study))}"
    if study.model.source == "bands":
        return "fitted to bands"
    joined = _splice_threshold(study) if _is_splice(study) else None
    return "fitted to all claims" if joined is None else f"at {short_money(joined)}"
