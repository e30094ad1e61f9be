"""From the study's triangle to its reserves and their errors."""

from dataclasses import replace
from typing import Any

from engine.claims.basis import reporting_threshold_of, terms_of
from engine.core.notices import Notice, Refusal, attempt, distinct, info
from engine.core.progress import Progress, silent
from engine.reserving import factors, methods
from engine.reserving.bootstrap import Bootstrap, odp_bootstrap
from engine.reserving.development import Method, Selection
from engine.reserving.mack import Errors, Mack, selected_errors
from engine.reserving.mack import mack as fit_mack
from engine.reserving.source import TriangleSource, build_triangle
from engine.reserving.triangle import Triangle
from engine.study.cache import cached
from engine.study.document import Study

# Cells times paths up to which a bootstrap is quick enough for the list of warnings.
_QUICK_BOOTSTRAP = 5_000_000

_triangle = cached(build_triangle, size=4)
_links = cached(factors.link_ratios, size=4)
_pattern = cached(factors.fit_pattern, size=4)
_reserves = cached(methods.select_reserves, size=4)
_mack = cached(fit_mack, size=4)
_bootstrap = cached(odp_bootstrap, size=4)


def has_triangle(study: Study) -> bool:
    return not study.reserving.source.is_empty


def with_source(study: Study, source: TriangleSource) -> Study:
    """Use this for any change of source, so that no exclusion or typed factor outlives its triangle."""
    return replace(study, reserving=study.reserving.with_source(source))


def triangle(study: Study) -> Triangle:
    """At actual amounts."""
    threshold = study.basis.reporting_threshold
    if study.listing:
        threshold = reporting_threshold_of(study.listing.claims, study.basis)
    return _triangle(study.reserving.source, threshold)


def links(study: Study) -> factors.Links:
    return _links(triangle(study), study.reserving.development)


def pattern(study: Study) -> factors.Pattern:
    return _pattern(triangle(study), study.reserving.development)


def default_method(study: Study) -> Method:
    built = triangle(study)
    return "cape_cod" if built.layered or built.measure == "count" else "chain_ladder"


def _exposure(study: Study) -> tuple[tuple[float | None, ...], tuple[Notice, ...]]:
    built, typed = triangle(study), study.reserving.selection.exposure
    if any(each is not None for each in typed):
        return typed, ()
    from_data = tuple(terms_of(study.basis, year).exposure for year in built.years)
    if any(each is not None for each in from_data):
        shared = tuple(each and each * built.months / 12 for each in from_data)
        return shared, (info("reserve.exposure_from_data", "Exposures are those of Data, As-if."),)
    text = (
        "No exposures are given, so every origin counts as 1: type them if the business has changed in size."
    )
    return (1.0,) * len(built.origins), (Notice("reserve.equal_exposure", "warning", text),)


def exposure_notices(study: Study) -> tuple[Notice, ...]:
    return _exposure(study)[1]


def selection(study: Study) -> Selection:
    """With the exposures in force: those typed here, or else those of Data, or else equal ones."""
    return replace(study.reserving.selection, exposure=_exposure(study)[0])


def reserves(study: Study) -> methods.Reserves:
    """Its notices include the triangle's and the pattern's."""
    built = triangle(study)
    found = _reserves(built, pattern(study), selection(study), default_method(study))
    on_exposure = exposure_notices(study) if set(found.methods) != {"chain_ladder"} else ()
    return replace(found, notices=distinct((*built.notices, *found.notices, *on_exposure)))


def mack(study: Study) -> Mack:
    return _mack(triangle(study), study.reserving.development)


def errors(study: Study) -> Errors:
    """Mack's and the one-year errors, for the selected reserves."""
    return selected_errors(mack(study), reserves(study).selected)


def bootstrap(study: Study, progress: Progress = silent) -> Bootstrap:
    return _bootstrap(triangle(study), study.reserving.paths, study.seed, progress=progress)


def notices(study: Study) -> tuple[Notice, ...]:
    """A refused reserve is listed too. A slow bootstrap's warnings are shown beside its results only."""
    if not has_triangle(study):
        return ()
    found = attempt(reserves, study)
    if isinstance(found, Refusal):
        return (found.notice("reserve"),)
    further: list[Any] = [attempt(errors, study)]
    if found.triangle.values.size * study.reserving.paths <= _QUICK_BOOTSTRAP:
        further.append(attempt(bootstrap, study))
    on_errors = (notice for each in further if not isinstance(each, Refusal) for notice in each.notices)
    return (*found.notices, *on_errors)
