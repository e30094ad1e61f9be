"""Ready-made studies of the kind that papers print. A preset adds one study for each of its laws."""

from dataclasses import dataclass, replace

from engine.fitting.choices import TypedLaw, Value
from engine.lab.choices import Experiment
from engine.lab.laws import severity_of
from engine.lab.study import LabLaw, LabStudy


@dataclass(frozen=True)
class Preset:
    title: str
    help: str
    experiments: tuple[Experiment, ...]


def _law(family: str, **values: float) -> LabLaw:
    return LabLaw(typed=TypedLaw(family, tuple(Value(name, value) for name, value in values.items())))


_BURR = _law("burr", alpha=1.0, tau=2.0, scale=1.0)
_HILL = LabStudy(_BURR, sweep="k", values=(10, 25, 50, 75, 100, 150, 200, 300, 400, 500))
_SELECTORS = LabStudy(_BURR, samples=200, selectors=("amse", "top10", "top5", "sqrt", "reiss_thomas", "ks"))

_PREMIUM = LabStudy(
    target="ph_premium",
    estimators=("empirical", "hill", "pot"),
    sweep="distortion",
    values=(1.0, 1.1, 1.2, 1.4, 1.6, 2.0),
)
_PREMIUM_LAWS = {
    "Pareto": _law("pareto1", alpha=4.0, min=1.0),
    "Frechet": _law("frechet", alpha=4.0, scale=1.0),
    "GPD": _law("gpd", xi=0.25, scale=1.0, threshold=0.0),
}

_BLOCKS = LabStudy(
    _law("exponential", mean=1.0),
    target="adjustment",
    estimators=("block",),
    n=10_000,
    samples=200,
    sweep="block",
    values=(1, 2, 4, 6, 9, 12, 16, 24, 32),
)
_SERIES = {
    "independent": _BLOCKS,
    "AR": replace(_BLOCKS, ar=(0.3,)),
    "MA": replace(_BLOCKS, ma=(0.2,)),
}


def _ruin_experiments() -> tuple[Experiment, ...]:
    """The premium is four times the mean claim, and the capital is the claims' 99% point.

    At the 95% point, half the samples would have their threshold above the capital and be refused.
    """
    found = []
    for xi, alpha in (("2/3", 1.5), ("3/4", 4 / 3)):
        laws = {
            "Pareto": _law("pareto1", alpha=alpha, min=1.0),
            "Burr": _law("burr", alpha=alpha / 2, tau=2.0, scale=1.0),
            "log-gamma": _law("loggamma", shape=2.0, rate=alpha),
        }
        for name, law in laws.items():
            claims = severity_of(law)
            design = LabStudy(
                law,
                target="ruin",
                estimators=("pot",),
                selectors=("top5",),
                sweep="n",
                values=(500, 1000, 5000),
                capital=float(f"{float(claims.quantile(0.99)):.5g}"),
                rho=float(f"{4 * claims.mean:.5g}"),
            )
            found.append(Experiment(f"Ruin, {name}, xi {xi}", design))
    return tuple(found)


PRESETS: dict[str, Preset] = {
    "hill": Preset(
        "Hill against k",
        "On Burr claims, more of the top claims mean less variance and more bias.",
        (Experiment("Hill against k", _HILL),),
    ),
    "selectors": Preset(
        "Threshold selectors compared",
        "Hill's estimate on Burr claims, with k chosen on each sample by each selector.",
        (Experiment("Threshold selectors", _SELECTORS),),
    ),
    "premium": Preset(
        "Proportional hazard premiums against p",
        "The three estimators on Pareto, Frechet and generalised Pareto claims with xi 1/4.",
        tuple(
            Experiment(f"Premium, {name}", replace(_PREMIUM, law=law)) for name, law in _PREMIUM_LAWS.items()
        ),
    ),
    "ruin": Preset(
        "The peaks-over-threshold ruin estimator",
        "From the top 5% of 500 to 5,000 Pareto, Burr and log-gamma claims with xi 2/3 and 3/4.",
        _ruin_experiments(),
    ),
    "blocks": Preset(
        "The block estimator against block length",
        "The adjustment coefficient of independent, autoregressive and moving-average periods.",
        tuple(Experiment(f"Blocks, {name}", design) for name, design in _SERIES.items()),
    ),
}
