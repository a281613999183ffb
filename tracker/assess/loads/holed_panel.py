"""The stress beside a hole in a box beam's panel, after Poliansky and Nesterov. Units are N, mm and MPa."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tracker.assess.strength.standard_laws import Floats
from tracker.domain.errors import InputError

GRAVITY = 9.80665  # and so the MPa in 1 kgf/mm², the unit of the source's constants
_STEP, _UNDER, _OVER = 8 * GRAVITY, 0.8 * GRAVITY, 0.3 * GRAVITY
_SUDDEN = 3.0303


@dataclass(frozen=True, slots=True)
class HoledPanel:
    """One place on the beam. `moment` is in N·mm per unit load factor, and `position` in m."""

    width: float
    thickness: float
    height: float
    moment: float
    strip: float
    sharing: float
    sudden: bool
    position: float | None = None

    def __post_init__(self) -> None:
        for name in ("width", "thickness", "height", "moment", "strip", "sharing"):
            if not 0 < getattr(self, name) < math.inf:
                raise InputError(f"The panel's {name} must be above zero.")

    @property
    def unit_stress(self) -> float:
        """σ₀ at a load factor of 1."""
        return self.moment / (self.height * self.width * self.thickness)

    def static_factor(self, hole: ArrayLike) -> Floats:
        """Never less than the net section needs: what is left of the width must carry the whole load."""
        size = np.asarray(hole, dtype=np.float64)
        net = self.width / np.maximum(self.width - size, 1e-9 * self.width)
        return np.maximum(1 + size / (self.sharing * self.strip), net)

    def dynamic_factor(self, hole: ArrayLike, load_factor: float) -> Floats:
        nominal = self.unit_stress * load_factor
        shock = self._reach(hole) * (0.9 + (_UNDER if nominal < _STEP else _OVER) / nominal)
        return np.maximum(1, 1 + (shock - 1) / self.static_factor(hole))

    def stress(self, hole: ArrayLike, load_factor: float) -> Floats:
        return self.unit_stress * load_factor * self.static_factor(hole) * self.dynamic_factor(hole, load_factor)

    def highest_stress(self, hole: ArrayLike, load_factor: float) -> Floats:
        """Up to `load_factor`. The formula's stress steps down at 8 kgf/mm²."""
        before_step = min(load_factor, (1 - 1e-12) * _STEP / self.unit_stress)
        return np.maximum(self.stress(hole, load_factor), self.stress(hole, before_step))

    def allowable(self, hole: ArrayLike, ultimate: ArrayLike) -> Floats:
        """The least load factor at which the stress reaches `ultimate`, and 0 where the hole cuts the panel."""
        strength, static, reach = np.asarray(ultimate, dtype=np.float64), self.static_factor(hole), self._reach(hole)
        slope = np.maximum(static - 1 + 0.9 * reach, 1e-100)
        under, over = (np.minimum(strength / static, (strength - reach * c) / slope) for c in (_UNDER, _OVER))
        nominal = np.maximum(np.where(under < _STEP, under, over), 0)
        return np.where(np.asarray(hole) < self.width, nominal / self.unit_stress, 0.0)

    def _reach(self, hole: ArrayLike) -> Floats:
        return np.asarray(hole, dtype=np.float64) * (_SUDDEN / self.width if self.sudden else 0.0)


def wing_moment(
    *, safety_factor: float, mass: float, lift_share: float, wing_mass_share: float, outboard_share: float, arm: float
) -> float:
    """N·mm per unit load factor, from a mass in kg and an arm in mm."""
    if min(safety_factor, mass, arm) <= 0:
        raise InputError("safety_factor, mass and arm must be above zero.")
    if not (0 <= wing_mass_share < min(1, lift_share) and 0 < outboard_share <= 1):
        raise InputError("The shares are fractions, such as 0.1, and lift_share must be above wing_mass_share.")
    return safety_factor * mass * GRAVITY * (lift_share - wing_mass_share) * outboard_share * arm
