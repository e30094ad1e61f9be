"""A study's figures as `price` and `run` give them: tables to read, or fields for JSON."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields, replace

from engine.commands.console import one_line
from engine.commands.json_output import json_text, notice_fields
from engine.commands.targets import Targets
from engine.commands.text import joined, list_text, notices_text, table_text
from engine.core.acceptance import marked
from engine.core.exhibits import Table
from engine.core.formats import Missing, money
from engine.core.notices import Notice, Refusal, attempt
from engine.fitting import review
from engine.fitting.choices import ModelChoices
from engine.fitting.model import count_law_name
from engine.lab.exhibits.tables import leading_first
from engine.pricing.bootstrap import Interval
from engine.pricing.results import NO_CLAIMS, LayerResult
from engine.pricing.terms import layer_text
from engine.reserving.bootstrap import LEVELS
from engine.reserving.exhibits import percentiles_table, results_table
from engine.ruin.comparison import Side
from engine.study.document import Study
from engine.study.long_runs import asked
from engine.study.steps import data, lab, lab_studies, model, price, reserving, ruin_results, severity, tail
from engine.study.steps import fit as wizard
from engine.study.steps.overview import overview
from engine.study.steps.warnings import all_notices


@dataclass(frozen=True)
class Section:
    """What one subject adds to the output."""

    fields: dict[str, object]
    tables: tuple[Table, ...] = ()
    notices: tuple[Notice, ...] = ()


def _claims(study: Study) -> Section:
    if study.is_simulation_only or (study.listing is None and not study.model.needs_claims):
        return Section({"claims": 0})
    used = data.as_if(study)
    return Section(
        {
            "claims": len(used.amounts),
            "total": used.amounts.sum(),
            "currency": data.listing(study).currency,
            "years": used.period[[0, -1]],
            "reporting_threshold": used.complete_above,
        }
    )


def _tail(study: Study) -> Section:
    if study.is_simulation_only or not severity.follows_tail(study):
        return Section({})
    fit = tail.tail_fit(study)
    return Section(
        {
            "threshold": fit.threshold,
            "tail": {"family": study.tail.family, "claims": fit.count, "xi": fit.xi, "scale": fit.scale},
        },
        (tail.parameter_table(study),),
    )


def _model(study: Study) -> Section:
    if study.is_simulation_only or (study.model == ModelChoices() and not study.programme.layers):
        return Section({})
    loss, source = model.loss_model(study), study.model.source
    count, estimates = loss.count_above_start, review.estimates(loss)
    described = {
        "title": loss.title,
        "source": source,
        "family": study.model.typed.family if source == "typed" else severity.chosen_key(study),
        "above": loss.start,
        "parameters": [
            {"name": each.name, "value": each.value, "standard_error": each.error} for each in estimates
        ],
        "count": {
            "law": count_law_name(count),
            "mean": count.mean,
            "variance": count.mean * (1 + count.contagion),
        },
    }
    figures: dict[str, object] = {"model": described}
    if source == "above":
        figures["threshold"] = loss.start
        if not severity.follows_tail(study):
            figures["tail"] = {"family": described["family"], "claims": severity.fitted_data(study).n}
    return Section(figures, () if study.model == ModelChoices() else (wizard.parameter_table(study),))


def _layer_fields(result: LayerResult, interval: Interval | Refusal) -> dict[str, object]:
    """A layer without a price refuses the whole command, so that no script takes a gap for a figure."""
    if isinstance(result.price, Refusal):
        raise result.price
    burning = result.burning_cost
    if isinstance(burning, Refusal) and burning.code != NO_CLAIMS:
        raise burning
    figures = {each.name: getattr(result.price, each.name) for each in fields(result.price)}
    del figures["notices"]
    return {
        "layer": layer_text(result.layer),
        "burning_cost": None if isinstance(burning, Refusal) else burning.cost,
        "interval": None if isinstance(interval, Refusal) else [interval.lower, interval.upper],
        **figures,
    }


def _prices(study: Study) -> Section:
    if not study.programme.layers:
        return Section({"layers": []})
    results = price.layer_results(study)
    found = attempt(price.intervals, study)
    intervals = [found] * len(results) if isinstance(found, Refusal) else found.layers
    layers = [_layer_fields(*pair) for pair in zip(results, intervals, strict=True)]
    table = price.price_table(study)
    level = None if isinstance(found, Refusal) else found.level
    return Section({"layers": layers, "interval_level": level}, (table,), table.notices)


def _side_fields(side: Side | None) -> dict[str, object] | None:
    """With no ruined path the chance is null, and its range gives the upper bound."""
    if side is None:
        return None
    capital = side.capital
    return {
        "ruin_probability": side.shown_chance,
        "ruin_range": [side.chance.low, side.chance.high],
        "capital_for_target": side.shown_capital,
        "capital_range": None if isinstance(capital, Missing) else [capital.low, capital.high],
    }


def _ruin(study: Study) -> Section:
    """A refused scenario has its cause and no figures, so that it does not hold back the prices."""
    if not study.ruin.scenarios:
        return Section({})
    listed = []
    for scenario, found in ruin_results.outcomes(study):
        figures: dict[str, object] = {
            name: getattr(scenario, name) for name in ("name", "capital", "horizon", "target")
        }
        if isinstance(found, Refusal):
            listed.append(figures | {"refused": found.cause})
            continue
        names = ("method", "paths", "premium", "expected_claims", "cover_premium", "recoveries")
        figures |= {name: getattr(found, name) for name in names}
        listed.append(figures | {"gross": _side_fields(found.gross), "net": _side_fields(found.net)})
    return Section({"scenarios": listed}, (ruin_results.comparison_table(study),))


def _reserving(study: Study) -> Section:
    """A part that is refused has its cause and no figures."""
    if not reserving.has_triangle(study):
        return Section({})
    found = attempt(reserving.reserves, study)
    if isinstance(found, Refusal):
        return Section({"reserving": {"refused": found.cause}})
    errors, paths = attempt(reserving.errors, study), attempt(reserving.bootstrap, study)
    figures = {
        "measure": found.triangle.measure,
        "origins": found.triangle.origins,
        "factors": [float(each) if math.isfinite(each) else None for each in found.pattern.factors],
        "tail": found.pattern.tail,
        "methods": found.methods,
        "latest": found.selected.latest,
        "developed": found.selected.developed,
        "ultimates": found.selected.ultimates,
        "reserve": found.selected.reserve,
        "mack": {"refused": errors.cause}
        if isinstance(errors, Refusal)
        else {each.name: getattr(errors, each.name) for each in fields(errors)},
        "bootstrap": {"refused": paths.cause}
        if isinstance(paths, Refusal)
        else {name: getattr(paths, name) for name in ("phi", "mean", "sd", "dropped")}
        | {"percentiles": {str(level): paths.percentile(level) for level in LEVELS}},
    }
    spread = attempt(percentiles_table, errors, paths)
    tables = (results_table(found, errors), *(() if isinstance(spread, Refusal) else (spread,)))
    return Section({"reserving": figures}, tables, () if isinstance(paths, Refusal) else paths.notices)


def _lab(study: Study) -> Section:
    """Like a scenario, a refused study has its cause and no figures."""
    listed: list[dict[str, object]] = []
    tables: list[Table] = []
    notices: list[Notice] = []
    for view in lab_studies.views(study):
        chosen, found = lab_studies.experiment(view), attempt(lab.findings, view)
        name, design = chosen.name, chosen.design
        figures = {"name": name} | {
            key: getattr(design, key) for key in ("target", "samples", "seed", "sweep")
        }
        if isinstance(found, Refusal):
            listed.append(figures | {"refused": found.cause})
            notices.append(replace(found.notice(name), text=f"Lab, {name}: {found}"))
            continue
        rows = [asdict(row) for row in found.result.rows]
        for row in rows:
            if row["spread"]:
                del row["spread"]["estimates"]
        listed.append(figures | {"relative": found.result.relative, "rows": rows})
        made = (table(found) for table in leading_first(found))
        tables += [replace(each, title=f"{name}: {each.title}") for each in made]
        notices += lab.named_notices(view, found.result)
    return Section({"lab": listed} if listed else {}, tuple(tables), tuple(notices))


SECTIONS: tuple[Callable[[Study], Section], ...] = (_claims, _tail, _model, _prices, _ruin, _reserving, _lab)


@dataclass(frozen=True)
class Outcome:
    study: Study
    sections: tuple[Section, ...]
    notices: tuple[Notice, ...]

    def written(self, defaults: Sequence[str], targets: Targets, as_json: bool) -> str:
        files = {"workbook": targets.workbook, "study": targets.study}
        paths = {name: str(path) for name, path in files.items() if path is not None}
        if as_json:
            figures = {name: value for section in self.sections for name, value in section.fields.items()}
            return json_text(figures | notice_fields(self.notices) | {"defaults": defaults} | paths)
        listing, facts = self.study.listing, overview(self.study)
        if listing:
            facts += (f"Total {money(float(data.as_if(self.study).amounts.sum()))}",)
        return joined(
            (
                f"{one_line(listing.file_name if listing else 'Study')}\n  {one_line(' | '.join(facts))}",
                list_text("Defaults taken", defaults),
                *(table_text(table) for section in self.sections for table in section.tables),
                notices_text(self.notices),
                "\n".join(one_line(f"Wrote the {name} {path}") for name, path in paths.items()),
            )
        )


@asked()
def outcome_of(study: Study) -> Outcome:
    sections = tuple(section(study) for section in SECTIONS)
    notices = (*all_notices(study), *(notice for section in sections for notice in section.notices))
    return Outcome(study, sections, marked(notices, study.accepted))
