"""The Data workspace: how the listing was read, and what it covers."""

from collections.abc import Callable

from engine.claims import exhibits
from engine.claims.listing import Listing
from engine.core.exhibits import Exhibit
from engine.study.steps import data
from gui.panels.data.as_if import as_if_tab
from gui.panels.data.basis_form import basis_form
from gui.panels.data.claims import ClaimsView
from gui.panels.data.sheet import SheetView, await_claims
from gui.panels.data.side_sheets import other_sheets
from gui.results import Result, plainly
from gui.session import Session
from gui.workspace import Dock, Layout, column, split, tabs


def build(session: Session) -> Layout:
    def of_listing(title: str, exhibit: Callable[[Listing], Exhibit], compact: bool = False) -> Result:
        return Result(
            session,
            plainly(lambda study: exhibit(data.listing(study))),
            title,
            compact=compact,
            show_title=not compact,
            depends=lambda study: study.listing,
        )

    as_if = as_if_tab(session)
    checks = split(
        (of_listing("Largest claims", exhibits.largest_claims_table), 3),
        (of_listing("Reconciliation", exhibits.reconciliation_table), 2),
    )
    pages = tabs(
        ("Sheet", SheetView(session)),
        ("Claims", lambda: ClaimsView(session)),
        ("Checks", checks),
        ("Set aside", of_listing("Rows set aside", exhibits.set_aside_table)),
        ("Choices made", of_listing("Choices made", exhibits.decisions_table)),
        ("Other sheets", lambda: other_sheets(session)),
        ("As-if", as_if),
    )

    def show_what_matters() -> None:
        pages.setCurrentIndex(0 if session.source else pages.indexOf(as_if))

    session.replaced.connect(show_what_matters)
    session.source_changed.connect(show_what_matters)
    show_what_matters()
    headline = of_listing("Listing", exhibits.listing_headline, compact=True)
    form = basis_form(session)
    centre = column(headline, (pages, 1))
    await_claims(session, pages, headline, form)
    return Layout(centre, (Dock("basis", "Basis", form),))
