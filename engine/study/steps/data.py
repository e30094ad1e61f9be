"""From the study's listing to its as-if claims."""

from dataclasses import replace

from engine.claims import by_year, checks
from engine.claims.as_if import AsIf
from engine.claims.as_if import as_if as restate
from engine.claims.listing import Listing
from engine.core.exhibits import Plot, Table
from engine.core.notices import Notice, Refusal
from engine.study.cache import cached
from engine.study.document import Study

_as_if = cached(restate, size=2)
_data_warnings = cached(checks.data_warnings, size=2)


def listing(study: Study) -> Listing:
    if study.listing is None:
        raise Refusal("study.no_claims", "There are no claims yet: import a listing.")
    return study.listing


def as_if(study: Study) -> AsIf:
    return _as_if(listing(study).claims, study.basis)


def data_warnings(study: Study) -> tuple[Notice, ...]:
    return _data_warnings(listing(study).claims, study.basis, as_if(study))


def year_table(study: Study) -> Table:
    table = by_year.year_table(as_if(study))
    return replace(table, notices=(*data_warnings(study), *table.notices))


def year_plot(study: Study) -> Plot:
    attachments = [layer.retention for layer in study.programme.layers]
    return by_year.year_plot(as_if(study), attachments, unit(study), listing(study).claims.name)


def unit(study: Study) -> str:
    """The currency of every amount, or nothing if the listing names none."""
    return (study.listing.currency or "") if study.listing else ""
