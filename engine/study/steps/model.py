"""From the study's tail to the model that prices are made from."""

from dataclasses import replace

from engine.claims.as_if import AsIf
from engine.core.notices import Refusal, distinct
from engine.fitting.model import LossModel, pot_model
from engine.study.cache import cached
from engine.study.document import Study
from engine.study.steps import data, tail
from engine.tails.fit import TailFit


def _model_of(as_if: AsIf, fit: TailFit) -> LossModel:
    model = pot_model(as_if.amounts, as_if.years_observed, fit, as_if.complete_above)
    return replace(model, notices=distinct((*as_if.notices, *model.notices)))


_model = cached(_model_of, size=4)


def confirmed_as_if(study: Study) -> AsIf:
    """No listing says what prices its amounts are at, so nothing is priced until the user has."""
    as_if = data.as_if(study)
    if study.basis.price_level is None:
        raise Refusal(
            "basis.unconfirmed",
            "The price level is not confirmed: say in Data whether the amounts are already indexed.",
            "price_level",
        )
    return as_if


def loss_model(study: Study) -> LossModel:
    return _model(confirmed_as_if(study), tail.tail_fit(study))
