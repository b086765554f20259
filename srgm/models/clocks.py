"""Running a model on testing effort in place of time."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from srgm.errors import InputError
from srgm.models.model import MEASURED, Curves, Model
from srgm.models.parameter import TAU, Array, Parameter, Values

PREFIX = "effort_"


def with_effort(model: Model, effort: Model | str) -> Model:
    """The model on MEASURED effort, or on an effort function that is first fitted to it."""
    if model.effort is not None or any(name.startswith(PREFIX) for name in model.names):
        raise InputError(f"The model {model.name} has its own effort curve. Leave the effort curve out.")
    name, title = (MEASURED, MEASURED) if isinstance(effort, str) else (effort.name, effort.title)
    return replace(model, name=f"{model.name}-on-{name}-effort", title=f"{model.title}, {title} effort", effort=effort)


def clocked(values: Values, clock: Callable[[Array], Array]) -> dict[str, Array]:
    """The values, with any change point moved from calendar time onto the clock."""
    return {**values, "tau": clock(values["tau"])} if "tau" in values else dict(values)


def on_clock(model: Model, clock: Callable[[Array, Values], Array], parameters: tuple[Parameter, ...] = ()) -> Model:
    """The model as a function of time, where its own time is `clock(t, values)`. τ stays in calendar time."""

    def curve(t: Array, **values: Array) -> Curves:
        return model.curves(clock(t, values), clocked(values, lambda tau: clock(tau, values)))

    def resized(parameter: Parameter) -> Parameter:
        return TAU if parameter.name == "tau" else parameter.seeing(lambda span, v: (clock(span, v), v))

    return replace(
        model,
        parameters=parameters + tuple(resized(parameter) for parameter in model.parameters),
        curve=curve,
        limit=lambda **values: model.limit(**model.own(values)),
        log_slope=None,
        effort=None,
    )


def spent(effort: Model, t: Array, values: Values) -> Array:
    """Effort since time 0, for a scale of 1. Some effort functions do not start at 0."""
    return effort.curves(t, values)["effort"] - effort.curves(0.0 * t, values)["effort"]


def all_at_once(model: Model, effort: Model, **words: Any) -> Model:
    """The model on an effort function that is estimated from the fault counts alone.

    Counts cannot tell total effort from the rates that multiply it, so the effort's scale is 1.
    """

    def plain(values: Values) -> dict[str, Array]:
        return {name.removeprefix(PREFIX): value for name, value in values.items() if name.startswith(PREFIX)}

    parameters = tuple(
        replace(p.seeing(lambda span, values: (span, plain(values))), name=PREFIX + p.name) for p in effort.parameters
    )
    return replace(on_clock(model, lambda t, values: spent(effort, t, plain(values)), parameters), **words)
