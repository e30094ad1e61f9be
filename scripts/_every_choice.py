"""A choice other than the default in every section of a study, so that the kept file holds them all."""

from dataclasses import replace

from engine.distributions.gamma import Gamma
from engine.fitting.choices import BandTable, ModelChoices, Override, TypedCount, TypedLaw, Value
from engine.lab.choices import Experiment, LabChoices
from engine.lab.study import LabStudy
from engine.pricing.annual_choices import AnnualChoices, PolicyGroup
from engine.pricing.exposure.rating import ExposureChoices, RiskBand
from engine.pricing.layer import Costs, Layer, Programme, Selection
from engine.pricing.principles.choices import PrincipleChoices
from engine.pricing.principles.registry import Principle
from engine.pricing.retention.choices import RetentionChoices
from engine.pricing.sensitivity import SensitivityChoices
from engine.pricing.settlement import IndexClause
from engine.pricing.treaties.registry import TreatyChoices, TreatyEntry
from engine.reserving.development import Development
from engine.ruin.arrivals import Cox, Hawkes, MixedPoisson, Poisson, Renewal
from engine.ruin.model import Cover
from engine.ruin.scenario import RuinChoices, Scenario
from engine.study.document import Study
from engine.study.example import example_study

_LOMAX = TypedLaw("lomax", (Value("alpha", 2.5), Value("scale", 1e6)))
_ARRIVALS = (Poisson(8), MixedPoisson(8, 20), Renewal(Gamma(2, 0.06)), Hawkes(5, 0.3, 12), Cox(5, 1, 3, 12))


def with_every_choice(study: Study) -> Study:
    layer = Layer(
        3e6,
        2e6,
        share=0.6,
        index_clause=IndexClause("severe", 0.1),
        quote=4e6,
        selection=Selection("Market", 0.5),
    )
    loading = Principle("standard_deviation", 0.2)
    scenario = Scenario(capital=2e7, severity="typed", typed=_LOMAX, cover_kind="simple", paths=2000)
    scenarios = tuple(
        replace(scenario, name=type(arrivals).__name__, arrivals=arrivals, cover=Cover(3e6, 5e6, 0.8, 0.3))
        for arrivals in _ARRIVALS
    )
    return replace(
        study,
        model=ModelChoices(
            overrides=(Override("alpha", 2.0, "Market value"),),
            bands=BandTable((1e6, 2e6, 4e6, 2e7), (40, 12, 5), 9),
            typed=_LOMAX,
            typed_count=TypedCount(8, 10),
            reviewed=True,
        ),
        alternatives=(Programme("Indexed", (layer,), Costs(0.1, 0.02, loading), 5e7, (0.4, 0.6), 0.03),),
        chosen_layer=1,
        sensitivity=SensitivityChoices("loss"),
        interval_method="bootstrap",
        annual=AnnualChoices(method="panjer", policies=(PolicyGroup(100, 0.01, 1e6),)),
        high_retention=RetentionChoices(1.1, in_workbook=True),
        principles=PrincipleChoices((loading,), in_workbook=True),
        treaties=TreatyChoices((TreatyEntry("risk_xl", "tower"),), 1000),
        exposure=ExposureChoices((RiskBand(1e7, 5e6),), k=5),
        ruin=RuinChoices(scenarios, chosen=1),
        lab=LabChoices((Experiment("Hill", LabStudy(n=200, samples=50, sweep="k", values=(20, 50))),)),
        reserving=replace(example_study().reserving, development=Development(excluded=((1, 0),), tail=1.02)),
    )
