"""The plain families as candidates. A new one is a `Form` that names its family, and a line here."""

from engine.core.progress import Progress
from engine.fitting.fit import Candidate, FitOptions, SeverityFit
from engine.fitting.plain.form import Form
from engine.fitting.plain.gammas import GammaForm, LogGammaForm
from engine.fitting.plain.hazards import BurrForm, GpdForm, LomaxForm, WeibullForm
from engine.fitting.plain.log_scale import FrechetForm, LognormalForm
from engine.fitting.plain.maximum import fit_plain
from engine.fitting.plain.one_parameter import ExponentialForm, ParetoForm
from engine.fitting.sample import Data

_FORMS: tuple[type[Form], ...] = (
    ExponentialForm,
    GammaForm,
    WeibullForm,
    LognormalForm,
    ParetoForm,
    LomaxForm,
    BurrForm,
    LogGammaForm,
    FrechetForm,
    GpdForm,
)


def candidate_of(form: type[Form]) -> Candidate:
    def fit(data: Data, options: FitOptions, progress: Progress) -> SeverityFit:
        return fit_plain(form, data, progress)

    return Candidate(form.family.key, form.family.title, "plain", fit)


PLAIN = tuple(candidate_of(form) for form in _FORMS)
