"""Life under a measured trace that repeats: its cycles by rainflow, each with its own mean, and Miner's sum."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import rainflow

from tracker.assess.vibration.life import Endurance
from tracker.assess.vibration.spectrum import Floats, Spectrum, Trace
from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution, Note

Gain = Callable[[Floats], Floats]  # the stress in MPa for a unit of load, at each frequency

_FINER, _MOST_SAMPLES = 8, 2**23
_TELLING = 1.25  # times the life
_USUAL_PSI = 0.2
_SAME_MEAN = 0.02
_UNLIKELY, _MOST_KURTOSIS = 0.01, 3.5
_HEAPED = 4  # times the samples at the next levels. A rounded sine has up to 2.4
_NEAR_ZERO, _AS_STRONG = 0.05, 0.9
_CLIPPED = Caution(
    "The trace is flat at its extreme, as if the recorder ran out of range, so the load may be much higher. "
    'Measure it on a wider range. If the load itself is flat there, say peaks = "sampled".'
)
_TOO_SLOW = Caution(
    "The trace is sampled too slowly to show any load at the resonance, so the life may be much too long. "
    'Sample faster. If the load has nothing at such frequencies, say peaks = "between".'
)


@dataclass(frozen=True, slots=True, eq=False)
class Counted:
    """The worst of a trace's runs."""

    amplitudes: Floats  # MPa
    means: Floats
    seconds: float
    endurance: Endurance  # with the mean stress of the whole
    notes: tuple[Note, ...] = ()

    @property
    def life(self) -> float:
        """In seconds. Compression earns no credit."""
        curve = self.endurance
        acting = self.amplitudes + curve.psi * np.maximum(self.means + curve.mean_stress, 0)
        with np.errstate(all="ignore"):
            return float(np.divide(self.seconds, np.sum((acting / curve.c ** (1 / curve.k)) ** curve.k)))


def counted(trace: Trace, endurance: Endurance, gain: Gain | None = None) -> Counted:
    """With no `gain`, the trace is the stress itself."""
    runs = [_of_a_run(row, trace, endurance, gain) for row in trace.rows]
    worst = min(runs, key=lambda run: run.life)
    several = [Note("The life is that of the worst of {n} curves.", n=len(runs))] if len(runs) > 1 else []
    slow = [_TOO_SLOW] if gain and trace.peaks is None and _is_under_the_resonance(trace, gain) else []
    return replace(worst, notes=(*clipping(trace), *slow, *worst.notes, *several))


def clipping(trace: Trace) -> list[Caution]:
    """A recorder that runs out of range heaps samples on its last value, and loses the very peaks that do the harm."""
    clipped = trace.peaks != "sampled" and any(_is_clipped(side) for row in trace.rows for side in (row, -row))
    return [_CLIPPED] if clipped else []


def _is_clipped(row: Floats) -> bool:
    """At its top. A level at which it rests between pulses is no peak."""
    steps = np.round((row - row.min()) / (np.ptp(row) or 1.0), 9)
    counts = np.unique(steps, return_counts=True)[1]
    rests = 2 * counts[-1] > len(row) or row.max() <= _NEAR_ZERO * np.ptp(row)
    return bool(not rests and counts[-1] > _HEAPED * counts[-4:-1].max(initial=1))


def _is_under_the_resonance(trace: Trace, gain: Gain) -> bool:
    """The structure still answers as strongly as ever at the highest frequency that the trace can hold."""
    sizes = gain(np.linspace(0, trace.rate / 2, 4001))
    return bool(sizes[-1] > _AS_STRONG * sizes.max())


def _of_a_run(row: Floats, trace: Trace, endurance: Endurance, gain: Gain | None) -> Counted:
    # Which surface a steady load stretches is not known, so it is taken to be the worse.
    mean = float(row.mean() if gain is None else abs(row.mean()) * gain(np.zeros(1))[0])
    curve, notes = _with_mean(endurance, mean)
    between = _counted(_between_samples(row - row.mean(), trace.rate, gain), trace.seconds, curve)
    found = between if gain or trace.peaks == "between" else _counted(row - row.mean(), trace.seconds, curve)
    if trace.peaks is None and found.life > _TELLING * between.life:
        note = Caution(
            "The trace has too few samples to a cycle: with the peaks between them, the life is {life} s. Sample "
            'faster, or count those with peaks = "between". If its values are the peaks, say peaks = "sampled".',
            life=format_number(between.life),
        )
        notes.append(note)
    if mean > 0 and not curve.psi and not curve.psi_stated:
        usual = replace(curve, psi=_USUAL_PSI, mean_stress=min(mean, 9999))
        if found.life > 1.1 * replace(found, endurance=usual, means=np.zeros_like(found.means)).life:
            note = Caution(
                "The trace has a mean stress of {mean} MPa, which shortens life. Give psi, the share of it that adds "
                "to the amplitude.",
                mean=format_number(mean),
            )
            notes.append(note)
    return replace(found, notes=tuple(notes))


def _with_mean(endurance: Endurance, mean: float) -> tuple[Endurance, list[Note]]:
    stated = endurance.mean_stress
    if stated and math.isclose(stated, mean, rel_tol=_SAME_MEAN):
        total, note = max(stated, mean), Note("mean_stress is the trace's own mean, and is counted once.")
    else:
        total, note = (
            stated + mean,
            Note("mean_stress is added to the trace's own mean, {mean} MPa.", mean=format_number(mean)),
        )
    return replace(endurance, mean_stress=total if endurance.psi else min(total, 0)), [note] if stated else []


def _counted(stress: Floats, seconds: float, endurance: Endurance) -> Counted:
    """From its highest peak round to that again, so that every cycle closes."""
    loop = np.append(np.roll(stress, -int(stress.argmax())), stress.max())
    loop = loop[np.append(True, np.diff(loop) != 0)]
    turning = np.concatenate([[True], np.diff(np.sign(np.diff(loop))) != 0, [True]])[: len(loop)]
    cycles = np.array([cycle[:3] for cycle in rainflow.extract_cycles(loop[turning].tolist())]).reshape(-1, 3)
    halves = np.flatnonzero(cycles[:, 2] < 1)
    whole = np.delete(cycles, halves[1::2], axis=0)  # the halves come in equal pairs
    return Counted(whole[:, 0] / 2, whole[:, 1], seconds, endurance)


def _between_samples(row: Floats, rate: float, gain: Gain | None) -> Floats:
    """The smooth curve through its samples, and through the structure if there is one."""
    finer, parts = max(2, min(_FINER, _MOST_SAMPLES // len(row))), np.fft.rfft(row)
    if len(row) % 2 == 0:
        parts[-1] /= 2
    if gain:
        parts = parts * _response(gain, len(row), rate)
    return np.fft.irfft(parts, finer * len(row)) * finer


def _response(gain: Gain, count: int, rate: float) -> "np.ndarray[tuple[int], np.dtype[np.complex128]]":
    """Of all that have this gain, the one that answers a shock soonest and so highest (minimum phase)."""
    closer = 2 * max(1, min(32, _MOST_SAMPLES // 16 // count))  # a resonance may be narrower than the trace's own steps
    sizes = gain(np.linspace(0, rate / 2, closer * count // 2 + 1))
    echoes = np.fft.irfft(np.log(np.maximum(sizes, 1e-6 * sizes.max())))
    echoes[1 : len(echoes) // 2] *= 2
    echoes[len(echoes) // 2 + 1 :] = 0
    return np.asarray(np.exp(np.fft.rfft(echoes))[::closer])


def peaks_are_gaussian(trace: Trace, spectrum: Spectrum) -> bool:
    """Neither its kurtosis nor its highest peak is beyond a steady Gaussian load's, by more than chance."""
    swings = trace.rows - trace.means[:, None]
    scores = swings / swings.std()
    cycles = len(swings) * trace.seconds * math.sqrt(spectrum.moment(2) / spectrum.moment(0))
    by_chance = 3 * math.sqrt(24 / max(cycles, 1))
    likely = (1 + cycles) * math.exp(-(float(scores.max()) ** 2) / 2) > _UNLIKELY
    return likely and float(np.mean(scores**4)) <= max(_MOST_KURTOSIS, 3 + by_chance)
