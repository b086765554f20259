"""The eighteen testing-effort functions: cumulative effort X(t), with a linear scale α."""

from collections.abc import Callable

import numpy as np
from scipy.special import expit

from srgm.models.exponentials import rise, softplus
from srgm.models.model import Model
from srgm.models.parameter import Array, Parameter, duration, odds, positive, rate, real, shape


def _effort(name: str, title: str, form: str, parameters: tuple[Parameter, ...], curve: Callable[..., Array]) -> Model:
    def quiet(t: Array, **values: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):  # infinities here give the right limits
            return curve(t, **values)

    assumes = "Cumulative testing effort."
    return Model(name, title, f"X(t) = {form}", "kumar2025", assumes, parameters, quiet, "alpha", ("effort",))


def _beta(power: float | str) -> Parameter:
    """The β of βt^power, where the power is a number or another parameter."""
    return positive(
        "beta", lambda span, v: span ** -(v[power] if isinstance(power, str) else power), (-3, 3), (-16, 16)
    )


def _kappa(t: Array, delta: Array, mu: Array, beta: Array, gamma: Array) -> Array:
    # Outside its support the distribution is 0 or 1.
    tail = np.exp(np.log1p(np.maximum(-beta * (t - mu) / delta, -1)) / beta)
    return np.exp(np.log1p(np.maximum(-gamma * tail, -1)) / gamma)


def _nonzero(name: str) -> Parameter:
    return Parameter(name, "any", lambda z: np.sinh(z) + 1e-12, (-1.2, 1.2), (-4, 4))


_DELTA, _M, _RATE = shape("delta", 3), shape("m", 8), rate("beta", (-2, 3))
_GROWTH = rate("delta", (-3, 2))
_MODIFIED = positive("beta", lambda span, v: span ** -v["m"] * np.exp(-v["delta"] * span), (-3, 3), (-16, 16))

EFFORTS = {
    effort.name: effort
    for effort in (
        _effort(
            "exponential",
            "Exponential",
            r"\alpha(1 - e^{-\beta t})",
            (_RATE,),
            lambda t, beta: rise(beta * t),
        ),
        _effort(
            "rayleigh",
            "Rayleigh",
            r"\alpha(1 - e^{-\beta t^2})",
            (_beta(2),),
            lambda t, beta: rise(beta * t * t),
        ),
        _effort(
            "weibull",
            "Weibull",
            r"\alpha(1 - e^{-\beta t^\delta})",
            (_DELTA, _beta("delta")),
            lambda t, delta, beta: rise(beta * t**delta),
        ),
        _effort(
            "generalised-exponential",
            "Generalised exponential",
            r"\alpha(1 - e^{-\beta t})^m",
            (_RATE, _M),
            lambda t, beta, m: rise(beta * t) ** m,
        ),
        _effort(
            "burr-xii",
            "Burr XII",
            r"\alpha\left(1 - (1 + (\beta t)^\delta)^{-m}\right)",
            (_DELTA, _RATE, shape("m", 16)),
            lambda t, delta, beta, m: rise(m * np.log1p((beta * t) ** delta)),
        ),
        _effort(
            "burr-x",
            "Burr X",
            r"\alpha(1 - e^{-\beta t^2})^m",
            (_beta(2), _M),
            lambda t, beta, m: rise(beta * t * t) ** m,
        ),
        _effort(
            "burr-iii",
            "Burr III",
            r"\alpha\left(1 + (\beta t)^{-\delta}\right)^{-m}",
            (shape("delta", 7), _RATE, _M),
            lambda t, delta, beta, m: np.exp(-m * softplus(-delta * np.log(beta * t))),
        ),
        _effort(
            "exponentiated-weibull",
            "Exponentiated Weibull",
            r"\alpha(1 - e^{-\beta t^\delta})^m",
            (_DELTA, _beta("delta"), _M),
            lambda t, delta, beta, m: rise(beta * t**delta) ** m,
        ),
        _effort(
            "extreme-value",
            "Extreme value",
            r"\alpha(1 - e^{-\beta e^{\delta t}})",
            (rate("delta", (-1, 3)), positive("beta", lambda span, v: np.exp(-v["delta"] * span), (-3, 3))),
            lambda t, delta, beta: rise(beta * np.exp(delta * t)),
        ),
        _effort(
            "new-modified-weibull",
            "New modified Weibull",
            r"\alpha(1 - e^{-\beta t^m e^{\delta t}})",
            (shape("m", 3), _GROWTH, _MODIFIED),
            lambda t, m, delta, beta: rise(beta * t**m * np.exp(delta * t)),
        ),
        _effort(
            "generalised-modified-weibull",
            "Generalised modified Weibull",
            r"\alpha(1 - e^{-\beta t^m e^{\delta t}})^\theta",
            (shape("m", 3), _GROWTH, _MODIFIED, shape("theta", 8)),
            lambda t, m, delta, beta, theta: rise(beta * t**m * np.exp(delta * t)) ** theta,
        ),
        _effort(
            "logistic",
            "Logistic",
            r"\alpha / (1 + A e^{-\beta t})",
            (_RATE, odds("A")),
            lambda t, beta, A: 1 / (1 + A * np.exp(-beta * t)),
        ),
        _effort(
            "generalised-logistic",
            "Generalised logistic",
            r"\alpha / (1 + A e^{-\beta t^k})",
            (shape("k", 3), _beta("k"), odds("A")),
            lambda t, k, beta, A: 1 / (1 + A * np.exp(-beta * t**k)),
        ),
        _effort(
            "logistic-exponential",
            "Logistic exponential",
            r"\alpha\,\frac{(e^{\beta t} - 1)^m}{1 + (e^{\beta t} - 1)^m}",
            (_RATE, _M),
            lambda t, beta, m: expit(m * (beta * t + np.log(rise(beta * t)))),
        ),
        _effort(
            "log-logistic",
            "Log-logistic",
            r"\alpha\,\frac{(\beta t)^\delta}{1 + (\beta t)^\delta}",
            (_DELTA, _RATE),
            lambda t, delta, beta: expit(delta * np.log(beta * t)),
        ),
        _effort(
            "s-shaped",
            "S-shaped",
            r"\alpha\,\frac{1 - e^{-\beta t}}{1 + \varphi e^{-\beta t}}",
            (_RATE, odds("phi")),
            lambda t, beta, phi: rise(beta * t) / (1 + phi * np.exp(-beta * t)),
        ),
        _effort(
            "kappa",
            "Four-parameter kappa",
            r"\alpha\left(1 - \gamma\left(1 - \beta\,\frac{t - \mu}{\delta}\right)^{1/\beta}\right)^{1/\gamma}",
            (
                duration("delta", (-3, 1)),
                real("mu", lambda span, v: span, (-0.5, 1)),
                _nonzero("beta"),
                _nonzero("gamma"),
            ),
            _kappa,
        ),
        _effort("power", "Power law", r"\alpha t^\beta", (shape("beta", 3),), lambda t, beta: t**beta),
    )
}
