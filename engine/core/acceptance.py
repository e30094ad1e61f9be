"""Accepting a warning: the analyst's reason for going on in spite of it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from engine.core.notices import Notice, distinct


@dataclass(frozen=True)
class Acceptance:
    """Holds for every warning of this code and subject, whatever figures its sentence quotes."""

    code: str
    subject: str
    reason: str


def marked(notices: Iterable[Notice], accepted: Iterable[Acceptance]) -> tuple[Notice, ...]:
    """Each notice once, with the reason of those accepted: open warnings, accepted ones, then notes."""
    reasons = {(each.code, each.subject): each.reason for each in accepted}
    return distinct(
        replace(notice, reason=reasons.get((notice.code, notice.subject), ""))
        if notice.acceptable
        else notice
        for notice in notices
    )


def decided(accepted: Iterable[Acceptance], notice: Notice, reason: str) -> tuple[Acceptance, ...]:
    """The acceptances with this warning accepted, or reopened if there is no reason."""
    others = tuple(each for each in accepted if (each.code, each.subject) != (notice.code, notice.subject))
    reason = " ".join(reason.split())
    if reason and notice.acceptable:
        return (*others, Acceptance(notice.code, notice.subject, reason))
    return others
