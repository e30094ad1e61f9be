"""The annual loss of a table of policies: the individual model, and its compound Poisson approximation."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from engine.core.arrays import FloatArray
from engine.core.formats import short_money
from engine.core.notices import Refusal
from engine.core.progress import Progress, silent
from engine.distributions.frequency import Frequency
from engine.pricing.annual_choices import PolicyGroup, PolicyModel
from engine.pricing.annual_figures import AnnualFigures, read_off, stepped
from engine.pricing.annual_law import AnnualLaw, check_asked, settled
from engine.pricing.lattice import MOST_NODES, Lattice, compound, compound_parts

_SCOUT_NODES = 2**10
_FIRST_NODES = 2**13
_MOST_EXACT_NODES = 2**17


def _merged(policies: Sequence[PolicyGroup]) -> list[PolicyGroup]:
    """Like policies as one group, without those that cannot pay."""
    counts: Counter[tuple[float, float]] = Counter()
    for each in policies:
        counts[each.probability, each.amount] += each.count
    return [PolicyGroup(count, *terms) for terms, count in counts.items() if count and all(terms)]


def _unit(groups: Sequence[PolicyGroup]) -> float:
    """The largest amount of which every payment is a multiple."""
    amounts = [Fraction(f"{each.amount:.12g}") for each in groups]
    denominator = math.lcm(*(each.denominator for each in amounts))
    return math.gcd(*(int(each * denominator) for each in amounts)) / denominator


def _heights(amount: float, lattice: Lattice) -> FloatArray:
    """An amount between two nodes is shared by them so as to keep its mean."""
    cells = float(f"{amount / lattice.step:.12g}")
    return np.asarray(np.minimum(cells - np.arange(min(math.ceil(cells), lattice.nodes)), 1.0))


def _law(
    groups: Sequence[PolicyGroup], model: PolicyModel, mean: float, progress: Progress, lattice: Lattice
) -> AnnualLaw:
    def parts() -> Iterator[tuple[FloatArray, Frequency]]:
        for done, each in enumerate(groups):
            progress(done / len(groups))
            yield _heights(each.amount, lattice), Frequency.binomial(each.count, each.probability)

    if model == "individual":
        return AnnualLaw(compound_parts(parts(), lattice), mean)
    claims = np.zeros(lattice.nodes)
    for heights, count in parts():
        claims[: len(heights)] += count.mean * heights
    rate = sum(each.count * each.probability for each in groups)
    return AnnualLaw(compound(claims / rate, Frequency(rate), lattice), mean)


def policy_figures(
    policies: Sequence[PolicyGroup],
    model: PolicyModel,
    levels: Sequence[float],
    points: Sequence[float] = (),
    step: float | None = None,
    progress: Progress = silent,
) -> AnnualFigures:
    """Exact where the amounts share a unit that is not too fine; otherwise on a refined lattice."""
    check_asked(levels, points)
    if not (groups := _merged(policies)):
        cause = "There is no policy that can claim: type or paste the table, and mend any marked cell."
        raise Refusal("policies.none", cause, "policies")
    mean = sum(each.count * each.probability * each.amount for each in groups)
    variance = sum(
        each.count * each.probability * each.amount**2 * (1 - each.probability * (model == "individual"))
        for each in groups
    )
    sd, top = math.sqrt(variance), max(levels, default=0.5)
    build = partial(_law, groups, model, mean, progress)
    span, furthest = mean + 4 * sd + min(each.amount for each in groups), max(points, default=0.0)
    # Amounts asked for beyond every total that can be told from no chance at all need no nodes.
    while (beyond := build(Lattice(span / _SCOUT_NODES, span)).chance_above(0.8 * span)) > 1 - top or (
        beyond > 0 and span < furthest
    ):
        span *= 2
    unit = _unit(groups)
    if step is not None:
        law, basis = stepped(build, step, span, top, MOST_NODES), f"grid step {short_money(step)}"
    elif span / unit <= _MOST_EXACT_NODES:
        law, basis = stepped(build, unit, span, top, MOST_NODES), "exact"
    else:
        law = settled(build, Lattice(span / _FIRST_NODES, span), levels, points, MOST_NODES // 8, progress)
        basis = "refined grid"
    return read_off(law, levels, points, mean, sd, basis)
