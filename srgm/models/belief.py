"""The belief model: dS = k(t)(N − S)dt + σ(t)dC, an uncertain differential equation.

Its outputs are belief degrees in the sense of Liu's uncertainty theory, not probabilities.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, exprel, logit

from srgm.models.classic import ZHAO
from srgm.models.exponentials import rise, split
from srgm.models.parameter import Array

SLOPE = np.pi / np.sqrt(3)


def _moments(time: Array, found: Array, N: float, k1: float, k2: float, tau: float, **_: float) -> dict[str, float]:
    """σ₁ and σ₂ from the steps between observations (Eqs. 24 and 25), each over its own segment."""
    time, found = np.append(0, time), np.append(0, found)
    widths, late = np.diff(time), time[1:] > tau
    surprise = np.diff(found) - np.where(late, k2, k1) * (N - found[:-1]) * widths

    def sigma(segment: Array) -> float:
        # A segment with no step of its own borrows the whole history.
        chosen = segment if widths[segment].any() else slice(None)
        return float(np.sqrt(np.sum(surprise[chosen] ** 2) / np.sum(widths[chosen] ** 2)))

    return {"sigma1": sigma(~late), "sigma2": sigma(late)}


@dataclass(frozen=True)
class Belief:
    """The distribution of the count S(t), a normal uncertain variable at each time."""

    N: float
    k1: float
    k2: float
    tau: float
    sigma1: float
    sigma2: float

    def mean(self, t: Array) -> Array:
        before, after = split(t, self.tau)
        return self.N * rise(self.k1 * before + self.k2 * after)

    def deviation(self, t: Array) -> Array:
        before, after = split(t, self.tau)
        carried = self.sigma1 * before * exprel(-self.k1 * before) * np.exp(-self.k2 * after)
        return carried + self.sigma2 * after * exprel(-self.k2 * after)

    def path(self, t: Array, alpha: Array) -> Array:
        """The α-path, which is also the inverse of the distribution."""
        return self.mean(t) + self.deviation(t) * logit(alpha) / SLOPE

    def distribution(self, t: Array, count: Array) -> Array:
        """Φ_t(x): the belief degree that at most `count` faults are found by t."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return expit(np.nan_to_num(SLOPE * (count - self.mean(t)) / self.deviation(t)))

    def reliability(self, t: Array, share: float) -> Array:
        """The belief degree that `share` of the N faults is found by t (Eq. 19)."""
        return 1 - self.distribution(t, share * self.N)

    def envelope(self, time: Array, found: Array) -> tuple[float, float]:
        """The narrowest pair of α-paths that holds every observation."""
        degrees = self.distribution(time, found)
        return float(degrees.min()), float(degrees.max())

    def as_printed(self) -> "Belief":
        """What Eq. 15 makes of these rates: after τ, its k₂ adds to k₁."""
        return replace(self, k2=self.k1 + self.k2)


BELIEF = replace(
    ZHAO,
    name="belief",
    title="Belief",
    equation=r"dS = k(t)(N - S)\,dt + \sigma(t)\,dC_t,\quad k = \frac{b}{1 - \alpha}",
    source="belief2025",
    assumes="The count follows an uncertain differential equation whose k and σ change at an observation τ. "
    "Its expected value is Zhao's curve; σ₁ and σ₂ are estimated afterwards, by moments.",
    scale="N",
    stepwise=True,
    from_paper=lambda b1, b2, alpha1, alpha2, **rest: {
        "k1": b1 / (1 - alpha1),
        "k2": b2 / (1 - alpha2),
        **rest,
    },
    second_step=_moments,
)

MODELS = (BELIEF,)
