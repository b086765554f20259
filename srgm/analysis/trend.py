"""Whether failures are thinning out."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtr

from srgm.analysis.goodness import goodness
from srgm.data.dataset import Dataset
from srgm.fitting.estimate import estimate

WHOLE, RECENT = ndtri(0.025), ndtri(0.01)  # the later windows are extra chances, so they must do better


def laplace(data: Dataset, since: float = 0.0) -> float:
    """The Laplace factor: standard normal at a constant Poisson rate, and negative under growth."""
    if data.grouped:
        late = data.time - data.widths >= since - 1e-9 * data.end
        widths, counts = data.widths[late], data.counts[late]
        if late.sum() < 2 or not counts.any():
            return 0.0
        middles = data.time[late] - widths / 2
        centred = middles - np.average(middles, weights=widths)
        return float(counts @ centred / np.sqrt(counts.sum() * np.average(centred**2, weights=widths)))
    times = data.time[data.time >= since] - since
    if len(times) and data.end == data.time[-1]:
        times = times[:-1]  # a record that stops at a failure fixes that failure's time
    span = data.end - since
    return float((times.mean() / span - 0.5) * np.sqrt(12 * len(times))) if len(times) and span else 0.0


def _periods(data: Dataset) -> Dataset:
    return data.binned(30 if data.grouped else int(np.clip(data.n // 3, 4, 30)))


def roughness(data: Dataset) -> float:
    """How much more counts vary than Poisson ones, from each period's surprise given its neighbours."""
    periods = _periods(data)
    if periods.n < 4:
        return 1.0
    rates, widths = periods.counts / periods.widths, periods.widths
    bends = rates[:-2] - 2 * rates[1:-1] + rates[2:]
    poisson = rates / widths
    expected = np.sum(poisson[:-2] + 4 * poisson[1:-1] + poisson[2:])
    if bends @ bends <= expected:
        return 1.0
    # A steep, smooth fall bends too, but an exponential curve explains it. Both estimates are
    # noisy, so that curve's takes over only where the two plainly disagree.
    return min(float(bends @ bends / expected), 2 * goodness(estimate("goel-okumoto", periods, "mle")).dispersion)


@dataclass(frozen=True)
class Trend:
    """Laplace factors, scaled down for the roughness of the counts."""

    whole: float
    last_three_quarters: float
    last_half: float
    last_third: float
    roughness: float

    @property
    def growing(self) -> bool:
        recent = min(self.last_three_quarters, self.last_half, self.last_third)
        return bool((self.whole < WHOLE or recent < RECENT) and not self.relapsing)

    @property
    def relapsing(self) -> bool:
        return bool(min(self.last_half, self.last_third) > -RECENT)


def trend(data: Dataset) -> Trend:
    rough = roughness(data)
    factors = np.array([laplace(data, start * data.end) for start in (0, 1 / 4, 1 / 2, 2 / 3)]) / np.sqrt(rough)
    if rough > 2:  # so large an estimated variance makes the factors Student's, so turn them back into z-scores
        factors = -np.sign(factors) * ndtri(stdtr(max(_periods(data).n - 2, 5), -np.abs(factors)))
    whole, most, half, third = factors
    return Trend(whole, most, half, third, rough)


def history(data: Dataset) -> pd.DataFrame:
    """The Laplace factor and the running average as they stood at each time."""
    times = np.unique(data.time[np.linspace(0, data.n - 1, min(data.n, 150)).astype(int)])
    pasts = [data.until(time) for time in times if time > 0]
    rows = {
        past.end: {
            "laplace": laplace(past),
            "average": past.faults / past.end if data.grouped else past.end / past.faults,
        }
        for past in pasts
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def observed_rate(data: Dataset, step: float, series: str = "detected") -> pd.Series:
    """(y(t + δt) − y(t))/δt: what two of the papers plot to choose a change point by eye."""
    time, values = np.append(0, data.time), np.append(0, getattr(data, series))
    starts = time[time + step <= data.end * (1 + 1e-9)]
    return pd.Series((np.interp(starts + step, time, values) - np.interp(starts, time, values)) / step, starts)
