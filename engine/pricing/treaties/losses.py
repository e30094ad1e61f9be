"""Claims as a treaty sees them, and the sums within a year that treaties share."""

from dataclasses import dataclass

import numpy as np

from engine.core.arrays import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Losses:
    """One entry a claim. Within a year, claims stand in the order in which they use up annual terms.

    `years` and `events` are any whole-number labels. Without `events`, each claim is an event of its own.
    """

    amounts: FloatArray
    years: IntArray
    events: IntArray | None = None
    sums_insured: FloatArray | None = None

    def taken(self, places: IntArray) -> "Losses":
        return Losses(
            self.amounts[places],
            self.years[places],
            None if self.events is None else self.events[places],
            None if self.sums_insured is None else self.sums_insured[places],
        )


def run_starts(labels: IntArray) -> tuple[IntArray, IntArray]:
    """Where each run of equal labels starts, and the run of each entry."""
    first = np.ones(len(labels), dtype=bool)
    first[1:] = labels[1:] != labels[:-1]
    return np.flatnonzero(first), np.cumsum(first) - 1


def running_totals(values: FloatArray, years: IntArray) -> FloatArray:
    """Each year's total so far, for ascending years.

    By doubling: differences of one long sum would let a huge claim blur every year after it.
    """
    totals, step = values.copy(), 1
    while (same := years[step:] == years[:-step]).any():
        totals[step:] += np.where(same, totals[:-step], 0.0)
        step *= 2
    return totals


def ranks_in_year(losses: Losses) -> IntArray:
    """0 for each year's largest claim, for ascending years. Of equal claims the earlier comes first."""
    starts, year = run_starts(losses.years)
    ranks = np.empty(len(year), dtype=np.int64)
    ranks[np.lexsort((-losses.amounts, year))] = np.arange(len(year)) - starts[year]
    return ranks


def events_of(losses: Losses) -> tuple[IntArray, IntArray]:
    """Each event's first claim, ascending, and the event of each claim. No event spans two years."""
    places = np.arange(len(losses.amounts))
    if losses.events is None:
        return places, places
    order = np.lexsort((losses.events, losses.years))
    opens = np.ones(len(order), dtype=bool)
    opens[1:] = (np.diff(losses.events[order]) != 0) | (np.diff(losses.years[order]) != 0)
    first_of = np.empty_like(places)
    first_of[order] = order[opens][np.cumsum(opens) - 1]
    is_first = first_of == places
    return np.flatnonzero(is_first), (np.cumsum(is_first) - 1)[first_of]
