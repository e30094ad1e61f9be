"""What the prices rest on, in sentences for the Summary."""

from collections.abc import Callable

from engine.core.formats import Kind, counted, money, parameter, plain, text_of
from engine.core.notices import attempt
from engine.core.typed import years_text
from engine.fitting import review
from engine.fitting.model import count_law_name
from engine.report.sheets.by_year import years_left_out
from engine.study.document import Study
from engine.study.steps import data, model


def _claims_line(study: Study) -> str:
    listing, as_if = data.listing(study), data.as_if(study)
    excluded, censored = len(study.basis.selection.exclusions), int(as_if.censored.sum())
    return (
        f"{len(as_if.amounts):,} of the {counted(len(listing.claims), 'claim')} in {listing.file_name}, "
        f"totalling {money(float(as_if.amounts.sum()), 0)} as-if; "
        f"complete from {money(as_if.complete_above)}."
        + (f" Audit lists {counted(excluded, 'exclusion')}." if excluded else "")
        + (f" Censored in the fit: {censored:,}." if censored else "")
    )


def _period_line(study: Study) -> str:
    as_if, left_out = data.as_if(study), years_left_out(study)
    years = [*as_if.period.tolist(), *left_out]
    line = years_text((min(years), max(years)))
    if left_out:
        line += f" without {', '.join(map(str, left_out))}"
    if study.basis.as_at:
        line += f", as at {study.basis.as_at:%Y-%m-%d}"
    line += f": {counted(len(as_if.period), 'year')}"
    if (as_if.weights == 1).all():
        return f"{line} of equal exposure, all claims reported."
    return (
        f"{line}, worth {text_of(as_if.years_observed, Kind.NUMBER)} treaty years by exposure and share "
        "developed."
    )


def _price_level_line(study: Study) -> str:
    basis, as_if = study.basis, model.confirmed_as_if(study)
    if basis.price_level == "rate":
        level = f"indexed at {plain(100 * basis.inflation, 6)}% a year"
    else:
        level = (
            "restated by the index on Inputs" if basis.price_level == "index" else "taken as already indexed"
        )
    used = set(as_if.period.tolist())
    is_developed = any(each.development != 1 and each.year in used for each in basis.year_terms)
    development = "developed by the factors on Inputs" if is_developed else "not developed further"
    if basis.ibner:
        development += ", apart from IBNER factors on open claims"
    line, programme = f"Amounts are {level} to {as_if.treaty_year}, and {development}.", study.programme
    if programme.growth != 1:
        line += (
            f" Inflation of {plain(100 * programme.future_inflation, 6)}% a year until they are paid "
            f"multiplies them by {parameter(programme.growth)}."
        )
    return line


def _model_line(study: Study) -> str:
    loss = model.loss_model(study)
    changes = [each.text for each in loss.notices if each.code in ("model.overridden", "model.typed_count")]
    if fit := loss.tail:
        error = "" if fit.xi_error is None else f" (standard error {parameter(fit.xi_error)})"
        alpha = "" if fit.alpha is None else f", alpha {parameter(fit.alpha)}"
        count = loss.count_above_start
        return (
            f"{loss.title}, from {counted(fit.count, 'claim')}: xi {parameter(fit.xi)}{error}{alpha}. "
            f"{count_law_name(count)}, {text_of(count.mean, Kind.NUMBER)} claims a year above it."
        ) + "".join(f" {text}" for text in changes)
    values = "; ".join(
        f"{each.label} {text_of(each.value, each.kind)}"
        + (f" (standard error {text_of(each.error, each.kind)})" if each.error else "")
        for each in review.estimates(loss)
    )
    basis = f", from {counted(loss.fit.n, 'claim')}" if loss.fit else ""
    return " ".join((f"{loss.title}{basis}: {values}. {review.count_text(loss)}.", *changes))


def _premium_line(study: Study) -> str:
    costs = study.programme.costs
    load = (
        "no risk load"
        if costs.loading.key == "net"
        else f"risk load on the annual loss: {costs.loading.label}"
    )
    shares = "no brokerage or expenses"
    if costs.share:
        shares = f"{costs.brokerage:.2%} brokerage and {costs.expenses:.2%} expenses"
    return f"Up front, net of expected reinstatement premiums; {shares}; {load}."


def basis(study: Study) -> tuple[tuple[str, str], ...]:
    """What the prices rest on, as captions and sentences; a refusal's cause stands in for its line."""
    lines: tuple[tuple[str, Callable[[Study], str]], ...] = (
        ("Period", _period_line),
        ("Claims", _claims_line),
        ("Price level", _price_level_line),
        ("Model", _model_line),
        ("Premium", _premium_line),
    )
    if study.is_simulation_only and not (study.ruin.scenarios or study.lab.experiments):
        return (("Triangle", f"{study.reserving.source.name or 'Given'}; see Reserving. Nothing is priced."),)
    if study.is_simulation_only:
        return (("Model", "Typed in each ruin scenario or lab study; Audit lists the settings."),)
    if study.listing is None and not study.model.needs_claims:
        lines = lines[-2:]
    return tuple((caption, str(attempt(line, study))) for caption, line in lines)
