"""Every model that can be fitted, in the order offered. A new one is a piece of its own and a line here."""

from engine.core.notices import Refusal
from engine.core.progress import Progress, silent
from engine.fitting.composite.fits import COMPOSITES
from engine.fitting.fit import Candidate, FitOptions, SeverityFit
from engine.fitting.mixtures.erlang import ERLANG_MIXTURE
from engine.fitting.mixtures.exponential import EXP_MIXTURE
from engine.fitting.mixtures.splice import SPLICE
from engine.fitting.plain.registry import PLAIN
from engine.fitting.sample import Data

_LISTED: tuple[Candidate, ...] = (*PLAIN, EXP_MIXTURE, ERLANG_MIXTURE, SPLICE, *COMPOSITES)
CANDIDATES: dict[str, Candidate] = {candidate.key: candidate for candidate in _LISTED}


def fit_severity(
    key: str, data: Data, options: FitOptions | None = None, progress: Progress = silent
) -> SeverityFit:
    if key not in CANDIDATES:
        raise Refusal(
            "fit.family", f"There is no law “{key}”: choose from {', '.join(CANDIDATES)}.", "family"
        )
    return CANDIDATES[key].fit(data, options or FitOptions(), progress)
