"""Tables that compare fits, and that test them against the claims."""

from collections.abc import Mapping, Sequence

from engine.core.exhibits import Column, Table
from engine.core.formats import Cell, Kind, Missing, counted, percent
from engine.core.notices import Notice, Refusal, attempt, distinct
from engine.fitting.fit import SeverityFit
from engine.fitting.judging.bootstrap import Chance, Goodness
from engine.fitting.judging.chi_square import chi_square
from engine.fitting.judging.distances import Distances, distances
from engine.fitting.judging.kaplan_meier import kaplan_meier
from engine.fitting.judging.ranking import Criterion, likelihood_ratios, ranking
from engine.fitting.sample import Bands, Data, Sample
from engine.tails.paths import drawn_ranks

_SIGNIFICANCE = 0.05
_NO_MAXIMUM = Missing("no maximum")
_EMPIRICAL = Missing("empirical")
_NO_TEST = Missing("too few cells")
_DISTANCES = {
    "ks": ("KS", "Kolmogorov-Smirnov: the largest gap between the claims and the law."),
    "cvm": ("CvM", "Cramér-von Mises: the squared gaps, summed over all the claims."),
    "ad": ("AD", "Anderson-Darling: the squared gaps, with more weight on both ends."),
}


def _absent(fit: SeverityFit) -> Missing | None:
    return _NO_MAXIMUM if fit.law is None else _EMPIRICAL if fit.loglik is None else None


def _distance(measured: Distances | Missing | Refusal, name: str) -> Cell:
    if not isinstance(measured, Distances):
        return measured if isinstance(measured, Missing) else Missing("refused")
    value: float | None = getattr(measured, name)
    return Missing("censored" if measured.cvm is None else "at threshold") if value is None else value


def _distance_columns(sample: Sample, fits: Sequence[SeverityFit]) -> tuple[list[Column], list[Notice]]:
    measured = [_absent(fit) or attempt(distances, sample, fit.law_above) for fit in fits]
    notices = [each.notice() for each in measured if isinstance(each, Refusal)]
    notices += [notice for each in measured if isinstance(each, Distances) for notice in each.notices]
    columns = [
        Column(
            heading, Kind.PARAMETER, [_distance(each, name) for each in measured], f"{help} Less is better."
        )
        for name, (heading, help) in _DISTANCES.items()
        if name == "ks" or not sample.censored.any()
    ]
    return columns, notices


def _chi_square_columns(bands: Bands, fits: Sequence[SeverityFit]) -> list[Column]:
    tests = [_absent(fit) or chi_square(bands, fit.law_above, fit.n_params) for fit in fits]
    statistics = [each if isinstance(each, Missing) else each.statistic for each in tests]
    chances = [
        each if isinstance(each, Missing) else _NO_TEST if each.p is None else each.p for each in tests
    ]
    return [
        Column("Chi-square", Kind.NUMBER, statistics, "Pearson's statistic, on cells that expect 5 or more."),
        Column("p-value", Kind.PERCENT, chances, "Under 5%, the bands speak against the law."),
    ]


def comparison_table(data: Data, fits: Sequence[SeverityFit], criterion: Criterion = "aic") -> Table:
    """One row a fit, in the order given, so that other columns can stand beside these."""
    places = ranking(fits, criterion)
    standing: dict[SeverityFit, Cell] = {
        place.fit: "best" if rank == 1 else f"{rank}, tied with best" if place.tied else str(rank)
        for rank, place in enumerate(places, 1)
    }
    behind: dict[SeverityFit, Cell] = {place.fit: round(place.behind, 2) for place in places}
    name = criterion.upper()
    measures, notices = (
        (_chi_square_columns(data, fits), []) if isinstance(data, Bands) else _distance_columns(data, fits)
    )
    return Table(
        "Fit statistics",
        (
            Column("Model", Kind.TEXT, [fit.title for fit in fits]),
            Column("Rank", Kind.TEXT, [_absent(fit) or standing[fit] for fit in fits], f"By {name}."),
            Column(
                f"Δ{name}",
                Kind.NUMBER,
                [_absent(fit) or behind[fit] for fit in fits],
                f"{name} less the best model's. Under 2 is a tie.",
                strong=True,
            ),
            Column("Parameters", Kind.COUNT, [fit.n_params for fit in fits]),
            Column(
                "Log-likelihood",
                Kind.NUMBER,
                [_EMPIRICAL if fit.loglik is None else fit.loglik for fit in fits],
                "Where a law has no maximum, the value that it approaches.",
            ),
            Column("AIC", Kind.NUMBER, [_absent(fit) or fit.aic for fit in fits], "2k - 2 log-likelihood."),
            Column(
                "BIC", Kind.NUMBER, [_absent(fit) or fit.bic for fit in fits], "k ln n - 2 log-likelihood."
            ),
            *measures,
        ),
        note="The bulk of the claims decides these figures: judge a high layer by the survival plot.",
        notices=distinct(notices),
    )


def likelihood_ratio_table(fits: Sequence[SeverityFit]) -> Table:
    tests = likelihood_ratios(fits)
    if not tests:
        raise Refusal(
            "fit.not_nested", "None of these laws is a special case of another: compare them by AIC."
        )
    return Table(
        "Likelihood ratios",
        (
            Column("Simpler law", Kind.TEXT, [test.small.title for test in tests]),
            Column("Within", Kind.TEXT, [test.big.title for test in tests]),
            Column(
                "Ratio", Kind.NUMBER, [test.statistic for test in tests], "Twice the gain in log-likelihood."
            ),
            Column("p-value", Kind.PERCENT, [test.p for test in tests], strong=True),
            Column(
                "Halved",
                Kind.FLAG,
                [test.halved for test in tests],
                "The chi-square p-value is halved where the simpler law is a limit of the other.",
            ),
            Column(
                "Prefer at 5%",
                Kind.TEXT,
                [(test.big if test.p < _SIGNIFICANCE else test.small).title for test in tests],
            ),
        ),
        note="A small p-value says that the extra parameter earns its place, not that either law fits.",
    )


def _verdict(test: Goodness | Refusal) -> Cell:
    if isinstance(test, Refusal):
        return Missing("not tested")
    against = [
        heading
        for name, (heading, _) in _DISTANCES.items()
        if (chance := getattr(test, name)) and chance.p <= _SIGNIFICANCE
    ]
    return f"rejected by {', '.join(against)}" if against else "not rejected"


def _chance(test: Goodness | Refusal, name: str) -> Chance | Missing:
    return Missing("not tested") if isinstance(test, Refusal) else getattr(test, name) or Missing("censored")


def goodness_table(tests: Mapping[str, Goodness | Refusal]) -> Table:
    """Bootstrap tests, by the title of each model."""
    columns = [Column("Model", Kind.TEXT, list(tests))]
    errors = []
    for name, (heading, help) in _DISTANCES.items():
        values = [_distance(t if isinstance(t, Refusal) else t.observed, name) for t in tests.values()]
        chances = [_chance(test, name) for test in tests.values()]
        errors += [each.error for each in chances if isinstance(each, Chance)]
        columns += [
            Column(heading, Kind.PARAMETER, values, help),
            Column(
                f"{heading} p-value",
                Kind.PERCENT,
                [each.p if isinstance(each, Chance) else each for each in chances],
                "The share of listings simulated from the law that lie as far from their own fit.",
                strong=True,
            ),
        ]
    columns.append(Column("At 5%", Kind.TEXT, [_verdict(test) for test in tests.values()]))
    done = [test for test in tests.values() if isinstance(test, Goodness)]
    refused = [test.notice(title) for title, test in tests.items() if isinstance(test, Refusal)]
    note = (
        f"From {counted(done[0].replicates, 'simulated listing')}; the standard error of a p-value is "
        f"{percent(max(errors))} at most."
        if errors
        else ""
    )
    notices = distinct([*refused, *(notice for test in done for notice in test.notices)])
    return Table("Goodness of fit", tuple(columns), note=note, notices=notices)


def chi_square_table(bands: Bands, fit: SeverityFit) -> Table:
    test = chi_square(bands, fit.law_above, fit.n_params)
    outcome = (
        f"{counted(len(test.observed), 'cell')} and {counted(fit.n_params, 'parameter')} leave no test"
        if test.p is None
        else f"Chi-square {test.statistic:,.2f} on {counted(test.df, 'degree')} of freedom, "
        f"p-value {percent(test.p)}"
    )
    return Table(
        f"Chi-square test: {fit.title}",
        (
            Column("Above", Kind.MONEY, test.edges[:-1]),
            Column("Up to", Kind.MONEY, test.edges[1:]),
            Column("Claims", Kind.COUNT, test.observed),
            Column("Expected", Kind.NUMBER, test.expected),
            Column("Contribution", Kind.NUMBER, test.terms, "(claims - expected)² / expected."),
        ),
        note=f"{outcome}. Bands are pooled from the top until each cell expects 5 claims.",
    )


def kaplan_meier_table(sample: Sample) -> Table:
    """Largest first. A long listing keeps its largest amounts and a selection of the rest."""
    curve = kaplan_meier(sample)
    count = len(curve.amounts)
    rows = count - drawn_ranks(count)
    return Table(
        "Kaplan-Meier estimate",
        (
            Column("Amount", Kind.MONEY, curve.amounts[rows]),
            Column("Exact claims", Kind.COUNT, curve.events[rows]),
            Column(
                "At risk", Kind.COUNT, curve.at_risk[rows], "Claims this large, with no higher threshold."
            ),
            Column("Share above", Kind.PERCENT, curve.sf[rows], strong=True),
            Column("Standard error", Kind.PERCENT, curve.errors[rows], "By Greenwood's formula."),
        ),
        note=f"{len(rows):,} of {count:,} amounts are shown." if len(rows) < count else "",
        notices=curve.notices,
    )
