"""Every threshold selector, and the conditions that they share."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.core.formats import counted, plain
from engine.core.notices import Notice, Refusal, warning
from engine.core.progress import Progress, silent
from engine.core.typed import percent_text
from engine.tails.fit import FEWEST_CLAIMS
from engine.tails.ranked import Ranked
from engine.tails.selectors import hill_path, thumb
from engine.tails.selectors.choices import SelectorChoices
from engine.tails.selectors.double_bootstrap import double_bootstrap
from engine.tails.selectors.quantile_discrepancy import least_discrepancy

FEWEST_TO_SELECT = 50


@dataclass(frozen=True)
class _Search:
    """`claims` are the positive ones. `typed` is the share or power, for a selector that takes one."""

    claims: Ranked
    typed: float
    seed: int
    progress: Progress


@dataclass(frozen=True)
class _Found:
    count: int
    doubt: str = ""


@dataclass(frozen=True)
class Selector:
    """A rule of thumb reads the field `setting` of `SelectorChoices`, and shows it in its `name`.

    `default_for` is the tail family for which it is suggested; `only_for` the one family that it suits.
    """

    name: str
    summary: str
    search: Callable[[_Search], _Found]
    setting: str = ""
    default_for: str = ""
    only_for: str = ""
    slow: bool = False

    def typed(self, choices: SelectorChoices) -> float:
        return float(getattr(choices, self.setting)) if self.setting else 0.0

    def title(self, typed: float) -> str:
        return self.name.format(share=percent_text(typed), power=plain(typed, 4))


@dataclass(frozen=True)
class Selection:
    """`threshold` is the claim after the `count` largest. Fewer lie `above` it if claims tie there."""

    count: int
    threshold: float
    above: int
    clamped: bool
    notices: tuple[Notice, ...]


def _by_share(search: _Search) -> _Found:
    return _Found(thumb.share_of(len(search.claims), search.typed))


def _by_double_bootstrap(search: _Search) -> _Found:
    count, consistent = double_bootstrap(search.claims, search.seed, search.progress)
    doubt = "its smaller resamples asked for no fewer claims than its larger ones, against its theory"
    return _Found(count, "" if consistent else doubt)


SELECTORS: dict[str, Selector] = {
    "eqd": Selector(
        "Quantile discrepancy",
        "Where the generalised Pareto law fits resamples of the claims best.",
        lambda search: _Found(least_discrepancy(search.claims, search.seed, search.progress)),
        default_for="gpd",
        only_for="gpd",
        slow=True,
    ),
    "amse": Selector(
        "Least Hill error",
        "Balances the estimated bias of Hill's estimate against its variance.",
        lambda search: _Found(hill_path.least_asymptotic_error(search.claims)),
        default_for="pareto",
    ),
    "top10": Selector("Top {share}", "A fixed share of the claims.", _by_share, "first_share"),
    "top5": Selector("Top {share}", "Another fixed share of the claims.", _by_share, "second_share"),
    "sqrt": Selector(
        "Top n^{power}",
        "A power of the number of claims, n.",
        lambda search: _Found(thumb.power_of(len(search.claims), search.typed)),
        "power",
    ),
    "reiss_thomas": Selector(
        "Reiss-Thomas",
        "Where the Hill plot has been steadiest.",
        lambda search: _Found(hill_path.steadiest_path(search.claims, search.progress)),
    ),
    "double_bootstrap": Selector(
        "Double bootstrap",
        "The least error of Hill's estimate, found by resampling. It varies much with the seed.",
        _by_double_bootstrap,
        slow=True,
    ),
    "ks": Selector(
        "Quantile distance",
        "Where a Pareto tail strays least from the largest claims, a few of which decide it.",
        lambda search: _Found(hill_path.least_quantile_distance(search.claims, search.progress)),
    ),
}


def positive_claims(ranked: Ranked) -> Ranked:
    """The claims that selectors look at, if there are enough."""
    total = ranked.count_above(0)
    if total < FEWEST_TO_SELECT:
        raise Refusal(
            "selector.too_few_claims",
            f"A selector needs {FEWEST_TO_SELECT} claims above 0 and the study has {total}: "
            "set the threshold by hand.",
        )
    return Ranked(ranked.amounts[:total], ranked.positions[:total], ranked.censored[:total])


def select(ranked: Ranked, key: str, typed: float, seed: int, progress: Progress = silent) -> Selection:
    """That selector's choice, held between 10 claims and half of the positive ones."""
    if key not in SELECTORS:
        raise Refusal(
            "selector.unknown", f"There is no selector '{key}': choose from {', '.join(SELECTORS)}."
        )
    selector, claims = SELECTORS[key], positive_claims(ranked)
    if not selector.setting and (censored := int(claims.censored.sum())):
        raise Refusal(
            "selector.censored",
            f"The study has {counted(censored, 'censored claim')}, and only the rules of thumb allow for "
            "censoring: use one of those, or choose from the plots.",
        )
    found = selector.search(_Search(claims, typed, seed, progress))
    count, title = min(max(found.count, FEWEST_CLAIMS), len(claims) // 2), selector.title(typed)
    notices = []
    if count != found.count:
        bound = "the fewest that can be fitted" if count > found.count else "half of all"
        text = (
            f"{title} asked for {counted(found.count, 'claim')} and was held to {count:,}, {bound}: "
            "check it against the plots."
        )
        notices.append(warning("selector.clamped", text, key))
    if found.doubt:
        notices.append(warning("selector.doubtful", f"{title}: {found.doubt}, so prefer another.", key))
    threshold = claims.threshold_for(count)
    return Selection(count, threshold, claims.count_above(threshold), count != found.count, tuple(notices))
