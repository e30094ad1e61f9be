"""What each column holds."""

from dataclasses import dataclass, replace

from engine.claims.importer.body import Body
from engine.claims.importer.dates import read_dates
from engine.claims.importer.words import WORDS, fold, heading_roles
from engine.claims.listing import ImportChoices
from engine.core.notices import Refusal

ROLES = {
    "other": "Not used",
    "amount": "Amount",
    "incurred": "Incurred",
    "paid": "Paid",
    "outstanding": "Outstanding",
    "date": "Loss date or year",
    "valuation": "Valuation date",
    "other_date": "Other date",
    "id": "Claim number",
    "description": "Description",
    "currency": "Currency",
    "event": "Event",
    "line": "Line of business",
    "status": "Status",
    "limit": "Policy limit",
    "sum_insured": "Sum insured",
}
AMOUNT_ROLES = ("incurred", "amount", "paid", "outstanding")
MONEY_ROLES = (*AMOUNT_ROLES, "limit", "sum_insured")
UNKNOWN = ""


def with_role(choices: ImportChoices, heading: str, role: str) -> ImportChoices:
    """The choices after the user gives a column a role. The column called Amount becomes the one read."""
    others = tuple(pair for pair in choices.roles if pair[0] != heading)
    if role == "amount":
        return replace(choices, roles=others, amount=(heading,))
    amount = () if role in AMOUNT_ROLES else tuple(name for name in choices.amount if name != heading)
    return replace(choices, roles=(*others, (heading, role)), amount=amount)


@dataclass(frozen=True)
class Roles:
    """Each heading's role, `UNKNOWN` if it has none. `chosen` are the headings that the user gave one."""

    by_heading: dict[str, str]
    chosen: tuple[str, ...]

    def all(self, *roles: str) -> list[str]:
        return [heading for heading, role in self.by_heading.items() if role in roles]

    def preferred(self, role: str) -> list[str]:
        """The column that the user last gave this role, or else all that have it."""
        return [heading for heading in self.chosen if self.by_heading[heading] == role][-1:] or self.all(role)

    def first(self, role: str) -> str | None:
        found = self.preferred(role)
        if role == "id":  # "Claim no." rather than a running "No."
            found.sort(key=lambda heading: not WORDS["claim"].search(fold(heading)))
        return found[0] if found else None


def find_heading(body: Body, typed: str) -> str | None:
    if typed in body.headings:
        return typed
    return next((heading for heading in body.headings if fold(heading) == fold(typed)), None)


def holds_dates(body: Body, heading: str) -> bool:
    """Mostly written dates or years. Serial numbers do not count, as amounts look the same."""
    sample = body.sample(heading)
    days = read_dates(sample, body.serial_origin)
    dated = days.full if not body.is_numeric(heading) else (days.years > 0) & ~days.full
    return bool(dated.sum() > (0.5 if days.full.any() else 0.9) * len(sample))


def _suggested(body: Body, heading: str) -> str:
    for role in heading_roles(heading):
        if role not in MONEY_ROLES or body.is_numeric(heading):
            return role
    return "description" if WORDS["description"].search(fold(heading)) else UNKNOWN


def find_roles(body: Body, choices: ImportChoices) -> Roles:
    roles = {heading: _suggested(body, heading) for heading in body.headings}
    if "id" not in roles.values():
        for heading in body.headings:
            if WORDS["claim"].fullmatch(fold(heading)) and not body.is_numeric(heading):
                roles[heading] = "id"
    chosen = []
    for typed, role in choices.roles:
        if role not in ROLES:
            raise Refusal("import.role", f"'{role}' is not a role: choose from {', '.join(ROLES)}.", "roles")
        if found := find_heading(body, typed):
            roles[found] = role
            chosen.append(found)
    if not any(role in AMOUNT_ROLES for role in roles.values()) and "date" not in roles.values():
        dated = [heading for heading, role in roles.items() if role == UNKNOWN and holds_dates(body, heading)]
        if len(dated) == 1 and len(roles) > 1:
            roles[dated[0]] = "date"
    return Roles(roles, tuple(chosen))
