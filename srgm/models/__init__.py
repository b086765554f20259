"""The registry. A model listed in its module's MODELS appears in every list, page and shared test."""

from srgm.errors import unknown
from srgm.models import belief, burr, classic, coverage, delays, dependency, distributions, queued
from srgm.models.clocks import with_effort
from srgm.models.efforts import EFFORTS
from srgm.models.model import MEASURED, Model

FAMILIES = {
    "Classic models": classic.MODELS,
    "Distribution models": distributions.MODELS,
    "Correction delays": delays.MODELS,
    "Queued correction": queued.MODELS,
    "Fault dependency": dependency.MODELS,
    "Burr X effort": burr.MODELS,
    "Belief reliability": belief.MODELS,
    "Coverage and effort": coverage.MODELS,
}
MODELS = {model.name: model for family in FAMILIES.values() for model in family}
ALIASES = {"exponential": "goel-okumoto", "log-extreme-min": "weibull"}


def get(model: str | Model, *, delay: str | None = None, effort: str | None = None) -> Model:
    """A model by name, with a correction delay and an effort curve added if they are named."""
    if not isinstance(model, Model):
        name = str(model).lower()
        if ALIASES.get(name, name) not in MODELS:
            raise unknown("model", model, [*MODELS, *ALIASES])
        model = MODELS[ALIASES.get(name, name)]
    if delay is not None:
        if delay not in delays.DELAYS:
            raise unknown("delay", delay, delays.DELAYS)
        model = delays.with_delay(model, delays.DELAYS[delay])
    if effort is not None:
        if effort not in (MEASURED, *EFFORTS):
            raise unknown("effort curve", effort, [MEASURED, *EFFORTS])
        model = with_effort(model, EFFORTS.get(effort, MEASURED))
    return model
