"""Particle swarm optimisation, as Algorithm 1 of Kumar et al. (2025) gives it."""

import numpy as np

from srgm.fitting.objectives import Objective
from srgm.fitting.refine import Points, refine
from srgm.fitting.space import Space

# The paper names these settings and gives no values. Ours are the usual constriction settings.
PARTICLES, ITERATIONS = 40, 300
INERTIA, COGNITIVE, SOCIAL = 0.7298, 1.49618, 1.49618


def swarm(objective: Objective, seed: int) -> Points:
    """The swarm moves in the default search's coordinates, so only the algorithm differs."""
    rng = np.random.default_rng(seed)
    space = Space(objective.model, objective.data)
    position, heading = rng.uniform(space.usual[0], space.usual[1], (2, PARTICLES, space.size))
    velocity = (heading - position) / 2
    personal, personal_cost = position, objective(space.allowed(position))
    for _ in range(ITERATIONS):
        leader = personal[personal_cost.argmin()]
        r1, r2 = rng.random((2, *position.shape))
        velocity = INERTIA * velocity + COGNITIVE * r1 * (personal - position) + SOCIAL * r2 * (leader - position)
        position = np.clip(position + velocity, space.lower, space.upper)
        cost = objective(space.allowed(position))
        personal = np.where((cost < personal_cost)[:, None], position, personal)
        personal_cost = np.minimum(cost, personal_cost)
    best = space.allowed(personal[[personal_cost.argmin()]])
    with np.errstate(all="ignore"):
        # No step is taken from the swarm's answer; a trial only tells whether it had reached an optimum.
        here, onward = (refine(objective, best, *space.bounds(best), steps) for steps in (0, 10))
    return here._replace(settled=here.cost - onward.cost < 1e-6 * objective.unit(here.cost))
