"""Sums of exponentials, written to stay accurate at equal, tiny and huge rates."""

import numpy as np
from scipy.special import gammainc

from srgm.models.parameter import Array


def rise(x: Array) -> Array:
    """1 − e^(−x)."""
    return -np.expm1(-x)


def ramp(x: Array) -> Array:
    """x − 1 + e^(−x), the integral of `rise`."""
    return np.where(x < 1e-3, x * x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x / 120))), x + np.expm1(-x))


def delayed_rise(x: Array) -> Array:
    """1 − (1 + x)e^(−x)."""
    return gammainc(2, x)


def softplus(x: Array) -> Array:
    """ln(1 + e^x)."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def two_stages(first: Array, second: Array, t: Array) -> tuple[Array, Array]:
    """Of items that pass two exponential stages in turn: the share in the second at t, and the share done."""
    slow, fast = np.minimum(first, second), np.maximum(first, second)
    gap = np.maximum(fast - slow, 1e-100)
    decay = -slow * t
    fallen = np.expm1(decay)
    overlap = (1 + fallen) * np.expm1(-gap * t) * (-1 / gap)
    done = -slow * overlap - fallen
    early = (t < 1e-4 / fast) & (t > 0)
    if early.any():  # the difference above has lost its digits
        done, x, y = np.array(done), np.asarray(fast * t)[early], -np.asarray(decay)[early]
        done[early] = x * y / 2 * (1 - (x + y) / 3 + (x * x + x * y + y * y) / 12)
    return first * overlap, done


def split(t: Array, tau: Array) -> tuple[Array, Array]:
    """Time spent before and after a change point."""
    before = np.minimum(t, tau)
    return before, t - before
