"""The other ways to fit the same models."""

import warnings
from typing import Any

import numpy as np
from scipy.optimize import curve_fit, differential_evolution

from srgm.data.dataset import Dataset
from srgm.fitting.objectives import LeastSquares
from srgm.fitting.result import Fit
from srgm.fitting.space import Space

PYSRAT_MODELS = {
    "goel-okumoto": "Exponential",
    "gamma": "Gamma",
    "pareto": "Pareto2",
    "truncated-normal": "TruncatedNormal",
    "log-normal": "LogNormal",
    "truncated-logistic": "TruncatedLogistic",
    "log-logistic": "LogLogistic",
    "truncated-extreme-max": "TruncatedExtremeValueMax",
    "log-extreme-max": "LogExtremeValueMax",
    "truncated-extreme-min": "TruncatedExtremeValueMin",
    "weibull": "LogExtremeValueMin",
}


def pysrat_data(data: Dataset) -> Any:
    from pysrat.data.nhpp import NHPPData

    if data.grouped:
        return NHPPData.from_intervals(intervals=data.widths, counts=data.counts.astype(int))
    gaps = np.append(data.widths, data.end - data.time[-1])
    return NHPPData.from_intervals(intervals=gaps, counts=[0] * len(gaps), on_boundary=[1] * data.n + [0])


def pysrat_loglik(model: str, data: Any) -> float:
    from pysrat.nhpp import models

    with warnings.catch_warnings(action="ignore"):
        return float(getattr(models, PYSRAT_MODELS[model] + "NHPP")().fit(data).llf_)


def evolution_sse(fit: Fit) -> float:
    """SciPy's defaults on our objective: the same coordinates, bounds and closed-form scale."""
    objective = LeastSquares(fit.bound, fit.data)
    space = Space(fit.bound, fit.data)

    def cost(point: np.ndarray) -> float:
        return float(objective(space.allowed(point[None]) if space.stepwise else point[None])[0])

    with warnings.catch_warnings(action="ignore"):
        return 2 * differential_evolution(cost, list(zip(space.lower, space.upper, strict=True)), rng=0).fun


def plain_start_sse(fit: Fit) -> float:
    """curve_fit from the faults found, every rate 1/T, every shape 1 and a change point half way."""
    model, data = fit.bound, fit.data
    middle = np.array([[0.5 if name == "tau" else 0.0 for name in model.names]])
    start = {name: value.item() for name, value in model.decode(middle, data.end).items()}
    domains = {"any": (-np.inf, np.inf), "0 to 1": (0, 1), "within the data": (data.time[0], data.time[-2])}
    observed = np.concatenate([getattr(data, name) for name in model.series])

    def curve(t: np.ndarray, scale: float, *numbers: float) -> np.ndarray:
        values = dict(zip(model.names, numbers, strict=True))
        if model.stepwise and "tau" in values:
            values["tau"] = data.time[np.searchsorted(data.time, values["tau"], side="right") - 1]
        if "c" in values and model.parameters[model.names.index("c")].domain == "0 to b":
            values["c"] = min(values["c"], values["b"])
        curves = model.curves(data.time, values)
        return scale * np.concatenate([curves[name] for name in model.series])

    bounds = np.array([(0, np.inf), *(domains.get(p.domain, (0, np.inf)) for p in model.parameters)]).T
    with warnings.catch_warnings(action="ignore"):
        try:
            best, _ = curve_fit(
                curve, np.arange(len(observed)), observed, [data.faults, *start.values()], bounds=bounds
            )
        except (RuntimeError, ValueError):
            return np.inf
        return float(np.nan_to_num(np.sum((curve(observed, *best) - observed) ** 2), nan=np.inf))
