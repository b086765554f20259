"""The one error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The data or an option cannot be used. The message names the cause and a remedy."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """An error for a name that does not exist, with the nearest one that does."""
    names = list(known)
    nearest = get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
    return InputError(f"Unknown {kind} '{name}'.{hint} Choose from: {', '.join(names)}.")


def require_between(name: str, value: object, low: float, high: float, *, closed: bool = False) -> float:
    """The value as a float, if it lies above `low` (or on it, when closed) and below `high`."""
    try:
        number = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        number = float("nan")
    if isinstance(value, bool) or not (low < number < high or (closed and number == low)):
        limits = f"{'at least' if closed else 'above'} {low:g}"
        limits += f" and below {high:g}" if high < float("inf") else ""
        raise InputError(f"{name} must be a number {limits}, not {value}.")
    return number
