"""A panel's response over a quarter of it, which is symmetric: some modes in full, and the rest as if static."""

import numpy as np
from numpy.typing import NDArray

from tracker.assess.vibration import modal
from tracker.assess.vibration.life import Endurance, Moments, fatigue_life
from tracker.assess.vibration.modal import MPA, Base, PointResponse, Pressure
from tracker.assess.vibration.plate import PlateModes
from tracker.assess.vibration.spectrum import Floats
from tracker.domain.errors import InputError

SIDE = 31  # points along each side of the quarter that is searched
_CLOSER = 9  # and then along each side of the cells round the worst of them
_AT_ONCE = 2**21  # values


class PanelResponse:
    """`points` has the grid, which ends at the centre, and then those round its worst."""

    def __init__(
        self,
        modes: PlateModes,
        summed: NDArray[np.bool_],
        load: Base | Pressure,
        damping: float,
        endurance: Endurance | None,
    ) -> None:
        self.modes, self.summed, self.load, self.damping, self.endurance = modes, summed, load, damping, endurance
        self._along, self._across = along, across = modes.acceptances(load)
        own = np.outer(along.diagonal(), across.diagonal()).ravel()
        self._moving = moving = summed & (
            own > 1e-12 * own.max() / (modes.m * modes.n) ** 2
        )  # the load misses the rest
        self._flexibility = np.where(summed, 0, 1 / (2 * np.pi * modes.frequencies) ** 2)
        m, n, self._frequencies = modes.m[moving] - 1, modes.n[moving] - 1, modes.frequencies[moving]
        self._forces = along[np.ix_(m, m)] * across[np.ix_(n, n)]
        self._dynamic = modal.modal_moments(self._frequencies, damping, load.spectrum, self._forces)
        self._static = modal.static_moments(self._frequencies, damping, load.spectrum)
        self._search()

    def _search(self) -> None:
        half = np.array(self.modes.panel.size) / 2
        self.points = np.indices((SIDE, SIDE)).reshape(2, -1).T * half / (SIDE - 1)
        self.centre, self.moments = SIDE**2 - 1, self._intensity(self.points)
        if not self.moments[0].max() > 0:
            raise InputError("The stress is too small to compute with. Check the spectrum's units.")
        offsets = np.indices((_CLOSER, _CLOSER)).reshape(2, -1).T / (_CLOSER // 2) - 1
        closer = np.clip(self.points[self._worst()] + offsets * half / (SIDE - 1), 0, half)
        self.points, self.moments = np.vstack([self.points, closer]), np.hstack([self.moments, self._intensity(closer)])
        self.stress, self.worst = np.sqrt(self.moments[0]), self._worst()
        self.lives = fatigue_life(Moments(*self.moments), self.endurance) if self.endurance else None
        self.deflection = np.sqrt(self._moments(self.modes.deflections(self.points[: SIDE**2]))[0])
        self.centre_bending = float(np.sqrt(self._intensity(self.points[[self.centre]], twist=False)[0, 0]))

    def _worst(self) -> int:
        if self.endurance is None:
            return int(self.moments[0].argmax())
        # Where the stress is only rounding error, its rate of cycles means nothing.
        stressed = self.moments[0] > 1e-12 * self.moments[0].max()
        return int(np.where(stressed, fatigue_life(Moments(*self.moments), self.endurance), np.inf).argmin())

    @property
    def life(self) -> float | None:
        return None if self.lives is None else float(self.lives[self.worst])

    def at_the_worst(self) -> PointResponse:
        stresses = self.modes.stresses(self.points[[self.worst]])
        static, shared = zip(*(self._rest(part / MPA) for part in modal.intensity_parts(stresses)), strict=True)
        rest = float(np.sum(static)), np.sum(shared, axis=0)[0]
        return PointResponse(self._frequencies, self.damping, self._forces, stresses[0, self._moving], *rest)

    def _intensity(self, points: Floats, *, twist: bool = True) -> Floats:
        """Its moments in MPa, shaped (4, points)."""
        found = []
        for some in np.array_split(points, 1 + len(points) * len(self.summed) // _AT_ONCE):
            parts = modal.intensity_parts(self.modes.stresses(some) / MPA)[: 3 if twist else 2]
            found.append(np.sum([self._moments(part) for part in parts], axis=0))
        return np.hstack(found)

    def _moments(self, shapes: Floats) -> Floats:
        """Of a quantity that is linear in the modes, from its (points, modes)."""
        (static, shared), (of_load, with_modes) = self._rest(shapes), self._static
        dynamic = modal.response_moments(self._dynamic, shapes[:, self._moving])
        return np.asarray(np.maximum(dynamic + np.outer(of_load, static) + 2 * with_modes @ shared.T, 0))

    def _rest(self, shapes: Floats) -> tuple[Floats, Floats]:
        """For a unit of load: the mean square of the static part, and its product with each mode's force and shape."""
        static = (shapes * self._flexibility).reshape(-1, *self.modes.counts)
        felt = (self._along @ static @ self._across).reshape(shapes.shape)
        return np.sum(felt * static.reshape(shapes.shape), axis=1), (felt * shapes)[:, self._moving]
