"""The force in one member of a linear structure that random forces drive, from rest."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Final

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, linalg

from tracker.assess.loads.load import Load
from tracker.assess.loads.model_load import Model, later_rise, sampled_load
from tracker.assess.margin import finite
from tracker.assess.strength.distributions import Distribution
from tracker.assess.strength.standard_laws import Floats
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution, Note

SENSES = ("either", "tension", "compression")
MOST_FREEDOMS = 500
_ROUNDING = 1e-5  # of a matrix's largest entry, as it may be printed
_STEPS_A_PERIOD, _FEWEST_TIMES, _MOST_TIMES = 16, 401, 8001
_TELLING = 0.02  # of the member's static force
_AFTERWARDS: Final = ("edge", "constant")  # the forces stay, or fall to zero
_MOST_LATER, _LATER_RISE = 4000, 5e-3  # steps; of the peak
_CUT_SHORT = Caution(
    "The member's highest load comes after the duration ends, whether the forces then stay or stop. "
    "So Q may be much too low. Lengthen duration."
)


@dataclass(frozen=True, slots=True, eq=False)
class Structure:
    """Its matrices are in one consistent system with seconds, such as kg and N/m. It need not be held.

    Every mode has the ratio `damping`, so its rate of decay is proportional to its frequency. With `damping_at`, in
    hertz, the ratio itself is, and has that value there.
    """

    mass: ArrayLike
    stiffness: ArrayLike
    damping: float
    damping_at: float | None = None

    def __post_init__(self) -> None:
        mass, stiffness = finite("The mass matrix", self.mass), finite("The stiffness matrix", self.stiffness)
        if mass.ndim != 2 or not mass.shape == stiffness.shape == (len(mass),) * 2 or len(mass) > MOST_FREEDOMS:
            raise InputError(f"The mass and stiffness matrices are square and of one size, up to {MOST_FREEDOMS}.")
        for name, matrix in (("mass", mass), ("stiffness", stiffness)):
            own = np.sqrt(np.abs(matrix.diagonal()))
            unit = matrix / np.outer(*[np.where(own > 0, own, own.max() or 1)] * 2)
            if not own.any() or np.abs(unit - unit.T).max() > 10 * _ROUNDING:
                raise InputError(f"The {name} matrix is zero, or is not symmetric. Give both of its halves.")
            if np.linalg.eigvalsh(unit)[0] < -_ROUNDING * len(unit):
                raise InputError(f"The {name} matrix gives some motion a negative energy. Check its signs.")
        if not (0 <= self.damping < 1 and (self.damping_at is None or 0 < self.damping_at < math.inf)):
            raise InputError("damping is a fraction of critical, from 0 to under 1, and damping_at is above zero.")


class _Modes:
    """A motion that has no mass follows its force at once."""

    def __init__(self, structure: Structure) -> None:
        mass, stiffness = (np.asarray(m, dtype=np.float64) for m in (structure.mass, structure.stiffness))
        heavy = mass.diagonal() > 0
        shift = 1e-3 * float(np.median(stiffness.diagonal()[heavy] / mass.diagonal()[heavy])) or 1.0
        try:
            masses, self.shapes = linalg.eigh(mass, stiffness + shift * mass)
        except linalg.LinAlgError:
            raise InputError("Some freedom of the structure has neither mass nor stiffness. Take it out.") from None
        self.moving = masses > 1e-12 * masses.max()
        self.masses = masses[self.moving]
        self.speeds = np.sqrt(np.maximum(1 / self.masses - shift, 0))  # radians a second
        self.elastic = self.speeds**2 > 1e-3 * shift * _ROUNDING
        at = structure.damping_at
        self.decays = structure.damping * self.speeds * (1 if at is None else self.speeds / (math.tau * at))

    def step_responses(self, gains: Floats, step: float, count: int) -> tuple[Floats, Floats]:
        """For each force that comes on suddenly: the member's at each time, and its mean over the step before that.

        `gains` has a row for each force and a column for each mode. Each step is exact, so it is stable at any length.
        """
        rates = np.zeros((len(self.speeds), 4, 4))  # of the displacement, its rate, its integral and the force
        rates[:, 0, 1] = rates[:, 2, 0] = rates[:, 1, 3] = 1
        rates[:, 1, 0], rates[:, 1, 1] = -((self.speeds * step) ** 2), -2 * self.decays * step
        advance, state = linalg.expm(rates), np.tile([0.0, 0.0, 0.0, 1.0], (len(rates), 1))
        moved = np.zeros((count, len(rates), 2))
        for place in range(1, count):
            state = np.einsum("mij,mj->mi", advance, state)
            moved[place], state[:, 2] = state[:, [0, 2]], 0
        at_once = gains[:, ~self.moving].sum(axis=1, keepdims=True)
        sudden, mean = ((gains[:, self.moving] * step**2 / self.masses) @ part + at_once for part in moved.T)
        return sudden, mean


@naming_wrong_types
def load_from_structure(
    structure: Structure,
    member: ArrayLike,
    forces: Sequence[tuple[int, Model]],
    variables: Mapping[str, Distribution],
    duration: float,
    *,
    sense: str = "either",
    points: int | None = None,
    samples: int | None = None,
) -> Load:
    """`member` gives the load for a unit displacement of each freedom. A force is its freedom, from 0, and its model.

    Each model takes `t` and all the variables by name. The load is the member's size, or its value in one `sense`.
    """
    modes, row = _Modes(structure), finite("The member", member)
    if row.shape != (len(modes.shapes),) or not row.any():
        raise InputError(f"The member needs a number for each of the {len(modes.shapes)} freedoms, not all zero.")
    if not forces or not all(0 <= freedom < len(row) for freedom, _ in forces):
        raise InputError("A structure needs at least one force, on one of its freedoms.")
    if sense not in SENSES or not 0 < duration < math.inf:
        raise InputError(f"The duration is above zero, and the sense one of {', '.join(SENSES)}.")
    freedoms = sorted({freedom for freedom, _ in forces})
    gains = modes.shapes[freedoms] * (row @ modes.shapes)
    responses = cache(lambda step, count: modes.step_responses(gains, step, count))

    def applied(t: Floats, values: Mapping[str, Floats]) -> Iterator[Floats]:
        for freedom in freedoms:
            yield np.atleast_2d(sum(np.asarray(model(t=t, **values)) for on, model in forces if on == freedom) + 0 * t)

    def in_the_member(t: Floats, **values: Floats) -> Floats:
        return _in_its_sense(_response(applied(t, values), *responses(duration / (len(t) - 1), len(t))), sense)

    def highest_later(t: Floats, **values: Floats) -> Floats:
        """Whether the forces then stay as they are or stop."""
        step = duration / (len(t) - 1)
        more = min(math.ceil(math.tau / modes.speeds[modes.elastic].min(initial=1e300) / step), _MOST_LATER)
        each = (
            _response(
                (np.pad(f, ((0, 0), (0, more)), how) for f in applied(t, values)), *responses(step, len(t) + more)
            )
            for how in _AFTERWARDS
        )
        return np.asarray(np.minimum(*(_in_its_sense(one, sense).max(axis=1, keepdims=True) for one in each)))

    times = np.linspace(0, duration, points or _times(modes, gains, duration))
    load = sampled_load(in_the_member, variables, times, samples)
    cut_short = [_CUT_SHORT] if later_rise(in_the_member, highest_later, variables, load.time) > _LATER_RISE else []
    lowest = [format_number(speed / math.tau) for speed in np.sort(modes.speeds[modes.elastic])[:4].tolist()]
    note = Note(
        "The structure starts from rest. Its lowest modes, in Hz: {frequencies}.", frequencies="; ".join(lowest)
    )
    return replace(load, time_unit="s", one_sense=True, notes=(*cut_short, *load.notes, note))


def _response(forces: Iterable[Floats], suddens: Floats, means: Floats) -> Floats:
    """Each force runs straight between the times: its start is one step, and each rise another."""
    count = suddens.shape[1]
    length = fft.next_fast_len(2 * count, real=True)
    starts, rises = np.zeros((1, count)), np.zeros((1, length // 2 + 1), dtype=np.complex128)
    for force, sudden, mean in zip(forces, suddens, means, strict=True):
        starts = starts + force[:, :1] * sudden
        rises = rises + fft.rfft(np.diff(force, prepend=force[:, :1]), length) * fft.rfft(mean[1:], length)
    return np.asarray(starts + fft.irfft(rises, length)[:, :count])


def _in_its_sense(load: Floats, sense: str) -> Floats:
    return np.abs(load) if sense == "either" else load if sense == "tension" else -load


def _times(modes: _Modes, gains: Floats, duration: float) -> int:
    """Enough to follow each mode that bears on the member."""
    speeds = modes.speeds[modes.elastic]
    static = np.abs(gains[:, modes.moving]).sum(axis=0)[modes.elastic] / (modes.masses[modes.elastic] * speeds**2)
    if not static.sum() + np.abs(gains[:, ~modes.moving]).sum() > 1e-9 * np.abs(gains).max(initial=1e-300):
        raise InputError("No force reaches the member. Check which masses its springs join.")
    periods = duration * speeds[static >= _TELLING * static.sum()].max(initial=0) / math.tau
    return int(np.clip(_STEPS_A_PERIOD * periods, _FEWEST_TIMES, _MOST_TIMES))
