"""Finding a triangle among the cells of a sheet: its ages, its origins and its figures."""

import re
from collections import Counter
from itertools import pairwise
from typing import cast

import numpy as np

from engine.claims.importer.cells import STRINGS, Cells, Sheet
from engine.claims.importer.dates import YEAR
from engine.claims.importer.numbers import BLANK, READ, read_numbers
from engine.claims.importer.side_sheets import is_total
from engine.claims.importer.words import MONTHS, named_unit
from engine.core.arrays import FloatArray, TextArray
from engine.core.notices import Notice, Refusal, info, warning
from engine.reserving.grid import Grid
from engine.reserving.triangle import MOST_PERIODS, PERIODS

_AGE = re.compile(r"[^\d]{0,20}?(\d{1,4})(?:[.,]0+)?[^\d]{0,12}")
_PART = re.compile(r"([qh])\s*([1-4])|([1-4])\s*([qh])")


def _age(text: str) -> int | None:
    match = _AGE.fullmatch(text)
    return int(match[1]) if match else None


def _origin_month(text: str) -> int | None:
    """Months from January of year 0, for 2020, AY 2020, 2020 Q3, 2020-07, 202007 or Jul 2020."""
    text = text.lower()
    if match := re.fullmatch(r"(19\d\d|20\d\d)[-/. m]*(0?[1-9]|1[0-2])(?:-\d\d)?", text):
        return 12 * int(match[1]) + int(match[2]) - 1
    if not (year := YEAR.search(text)):
        return None
    rest, month = text.replace(year[0], " ", 1), 0
    if part := _PART.search(rest):
        month = (int(part[2] or part[3]) - 1) * (3 if "q" in part[0] else 6)
    elif names := [word for word in re.findall("[a-z]+", rest) if word in MONTHS]:
        month = MONTHS[names[0]] - 1
    elif match := re.fullmatch(r"(0?[1-9]|1[0-2])[-/.] ", rest):
        month = int(match[1]) - 1
    return 12 * int(year[0]) + month


def _steady(keys: list[int | None]) -> bool:
    """Whether the labels could be origins or ages, and not a row or column of amounts."""
    known = sorted(key for key in keys if key is not None)
    steps = Counter(after - before for before, after in pairwise(known))
    if len(known) < len(keys) or not steps:
        return False
    step, times = steps.most_common(1)[0]
    return step in PERIODS and 2 * times >= len(keys) - 1


def _bare_ages(ages: dict[int, int]) -> bool:
    """With nothing in its corner, a row must count up from the start, as small counts seldom do."""
    first, second, *_ = ordered = sorted(ages.values())
    regular = len(set(ordered)) == len(ordered) and ordered[-1] < 1900 and _steady(list(ordered))
    return min(ages) == 0 and regular and first <= second - first


def _find_ages(texts: list[list[str]]) -> tuple[int, dict[int, int]] | None:
    """The row of ages, and the age in each of its columns."""
    for place, row in enumerate(texts[:30]):
        ages = {column: age for column, text in enumerate(row) if (age := _age(text)) is not None}
        named = bool(ages) and any(row[: min(ages)]) and not any(map(str.isdigit, "".join(row[: min(ages)])))
        corner = bool(ages) and not any(row[: min(ages)]) and min(ages) > 0
        small = bool(ages) and min(ages.values()) <= 24
        if len(ages) > 1 and small and (named or corner or _bare_ages(ages)):
            return place, ages
        if len(ages) > 2 and _steady(list(ages.values())) and min(ages.values()) >= 1900:
            raise Refusal(
                "triangle.calendar",
                "The columns are headed by years: lay the triangle out with origins down and ages across.",
            )
        if sum(text[-1:].isdigit() for text in row) > 2:
            break
    return None


def _check_spacing(keys: list[int], labels: list[str], what: str, cure: str) -> int:
    steps = [after - before for before, after in pairwise(keys)]
    for place, step in enumerate(steps):
        if step == 0:
            raise Refusal("triangle.repeated", f"{what} {labels[place]} comes twice: keep one triangle only.")
    usual = Counter(steps).most_common(1)[0][0] if steps else 0
    for place, step in enumerate(steps):
        if step != usual:
            raise Refusal(
                "triangle.uneven", f"{what}s {labels[place]} and {labels[place + 1]} are out of step: {cure}."
            )
    return usual


def _age_step(ages: list[int]) -> tuple[int, list[Notice]]:
    """Ages may skip whole periods, which is a warning, but not fall between them."""
    steps = np.diff(ages)
    step = int(steps.min()) if len(steps) else 0
    if step in PERIODS and steps[0] == step and (steps > step).any() and not (steps % step).any():
        at = int((steps > step).argmax())
        text = (
            f"Age {ages[at]} is followed by {ages[at + 1]}, but each column is taken as one period: "
            "add the ages between if any are missing."
        )
        return step, [warning("triangle.age_gap", text)]
    return _check_spacing(ages, list(map(str, ages)), "Age", "use evenly spaced valuations"), []


def read_grid(sheet: Sheet) -> Grid:
    """With or without a row of ages and a column of origins. Titles and totals are passed over."""
    if not len(sheet.rows) or max(len(sheet.rows), len(sheet.columns)) > MOST_PERIODS + 30:
        raise _no_triangle()
    if len(sheet.columns) == 1:
        raise Refusal(
            "triangle.one_column",
            "Only one column was found: copy the cells from a spreadsheet, or separate them by tabs.",
        )
    columns = [sheet.cells(column, np.arange(len(sheet.rows))) for column in sheet.columns]
    texts = [list(row) for row in zip(*(column.texts.tolist() for column in columns), strict=True)]
    found = _find_ages(texts)
    top = found[0] + 1 if found else next((n for n, row in enumerate(texts) if _has_figures(row)), 0)
    rows = _table_rows(sheet, texts, top)
    if not rows:
        raise _no_triangle()
    first = [texts[row][0] for row in rows]
    if found:
        ages = dict(found[1])
        if min(ages) == 0 and len(columns) > max(ages) + 1:
            ages = {column + 1: age for column, age in ages.items()}  # headings pasted without their corner
        labelled = min(ages) > 0
    else:
        worded = all(re.search("[A-Za-z]{2}|[Qq]", text) for text in first)
        dated = _steady([_origin_month(text) for text in first])
        labelled = worded or dated or (len(rows) > 2 and first == [str(n + 1) for n in range(len(rows))])
        ages = {column: column + 1 - labelled for column in range(labelled, len(columns))}
    if not ages:
        raise _no_triangle()
    labels = first if labelled else [str(n + 1) for n in range(len(rows))]
    dates = [month for text in labels if (month := _origin_month(text)) is not None]
    numbered = [number for text in labels if (number := _age(text)) is not None]
    keys = next((each for each in (dates, numbered) if len(each) == len(rows)), list(range(len(rows))))
    keys, labels, rows = map(list, zip(*sorted(zip(keys, labels, rows, strict=True)), strict=True))
    origin_step = _check_spacing(
        keys, labels, "Origin", "give every period a row, with 0 if it has no claims"
    )
    order = sorted(ages, key=ages.__getitem__)
    names = [str(ages[column]) for column in order]
    age_step, notices = _age_step([ages[column] for column in order])
    if found and not labelled:
        notices.append(info("triangle.ages", f"The first row ({', '.join(names[:3])}) was read as the ages."))
    is_dated = len(dates) == len(rows)
    months = origin_step if is_dated and origin_step else age_step if age_step in (3, 6) else 12
    if months not in PERIODS or age_step not in (0, 1, months):
        raise Refusal(
            "triangle.periods",
            f"Origins are {months} months apart and ages {age_step}: use periods of one length for both.",
        )
    point, comma = _figures([columns[column] for column in order], rows, labels, names)
    titles = [" ".join(row) for row in texts[:top]]
    if (unit := next(filter(None, map(named_unit, titles)), 1.0)) != 1:
        notices.append(
            info("triangle.unit", f"The title gives a unit, so figures were multiplied by {unit:,.0f}.")
        )
    years = tuple(key // 12 for key in keys) if is_dated else ()
    return Grid(point * unit, comma * unit, tuple(labels), tuple(names), months, years, tuple(notices))


def _has_figures(row: list[str]) -> bool:
    return sum(any(map(str.isdigit, text)) for text in row) > 1


def _table_rows(sheet: Sheet, texts: list[list[str]], top: int) -> list[int]:
    """Down to a total, a row of words, or a gap: what lies beneath is factors or notes."""
    rows: list[int] = []
    for place in range(top, len(texts)):
        row = texts[place]
        gap = bool(rows) and sheet.rows[place] > sheet.rows[place - 1] + 1
        worded = not any(map(str.isdigit, row[0])) and bool(rows) and any(map(str.isdigit, texts[rows[0]][0]))
        if is_total((row[0],)) or (worded and row[0] not in ("", "-")) or (gap and _age(row[0]) is None):
            break
        rows.append(place)
    return rows


def _figures(
    columns: list[Cells], rows: list[int], origins: list[str], ages: list[str]
) -> tuple[FloatArray, FloatArray]:
    picked = [column[np.array(rows)] for column in columns]
    cells = Cells(
        np.concatenate([each.kinds for each in picked]),
        cast(TextArray, np.concatenate([each.texts for each in picked]).astype(STRINGS)),
        np.concatenate([each.numbers for each in picked]),
    )
    numbers = read_numbers(cells)
    absent = np.isin(np.strings.lower(cells.texts), np.array(["na", "n/a", "nan", "#n/a"], STRINGS))
    if len(wrong := np.flatnonzero(~np.isin(numbers.states, (READ, BLANK)) & ~absent)):
        age, row = divmod(int(wrong[0]), len(rows))
        raise Refusal(
            "triangle.unreadable",
            f"'{cells.texts[wrong[0]][:40]}' at origin {origins[row]}, age {ages[age]} is not a figure: "
            "correct it or leave it blank.",
        )
    if not (numbers.states == READ).any():
        raise _no_triangle()
    point, comma = (
        np.where(numbers.states == READ, reading, np.nan).reshape(len(columns), -1).T.copy()
        for reading in (numbers.with_point, numbers.with_comma)
    )
    if numbers.marks == {"."}:
        return point, point
    return (comma, comma) if numbers.marks == {","} else (point, comma)


def _no_triangle() -> Refusal:
    return Refusal("triangle.none", "No triangle was found: lay it out with origins down and ages across.")
