import numpy as np

from engine.tails.blocks.choices import BlockChoices
from engine.tails.blocks.gev import fit_gev, fit_gev_by_moments, variate_of_block
from engine.tails.blocks.maxima import Losses, block_maxima


def gev_fit(inputs):
    losses = Losses(
        np.array(inputs["amounts"], dtype=float) * inputs.get("multiply", 1),
        np.array(inputs.get("dates") or [], dtype="datetime64[D]"),
        np.array(inputs.get("years") or [], dtype=np.int64),
    )
    block = inputs["block"]
    maxima = block_maxima(
        losses, BlockChoices(block) if isinstance(block, str) else BlockChoices("run", block)
    )
    by_moments = inputs.get("method") == "pwm"
    fit = fit_gev_by_moments(maxima) if by_moments else fit_gev(maxima)
    chances = [maxima.chance_of_period(years) for years in inputs.get("periods", [])]
    answer = {
        "n_blocks": len(maxima),
        "n_empty": maxima.empty,
        "xi": fit.xi,
        "location": fit.location,
        "scale": fit.scale,
        "return_level": fit.amount(variate_of_block(chances)).tolist(),
    }
    return (
        answer
        if by_moments
        else answer | {"loglik": fit.log_likelihood, "se": fit.errors and list(fit.errors)}
    )
