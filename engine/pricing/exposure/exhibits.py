"""Exposure rates as tables and plots."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.exhibits import Axis, Column, Line, Plot, Role, Table
from engine.core.formats import Kind, Missing, in_unit, plain
from engine.pricing.exposure.curve import Curve
from engine.pricing.exposure.rating import Profile
from engine.pricing.layer import Layer


@dataclass(frozen=True)
class Rating:
    """One layer's yearly figures at 100%, after annual terms; `expected_claims` is for the whole period."""

    name: str
    exposure: float
    burning_cost: float | Missing
    model_loss: float | Missing
    expected_claims: float | Missing
    credibility: float | Missing
    blend: float | Missing


_COLUMNS = (
    ("Exposure cost", "exposure", Kind.MONEY, "From the profile and the curve, after annual terms."),
    ("Burning cost", "burning_cost", Kind.MONEY, "From the as-if claims, after annual terms."),
    (
        "Expected claims",
        "expected_claims",
        Kind.NUMBER,
        "e: expected to reach the layer in the whole period.",
    ),
    ("Credibility", "credibility", Kind.PERCENT, "e / (e + k): the weight on the burning cost."),
    ("Blend", "blend", Kind.MONEY, "The burning cost and the exposure cost, weighted by credibility."),
    ("Model loss", "model_loss", Kind.MONEY, "For comparison: no part of the blend."),
)


def rating_table(ratings: Sequence[Rating], unit: str) -> Table:
    columns = (
        Column("Layer", Kind.TEXT, [each.name for each in ratings]),
        *(
            Column(heading, kind, [getattr(each, name) for each in ratings], help, strong=name == "blend")
            for heading, name, kind, help in _COLUMNS
        ),
    )
    note = (
        "A year, at 100%. The loss ratio and the curve are judgements, so there is no interval: try others."
    )
    return Table(in_unit("Exposure rating", unit), columns, note=note)


def band_table(profile: Profile, layer: Layer, growth: float, name: str, unit: str) -> Table:
    """`layer` is at today's prices, and `growth` takes its cost to those of payment."""
    costs, losses = growth * profile.band_costs(layer), growth * profile.losses
    share = float(costs.sum() / losses.sum()) if losses.any() else Missing("no premium")
    columns = (
        Column("Sum insured", Kind.MONEY, [*profile.sums_insured.tolist(), "Total"]),
        Column("Expected loss", Kind.MONEY, np.append(losses, losses.sum())),
        Column("In the layer", Kind.PERCENT, [*profile.shares(layer).tolist(), share]),
        Column("Cost", Kind.MONEY, np.append(costs, costs.sum()), strong=True),
    )
    return Table(in_unit("Cost by band", unit), columns, note=f"{name}, before annual terms.")


def curve_plot(curve: Curve) -> Plot:
    x = np.linspace(0.0, 1.0, 201) ** 2
    others = (
        Line(f"c = {plain(c)}", x, Curve.swiss_re(c).share_between(0.0, x), slot=slot, jagged=True)
        for slot, c in enumerate((1.5, 5.0), 1)
    )
    return Plot(
        "Exposure curve",
        Axis("Share of the sum insured", Kind.PERCENT, span=(0.0, 1.0)),
        Axis("Share of loss below", Kind.PERCENT, span=(0.0, 1.0)),
        (Line("In use", x, curve.share_between(0.0, x)), *others, Line("Total losses", x, x, Role.REFERENCE)),
        help="The nearer the curve is to the diagonal, the more of the loss lies in high layers.",
    )
