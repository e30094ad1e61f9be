"""The tower on market terms, by mouse and keys."""

import pytest

from engine.fitting.choices import ModelChoices, TypedCount, TypedLaw, Value
from engine.pricing.layer import Layer, Programme, Selection
from engine.study.document import Study
from engine.study.example import example_study


def open_typed(user, family, rate, **parameters):
    law = TypedLaw(family, tuple(Value(*pair) for pair in parameters.items()))
    model = ModelChoices("typed", typed=law, typed_count=TypedCount(rate))
    user.window.session.start(Study(model=model, programme=Programme(layers=(Layer(100, 100),))))
    user.click("Price")


def test_sundts_table(user):
    open_typed(user, "pareto1", 0.5, alpha=1.2, min=100.0)
    terms = ("nil", "1 free", "1@100%", "2 free", "2@100%", "unl free")
    user.paste("Layers", 0, "Layer", "".join(f"100 xs 100\t{t}\t{d}\n" for d in (0, 100) for t in terms))
    published = [27.85, 31.94, 24.98, 32.33, 24.51, 32.36, 4.088, 4.485, 4.309, 4.513, 4.319, 4.515]
    assert user.column("Layer prices", "Pure premium") == pytest.approx(published, rel=4e-4)


def test_matas_layers(user):
    open_typed(user, "lomax", 10.0, alpha=3.0, scale=10.0)
    user.paste("Layers", 0, "Layer", "10 xs 10\t1 free\n10 xs 20\t1 free\n20 xs 10\t1 free\n")
    assert user.column("Layer prices", "Pure premium") == pytest.approx([6.6151, 2.4121, 9.2214], rel=1e-4)


def test_a_copy_is_loaded_selected_indexed_and_compared(user):
    user.window.session.start(example_study())
    user.click("Price")
    original = user.study.programme
    pure = user.column("Layer prices", "Pure premium")
    user.click("Duplicate")
    user.tab("Premium")
    user.choose("Risk load", "Expected value")
    user.type("Parameter a", "0.5")
    user.type("Brokerage", "25%")
    user.tab("Compare")
    assert user.column("Programmes compared", "Up-front premium") == pytest.approx([sum(pure), 2 * sum(pure)])

    user.tab("Prices")
    user.tab("Payments")
    user.type("Payment pattern", "7 years")
    user.type("Future inflation a year", "3%")
    user.type_cell("Layers", 1, "Index clause", "full")
    assert user.column("Layer prices", "Premium")[1] == pytest.approx(2 * pure[1] * 1.03**7)

    user.tab("Selected")
    user.type_cell("Selected losses", 2, "Selected", "900k")
    assert user.study.programme.layers[2].selection is None
    user.type_cell("Selected losses", 2, "Reason", "Exposure rate")
    assert user.study.programme.layers[2].selection == Selection("Exposure rate", amount=9e5)
    assert user.column("Layer prices", "Selected loss")[2] == 9e5
    assert user.view("Loss on line").result.series[1].y[2] == pytest.approx(0.09)
    user.type_cell("Layers", 2, "Layer", "5m xs 10m")
    assert "keeps the selected loss of 900k" in user.message

    user.choose("Programme", original.name)
    assert user.study.programme == original
    user.click("Delete programme")
    assert user.study.programme.costs.brokerage == 0.25
    assert not user.study.alternatives
