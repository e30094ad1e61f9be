import numpy as np

from engine.study.document import Study
from engine.tails.ranked import rank
from engine.tails.selectors.choices import SelectorChoices
from engine.tails.selectors.registry import SELECTORS, select


def threshold_choice(inputs):
    ranked = rank(np.array(inputs["amounts"], dtype=float) * inputs.get("multiply", 1))
    key = inputs["method"]
    found = select(ranked, key, SELECTORS[key].typed(SelectorChoices()), inputs.get("seed", Study.seed))
    return {"k": found.count, "threshold": found.threshold, "n_exceed": found.above, "clamped": found.clamped}
