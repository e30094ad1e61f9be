"""The one routine that passes claims through treaties, whether they were observed or simulated."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.core.arrays import FloatArray, IntArray
from engine.core.notices import Refusal
from engine.pricing.treaties.losses import Losses
from engine.pricing.treaties.treaty import Treaty


@dataclass(frozen=True, eq=False)
class Split:
    """Gross = ceded + net, a column for each claim or year.

    `ceded` and `reinstatement_premiums` have a row a treaty. The premiums are no part of ceded or net.
    """

    gross: FloatArray
    ceded: FloatArray
    net: FloatArray
    reinstatement_premiums: FloatArray

    def totals(self, groups: IntArray, count: int) -> "Split":
        """Added up by each column's group, from 0 to `count` - 1."""

        def summed(rows: FloatArray) -> FloatArray:
            sums = [np.bincount(groups, row, count) for row in rows]
            return np.array(sums, dtype=np.float64).reshape(len(rows), count)

        gross, net = summed(self.gross[None])[0], summed(self.net[None])[0]
        return Split(gross, summed(self.ceded), net, summed(self.reinstatement_premiums))


def cede(treaties: Sequence[Treaty], losses: Losses) -> Split:
    """Each treaty sees every claim net of those before it. Results are in the order of `losses`.

    Annual terms start afresh with each label in `losses.years`: for several paths, number the years of
    all of them through. Ascending years save a sort.
    """
    gross = losses.amounts
    if not (np.isfinite(gross) & (gross >= 0)).all():
        raise Refusal("treaty.amounts", "Every claim must be a finite amount of 0 or more.")
    if (np.diff(losses.years) < 0).any():
        order = np.argsort(losses.years, kind="stable")
        found, back = cede(treaties, losses.taken(order)), np.argsort(order)
        return Split(gross, found.ceded[:, back], found.net[back], found.reinstatement_premiums[:, back])
    ceded, premiums = np.zeros((2, len(treaties), len(gross)))
    for row, treaty in enumerate(treaties):
        cession = treaty.cede(losses)
        np.minimum(cession.ceded, losses.amounts, out=ceded[row])  # rounding must not leave a negative net
        if cession.reinstatement_premiums is not None:
            premiums[row] = cession.reinstatement_premiums
        sums = None if losses.sums_insured is None else treaty.kept_of_sums_insured(losses.sums_insured)
        losses = replace(losses, amounts=losses.amounts - ceded[row], sums_insured=sums)
    return Split(gross, ceded, losses.amounts, premiums)
