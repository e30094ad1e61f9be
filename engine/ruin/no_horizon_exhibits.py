"""Ruin with no horizon as tables and plots. `model` is gross; a cover that cedes adds the net figures."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.core.exhibits import Axis, Column, Line, Marker, Plot, Points, Role, Series, Table
from engine.core.formats import Cell, Kind, Missing, percent
from engine.core.notices import Notice, Refusal, attempt, distinct, info
from engine.core.progress import Progress, part, silent
from engine.ruin.arrivals import MixedPoisson
from engine.ruin.asymptotic import asymptotic_ruin, poisson_twin, ratio_notices
from engine.ruin.best_cover import BestCover
from engine.ruin.exact import capital_for, exact_ruin, ruin_curve
from engine.ruin.lundberg import adjustment, mixed_rate_refusal
from engine.ruin.model import Cover, RiskModel
from engine.ruin.rare import rare_ruin

_TARGETS = (0.1, 0.05, 0.01, 0.005, 0.001)
_RARE_PATHS = 100_000
_RARE_HEIGHTS = 2_000_000
_LEAST_SHOWN = 1e-300

_Row = tuple[str, Cell, Cell, Cell, Cell, str]


def _bases(
    model: RiskModel, cover: Cover | None, progress: Progress
) -> Iterator[tuple[str, RiskModel, Progress]]:
    net = model.net(cover)
    bases = [("Gross", model)] if net is model else [("Gross", model), ("Net", net)]
    for place, (name, each) in enumerate(bases):
        yield name, each, part(progress, place / len(bases), (place + 1) / len(bases))


def _chance(value: float) -> Cell:
    if value > 1:
        return Missing("not valid at this capital")
    return value if value >= _LEAST_SHOWN else Missing("below 1e-300")


def _table(
    title: str, kinds: dict[str, Kind], rows: list[tuple[Cell, ...]], note: str, said: list[Notice]
) -> Table:
    columns = (
        Column(heading, kind, [row[i] for row in rows]) for i, (heading, kind) in enumerate(kinds.items())
    )
    return Table(title, tuple(columns), note=note, notices=distinct(said))


def _methods(model: RiskModel, capital: float, seed: int, progress: Progress) -> Iterator[_Row | Notice]:
    if not model.has_net_profit:
        yield "No net profit", 1.0, 1.0, 1.0, 1.0, "Ruin is certain"
        yield model.no_net_profit().notice()
        return
    if isinstance(model.arrivals, MixedPoisson):
        raise mixed_rate_refusal()
    exact = exact_ruin(poisson_twin(model), capital, part(progress, 0.0, 0.5))
    name = "Exact" if model.is_poisson else "Exact if arrivals were Poisson"
    yield name, _chance(exact.psi), _chance(exact.lower), _chance(exact.upper), 1.0, exact.method
    yield from exact.notices

    def beside(method: str, value: float, remark: str, error: float | None = None) -> _Row:
        ratio = value / exact.psi if exact.psi >= _LEAST_SHOWN else Missing("too small")
        if error is None:
            return method, _chance(value), Missing("n/a"), Missing("n/a"), ratio, remark
        return (
            method,
            _chance(value),
            max(value - 1.96 * error, 0.0),
            min(value + 1.96 * error, 1.0),
            ratio,
            remark,
        )

    if not model.is_poisson:
        yield info(
            "ruin.not_poisson",
            "With no horizon nothing is exact for these arrivals: simulate a long horizon.",
        )
    if model.heavy:
        formula = asymptotic_ruin(model, capital)
        yield beside("Heavy-tail formula", formula, "Approximation for large capital")
        if exact.psi >= _LEAST_SHOWN:
            yield from ratio_notices(formula / exact.psi)
        paths = min(_RARE_PATHS, int(_RARE_HEIGHTS * (1 - model.loss_ratio)))
        if model.is_poisson and paths >= 1000:
            rare = attempt(rare_ruin, model, capital, paths, seed, part(progress, 0.5, 1.0))
            if isinstance(rare, Refusal):
                yield info(rare.code, rare.cause)
                return
            yield beside(
                "Rare-event check", rare.psi, f"95% interval, {paths:,} paths", rare.psi * rare.relative_se
            )
            yield from rare.notices
        return
    found = attempt(adjustment, model)
    if isinstance(found, Refusal):
        yield found.notice()
        return
    method = "Lundberg bound" if found.is_bound else "Order of magnitude, not a bound"
    yield beside(method, found.bound(capital), f"exp(-R u), R = {found.coefficient:.4g}")
    if found.constant is not None:
        yield beside(
            "Cramer-Lundberg", found.approximation(capital), f"Approximation, C = {found.constant:.4g}"
        )
    yield from found.notices


def methods_table(
    model: RiskModel, cover: Cover | None, capital: float, seed: int, progress: Progress = silent
) -> Table:
    """The exact chance of ruin, and each approximation with its ratio to it."""
    rows: list[tuple[Cell, ...]] = []
    said: list[Notice] = []
    for basis, each, stage in _bases(model, cover, progress):
        for found in _methods(each, capital, seed, stage):
            if isinstance(found, Notice):
                said.append(
                    found
                    if each is model
                    else replace(found, text=f"Net of cover. {found.text}", subject=basis)
                )
            else:
                rows.append((basis, *found))
    kinds = {
        "Basis": Kind.TEXT,
        "Method": Kind.TEXT,
        "Chance of ruin": Kind.PROBABILITY,
        "Lower": Kind.PERCENT,
        "Upper": Kind.PERCENT,
        "Ratio to exact": Kind.NUMBER,
        "Remark": Kind.TEXT,
    }
    note = "The bounds cover the error of the calculation, not the uncertainty of the claim law."
    return _table("Ruin with no horizon", kinds, rows, note, said)


def capital_table(model: RiskModel, cover: Cover | None, target: float, progress: Progress = silent) -> Table:
    """The capital for the user's target among the usual ones."""
    model.require_poisson()
    targets = sorted({*_TARGETS, target}, reverse=True)
    columns, said = [Column("Chance of ruin", Kind.PROBABILITY, targets)], []
    for basis, each, stage in _bases(model, cover, progress):
        cells: list[Cell] = []
        for place, chance in enumerate(targets):
            found = attempt(
                capital_for, each, chance, part(stage, place / len(targets), (place + 1) / len(targets))
            )
            if isinstance(found, Refusal):
                said.append(found.notice(basis))
                cells.append(Missing("out of reach" if each.has_net_profit else "no net profit"))
            else:
                cells.append(found)
        columns.append(Column(f"{basis} capital", Kind.MONEY, cells))
    note = "Ruin at any time in the future. With a heavy tail this is far above the capital for one year."
    return Table("Capital with no horizon", tuple(columns), note=note, notices=distinct(said))


def capital_plot(model: RiskModel, cover: Cover | None, capital: float, progress: Progress = silent) -> Plot:
    """The exact curve, and the approximation that suits the tail."""
    model.require_poisson()
    if not model.net(cover).has_net_profit:
        model.require_net_profit()
    mean = model.severity.mean
    centre = capital or 10 * (mean if 0 < mean < math.inf else 1.0)
    capitals = centre * np.geomspace(0.01, 10.0, 91)
    series: list[Series] = []
    said = []

    def draw(name: str, chances: list[float], role: Role, slot: int) -> None:
        values = np.array(chances)
        shown = (values <= 1) & (values >= min(1e-9, values[60] / 10)) & (values > _LEAST_SHOWN)
        if shown.any():
            series.append(Line(name, capitals[shown], values[shown], role, slot))

    for slot, (basis, each, stage) in enumerate(_bases(model, cover, progress)):
        draw(f"{basis}, exact", ruin_curve(each, capitals, stage).tolist(), Role.FITTED, slot)
        if not each.has_net_profit:
            said.append(each.no_net_profit().notice(basis))
        elif each.heavy:
            draw(
                f"{basis}, heavy-tail formula",
                [asymptotic_ruin(each, u) for u in capitals],
                Role.FITTED,
                slot + 2,
            )
        elif not isinstance(found := attempt(adjustment, each), Refusal):
            draw(f"{basis}, Lundberg bound", [found.bound(u) for u in capitals], Role.FITTED, slot + 2)
    if capital:
        series.append(Marker("Capital", capital))
    return Plot(
        "Ruin against capital, no horizon",
        Axis("Capital", Kind.MONEY, log=True),
        Axis("Chance of ruin", Kind.PERCENT, log=True),
        tuple(series),
        "Where an approximation lies below the exact curve, it understates the capital needed.",
        tuple(said),
    )


def best_cover_table(found: BestCover) -> Table:
    by_retention = found.vary == "retention"
    none: Cell = Missing("none") if by_retention else 1.0
    rows: list[tuple[Cell, ...]] = [
        (name, value, _chance(ruin.psi), _chance(ruin.lower), _chance(ruin.upper))
        for name, value, ruin in (
            ("No cover", none, found.gross),
            ("Best", found.best if found.cover.cedes else none, found.ruin),
        )
    ]
    rows.append(("Break-even", found.break_even, 1.0, 1.0, 1.0))
    kinds = {
        "Choice": Kind.TEXT,
        "Retention" if by_retention else "Share kept": Kind.MONEY if by_retention else Kind.PERCENT,
        "Chance of ruin": Kind.PROBABILITY,
        "Lower": Kind.PERCENT,
        "Upper": Kind.PERCENT,
    }
    cover = "An unlimited layer" if by_retention else "A quota share"
    note = f"{cover} alone, at a reinsurer's loading of {percent(found.cover.loading)}, with no horizon."
    said = list(found.ruin.notices)
    if not found.cover.cedes:
        said.append(
            info("ruin.no_cover_wins", f"{cover} at this loading does not make ruin less likely.", found.vary)
        )
    return _table(f"Best {found.vary}", kinds, rows, note, said)


def best_cover_plot(found: BestCover) -> Plot:
    shown = found.curve > _LEAST_SHOWN
    series: list[Series] = [Line("With cover", found.values[shown], found.curve[shown])]
    if found.gross.psi > _LEAST_SHOWN:
        series.append(Marker("No cover", found.gross.psi, "y"))
    if found.cover.cedes and found.ruin.psi > _LEAST_SHOWN:
        series.append(Points("Best", np.array([found.best]), np.array([found.ruin.psi])))
    return Plot(
        f"Ruin against {found.vary}",
        Axis("Retention", Kind.MONEY, log=True)
        if found.vary == "retention"
        else Axis("Share kept", Kind.PERCENT),
        Axis("Chance of ruin", Kind.PERCENT, log=True),
        tuple(series),
        "At the left the cover costs the whole margin. Choices near the best do almost as well.",
    )
