"""How far the counts stray from a fitted curve."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from srgm.fitting.result import Fit

LEAST_EXPECTED = 3.0


@dataclass(frozen=True)
class Goodness:
    """Pearson's test, on periods merged until each expects a few faults."""

    ends: np.ndarray
    residuals: np.ndarray
    freedom: int

    @property
    def statistic(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def p_value(self) -> float:
        return float(chdtrc(self.freedom, self.statistic)) if self.freedom > 0 else np.nan

    @property
    def dispersion(self) -> float:
        """Variance over mean; never taken to be below the Poisson value of 1."""
        return max(1.0, self.statistic / self.freedom) if self.freedom > 0 else 1.0


def goodness(fit: Fit) -> Goodness:
    periods = fit.data.binned(40)
    expected, cuts, last = fit.predict(periods.time), [], 0.0
    for i, value in enumerate(expected):
        if value - last >= LEAST_EXPECTED and expected[-1] - value >= LEAST_EXPECTED:
            cuts.append(i)
            last = value
    cuts.append(periods.n - 1)
    means, counts = (np.diff(values[cuts], prepend=0) for values in (expected, periods.detected))
    return Goodness(periods.time[cuts], (counts - means) / np.sqrt(means), len(cuts) - fit.size)
