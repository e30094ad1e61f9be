"""From the as-if claims to a fitted tail and the exhibits that judge it."""

from engine.claims.as_if import AsIf
from engine.core.exhibits import Headline, Plot, Table
from engine.core.formats import money
from engine.core.notices import Refusal, attempt
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data
from engine.tails import rounding
from engine.tails.exhibits import parameters
from engine.tails.exhibits.evidence import Evidence
from engine.tails.exhibits.hill_plot import hill_plot as draw_hill
from engine.tails.exhibits.mean_excess_plot import mean_excess_plot as draw_mean_excess
from engine.tails.exhibits.survival_plot import survival_plot as draw_survival
from engine.tails.families import TAIL_FAMILIES, tail_family
from engine.tails.fit import TailFit
from engine.tails.ranked import Ranked, default_threshold, rank
from engine.tails.typed import checked_chance, checked_level


def _rank(as_if: AsIf) -> Ranked:
    return rank(as_if.amounts, as_if.censored)


def _fit(family: str, claims: Ranked, above: float) -> TailFit:
    return tail_family(family).fit(claims, above)


_ranked = cached(_rank, size=2)
_fitted = cached(_fit)


def ranked(study: Study) -> Ranked:
    return _ranked(data.as_if(study))


def threshold(study: Study) -> float:
    """The threshold chosen, or else the default."""
    return default_threshold(ranked(study)) if study.tail.threshold is None else study.tail.threshold


def dragged_threshold(study: Study, value: float) -> float:
    """The round, usable threshold nearest to where the marker was dragged."""
    return rounding.rounded_threshold(ranked(study), value, data.as_if(study).complete_above)


def counted_threshold(study: Study, count: float) -> float:
    """The usable threshold nearest to where the marker was dragged on an axis of counts."""
    return rounding.counted_threshold(ranked(study), round(count), data.as_if(study).complete_above)


def stepped_threshold(study: Study, more: int) -> float:
    """The usable threshold with that many more claims above it."""
    return rounding.stepped_threshold(ranked(study), threshold(study), more, data.as_if(study).complete_above)


def tail_fit(study: Study, family: str | None = None) -> TailFit:
    """The chosen family, or another, at the study's threshold."""
    above, complete_above = threshold(study), data.as_if(study).complete_above
    if above < complete_above:
        raise Refusal(
            "tail.below_reporting_threshold",
            f"The threshold of {money(above)} is below the reporting threshold, under which claims were "
            f"not listed: raise it to {money(complete_above)} or more.",
            "threshold",
        )
    return _fitted(family or study.tail.family, ranked(study), above)


def evidence(study: Study) -> Evidence:
    claims, positions = data.listing(study).claims, data.as_if(study).positions
    return Evidence(
        ranked(study),
        threshold(study),
        {key: attempt(tail_fit, study, key) for key in TAIL_FAMILIES},
        lambda index: claims.name(int(positions[index])),
        data.unit(study),
        checked_chance(study.tail.chance),
        checked_level(study.tail.level),
    )


def headline(study: Study) -> Headline:
    tail_family(study.tail.family)  # refuses one that this version does not know
    return parameters.tail_headline(
        evidence(study), study.tail.family, data.as_if(study).years_observed, study.tail.threshold is None
    )


def mean_excess_plot(study: Study) -> Plot:
    return draw_mean_excess(evidence(study))


def hill_plot(study: Study) -> Plot:
    return draw_hill(evidence(study))


def survival_plot(study: Study) -> Plot:
    return draw_survival(evidence(study))


def parameter_table(study: Study) -> Table:
    return parameters.parameter_table(evidence(study))
