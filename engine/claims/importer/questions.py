"""What the importer asks when a guess could change an amount or a date, and its record of what it chose."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from engine.claims.listing import Decision, ImportChoices
from engine.core.notices import Notice, Refusal, warning

CHOSEN = "your choice"
MOST_QUOTED = 5


@dataclass(frozen=True)
class Answer:
    """`value_text` is the answer as typed on the command line; `choices` are the earlier ones with it."""

    label: str
    value_text: str
    choices: ImportChoices


class Question(Refusal):
    """`field` names the field of `ImportChoices` that settles it; `cells` quote what is in doubt."""

    def __init__(self, field: str, cause: str, cells: Iterable[str], answers: Iterable[Answer]) -> None:
        super().__init__(f"import.ask_{field}", cause, field)
        self.cells = tuple(cells)
        self.answers = tuple(answers)
        # Copying an exception calls its class with `args`.
        self.args = (field, cause, self.cells, self.answers)


@dataclass
class Record:
    """The decisions and warnings of one reading."""

    decisions: list[Decision] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def decide(self, choice: str, label: str, value: str, reason: str) -> None:
        self.decisions.append(Decision(choice, label, value, reason))

    def warn(self, code: str, text: str, subject: str = "") -> None:
        self.notices.append(warning(f"import.{code}", text, subject))
