"""What a panel with a measured hole can still carry, and its chance of failure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from tracker.assess.loads.capacity import CROSSING_METHOD, GAUSSIAN, classical_result
from tracker.assess.loads.crossings import Exposure
from tracker.assess.loads.gust import RandomLoading
from tracker.assess.loads.holed_panel import HoledPanel
from tracker.assess.loads.model_load import hermite_grid
from tracker.assess.loads.plots import points, reliability_plot
from tracker.assess.results import NO_SAMPLE_SIZE, Alternative, Assessment, Figure, Line, Plot, reliability_from
from tracker.assess.strength.distributions import Distribution
from tracker.assess.strength.pivots import fit_notes
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, Estimate
from tracker.domain.notes import Note


@dataclass(frozen=True, slots=True)
class DamagedPlace:
    position: float | None
    stress: float | None  # None where the hole is wider than the panel there
    allowable_load_factor: float


@dataclass(frozen=True, slots=True, kw_only=True)
class DamageAssessment(Assessment):
    """Stresses are in MPa at `load_factor`. All but the last four fields are for the mean hole and strength."""

    hole: float
    position: float | None
    load_factor: float
    nominal_stress: float
    static_factor: float
    dynamic_factor: float
    stress: float
    allowable_load_factor: float
    places: tuple[DamagedPlace, ...]
    allowable_mean: float
    allowable_sd: float
    load_rms: float | None = None
    crossing_rate: float | None = None  # of the mean load, upward, per second


@naming_wrong_types
def assess_damage(
    panels: HoledPanel | Sequence[HoledPanel],
    hole: Distribution,
    ultimate: Distribution,
    *,
    at: float | None = None,
    load: float | RandomLoading | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
) -> DamageAssessment:
    """The hole is at the position `at`, else at the weakest place. `load` is a required load factor, or random."""
    panels = [panels] if isinstance(panels, HoledPanel) else sorted(panels, key=lambda panel: panel.position or 0)
    hole, ultimate = hole.to("mm"), ultimate.to("MPa")
    factor = 1.0 if load is None or isinstance(load, RandomLoading) else load
    if hole.mean < 0 or ultimate.mean <= 0 or not 0 < factor < math.inf:
        raise InputError("The ultimate stress and the load factor must be above zero, and the hole zero or above.")
    panel = _damaged(panels, hole.mean, ultimate.mean, at)
    result = _strength(panel, panels, hole, ultimate, factor, confidence)
    if isinstance(load, RandomLoading):
        result = _over_period(result, load, panel, hole, ultimate)
    elif load is not None:
        result = _at_load(result, _integrated(panel, hole, ultimate, load))
    if at is None and len(panels) > 1:
        result = replace(result, notes=(*result.notes, Note("The hole is taken to be at the weakest place.")))
    fits = (*fit_notes(Note("hole diameter"), hole), *fit_notes(Note("Strength"), ultimate))
    result = replace(result, notes=(*result.notes, *fits))
    required = None if isinstance(load, RandomLoading) else load
    return replace(result, plots=(*_plots(result, panel, ultimate.mean, required), *result.plots))


def _damaged(panels: Sequence[HoledPanel], hole: float, ultimate: float, at: float | None) -> HoledPanel:
    positions = {panel.position for panel in panels}
    if not panels or (len(panels) > 1 and len(positions - {None}) < len(panels)):
        raise InputError("Each place needs a position of its own.")
    chosen = [p for p in panels if at is None or (p.position is not None and math.isclose(p.position, at))]
    if not chosen:
        raise InputError(f"No place has the position {at:g} m. Add one where the hole is.")
    if hole >= (width := min(panel.width for panel in chosen)):
        raise InputError(f"The hole, {hole:g} mm, is as wide as its panel, {width:g} mm, or wider. Check both.")
    return min(chosen, key=lambda panel: float(panel.allowable(hole, ultimate)))


def _strength(
    panel: HoledPanel,
    panels: Sequence[HoledPanel],
    hole: Distribution,
    ultimate: Distribution,
    factor: float,
    confidence: float,
) -> DamageAssessment:
    (holes, strengths), weights = hermite_grid([hole, ultimate], 64)
    allowables = panel.allowable(np.maximum(holes, 0), strengths)
    mean, size = float(weights @ allowables), hole.mean
    places = {
        p: DamagedPlace(
            p.position,
            float(p.stress(size, factor)) if size < p.width else None,
            float(p.allowable(size, ultimate.mean)),
        )
        for p in panels
    }
    result = DamageAssessment(
        kind="damage",
        method=Note("stress beside a hole (Poliansky and Nesterov)"),
        failure_probability=None,
        reliability=Estimate(None),
        confidence=confidence,
        assumptions=(
            Note("The panel fails when the stress beside the hole reaches the ultimate stress."),
            Note("The hole does not grow, and the panel does not buckle."),
            Note("The damage comes suddenly, under load.") if panel.sudden else Note("The hole precedes the load."),
        ),
        notes=(NO_SAMPLE_SIZE,)
        if hole.n is None and ultimate.n is None
        else (Note("The scatter estimated from specimens is taken as exact, so there is no confidence bound."),),
        hole=size,
        position=panel.position,
        load_factor=factor,
        nominal_stress=panel.unit_stress * factor,
        static_factor=float(panel.static_factor(size)),
        dynamic_factor=float(panel.dynamic_factor(size, factor)),
        stress=float(panel.stress(size, factor)),
        allowable_load_factor=places[panel].allowable_load_factor,
        places=tuple(places.values()),
        allowable_mean=mean,
        allowable_sd=math.sqrt(weights @ (allowables - mean) ** 2),
    )
    return replace(result, figures=_figures(result))


def _integrated(panel: HoledPanel, hole: Distribution, ultimate: Distribution, load_factor: float) -> float:
    """Q by the laws themselves, with no normal law fitted to the allowable load factor."""
    u = np.linspace(-12, 12, 24_001)
    holes, weights = np.maximum(hole.from_normal(u), 0), np.exp(-(u**2) / 2)
    fails = np.where(holes < panel.width, ultimate.cdf(panel.highest_stress(holes, load_factor)), 1.0)
    return min(1.0, float(weights @ fails / weights.sum()))


def _at_load(result: DamageAssessment, integrated: float) -> DamageAssessment:
    margin = result.allowable_mean - result.load_factor
    if result.allowable_sd == 0 and margin > 0:
        note = Note("The panel holds the required load. Give a scatter to find its chance of failure.")
        return replace(result, notes=(*result.notes, note))
    failure = float(ndtr(-margin / result.allowable_sd)) if result.allowable_sd else 1.0
    return _with_failure(result, integrated, "classical", failure)


def _with_failure(result: DamageAssessment, failure: float, name: str, if_normal: float) -> DamageAssessment:
    """`name` is that of the alternative which takes the allowable load factor as normal."""
    methods = {
        name: (Note("with a normal allowable load factor"), if_normal),
        "integrated": (Note("integrated over the hole and the strength"), failure),
    }
    others = {
        key: Alternative(method=method, failure_probability=q, reliability=reliability_from(q))
        for key, (method, q) in methods.items()
    }
    return replace(
        result,
        failure_probability=failure,
        reliability=reliability_from(failure),
        alternatives=result.alternatives | others,
    )


def _over_period(
    result: DamageAssessment, loading: RandomLoading, panel: HoledPanel, hole: Distribution, ultimate: Distribution
) -> DamageAssessment:
    exposure, mean = Exposure(loading.load()), result.allowable_mean
    cv = result.allowable_sd / mean if mean else 0.0
    failure, rms, rate = exposure.failure(mean, cv), math.sqrt(loading.m0), math.sqrt(loading.m2 / loading.m0)
    figures = (Figure(Note("RMS of the load factor"), rms), Figure(Note("rises through the mean load"), rate, "Hz"))
    u = np.linspace(-9, 9, 601)
    weights = np.exp(-(u**2) / 2) / np.exp(-(u**2) / 2).sum()
    allowables = panel.allowable(np.maximum(hole.from_normal(u), 0)[:, None], ultimate.from_normal(u))
    chances = np.where(allowables < (loading.peak or 0), 1.0, exposure.at_levels(allowables))
    integrated, history = min(1.0, float(weights @ chances @ weights)), exposure.history(mean, cv)
    result = replace(
        result,
        method=CROSSING_METHOD,
        alternatives={"classical": classical_result(exposure.classical(mean, cv))},
        assumptions=(*result.assumptions, GAUSSIAN),
        figures=(*result.figures, *figures),
        plots=(reliability_plot(exposure.times, history * (integrated / failure if failure else 1), None, "s"),),
        load_rms=rms,
        crossing_rate=rate,
    )
    return _with_failure(result, integrated, "normal", failure)


def _figures(result: DamageAssessment) -> tuple[Figure, ...]:
    figures = (
        Figure(Note("hole diameter"), result.hole, "mm"),
        Figure(Note("position of the hole"), result.position, "m"),
        Figure(Note("load factor for the stresses"), result.load_factor),
        Figure(Note("stress with no hole"), result.nominal_stress, "MPa"),
        Figure(Note("static concentration factor"), result.static_factor),
        Figure(Note("dynamic factor"), result.dynamic_factor),
        Figure(Note("stress beside the hole"), result.stress, "MPa"),
        Figure(Note("allowable load factor"), result.allowable_load_factor),
        Figure(Note("its mean over the scatter"), result.allowable_mean if result.allowable_sd else None),
        Figure(Note("its standard deviation"), result.allowable_sd or None),
    )
    return tuple(figure for figure in figures if figure.value is not None)


def _plots(result: DamageAssessment, panel: HoledPanel, ultimate: float, required: float | None) -> list[Plot]:
    holes = np.linspace(0, min(0.999 * panel.width, max(3 * result.hole, panel.width / 2)), 101)
    size, factor, this = Note("hole diameter, mm"), Note("allowable load factor"), Note("the measured hole")
    stress = Note("stress beside the hole")
    stresses = (
        Line(stress, *points(holes, panel.stress(holes, result.load_factor))),
        Line(Note("mean ultimate stress"), *points(holes[[0, -1]], ultimate), "limit"),
        Line(this, (result.hole,), (result.stress,), "mark"),
    )

    def allowable(title: Note, across: Note, line: Line, here: float) -> Plot:
        limit = [Line(Note("required load factor"), *points(line.x, required), "limit")] if required else []
        return Plot(title, across, factor, (line, *limit, Line(this, (here,), (result.allowable_load_factor,), "mark")))

    by_size = Line(factor, *points(holes, panel.allowable(holes, ultimate)))
    plots = [
        allowable(Note("Allowable load against the hole's size"), size, by_size, result.hole),
        Plot(Note("Stress against the hole's size"), size, Note("stress beside the hole, MPa"), stresses),
    ]
    if len(result.places) > 1:
        x, y = zip(*((place.position, place.allowable_load_factor) for place in result.places), strict=True)
        title, across = Note("Allowable load against the hole's place"), Note("position of the hole, m")
        plots.append(allowable(title, across, Line(factor, x, y), result.position or 0.0))
    return plots
