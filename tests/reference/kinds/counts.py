from engine.fitting import counts as counting


def fit_counts(inputs):
    counts = counting.Counts.of(inputs["counts"], inputs.get("exposures"))
    fit = counting.fit_counts(counts, inputs["family"])
    answer = {
        name: getattr(fit, name)
        for name in ("status", "limit_model", "loglik", "rate", "size", "lr", "lr_p", "trials")
    }
    if len(counts) > 1:
        test = counting.dispersion_test(counts)
        answer |= {"dispersion": test.ratio, "dispersion_p": test.p}
    return answer | {"se_rate": fit.rate_error, "p": fit.chance}
