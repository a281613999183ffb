"""The probability that a stress exceeds a strength, for any two laws.

Their normal scores are turned into two independent ones: `along`, which raises both, and `across`, which raises the
stress and lowers the strength. The margin falls steadily with `across`, so Q = ∫ φ(along) Φ(−root) d along. Unlike the
usual integral over the stress, this stays smooth however much narrower one law is than the other.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from tracker.assess.strength.distributions import Distribution
from tracker.assess.strength.standard_laws import NORMAL, Floats

_FAR = 38.5  # a normal tail beyond this is too small for a float


@dataclass(frozen=True, slots=True)
class Side:
    """A law with other parameters put in: a column of them, a row for each case."""

    law: Distribution
    location: Floats
    scale: Floats

    @classmethod
    def of(cls, law: Distribution) -> "Side":
        return cls(law, np.array([[law.location]]), np.array([[law.scale]]))

    def row(self, rows: int | list[int]) -> "Side":
        chosen = np.atleast_1d(rows)
        return self if len(self.scale) == 1 else Side(self.law, self.location[chosen], self.scale[chosen])

    @property
    def only(self) -> Distribution:
        """The law of its one case."""
        return replace(self.law, location=float(self.location[0, 0]), scale=float(self.scale[0, 0]))

    def from_normal(self, u: Floats) -> Floats:
        return self.law.unfolded(self.location + self.scale * self.law.standard.from_normal(u))


def is_closed_form(strength: Distribution, stress: Distribution) -> bool:
    return "constant" in (strength.law, stress.law) or strength.law == stress.law == "normal"


def failure(strength: Side, stress: Side, correlation: float) -> float:
    """Q for one case, by Gauss's rule on panels that are halved wherever the root moves fast."""
    if is_closed_form(strength.law, stress.law):
        return float(_closed_form(strength, stress, correlation)[0])
    edges: Floats = np.concatenate([np.arange(-38, -9), np.linspace(-9, 9, 181), np.arange(10, 39)])
    roots = _root(strength, stress, correlation, edges, 20)[0]
    for _ in range(30):
        steep = np.flatnonzero(np.abs(np.diff(np.clip(roots, -12, 12))) > 1)
        if not len(steep):
            break
        middles: Floats = (edges[steep] + edges[steep + 1]) / 2
        edges = np.insert(edges, steep + 1, middles)
        roots = np.insert(roots, steep + 1, _root(strength, stress, correlation, middles, 20)[0])
    nodes, weights = np.polynomial.legendre.leggauss(6)
    half = np.diff(edges)[:, None] / 2
    along: Floats = (edges[:-1, None] + half * (1 + nodes)).ravel()
    integrand = NORMAL.pdf(along) * ndtr(-_root(strength, stress, correlation, along, 44)[0])
    return min(float(integrand @ (half * weights).ravel()), 1.0)


def rough_failures(strength: Side, stress: Side, correlation: float) -> Floats:
    """Q for many cases, to about 0.5%, which is enough to put them in order."""
    if is_closed_form(strength.law, stress.law):
        return _closed_form(strength, stress, correlation)
    step = max(0.9 * math.sqrt((1 - correlation) / (1 + max(correlation, 0))), 0.05) if correlation > 0 else 0.9
    total = np.zeros(max(len(strength.scale), len(stress.scale)))
    for along in np.arange(-8.1, 8.2, step)[:, None]:
        total += (NORMAL.pdf(along) * ndtr(-_root(strength, stress, correlation, along, 17)))[:, 0]
    return total * step


def _closed_form(strength: Side, stress: Side, correlation: float) -> Floats:
    if stress.law.law == "constant":
        return strength.law.standard.cdf(_reduced(strength, stress.law.location))
    if strength.law.law == "constant":
        return stress.law.standard.sf(_reduced(stress, strength.law.location))
    variance = (strength.scale - stress.scale) ** 2 + 2 * (1 - correlation) * strength.scale * stress.scale
    return NORMAL.sf((strength.location - stress.location) / np.sqrt(variance))[:, 0]


def _reduced(side: Side, value: float) -> Floats:
    return ((side.law.folded(value) - side.location) / side.scale)[:, 0]


def _root(strength: Side, stress: Side, correlation: float, along: Floats, halvings: int) -> Floats:
    shared, apart = math.sqrt((1 + correlation) / 2) * along, math.sqrt((1 - correlation) / 2)
    across, step = np.zeros((max(len(strength.scale), len(stress.scale)), len(along))), _FAR
    for _ in range(halvings):
        step /= 2
        fails = strength.from_normal(shared - apart * across) < stress.from_normal(shared + apart * across)
        across += np.where(fails, -step, step)
    return across
