from datetime import date

from engine.reserving.valuations import Cut, Valuations, from_valuations
from tests.reference.laws import number


def triangle(inputs):
    valuations = Valuations.of_years([(*row[:3], number(row[3])) for row in inputs["listing"]])
    layer = {name: number(inputs[name]) for name in ("attachment", "limit") if inputs.get(name) is not None}

    def rows(counts):
        cut = Cut(inputs["first_origin"], date(inputs["valuation"], 12, 31), counts=counts, **layer)
        return from_valuations(valuations, cut, inputs.get("inflation") or 0.0, inputs.get("to_year")).rows()

    return {"triangle": rows(False), "counts": rows(True)}


KINDS = {"triangle": triangle}
