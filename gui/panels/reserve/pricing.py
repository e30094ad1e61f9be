"""Use in pricing: what the development would change in the price, and the one click that changes it."""

from PySide6.QtWidgets import QWidget

from engine.core.notices import Refusal
from engine.core.typed import amount_text, read_amount
from engine.reserving.to_price import ShareSource, read_shares, shares_text
from engine.study.document import Study
from engine.study.setting import Setting
from engine.study.steps import reserving_pricing as steps
from gui.form import Form
from gui.results import Result, Watcher, plainly
from gui.session import Session
from gui.widgets.text import button
from gui.workspace import column, split, tabs

_SOURCES: list[tuple[str, ShareSource]] = [
    ("From the count triangle", "counts"),
    ("From the selected pattern", "selected"),
    ("From a typed pattern", "typed"),
    ("Leave as they are", "kept"),
]
_USE = "Use in pricing"


def _inputs(session: Session) -> Form:
    form = Form(session)
    form.choice(
        "Shares developed",
        Setting[ShareSource]("reserving", "pricing", "shares"),
        _SOURCES,
        help="The share of each year's large claims known so far. It scales counts, never amounts.",
    )
    typed = form.field(
        "Pattern, youngest year first",
        Setting[tuple[float, ...]]("reserving", "pricing", "typed"),
        read_shares,
        shares_text,
        placeholder="30%, 60%, 85%, 100%",
    )
    form.show_when(lambda study: study.reserving.pricing.shares == "typed", typed)
    form.check(
        "IBNER on open claims",
        Setting[bool]("reserving", "pricing", "ibner"),
        help="Open claims grow as known claims have. Counts then develop by report date alone, so that "
        "growth through the threshold is counted once.",
    )
    form.check(
        "Payment pattern",
        Setting[bool]("reserving", "pricing", "payments"),
        help="From a paid triangle, with the factors and tail selected. It feeds the index clause.",
    )
    form.field(
        "Layers borrow the pattern at",
        Setting[float | None]("reserving", "pricing", "borrow_from"),
        read_amount,
        amount_text,
        optional=True,
        placeholder="their own attachment",
        help="A lower attachment with more claims, for the developed burning cost.",
    )
    return form


def _action(session: Session) -> QWidget:
    use = button(_USE, lambda: session.edit_later(_USE, steps.applied), accent=True)
    use.setEnabled(False)

    def show(after: Study | Refusal) -> None:
        in_use = after == session.study
        use.setEnabled(not in_use and not isinstance(after, Refusal))
        use.setText("In use in pricing" if in_use else _USE)

    Watcher(session, use, plainly(steps.applied), show)
    return use


def pricing_tab(session: Session) -> QWidget:
    def changes() -> QWidget:
        table = Result(session, plainly(steps.changes_table), "What will change", compact=True)
        effect = Result(session, steps.effect_table, "Effect on the price", compact=True)
        return column((split((table, 1), (effect, 1), vertical=True), 1), margin=4)

    def counts() -> QWidget:
        table = Result(session, plainly(steps.counts_table), "Counts by year", compact=True)
        return column(Result(session, plainly(steps.frequency_headline)), (table, 1), margin=4)

    def burning() -> QWidget:
        return column((Result(session, steps.burning_table, "Developed burning cost"), 1), margin=4)

    pages = tabs(("Changes", changes), ("Frequency", counts), ("Burning cost", burning))
    return split(
        (column((_inputs(session), 1), column(_action(session), margin=12), margin=0), 1), (pages, 4)
    )
