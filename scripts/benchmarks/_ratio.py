"""One line of the benchmark."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Ratio:
    """`seconds` over a `baseline`, which is a budget or was timed in the same run. At most `target`."""

    name: str
    seconds: float
    baseline: float
    baseline_name: str = "budget"
    target: float = 1.0

    @property
    def met(self) -> bool:
        return self.seconds / self.baseline <= self.target

    def __str__(self) -> str:
        return (
            f"{self.name:<52}{self.seconds / self.baseline:6.2f}  target <= {self.target:<4g}"
            f"{'met   ' if self.met else 'MISSED'}  "
            f"({self._shown(self.seconds)}; {self.baseline_name} {self._shown(self.baseline)})"
        )

    def _shown(self, figure: float) -> str:
        return f"{figure * 1e3:,.0f} ms"


class Memory(Ratio):
    """The same, with bytes for seconds."""

    def _shown(self, figure: float) -> str:
        return f"{figure / 1e6:,.0f} MB"


class Shortfall(Ratio):
    """The same, with a loss of log-likelihood for seconds."""

    def _shown(self, figure: float) -> str:
        return f"{figure:.1e}"
