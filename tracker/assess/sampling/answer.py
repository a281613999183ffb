"""What the sampling found, with its caveats and its plot."""

import math
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from scipy.special import ndtr

from tracker.assess.results import NO_SAMPLE_SIZE, Alternative, Assessment, Figure, Line, Plot, reliability_from
from tracker.assess.sampling.batches import summed
from tracker.assess.sampling.space import Space
from tracker.assess.sampling.strategy import IMPORTANCE, PLAIN, PROMISED_VARIATION, SUBSET, Sampled
from tracker.assess.strength.pivots import HIGHEST_CONFIDENCE, fit_notes
from tracker.domain.errors import InputError
from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution, Note
from tracker.domain.text import listed

_NAMES = {
    PLAIN: Note("plain Monte Carlo"),
    IMPORTANCE: Note("importance sampling"),
    SUBSET: Note("subset simulation"),
}
_FORM = Note("first-order approximation (FORM)")
_SEARCHED = Note("The search found every failure region that matters. A small, isolated one can escape it.")


@dataclass(frozen=True, slots=True, kw_only=True)
class LimitState(Assessment):
    standard_error: float | None  # of Q, from sampling alone; None where no failure was seen
    coefficient_of_variation: float | None
    samples: int
    seed: int
    design_point: dict[str, float] | None  # the likeliest failure that was found, in the variables' own units


def answer(
    space: Space, sampled: Sampled, seed: int, confidence: float, most: float | None, notes: tuple[Note, ...]
) -> LimitState:
    """`most` is the upper bound on Q."""
    tally = summed(sampled.tallies)
    if tally.undefined == tally.draws:
        raise InputError("The margin is not a number in any sample. Look for a root or logarithm of a negative value.")
    seen = tally.squares > 0
    failure = failure_of(sampled, confidence)
    sizes = [n for name in space.used if (n := space.variables[name].n)]
    alternatives = _alternatives(sampled)
    error, variation = (tally.error, tally.variation) if seen else (None, None)
    nearest = {name: float(x[0]) for name, x in space.values(sampled.design).items()} if sampled.design.size else None
    return LimitState(
        kind="limit-state",
        method=_NAMES[sampled.method],
        failure_probability=failure,
        reliability=reliability_from(failure, most),
        confidence=confidence,
        specimens=min(sizes, default=None),
        alternatives=alternatives,
        assumptions=_assumptions(space, sampled),
        notes=(*_doubts(sampled, confidence), *notes, *_remarks(space, sampled), *_bound_notes(space, most)),
        figures=(
            Figure(Note("Standard error of Q from sampling"), error),
            Figure(Note("Coefficient of variation of Q"), variation and 100 * variation, "%"),
            Figure(Note("Simulated samples"), tally.samples),
        ),
        plots=(_plot(sampled, alternatives.get("form")),) if seen else (),
        standard_error=error,
        coefficient_of_variation=variation,
        samples=tally.samples,
        seed=seed,
        design_point=nearest,
    )


def failure_of(sampled: Sampled, confidence: float) -> float:
    """Q, or its upper limit after no failure. Only samples from the variables' own distributions count towards that."""
    tally = summed(sampled.tallies)
    return tally.probability if tally.squares else -math.expm1(math.log1p(-confidence) / sampled.plain_samples)


def _bound_notes(space: Space, most: float | None) -> list[Note]:
    laws = {name: space.variables[name] for name in space.used}
    if not any(law.n for law in laws.values()):
        return [NO_SAMPLE_SIZE]
    notes = [note for name, law in laws.items() for note in fit_notes(name, law)]
    if most is None:
        notes.append(Note("No bound is computed at a confidence above {most}.", most=HIGHEST_CONFIDENCE))
    elif known := [name for name, law in laws.items() if law.sd and not law.n]:
        notes.append(
            Note(
                "The bound takes these laws as exactly known, since they have no sample size: {names}.",
                names=listed(known),
            )
        )
    return notes


def _doubts(sampled: Sampled, confidence: float) -> list[Caution]:
    tally, doubts = summed(sampled.tallies), []
    if not tally.squares:
        doubts.append(
            Caution(
                "No failure was seen. The figure for Q is not an estimate but its {level}% upper limit after {n} plain"
                " samples.",
                level=f"{100 * confidence:g}",
                n=sampled.plain_samples,
            )
        )
    elif tally.variation > PROMISED_VARIATION:
        doubts.append(
            Caution(
                "Sampling did not reach a coefficient of variation of 3%: it stopped at {reached}%.",
                reached=format_number(100 * tally.variation, digits=3),
            )
        )
    if sampled.contradicted:
        doubts.append(Caution("The second sampling method gives a higher Q, so a failure region may have been missed."))
    return doubts


def _remarks(space: Space, sampled: Sampled) -> list[Note]:
    tally, notes = summed(sampled.tallies), []
    if tally.undefined:
        notes.append(
            Note(
                "In some samples the margin is not a number. They count as failures, and make up {share}% of Q.",
                share=format_number(100 * tally.undefined / tally.total, digits=3),
            )
        )
    if tally.total == tally.draws:
        notes.append(Note("Every sample failed, so the reliability is too small for these samples to measure."))
    if unused := [name for name in space.variables if name not in space.used]:
        notes.append(Note("The margin does not use these variables: {names}.", names=listed(unused)))
    return notes


def _assumptions(space: Space, sampled: Sampled) -> tuple[Note, ...]:
    return (
        Note("The margin's variables follow their distributions far into the tails, in units that agree."),
        Note("The margin's variables are independent.")
        if space.mixing is None
        else Note("The variables are joined by a normal copula with the stated correlations (Nataf's model)."),
        *(() if sampled.method == PLAIN else (_SEARCHED,)),
    )


def _alternatives(sampled: Sampled) -> dict[str, Alternative]:
    found = {}
    if sampled.design.size:
        found["form"] = _FORM, float(ndtr(-np.linalg.norm(sampled.design[:, 0])))
    if sampled.check and sampled.check[1].total:
        found[sampled.check[0]] = _NAMES[sampled.check[0]], sampled.check[1].probability
    return {
        key: Alternative(method=method, failure_probability=failure, reliability=reliability_from(failure))
        for key, (method, failure) in found.items()
    }


def _plot(sampled: Sampled, form: Alternative | None) -> Plot:
    running = [tally for tally in accumulate(sampled.tallies) if tally.squares and tally.draws > 1]
    running = running[:: -max(len(running) // 200, 1)][::-1]
    x = tuple(float(tally.samples) for tally in running)
    # The power of ten goes in the label, where it cannot be overlooked.
    unit = 10.0 ** math.floor(math.log10(running[-1].probability))
    above = tuple(min(tally.probability + 2 * tally.error, 1) / unit for tally in running)
    below = tuple(max(tally.probability - 2 * tally.error, 0) / unit for tally in running)
    estimates = tuple(tally.probability / unit for tally in running)
    lines = [
        Line(_NAMES[sampled.method], x, estimates, "result" if len(x) > 1 else "mark"),
        Line(Note("± 2 standard errors of sampling"), x, above, "limit"),
        Line(None, x, below, "limit"),
    ]
    if form and form.failure_probability:
        lines.append(Line(_FORM, (0.0, x[-1]), (form.failure_probability / unit,) * 2, "alternative"))
    y_label = Note("Estimate of Q, × {unit}", unit=format_number(unit))
    return Plot(Note("How the estimate of Q settled"), Note("Simulated samples"), y_label, tuple(lines))
