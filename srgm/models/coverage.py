"""Faults found as testing effort W buys delayed S-shaped coverage."""

from dataclasses import replace

import numpy as np

from srgm.models.efforts import EFFORTS
from srgm.models.exponentials import rise, split
from srgm.models.model import MEASURED, Model
from srgm.models.parameter import TAU, Array, Parameter, odds, positive, rate


def _uncovered(x: Array, beta: Array) -> Array:
    """−ln(1 − c) at x = bW, where c = (1 − (1 + x)e^(−x))/(1 + βe^(−x))."""
    near = np.minimum(x, 500)
    grown = np.where(near < 1e-3, near**2 * (1 / 2 + near * (1 / 6 + near / 24)), np.expm1(near) - near)
    return np.where(x < 500, np.log1p(grown / (1 + x + beta)), x - np.log(1 + x + beta))


def _steady(w: Array, b: Array, beta: Array, phi: Array) -> Array:
    return rise(phi * _uncovered(b * w, beta))


def _changing(w: Array, b1: Array, b2: Array, beta: Array, phi: Array, tau: Array) -> Array:
    before, after = split(w, tau)
    later = _uncovered(b2 * (tau + after), beta) - _uncovered(b2 * tau, beta)
    return rise(phi * (_uncovered(b1 * before, beta) + later))


def _exponent(b: str) -> Parameter:
    """φ, sized so that the limit b → ∞ with bφ fixed lies along one coordinate."""
    return positive("phi", lambda span, v: 1 / _uncovered(v[b] * span, v["beta"]), (-3, 3), (-16, 12))


_COVERAGE = r"c(W) = \frac{1 - (1 + bW)e^{-bW}}{1 + \beta e^{-bW}}"

STEADY = Model(
    "coverage-effort-steady",
    "Coverage and effort, no change point",
    r"m = a\left(1 - (1 - c(W))^\phi\right),\quad " + _COVERAGE,
    "coverage",
    "SRGM 1, on a Weibull curve W fitted first to the measured effort. SRGM 2 is the same family of curves.",
    (rate("b", (-1, 8)), odds("beta"), _exponent("b")),
    _steady,
    effort=EFFORTS["weibull"],
    from_paper=lambda a, phi, alpha=0.0, **rest: {"a": a / (1 - alpha), "phi": phi * (1 - alpha), **rest},
)

CHANGING = replace(
    STEADY,
    name="coverage-effort",
    title="Coverage and effort",
    equation=r"\frac{dm}{dW} = \phi\,\frac{c'(W)}{1 - c(W)}(a - m),\quad " + _COVERAGE,
    assumes="SRGM 3: b is b₁ up to τ and b₂ after, on a Weibull curve W fitted first to the measured effort.",
    parameters=(
        rate("b1", (-1, 8)),
        positive("b2", lambda span, v: v["b1"], (-2, 2), (-16, 16)),
        odds("beta"),
        _exponent("b1"),
        TAU,
    ),
    curve=_changing,
)

MODELS = (
    CHANGING,
    STEADY,
    replace(
        CHANGING,
        name="coverage-effort-measured",
        title="Coverage and measured effort",
        assumes="SRGM 3, on the effort as measured.",
        effort=MEASURED,
    ),
)
