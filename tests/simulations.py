"""One small run of each kind of simulation, as figures that can be compared digit for digit."""

import numpy as np

from engine.distributions.pareto import Pareto
from engine.fitting.candidates import fit_severity
from engine.fitting.judging.bootstrap import goodness_of_fit
from engine.fitting.model import pot_model
from engine.fitting.sample import Sample
from engine.lab.run import run_study
from engine.lab.study import LabStudy
from engine.pricing import annual_simulation
from engine.pricing.bootstrap import bootstrap_intervals
from engine.pricing.layer import Layer
from engine.pricing.treaties import years
from engine.ruin.arrivals import Poisson
from engine.ruin.bootstrap import bootstrap_ruin
from engine.ruin.finite import simulate_ruin
from engine.ruin.model import RiskModel
from engine.ruin.rare import rare_ruin
from engine.tails.families import TAIL_FAMILIES
from engine.tails.ranked import rank


def each_kind():
    amounts = np.random.default_rng(4).random(400) ** -0.4
    ranked, layer, sample = rank(amounts), Layer(3.0, 2.0), Sample.of(amounts, 1.0)
    loss = pot_model(amounts, 10, TAIL_FAMILIES["gpd"].fit(ranked, 1.5))
    risk = RiskModel.with_loading(Pareto(2.5, 1.0), Poisson(5.0), 0.2)
    lab = LabStudy(estimators=("hill", "gpd_ml"), n=200, k=40, samples=60)
    return {
        "lab": lambda: run_study(lab).rows,
        "ruin paths": lambda: simulate_ruin(risk, None, [10.0], 10.0, 5000, 1),
        "rare ruin": lambda: rare_ruin(risk, 100.0, 2000, 1),
        "ruin bootstrap": lambda: bootstrap_ruin(ranked, 1.5, 2.5, (8.0,), 39),
        "price bootstrap": lambda: bootstrap_intervals(loss, [layer], 200).layers,
        "annual loss": lambda: annual_simulation.simulated_years(loss, layer, 20_000, 1).tobytes(),
        "treaty years": lambda: years.simulated_years((), years.Sampler(loss), 2000, 1).gross.tobytes(),
        "fit bootstrap": lambda: goodness_of_fit(sample, fit_severity("pareto1", sample), replicates=19),
    }
