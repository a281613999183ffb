"""Life under a stress spectrum, given directly or by a base spectrum through one resonance."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tracker.assess.results import NO_SAMPLE_SIZE, Figure, Plot
from tracker.assess.vibration.counting import Gain
from tracker.assess.vibration.durability import STATIONARY, LifeAssessment, line, stress_plot, with_life
from tracker.assess.vibration.life import ORDERS, Endurance, Moments
from tracker.assess.vibration.modal import frequency_grid, receptances
from tracker.assess.vibration.spectrum import Floats, Spectrum, Trace
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, Estimate, checked_confidence
from tracker.domain.notes import Note


@dataclass(frozen=True, slots=True, kw_only=True)
class FatigueAssessment(LifeAssessment):
    stress_rms: float | None = None  # MPa
    crossing_rate: float | None = None  # upward through the mean, a second
    irregularity: float | None = None
    response_rms: float | None = None  # g
    miles_rms: float | None = None  # g


@naming_wrong_types
def assess_fatigue(
    spectrum: Spectrum, endurance: Endurance, *, confidence: float = DEFAULT_CONFIDENCE
) -> FatigueAssessment:
    """From a stress spectrum in MPa²/Hz."""
    low, high = spectrum.band
    f = np.union1d(spectrum.edges(), np.linspace(low, high, 200))
    logarithmic = spectrum.interpolation == "log-log"
    plot = stress_plot(Note("Spectrum of the stress"), f, spectrum.density(f), logarithmic=logarithmic)
    result = replace(_blank(Note("Narrow-band fatigue life from a stress spectrum"), confidence), plots=(plot,))
    return _with_stress(result, [spectrum.moment(order) for order in ORDERS], endurance, spectrum.trace)


@naming_wrong_types
def assess_resonance(
    base: Spectrum,
    frequency: float,
    damping: float,
    *,
    stress_per_g: float | None = None,
    endurance: Endurance | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
) -> FatigueAssessment:
    """From a base spectrum in g²/Hz. `stress_per_g` is the stress in MPa under a steady 1 g."""
    if not (0 < frequency < 1e9 and (stress_per_g is None or 0 < stress_per_g < 1e9)):
        raise InputError("A resonance's frequency, in Hz, and its stress_per_g, in MPa, are above zero and under 1e9.")
    if endurance is not None and stress_per_g is None:
        raise InputError("A life needs the resonance's stress_per_g: the stress in MPa under a steady 1 g.")
    f, weights = frequency_grid([frequency], damping, base)
    # Stress follows the spring's force alone, and the mass's acceleration follows the damper's too.
    spring = base.density(f) * abs(receptances([frequency], damping, f)[:, 0] * (2 * np.pi * frequency) ** 2) ** 2
    response = spring * (1 + (2 * damping * f / frequency) ** 2)
    rms = math.sqrt(weights @ response)
    miles = math.sqrt(math.pi * frequency * float(base.density(frequency)) / (4 * damping))
    shown = (response > response.max() * 1e-6) & (f > min(frequency, f[-1]) / 50)
    curves = (
        line(Note("Response of the mass"), f[shown], response[shown]),
        replace(line(Note("Base input"), f[shown], base.density(f[shown])), style="alternative"),
    )
    title, axis = Note("Acceleration through the resonance"), Note("Spectral density, g²/Hz")
    blank = _blank(Note("Response of one resonance to base vibration, with narrow-band fatigue life"), confidence)
    off = Note("Miles's formula is over 10% off here: it needs light damping and a spectrum flat about the resonance.")
    result = replace(
        blank,
        response_rms=rms,
        miles_rms=miles,
        assumptions=(*blank.assumptions, Note("One linear mode carries the whole response.")),
        notes=(off,) if abs(miles / rms - 1) > 0.1 else (),
        figures=(
            Figure(Note("RMS acceleration of the base"), math.sqrt(base.moment(0)), "g"),
            Figure(Note("RMS acceleration of the mass"), rms, "g"),
            Figure(Note("The same by Miles's formula"), miles, "g"),
        ),
        plots=(Plot(title, Note("Frequency, Hz"), axis, curves, log_x=True, log_y=True),),
    )
    if stress_per_g is not None:

        def gain(at: Floats) -> Floats:
            return np.abs(receptances([frequency], damping, at)[:, 0]) * (2 * np.pi * frequency) ** 2 * stress_per_g

        moments = [stress_per_g**2 * float(weights @ (spring * f**j)) for j in ORDERS]
        result = _with_stress(result, moments, endurance, base.trace, gain)
    return result if endurance else replace(result, notes=(*result.notes, NO_CURVE, NO_SAMPLE_SIZE))


NO_CURVE = Note("With no S–N curve (sn) there is no life and no reliability.")


def _blank(method: Note, confidence: float) -> FatigueAssessment:
    return FatigueAssessment(
        kind="fatigue",
        method=method,
        failure_probability=None,
        reliability=Estimate(),
        confidence=checked_confidence(confidence),
        assumptions=(STATIONARY,),
    )


def _with_stress(
    result: FatigueAssessment,
    moments: list[float],
    endurance: Endurance | None,
    trace: Trace | None,
    gain: Gain | None = None,
) -> FatigueAssessment:
    m0, _, m2, m4 = moments
    if not min(moments) > 0:
        raise InputError("The stress is too small to compute with. Check the spectrum's units.")
    rms, rate, irregularity = math.sqrt(m0), math.sqrt(m2 / m0), m2 / math.sqrt(m0) / math.sqrt(m4)
    figures = (
        *result.figures,
        Figure(Note("RMS stress, MPa"), rms),
        Figure(Note("Upward crossings of the mean stress, a second"), rate),
        Figure(Note("Irregularity factor"), irregularity),
    )
    result = replace(result, stress_rms=rms, crossing_rate=rate, irregularity=irregularity, figures=figures)
    return with_life(result, Moments(*moments), endurance, trace, gain) if endurance else result
