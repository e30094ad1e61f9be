"""Which of a listing's claims are used, and which are known only to cost at least their amount."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from engine.claims.claims import UNDATED, Claims
from engine.core.arrays import BoolArray, FloatArray, IntArray, TextArray, read_only
from engine.core.formats import counted, money
from engine.core.notices import Notice, Refusal, info, warning

_BY_ID = re.compile(r"(.+) \((\d{1,4}|undated)\)", re.DOTALL)
_BY_ROW = re.compile(r"(?:(.+), )?row (\d{1,9}), amount (-?\d+(?:\.\d+)?)", re.DOTALL)
# Amounts added up or converted may miss their limit in the last digits.
_AT_LIMIT = 1e-9
_SLICE = 50_000


@dataclass(frozen=True)
class Exclusion:
    """`claim` is a `claim_key`."""

    claim: str
    reason: str


@dataclass(frozen=True)
class Selection:
    """`open_statuses` None goes by their words. `policy_limit` None goes by the listing's limit column."""

    lines_out: tuple[str, ...] = ()
    statuses_out: tuple[str, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    censor_open: bool = False
    censor_at_limit: bool = False
    open_statuses: tuple[str, ...] | None = None
    policy_limit: float | None = None


@dataclass(frozen=True, eq=False)
class Selected:
    """One entry for each claim of the listing. Only a claim that is kept can be censored."""

    kept: BoolArray
    censored: BoolArray
    notices: tuple[Notice, ...] = ()


def claim_key(claims: Claims, index: int) -> str:
    """Id and year, which next year's listing repeats; without an id of its own, sheet, row and amount."""
    if len(claims.ids) and claims.ids[index]:
        year = claims.years[index]
        key = f"{claims.ids[index]} ({'undated' if year == UNDATED else year})"
        if len(matches(claims, key)) == 1:
            return key
    sheet = f"{claims.sheets[index]}, " if len(claims.sheets) and claims.sheets[index] else ""
    amount = np.format_float_positional(claims.amounts[index], trim="-")
    return f"{sheet}row {claims.rows[index]}, amount {amount}"


def matches(claims: Claims, key: str) -> IntArray:
    """Where the claims with that key stand in the listing."""
    if found := _BY_ROW.fullmatch(key):
        at = np.flatnonzero(claims.rows == int(found[2]))
        same = claims.amounts[at] == float(found[3])
        if found[1] and len(claims.sheets):
            same &= claims.sheets[at] == found[1]
        return at.compress(same)
    if (found := _BY_ID.fullmatch(key)) and len(claims.ids):
        year = UNDATED if found[2] == "undated" else int(found[2])
        same_year = claims.years == year
        same_id = np.equal(claims.ids, found[1], where=same_year, out=np.zeros(len(claims), dtype=bool))
        return np.flatnonzero(same_id)
    return np.empty(0, dtype=np.int64)


def excluding(selection: Selection, keys: Collection[str], reason: str) -> Selection:
    if not reason.strip():
        raise Refusal("selection.no_reason", "An exclusion needs a reason: type one.", "exclusions")
    added = tuple(Exclusion(key, reason.strip()) for key in dict.fromkeys(keys))
    return replace(selection, exclusions=putting_back(selection, keys).exclusions + added)


def putting_back(selection: Selection, keys: Collection[str]) -> Selection:
    return replace(selection, exclusions=tuple(e for e in selection.exclusions if e.claim not in keys))


def among(column: TextArray, values: Collection[str], count: int) -> BoolArray:
    """Which of `count` claims have one of the values; none, if the listing lacks the column."""
    found = np.zeros(count, dtype=bool)
    for value in values if len(column) else ():
        found |= column == value
    return found


def values_of(column: TextArray) -> tuple[str, ...]:
    """Each value once, in alphabetical order."""
    found: set[str] = set()
    for start in range(0, len(column), _SLICE):
        found.update(column[start : start + _SLICE].tolist())
    return tuple(sorted(found, key=lambda value: (value.casefold(), value)))


def open_statuses(claims: Claims, selection: Selection) -> tuple[str, ...]:
    """The statuses that the user calls open, or else those whose words say so."""
    if selection.open_statuses is not None:
        return selection.open_statuses
    # Loading the importer would slow the start.
    from engine.claims.importer.words import WORDS, fold

    return tuple(
        status
        for status in values_of(claims.statuses)
        if WORDS["open_status"].search(fold(status)) and not WORDS["not_open_status"].search(fold(status))
    )


def has_limits(claims: Claims) -> bool:
    return bool((claims.limits > 0).any())


def select(claims: Claims, selection: Selection) -> Selected:
    """Limits are compared with the amounts as listed, before any indexing."""
    kept = np.ones(len(claims), dtype=bool)
    notices = []
    for name, column, values in (
        ("line", claims.lines, selection.lines_out),
        ("status", claims.statuses, selection.statuses_out),
    ):
        out = kept & among(column, values, len(claims))
        if out.any():
            text = f"Left out: {counted(int(out.sum()), 'claim')} with the {name} {_quoted(values)}."
            notices.append(info(f"selection.{name}", text))
        elif values and not len(column):
            text = f"The listing has no {name} column, so {_quoted(values)} cannot be left out: mark one."
            notices.append(warning("selection.no_column", text, name))
        kept &= ~out
    for exclusion in selection.exclusions:
        at = matches(claims, exclusion.claim)
        kept[at] = False
        notices.append(_exclusion_notice(claims, exclusion, at))
    if len(claims) and not kept.any():
        raise Refusal(
            "selection.no_claims",
            "The filters and exclusions leave no claim: tick a line or a status, or put a claim back.",
            "selection",
        )
    censored = np.zeros(len(claims), dtype=bool)
    for wanted, flag in ((selection.censor_open, _open), (selection.censor_at_limit, _at_limit)):
        if wanted:
            flagged, said = flag(claims, selection, kept)
            censored |= flagged
            notices += said
    return Selected(read_only(kept), read_only(censored), tuple(notices))


def _quoted(values: tuple[str, ...]) -> str:
    names = [f"'{value}'" if value else "blank" for value in values[:5]]
    return " or ".join(names) + (f" or {len(values) - 5:,} more" if len(values) > 5 else "")


def _exclusion_notice(claims: Claims, exclusion: Exclusion, at: IntArray) -> Notice:
    if not len(at):
        text = (
            f"The exclusion of {exclusion.claim} ({exclusion.reason}) matches no claim in this listing: "
            "if the claim has moved, exclude it again, and forget the old exclusion in Claims."
        )
        return warning("selection.unmatched", text, exclusion.claim)
    amount = money(float(claims.amounts[at].sum()))
    if len(at) > 1:
        text = (
            f"The exclusion of {exclusion.claim} ({exclusion.reason}) now leaves out {len(at):,} claims, "
            f"{amount} in all: put them back and exclude the one that you mean."
        )
        return warning("selection.excluded_several", text, exclusion.claim)
    text = f"Excluded: {claims.name(int(at[0]))}, listed at {amount} ({exclusion.reason})."
    return info("selection.excluded", text, exclusion.claim)


def _open(claims: Claims, selection: Selection, kept: BoolArray) -> tuple[BoolArray, list[Notice]]:
    flagged = kept & among(claims.statuses, open_statuses(claims, selection), len(claims))
    if not flagged.any():
        text = "No claim has an open status, so none is censored as open: tick the open statuses in Claims."
        return flagged, [warning("selection.none_open", text)]
    text = (
        f"Censoring {counted(int(flagged.sum()), 'open claim')} assumes that the amount is only a floor and "
        "says nothing of the final cost, which overstates the tail if it includes a fair reserve: "
        "compare the prices without it."
    )
    return flagged, [warning("selection.censored_open", text)]


def censoring_limits(claims: Claims, selection: Selection) -> FloatArray | None:
    """Where each claim is, or would have been, censored by its policy limit; None if limits play no part."""
    typed = selection.policy_limit
    if not selection.censor_at_limit or (typed is None and not has_limits(claims)):
        return None
    limits = claims.limits if typed is None else np.full(len(claims), typed)
    limits = np.where(limits > 0, limits, np.inf)
    return np.where(claims.amounts >= limits * (1 - _AT_LIMIT), claims.amounts, limits)


def _at_limit(claims: Claims, selection: Selection, kept: BoolArray) -> tuple[BoolArray, list[Notice]]:
    typed = selection.policy_limit
    if typed is not None and not 0 < typed < np.inf:
        raise Refusal("selection.limit", "The policy limit must be above 0: raise it.", "policy_limit")
    if typed is None and not has_limits(claims):
        text = "The listing gives no policy limits, so no claim is censored at one: type the limit in Claims."
        return np.zeros_like(kept), [warning("selection.no_limits", text)]
    limits = claims.limits if typed is None else np.full(len(claims), typed)
    flagged = kept & (limits > 0) & (claims.amounts >= limits * (1 - _AT_LIMIT))
    if not flagged.any():
        text = "No claim reaches its policy limit, so none is censored at one."
        return flagged, [info("selection.none_at_limit", text)]
    text = (
        f"Censoring {counted(int(flagged.sum()), 'claim')} at the policy limit makes the fitted tail, and "
        "the model's prices, those of losses with no policy limit."
    )
    notices = [info("selection.censored_at_limit", text)]
    if over := int((flagged & (claims.amounts > limits * (1 + _AT_LIMIT))).sum()):
        text = (
            f"The policy limit is exceeded by {counted(over, 'claim')}, censored at the amount listed: "
            "check the limit and its unit."
        )
        notices.append(warning("selection.over_limit", text))
    return flagged, notices
