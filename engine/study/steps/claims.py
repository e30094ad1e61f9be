"""From the study to the table of its claims, and to what can be chosen about them."""

from dataclasses import dataclass

from engine.claims import register as table
from engine.claims.selection import has_limits, open_statuses, values_of
from engine.core.notices import Notice, Refusal, attempt
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data

_ordered = cached(table.ordered, size=2)
_containing = cached(table.containing, size=2)


@dataclass(frozen=True)
class Options:
    lines: tuple[str, ...] = ()
    statuses: tuple[str, ...] = ()
    open_statuses: tuple[str, ...] = ()
    has_limits: bool = False


def options(study: Study) -> Options:
    claims = data.listing(study).claims
    opened = open_statuses(claims, study.basis.selection)
    return Options(values_of(claims.lines), values_of(claims.statuses), opened, has_limits(claims))


def register(study: Study, order: table.Order = "largest", search: str = "") -> table.Register:
    claims = data.listing(study).claims
    positions = _ordered(claims, order)
    positions = positions[_containing(claims, search)[positions]]
    return table.register(claims, study.basis, attempt(data.as_if, study), positions, data.unit(study))


def notices(study: Study) -> tuple[Notice, ...]:
    """What the selection does to the claims, or why there are no as-if claims."""
    as_if = attempt(data.as_if, study)
    if isinstance(as_if, Refusal):
        return (as_if.notice(),)
    return tuple(notice for notice in as_if.notices if notice.code.startswith("selection."))
