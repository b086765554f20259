"""Simulated failure histories, always named as such."""

import numpy as np

from srgm import models
from srgm.data.dataset import Dataset


def simulate(
    model: str,
    params: dict[str, float],
    periods: int,
    *,
    seed: int = 0,
    dispersion: float = 1.0,
    grouped: bool = True,
) -> Dataset:
    """Poisson counts from the model, or negative binomial ones whose variance is `dispersion` times the mean."""
    declared, rng = models.get(model), np.random.default_rng(seed)

    def mean(t: np.ndarray) -> np.ndarray:
        return params[declared.scale] * declared.curves(t, params)["detected"]

    if not grouped:
        grid = np.linspace(0, periods, 20_001)
        expected = mean(grid)
        times = np.interp(np.sort(rng.uniform(0, expected[-1], rng.poisson(expected[-1]))), expected, grid)
        return Dataset("simulated", times, np.arange(1.0, len(times) + 1), float(periods), grouped=False, unit="weeks")
    time = np.arange(1.0, periods + 1)
    counts = noisy(np.diff(mean(time), prepend=0), dispersion, rng)
    return Dataset("simulated", time, np.cumsum(counts, dtype=float), float(periods), unit="weeks")


def noisy(means: np.ndarray, dispersion: float, rng: np.random.Generator) -> np.ndarray:
    return rng.poisson(means if dispersion == 1 else rng.gamma(means / (dispersion - 1), dispersion - 1))
