"""What no listing states: period, as-at date, reporting threshold, price level and treaty year."""

from datetime import date

from engine.claims.basis import period_of, proposed_reporting_threshold, treaty_year_of
from engine.claims.year_rows import read_as_at
from engine.claims.years import checked_inflation
from engine.core.formats import counted, money
from engine.core.notices import Refusal, attempt
from engine.core.typed import (
    amount_text,
    percent_text,
    read_amount,
    read_percent,
    read_year,
    read_years,
    years_text,
)
from engine.study.document import Study
from engine.study.setting import Setting
from gui.form import Form
from gui.session import Session
from gui.widgets.text import button, label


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
    form.field(
        "As-at date",
        Setting[date | None]("basis", "as_at"),
        read_as_at,
        date.isoformat,
        optional=True,
        placeholder="yyyy-mm-dd, if the last year is partial",
        help="The day on which the listing was drawn up. Its year counts as a fraction.",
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
        [
            ("Choose…", None),
            ("Already indexed", "indexed"),
            ("Index at a yearly rate", "rate"),
            ("Index by year", "index"),
        ],
        help="Nothing is priced until you confirm that the amounts are at the treaty year's prices.",
    )
    unconfirmed = form.add(label("Still to confirm: nothing is priced until you choose.", "warning", True))
    form.show_when(lambda study: study.basis.price_level is None, unconfirmed)
    rate = form.field(
        "Inflation a year",
        Setting[float]("basis", "inflation"),
        lambda text: checked_inflation(read_percent(text)),
        percent_text,
        lambda rate: "From each year to the treaty year" if rate else "Still to confirm: type it like 3%",
    )
    form.show_when(lambda study: study.basis.price_level == "rate", rate)
    index = form.note("Type or paste the index in the As-if tab, for each year used and the treaty year.")
    form.show_when(lambda study: study.basis.price_level == "index", index)
    treaty = form.field(
        "Treaty year",
        Setting[int | None]("basis", "treaty_year"),
        read_year,
        str,
        optional=True,
        help="The year being priced. Claims are indexed to its middle.",
    )
    form.add(button("Study the tail", lambda: session.request("show", "tail"), accent=True))

    def propose(study: Study) -> None:
        if study.listing:
            claims = study.listing.claims
            period = attempt(period_of, claims, study.basis)
            if isinstance(period, Refusal):
                years.set_placeholder("Needed, like 2015-2024")
                treaty.set_placeholder("")
            else:
                years.set_placeholder(f"{years_text(period)} (proposed)")
                treaty.set_placeholder(f"{treaty_year_of(claims, study.basis)} (proposed)")
            threshold.set_placeholder(f"{amount_text(proposed_reporting_threshold(claims))} (proposed)")

    form.follow(propose)
    return form
