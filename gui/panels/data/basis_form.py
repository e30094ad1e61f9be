"""The three things that no listing states: period, reporting threshold and price level."""

from engine.claims.basis import proposed_reporting_threshold
from engine.core.formats import counted, money
from engine.core.typed import amount_text, read_amount, read_years, years_text
from engine.study.document import Study
from engine.study.setting import Setting
from gui.form import Form
from gui.session import Session
from gui.widgets.text import button


def basis_form(session: Session) -> Form:
    form = Form(session)
    years = form.field(
        "Years observed",
        Setting[tuple[int, int] | None]("basis", "years"),
        read_years,
        years_text,
        lambda years: f"{counted(years[1] - years[0] + 1, 'year')}, with or without claims",
        optional=True,
        help="The years that the listing covers. A year without claims counts.",
    )
    threshold = form.field(
        "Reporting threshold",
        Setting[float | None]("basis", "reporting_threshold"),
        read_amount,
        amount_text,
        lambda amount: f"Every claim of {money(amount)} or more is listed",
        optional=True,
    )
    form.choice(
        "Price level",
        Setting[str | None]("basis", "price_level"),
        [("Choose…", None), ("Already indexed", "indexed")],
        help="Nothing is priced until you confirm that the amounts are at the treaty year's prices.",
    )
    form.add(button("Study the tail", lambda: session.request("show", "tail"), accent=True))

    def propose(study: Study) -> None:
        if study.listing:
            claims = study.listing.claims
            years.set_placeholder(f"{years_text(claims.period)} (proposed)" if claims.period else "2015-2024")
            threshold.set_placeholder(f"{amount_text(proposed_reporting_threshold(claims))} (proposed)")

    form.follow(propose)
    return form
