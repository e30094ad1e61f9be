"""At the threshold: every estimate of xi, and Weissman's extrapolation from Hill's."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from engine.core.exhibits import Column, Table
from engine.core.formats import Cell, Kind, Missing, counted, money, parameter
from engine.core.notices import Notice, Refusal, attempt, info, warning
from engine.core.typed import percent_text
from engine.tails.estimators import ESTIMATORS
from engine.tails.exhibits import cautions
from engine.tails.exhibits.evidence import Evidence
from engine.tails.ranked import ENOUGH_CLAIMS
from engine.tails.weissman import Weissman, weissman

_CHANCES = (0.05, 0.01, 0.005, 0.001, 0.0001)
_INTERVAL_HELP = "From the normal approximation. It allows neither for bias nor for the choice of threshold."
_IN_BODY = (Missing("below the tail"),) * 3


def _with_interval(
    evidence: Evidence, heading: str, kind: Kind, rows: Sequence[Sequence[Cell]]
) -> list[Column]:
    values, low, high = zip(*rows, strict=True)
    level = percent_text(evidence.level)
    return [
        Column(heading, kind, values, strong=True),
        Column(f"{level} from", kind, low, _INTERVAL_HELP),
        Column(f"{level} to", kind, high, _INTERVAL_HELP),
    ]


def _count(evidence: Evidence) -> int:
    """The claims above the threshold; at most all but the last positive one, which these methods stand on."""
    cautions.refuse_one_amount(evidence.ranked)
    return min(cautions.count_in_tail(evidence), evidence.ranked.count_above(0) - 1)


def _cautions(evidence: Evidence, count: int) -> list[Notice]:
    notices = list(cautions.sample_cautions(evidence.ranked))
    if count < ENOUGH_CLAIMS <= len(evidence.ranked):
        text = f"This rests on only {counted(count, 'claim')}: lower the threshold if the plots allow."
        notices.append(warning("tail.index_few_claims", text))
    return notices


def index_table(evidence: Evidence) -> Table:
    count = _count(evidence)
    rows: list[Sequence[Cell]] = []
    refusals = {}
    for estimator in ESTIMATORS:
        k = np.array([count // estimator.claims_per_k])
        path = attempt(estimator.path, evidence.ranked, k, evidence.level)
        if isinstance(path, Refusal):
            refusals[estimator.key] = path
            rows.append((Missing("does not apply"),) * 3)
        elif math.isnan(path.values[0]):
            rows.append((Missing("undefined here"),) * 3)
        else:
            rows.append((float(path.values[0]), float(path.low[0]), float(path.high[0])))
    if len(refusals) == len(ESTIMATORS):
        raise next(iter(refusals.values()))
    return Table(
        "Tail index estimates",
        (
            Column("Estimator", Kind.TEXT, [estimator.title for estimator in ESTIMATORS]),
            *_with_interval(evidence, "xi", Kind.PARAMETER, rows),
        ),
        note=f"From the largest {counted(count, 'claim')}. An interval holds only where its path is level.",
        notices=(
            *_cautions(evidence, count),
            *(info(refusal.code, refusal.cause, key) for key, refusal in refusals.items()),
        ),
    )


def _weissman_table(evidence: Evidence, tail: Weissman, title: str, columns: Sequence[Column]) -> Table:
    notices = _cautions(evidence, tail.count)
    if tail.xi >= 0.5:
        moment, bound = ("mean", 1) if tail.xi >= 1 else ("variance", 0.5)
        text = (
            f"With Hill's xi = {parameter(tail.xi)} ({bound} or more) the {moment} of a claim is infinite: "
            "expect claims far beyond these amounts."
        )
        notices.append(warning(f"tail.hill_infinite_{moment}", text))
    note = (
        f"For one listed claim, not for a year. A Pareto tail from {money(tail.threshold)}, with Hill's "
        f"xi = {parameter(tail.xi)} from the largest {counted(tail.count, 'claim')}."
    )
    return Table(title, tuple(columns), note=note, notices=tuple(notices))


def weissman_quantile_table(evidence: Evidence) -> Table:
    """The chance chosen, and those of the usual ones that lie in the tail."""
    tail = weissman(evidence.ranked, _count(evidence))
    share = tail.count / tail.total
    chances = sorted({evidence.chance, *(chance for chance in _CHANCES if chance <= share)}, reverse=True)
    rows = [tail.quantile(chance, evidence.level) if chance <= share else _IN_BODY for chance in chances]
    columns = (
        Column("Chance of exceeding", Kind.PROBABILITY, chances),
        *_with_interval(evidence, evidence.in_unit("Amount"), Kind.MONEY, rows),
    )
    return _weissman_table(evidence, tail, "Weissman quantiles", columns)


def _one_in(chance: Cell) -> Cell:
    if not isinstance(chance, float):
        return chance
    return 1 / chance if chance >= 1e-9 else Missing("over 1bn")


def weissman_probability_table(evidence: Evidence, named: Mapping[float, str]) -> Table:
    """The chance of exceeding each `named` amount, the largest claim, and twice that."""
    tail, largest = weissman(evidence.ranked, _count(evidence)), evidence.ranked.largest
    names = {largest: "Largest claim", 2 * largest: "Twice the largest", **named}
    amounts = sorted(names)
    rows = [tail.probability(x, evidence.level) if x >= tail.threshold else _IN_BODY for x in amounts]
    columns = (
        Column("A claim exceeds", Kind.TEXT, [names[amount] for amount in amounts]),
        Column(evidence.in_unit("Amount"), Kind.MONEY, amounts),
        *_with_interval(evidence, "Chance", Kind.PERCENT, rows),
        Column("1 in", Kind.COUNT, [_one_in(row[0]) for row in rows]),
    )
    return _weissman_table(evidence, tail, "Weissman probabilities", columns)
