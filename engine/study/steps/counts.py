"""From the study's claims to the number a year that the model's law describes."""

from dataclasses import dataclass, replace

from engine.claims.as_if import AsIf
from engine.claims.by_year import counts_above
from engine.core.exhibits import Headline, Plot, Table
from engine.core.formats import Kind, counted, text_of
from engine.core.notices import Notice, Refusal, attempt, info
from engine.distributions.frequency import Frequency
from engine.fitting.counts import CountFit, Counts, fit_counts
from engine.fitting.exhibits import counts as exhibits
from engine.fitting.typed import typed_frequency
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, severity, tail


@dataclass(frozen=True)
class Count:
    """`rate_error` is the standard error of the mean over the mean, or 0 if it was typed."""

    frequency: Frequency
    rate_error: float = 0.0
    notices: tuple[Notice, ...] = ()


def _by_year(as_if: AsIf, above: float, as_risks: bool) -> Counts:
    """Exposures are in treaty years, except that a binomial may read them as numbers of risks."""
    claims = counts_above(as_if, above)
    if (as_if.amounts > above).any() and not claims.any():
        cause = "The claims have no dates, so their counts cannot be studied by year: use Poisson."
        raise Refusal("counts.undated", cause, "frequency")
    return Counts.of(claims, as_if.weights * (as_if.next_exposure if as_risks else 1.0), as_if.period)


_yearly = cached(_by_year, size=8)
_fits = cached(fit_counts, size=8)


def is_typed(study: Study) -> bool:
    return "typed" in (study.model.source, study.model.frequency)


def years_observed(study: Study) -> float:
    if study.model.source != "bands":
        return data.as_if(study).years_observed
    years = study.model.bands.years
    if years is None or not years > 0:
        raise Refusal("model.band_years", "Say over how many years the bands' claims arose.", "years")
    return years


def yearly_counts(study: Study) -> Counts:
    """Of the dated claims that the law is fitted to."""
    source = study.model.source
    if source in ("bands", "typed"):
        raise Refusal(
            "counts.no_years", "Only a listing gives counts by year: use Poisson, or type the count."
        )
    above = tail.threshold(study) if source == "above" else 0.0
    return _yearly(data.as_if(study), above, study.model.frequency == "binomial")


def count_fit(study: Study) -> CountFit:
    """A typed count is shown against the Poisson fit."""
    choice = study.model.frequency
    return _fits(yearly_counts(study), "poisson" if choice == "typed" else choice)


def _poisson(study: Study) -> Count:
    claims = severity.fitted_data(study).n
    return Count(Frequency(claims / years_observed(study)), claims**-0.5)


def _typed(study: Study) -> Count:
    typed, fitted = typed_frequency(study.model.typed_count), attempt(_poisson, study)
    if isinstance(fitted, Refusal):
        return Count(typed)
    text = (
        f"The count is typed as {text_of(typed.mean, Kind.NUMBER)} claims a year, in place of the "
        f"{text_of(fitted.frequency.mean, Kind.NUMBER)} observed."
    )
    return Count(typed, notices=(info("model.typed_count", text),))


def count(study: Study) -> Count:
    """Of the claims that the law is fitted to."""
    if is_typed(study):
        return _typed(study)
    poisson, choice = _poisson(study), study.model.frequency
    if choice == "poisson":
        return poisson
    fit = attempt(count_fit, study)
    if isinstance(fit, Refusal):
        if choice == "automatic":
            return poisson
        raise fit
    if fit.key == "poisson" or fit.status == "boundary":
        return replace(poisson, notices=fit.notices)
    claims, dated = severity.fitted_data(study).n, int(yearly_counts(study).claims.sum())
    exposure = data.as_if(study).next_exposure if choice == "binomial" else 1.0
    notices = fit.notices
    if claims > dated:
        text = f"The counts by year leave out {counted(claims - dated, 'undated claim')}; the mean has them."
        notices += (info("counts.undated", text),)
    return Count(fit.frequency(exposure * claims / dated), fit.rate_error / fit.rate, notices)


def notices(study: Study) -> tuple[Notice, ...]:
    """Over-dispersion is worth knowing even where Poisson was chosen."""
    return () if is_typed(study) else count_fit(study).notices


def headline(study: Study) -> Headline:
    return exhibits.counts_headline(yearly_counts(study), count_fit(study))


def laws_table(study: Study) -> Table:
    return exhibits.count_fits_table(yearly_counts(study))


def year_table(study: Study) -> Table:
    return exhibits.counts_table(yearly_counts(study), count_fit(study))


def year_plot(study: Study) -> Plot:
    return exhibits.counts_plot(yearly_counts(study), count_fit(study))
