"""The time axis beside counts: period ends, period lengths, labels or dates."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from srgm.data import headers
from srgm.data.dates import MONTH, day_first, is_dated, moments
from srgm.data.numbers import is_numeric
from srgm.data.options import remedy
from srgm.data.reading import Reading
from srgm.data.table import Column
from srgm.errors import InputError

LABEL = r"^[^\W\d_]+[ .#_-]*(\d+)$"


@dataclass(frozen=True)
class Periods:
    ends: np.ndarray
    unit: str = "periods"
    order: slice = field(default_factory=lambda: slice(None))  # reversed where the newest row is first
    lengths: bool = False
    start: pd.Timestamp | None = None


def period_ends(reading: Reading) -> Periods:
    column, notes = reading.first("time"), reading.notes
    if column is None or column.cells.str.fullmatch(rf"(?i){MONTH}").all():
        rows = reading.columns[0].cells.index.to_numpy()
        if len(reading.columns) == 1 and (skipped := np.diff(rows) > 1).any() and not skipped.all():
            raise InputError(
                f"row {rows[skipped.argmax()] + 1} is blank, and may be a period. Fill it in or remove it."
            )
        notes.append("Each row was taken as one period.")
        return Periods(np.arange(1.0, len(reading.columns[0].cells) + 1), "months" if column else "periods")
    if is_dated(column):
        return _from_dates(reading, column)
    unit = headers.time_unit(column.name) or headers.time_unit(column.cells.iloc[0]) or "periods"
    labelled = not is_numeric(column) and column.cells.str.match(LABEL).mean() > 0.5
    if labelled:
        column.refuse(~column.cells.str.match(LABEL), "is not a numbered period. Correct it.")
    values = column.cells.str.extract(LABEL)[0].to_numpy(float) if labelled else reading.numbers(column)
    steps = np.diff(values)
    if _are_lengths(reading, column, steps):
        notes.append(f"Time: {column.label}, read as the length of each period.")
        column.refuse((values == 0) & (np.arange(len(values)) > 0), "is no length for a period. Merge the rows.")
        return Periods(np.cumsum(values), unit, lengths=True)
    order = _order(column, values, notes)
    values, steps = values[order], np.abs(steps)
    notes.append(f"Time: {column.label}, read as the end of each period.")
    even = len(steps) > 1 and np.ptp(steps) == 0
    if even and values[0] > steps[0] and reading.options.times is None and (labelled or values[0] >= 1900 * steps[0]):
        notes.append(f"The periods are numbered from {values[0]:g}, which was taken as the first.")
        values = values - values[0] + steps[0]
    elif even and values[0] > 2 * steps[0]:
        notes.append(f"The first period runs from 0 to {values[0]:g}. Renumber the periods if testing began later.")
    return Periods(values, unit if unit != "periods" or (steps == 1).all() else "time units", order)


def _are_lengths(reading: Reading, column: Column, steps: np.ndarray) -> bool:
    if reading.options.times:
        return reading.options.times == "lengths"
    rsrat = [other.name.lower() for other in reading.columns if other.name] == ["time", "fault"]
    return bool(
        reading.first("indicator")
        or {"length", "duration"} & set(headers.words(column.name))
        or (len(steps) and not steps.any())
        or (rsrat and len(steps) and (steps > 0).mean() < 0.7 and not (steps < 0).all())
    )


def _order(column: Column, values: np.ndarray, notes: list[str]) -> slice:
    if len(values) > 1 and (np.diff(values) < 0).all():
        notes.append("The newest row comes first, so the rows were reversed.")
        return slice(None, None, -1)
    column.refuse(
        np.diff(values, prepend=values[0]) < 0,
        f"is earlier than the row before. Sort the rows by time, or give {remedy('times', 'lengths')}.",
    )
    return slice(None)


def _from_dates(reading: Reading, column: Column) -> Periods:
    dates = moments(column, day_first([column], reading.options.dates))
    days = ((dates - dates.min()) / pd.Timedelta(days=1)).to_numpy()
    order = _order(column, days, reading.notes)
    days, dates = days[order], dates.iloc[order]
    if len(days) > 1 and np.diff(days).min() > 0.9:
        days = days.round()  # a change of clocks is no change of period
    step = float(np.diff(np.unique(days)).min()) if days[-1] > 0 else 1.0
    monthly = step >= 28 and (dates.dt.day.nunique() == 1 or dates.dt.is_month_end.all())
    if monthly:
        months = (dates.dt.year * 12 + dates.dt.month).to_numpy(float)
        elapsed, unit = months - months[0], "months"
    else:
        elapsed, unit = (days / 7, "weeks") if not (days % 7).any() and days[-1] else (days, "days")
    first = float(np.median(np.diff(elapsed))) if len(elapsed) > 1 else 1.0
    reading.notes.append(f"Time: {column.label}, read as the date on which each period starts, in {unit}.")
    if len(elapsed) > 1 and np.ptp(np.diff(elapsed)) > 0:
        reading.notes.append("The dates are uneven: a period after a gap was taken to include the gap.")
    return Periods(elapsed + first, unit, order, start=dates.iloc[0].normalize())
