import json
from dataclasses import dataclass

import numpy as np
import pytest

from main import main


def _no_constant(name):
    raise AssertionError(f"{name} is not JSON")


@dataclass
class Ended:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert (self.status, self.err) == (0, "")
        return json.loads(self.out, parse_constant=_no_constant)

    @property
    def refusal(self):
        assert (self.status, self.out) == (2, "")
        assert self.err.count("\n") == 1
        return self.err


@pytest.fixture
def tailwright(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Ended(status, *capsys.readouterr())

    return run


@pytest.fixture
def pareto_listing(tmp_path):
    """Writes 400 claims at the quantiles of a Pareto law above 1m, 40 in each of 2011-2020."""

    def write(alpha=2.0):
        amounts = np.round(1e6 * ((np.arange(400) + 0.5) / 400) ** (-1 / alpha))
        years = 2011 + np.arange(400) % 10
        rows = (f"C{n},{years[n]},{amounts[n]:.0f}\n" for n in range(400))
        path = tmp_path / "claims.csv"
        path.write_text("Claim no,Year,Incurred (EUR)\n" + "".join(rows))
        return path, amounts, years

    return write


@pytest.fixture
def listing(pareto_listing):
    return pareto_listing()[0]
