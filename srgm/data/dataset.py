"""One project's failure history."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from srgm.errors import InputError

COLUMN_HELP = {
    "corrected": "a 'corrected' column (faults fixed in or by each period)",
    "effort": "an 'effort' column (testing effort spent in or by each period, such as CPU hours)",
}


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """A failure history. Counts and effort are cumulative.

    In grouped data `time` holds the end of each period, and the first period starts at 0.
    Otherwise it holds one time for each failure, and observation may run on to `end`.
    """

    name: str
    time: np.ndarray
    detected: np.ndarray
    end: float
    grouped: bool = True
    corrected: np.ndarray | None = None
    effort: np.ndarray | None = None
    unit: str = "periods"
    effort_unit: str = "effort units"
    start: pd.Timestamp | None = None
    notes: tuple[str, ...] = ()

    @property
    def n(self) -> int:
        return len(self.time)

    @property
    def faults(self) -> int:
        return round(self.detected[-1]) if self.n else 0

    @property
    def counts(self) -> np.ndarray:
        return np.diff(self.detected, prepend=0)

    @property
    def widths(self) -> np.ndarray:
        return np.diff(self.time, prepend=0)

    @property
    def period(self) -> float:
        """A natural step of time: the usual period, or a twentieth of a failure-time record."""
        return float(np.median(self.widths)) if self.grouped else float(f"{self.end / 20:.2g}")

    def recent_pace(self, series: str = "detected") -> float:
        """How fast a series rose, per unit of time, over the last quarter of the history."""
        values = np.append(0, getattr(self, series))
        return float(values[-1] - np.interp(0.75 * self.end, np.append(0, self.time), values)) / (0.25 * self.end)

    def require(self, *series: str, user: str) -> None:
        missing = [COLUMN_HELP[name] for name in series if getattr(self, name) is None]
        if missing:
            raise InputError(f"{user} needs more than {self.name} holds. Add {' and '.join(missing)}.")

    def rows(self, index: np.ndarray) -> Self:
        present = [name for name in ("time", "detected", "corrected", "effort") if getattr(self, name) is not None]
        return replace(self, **{name: getattr(self, name)[index] for name in present})

    def until(self, time: float) -> Self:
        """What was known at `time`: whole periods only, or every failure so far."""
        past = self.rows(np.flatnonzero(self.time <= time * (1 + 1e-12)))
        return replace(past, end=float(past.time[-1] if self.grouped and past.n else time))

    def binned(self, periods: int) -> Self:
        """The same history as counts, in at most this many periods."""
        if self.grouped:
            merged = -(-self.n // periods)
            return self.rows(np.arange(self.n - 1, -1, -merged)[::-1])
        edges = np.linspace(0, self.end, periods + 1)[1:]
        found = np.searchsorted(self.time, edges * (1 + 1e-12), side="right")
        return replace(self, time=edges, detected=found.astype(float), grouped=True)

    def date(self, time: float) -> pd.Timestamp | None:
        """The calendar day in which `time` falls, if the data came with dates."""
        days = {"days": 1, "weeks": 7, "months": 365.25 / 12}.get(self.unit)
        if self.start is None or days is None or not time * days < 50_000:
            return None
        return self.start + pd.Timedelta(days=max(np.ceil(time * days) - 1, 0))

    def to_frame(self) -> pd.DataFrame:
        """The series as a table that `srgm.load` reads back."""
        if not self.grouped:
            times = np.append(self.time, self.end) if self.end > self.time[-1] else self.time
            return pd.DataFrame({"failure_time": times, "indicator": (np.arange(len(times)) < self.n) * 1})
        series = {name: getattr(self, name) for name in ("detected", "corrected", "effort")}
        columns = {f"cumulative_{name}": values for name, values in series.items() if values is not None}
        return pd.DataFrame({"time": self.time} | columns)

    def summary(self) -> str:
        shape = f"in {self.n:,} periods" if self.grouped else "as failure times"
        extra = f"; {self.corrected[-1]:,.0f} corrected" if self.corrected is not None else ""
        extra += f"; {self.effort[-1]:,.7g} {self.effort_unit} spent" if self.effort is not None else ""
        return f"{self.faults:,} faults {shape}, over {self.end:,.10g} {self.unit}{extra}"

    def __repr__(self) -> str:
        return f"<Dataset {self.name}: {self.summary()}>"
