"""The layout with one row an issue, counted by calendar period."""

import numpy as np
import pandas as pd

from srgm.data import headers
from srgm.data.dataset import Dataset
from srgm.data.dates import day_first, is_dated, moments
from srgm.data.reading import Reading
from srgm.data.table import Column
from srgm.errors import InputError

FREQUENCY = {"day": "D", "week": "W-SUN", "month": "M"}
DONE = {"resolved", "verified", "closed", "done", "fixed"}
OPEN = {
    "open",
    "reopened",
    "new",
    "assigned",
    "unconfirmed",
    "confirmed",
    "in_progress",
    "in progress",
    "to do",
}


def read_tracker(reading: Reading) -> Dataset:
    candidates = [*reading.roles.get("created", []), *reading.roles.get("time", [])]
    opening = next((column for column in candidates if is_dated(column)), reading.first("created", "time"))
    if opening is None:
        raise reading.missing("the date on which each issue was opened", "time_column")
    closing = _closing_column(reading)
    order = day_first([column for column in (opening, closing) if column], reading.options.dates)
    opened = moments(opening, order)
    if (
        headers.role(opening.name) == "time"
        and not reading.options.layout
        and len(opened) > 2
        and opened.diff().nunique() == 1
    ):
        raise reading.missing("the faults found, beside these evenly spaced dates", "faults_column")
    closed = _closed(reading, closing, order) if closing else None
    if closing and closed is not None:
        # A closing date with no time of day may fall on the day of opening.
        limit = opened.where(closed != closed.dt.normalize(), opened.dt.normalize())
        closing.refuse(closed < limit, "is before the issue was opened. Correct it.")
        closed = closed.mask(closed < opened, opened)
    latest = pd.concat([opened, closed]).max()
    last_day = _last_day(reading, latest)
    days = (last_day - opened.min()).days
    period = reading.options.period or ("day" if days < 35 else "week" if days < 5 * 365 else "month")
    calendar = pd.period_range(opened.min(), last_day, freq=FREQUENCY[period])

    def running(dates: pd.Series) -> np.ndarray:
        counts = dates.dropna().dt.to_period(FREQUENCY[period]).value_counts()
        return counts.reindex(calendar, fill_value=0).to_numpy(float).cumsum()

    time = np.arange(1.0, len(calendar) + 1)
    final = calendar[-1]
    covered = ((last_day - final.start_time).days + 1) / ((final.end_time - final.start_time).days + 1)
    notes = reading.notes
    notes.append(
        f"A tracker export: {len(opened):,} issues by {opening.label}, counted by {period} (UTC) "
        f"from {calendar[0].start_time:%Y-%m-%d} to {last_day:%Y-%m-%d}."
    )
    if reading.options.end is not None:
        time[-1] -= 1 - covered
    elif covered < 1:
        notes.append(f"The last {period} was counted as complete. If it was not, give the export's date as --end.")
    _note_what_is_counted(reading)
    corrected = None if closed is None else running(closed)
    start = calendar[0].start_time
    return Dataset(
        reading.name, time, running(opened), float(time[-1]), True, corrected, unit=period + "s", start=start
    )


def _closing_column(reading: Reading) -> Column | None:
    columns = reading.roles.get("corrected", [])
    dated = [column for column in columns if is_dated(column)]
    # Never closed, or closed in a form that is no date: the second must be refused, not dropped.
    named = [
        c for c in columns if set(headers.words(c.name)) <= headers.CLOSED - {"fix"} | {"at", "date", "on", "last"}
    ]
    if dated or named or reading.options.corrected_column:
        return next(iter(dated + named + columns), None)
    changed = reading.first("changed")
    if changed and reading.first("status"):
        reading.notes.append("There is no closing date, so a resolved issue's last change stands in for it.")
        return changed
    return None


def _closed(reading: Reading, column: Column, order: bool) -> pd.Series:
    closed = moments(column, order, optional=True)
    if status := reading.first("status"):
        state = status.cells.str.lower()
        closed = closed.where(state.isin(DONE) if column is reading.first("changed") else ~state.isin(OPEN))
    reading.notes.append(f"Corrected: {column.label}; {closed.isna().sum():,} issues are still open.")
    return closed


def _last_day(reading: Reading, latest: pd.Timestamp) -> pd.Timestamp:
    if reading.options.end is None:
        return latest.normalize()
    end = pd.to_datetime(str(reading.options.end), format="%Y-%m-%d", errors="coerce")
    if pd.isna(end) or end < latest.normalize() or end.year > 2200:
        raise InputError(f"the end must be a date written like {latest:%Y-%m-%d}, and no earlier than that.")
    return end


def _note_what_is_counted(reading: Reading) -> None:
    for column in reading.columns:
        name = " ".join(headers.words(column.name))
        if name == "issue type" and column.cells.nunique() > 1:
            kinds = ", ".join(column.cells.unique()[:6])
            reading.notes.append(f"Every row counts as a fault, whatever its type ({kinds}). Export bugs alone.")
        if name in ("issue key", "bug id") and (repeats := column.cells.duplicated().sum()):
            reading.notes.append(f"{repeats:,} rows repeat an earlier {name}, and each was counted.")
