"""Cells as moments in UTC. Day and month are never guessed."""

import re
import warnings

import pandas as pd

from srgm.data.options import remedy
from srgm.data.table import Column

MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
NUMERIC = r"^(\d{1,2})([/.-])\s?(\d{1,2})[/.-]\s?(?:\d{4}|\d{2})\b"
DATE = rf"(?i)\d{{4}}[-/.]W?\d{{1,2}}[-/.]\d|\d{{4}}-W?\d\d$|\d\d?([/.-] ?)\d\d?\1\d{{2,4}}\b|.*{MONTH}\b.*\d\d"
# A spreadsheet's day number or a Unix time: meant as a date, so it must not pass for an amount.
SERIAL = r"([2-6]\d{4}|\d{8}|\d{10,13})([.,]\d+)?$"
ZONES = {"UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6}
ZONES |= {"PST": -8, "PDT": -7, "JST": 9}


def is_dated(column: Column) -> bool:
    cells = column.cells[column.cells != ""].head(200)
    serial = (
        "date" in column.name.lower().split() and cells.str.match(SERIAL).all() and "to date" not in column.name.lower()
    )
    return len(cells) > 0 and (serial or cells.str.match(DATE).mean() > 0.5)


def day_first(columns: list[Column], order: str | None) -> bool:
    """The order of day and month, settled over all of a file's date columns together."""
    if order:
        return order == "day-first"
    parts = pd.concat([column.cells.str.extract(NUMERIC) for column in columns]).dropna()
    first, second = parts[0].astype(int), parts[2].astype(int)
    if (first > 12).any() or (second > 12).any():
        return bool((first > 12).sum() >= (second > 12).sum())
    if (first != second).any() and not (parts[1] == ".").all():  # no country writes month.day.year
        for column in columns:
            column.refuse(
                column.cells.str.match(NUMERIC),
                f"could be day first or month first. Give {remedy('dates', 'day-first', 'month-first')}.",
            )
    return len(parts) > 0


def moments(column: Column, days_first: bool, *, optional: bool = False) -> pd.Series:
    """The column's dates. In an optional column, a blank means that the event has not happened."""
    cells = column.cells
    blank = cells.str.fullmatch(r"(?i)|-+|null|none|n/?a|nat|0001-01-01.*|0000-00-00.*") & optional
    text = cells.where(~blank)
    parsed = pd.to_datetime(text.where(text.str.match(r"\d{4}-|\d{8}$")), format="ISO8601", utc=True, errors="coerce")
    parsed = parsed.dt.as_unit("us")
    rest = text[parsed.isna() & ~blank & cells.str.match(DATE)]
    if len(rest):
        parsed[rest.index] = _other_formats(rest, days_first).dt.as_unit("us")
    column.refuse(parsed.isna() & ~blank, "is not a date. Write dates as 2025-03-31.")
    column.refuse((parsed.dt.year < 1940) | (parsed.dt.year > 2200), "is not a plausible date. Correct it.")
    return parsed.dt.tz_localize(None)


def _other_formats(text: pd.Series, days_first: bool) -> pd.Series:
    text = text.str.normalize("NFKC")
    if text.str.fullmatch(r"\d{4}-W\d\d").all():
        return pd.to_datetime(text + "-1", format="%G-W%V-%u", utc=True, errors="coerce")
    if text.str.fullmatch(rf"(?i){MONTH}[- ]\d\d").all():  # Excel's Jan-25
        return pd.to_datetime(text.str[:3] + text.str[-2:], format="%b%y", utc=True, errors="coerce")

    def year_first(match: re.Match[str]) -> str:
        day, month = (match[1], match[2]) if days_first else (match[2], match[1])
        century = "" if len(match[3]) == 4 else "20" if int(match[3]) < 69 else "19"
        return f"{century}{match[3]}-{month:0>2}-{day:0>2}" if int(month) <= 12 else "?"

    # Spelt out, since the parser would otherwise swap day and month wherever that makes a valid date.
    text = text.str.replace(r"^(\d\d?)[/.-] ?(\d\d?)[/.-] ?(\d{4}|\d\d)\b", year_first, regex=True)
    text = text.str.replace(rf" ?\b({'|'.join(ZONES)})$", lambda zone: f" {ZONES[zone[1]]:+03d}00", regex=True)
    text = text.where(~text.str.startswith("?"))
    for layout in ("%d/%b/%y %I:%M %p", "ISO8601"):  # far quicker than "mixed" on a long export
        parsed = pd.to_datetime(text, format=layout, utc=True, errors="coerce")
        if parsed.notna().all():
            return parsed
    with warnings.catch_warnings(action="ignore"):
        return pd.to_datetime(text, format="mixed", utc=True, errors="coerce")
