"""Choosing the sheet that holds the listing, or the yearly sheets that hold it together."""

from dataclasses import replace

from engine.claims.importer.body import Body
from engine.claims.importer.cells import Book
from engine.claims.importer.dates import YEAR, read_dates
from engine.claims.importer.header import Header, find_header
from engine.claims.importer.questions import CHOSEN, Answer, Question
from engine.claims.importer.roles import UNKNOWN, find_roles
from engine.claims.importer.words import fold
from engine.claims.listing import ImportChoices
from engine.core.formats import counted
from engine.core.notices import Refusal


def _family(header: Header) -> tuple[str, frozenset[str]]:
    """Equal for sheets with like headings whose names differ only by a year."""
    return YEAR.sub("\0", header.sheet.name.strip().lower(), 1), frozenset(
        map(fold, header.headings.values())
    )


class Sheets:
    """A book's sheets as tables. `candidates` are those, single or stacked, that look most like a listing."""

    def __init__(self, book: Book) -> None:
        self._book = book
        origin = book.content.serial_origin
        self._headers = [find_header(sheet) for sheet in book.content.sheets if len(sheet.rows)]
        self.singles = [Body([header], origin) for header in self._headers]
        ranks = {body: self._rank(body) for body in self.singles if body.headers[0].sheet.visible}
        best = max(ranks.values(), default=0)
        families: dict[object, list[Header]] = {}
        for body, rank in ranks.items():
            if rank:
                families.setdefault(_family(body.headers[0]), []).append(body.headers[0])
        leading = {_family(body.headers[0]) for body, rank in ranks.items() if rank == best}
        self.candidates = [Body(headers, origin) for key, headers in families.items() if key in leading]

    @staticmethod
    def _rank(body: Body) -> int:
        """3 for a listing, 2 for a summary, 1 for figures under no money heading, else 0."""
        roles = find_roles(body, ImportChoices())
        if not roles.all("incurred", "amount", "paid"):
            return int(any(map(body.is_numeric, roles.all(UNKNOWN, "outstanding"))))
        dated = any(
            read_dates(body.sample(name), body.serial_origin).full.any() for name in roles.all("date")
        )
        return 3 if dated or roles.all("id") else 2

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([body.name for body in self.singles + self.candidates]))

    def year_in_name(self, header: Header) -> int | None:
        """The year of a sheet that is one of a yearly series. Alone, "Renewal 2024" names no loss year."""
        year = YEAR.search(header.sheet.name)
        in_series = sum(_family(other) == _family(header) for other in self._headers) > 1
        return int(year[0]) if year and (in_series or year[0] == header.sheet.name.strip()) else None

    def choose(self, choices: ImportChoices) -> tuple[Body, str]:
        """The table to read, and why."""
        if choices.sheet is not None:
            return self._named(choices.sheet), CHOSEN
        if len(self.candidates) > 1:
            raise Question(
                "sheet",
                f"Several sheets could be the listing ({', '.join(body.name for body in self.candidates)}): "
                "choose one.",
                (f"{b.name}: {counted(len(b), 'row')} of {', '.join(b.headings)}" for b in self.candidates),
                (Answer(body.name, body.name, replace(choices, sheet=body.name)) for body in self.candidates),
            )
        if self.candidates and len(self.candidates[0].headers) > 1:
            return self.candidates[0], "they have the same headings, and names that differ only by a year"
        if len(self.singles) == 1 and self.singles[0].headers[0].sheet.visible:
            return self.singles[0], "the only sheet"
        if self.candidates:
            return self.candidates[0], "the visible sheet most like a claim listing"
        raise Refusal(
            "import.no_listing",
            f"No visible sheet of {self._book.file_name} has a column of amounts: "
            "choose the sheet and column, or open another file.",
            "sheet",
        )

    def _named(self, name: str) -> Body:
        bodies = self.singles + self.candidates
        found = [body for body in bodies if body.name == name]
        found += [body for body in bodies if body.name.strip().lower() == name.strip().lower()]
        if not found:
            raise Refusal(
                "import.no_sheet",
                f"{self._book.file_name} has no sheet '{name}' with data: "
                f"choose from {', '.join(self.names)}.",
                "sheet",
            )
        return found[0]
