"""Independent parts that must all hold."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tracker.assess.results import NO_SAMPLE_SIZE, Alternative, Assessment, Figure, Line, Plot, Table, reliability_from
from tracker.assess.strength.allocation import Standing, against_its_share, shares_of, standing
from tracker.assess.strength.system_parts import UNTESTED, Part, most_failure
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, Estimate, checked_confidence, format_number, format_reliability
from tracker.domain.notes import Note
from tracker.domain.text import listed

_ROUNDING = 1e-12


@dataclass(frozen=True, slots=True)
class AssessedPart:
    """The figures are those of one of the `count` alike."""

    name: str
    count: int
    kind: str
    method: Note
    failure_probability: float | None
    reliability: Estimate
    confidence: float
    specimens: int | None
    sound: bool
    target: float | None = None  # its share of the system's
    verdict: Standing | None = None  # against that


@dataclass(frozen=True, slots=True, kw_only=True)
class System(Assessment):
    parts: tuple[AssessedPart, ...]
    target: float | None = None


@naming_wrong_types
def assess_system(
    parts: Sequence[Part], *, confidence: float = DEFAULT_CONFIDENCE, target: float | None = None
) -> System:
    """The parts' risks add up to the system's (Bonferroni), which holds even where they rest on the same articles.

    Those with counts of tests take one share between them. `target` is a reliability to share out among the parts.
    """
    confidence = checked_confidence(confidence)
    if not parts:
        raise InputError("A system needs at least one [[part]].")
    shared = _shared_confidence(parts, confidence)
    results = [part.assess(shared) for part in parts]
    assessed = tuple(map(_assessed, parts, results, shares_of(parts, target)))
    q = _any_fails((part.failure_probability, part.count) for part in assessed)
    most, notes = _bound(parts, assessed, shared, confidence)
    if unsound := [part.name for part in assessed if not part.sound]:
        notes.append(Note("The study of {names} failed its own checks.", names=listed(unsound)))
    assumptions = [Note("The parts fail independently, and the system fails when any one does.")]
    for part, result in zip(parts, results, strict=True):
        assumptions += _of_part(part, result.assumptions)
        notes += _of_part(part, result.notes)
    return System(
        kind="system",
        method=Note("product of the parts, with the Lindstrom–Madden bound")
        if len(parts) > 1 and all(part.counted for part in parts)
        else Note("product of the parts, sharing the risk"),
        failure_probability=q,
        reliability=_estimate(q, most),
        confidence=confidence,
        sound=not unsound,
        alternatives={"classical": _classical(parts, results, q, confidence)},
        assumptions=tuple(assumptions),
        notes=tuple(notes),
        figures=tuple(figure for part in assessed for figure in _figures(part)),
        plots=_plots(assessed, q),
        tables=(_shares_table(assessed),) if target else (),
        parts=assessed,
        target=target,
    )


def _shared_confidence(parts: Sequence[Part], confidence: float) -> float:
    """What the stated bounds leave of the risk goes in equal shares to the other parts."""
    stated = [1 - part.fixed_confidence for part in parts if part.fixed_confidence]
    takers = sum(not part.counted for part in parts) + any(part.counted for part in parts)
    left, others = 1 - confidence - sum(stated), takers - len(stated)
    return 1 - (left / others if others and left > _ROUNDING else (1 - confidence) / takers)


def _assessed(part: Part, result: Assessment, share: float | None) -> AssessedPart:
    if result.failure_probability is None and result.reliability.lower is None and result.kind != UNTESTED:
        raise InputError(f'The part "{part.name}" gives no failure probability, so it cannot be part of a system.')
    figures = result.failure_probability, result.reliability, result.confidence, result.specimens, result.sound
    return AssessedPart(
        part.name,
        part.count,
        result.kind,
        result.method,
        *figures,
        share,
        standing(result.reliability, share, sound=result.sound),
    )


def _any_fails(failures: Iterable[tuple[float | None, int]]) -> float | None:
    total = 0.0
    for q, count in failures:
        if q is None:
            return None
        total += count * math.log1p(-q) if q < 1 else -math.inf
    return abs(math.expm1(total))


def _most_failure(reliability: Estimate) -> float | None:
    return None if reliability.lower is None else 1 - reliability.lower


def _estimate(q: float | None, most: float | None) -> Estimate:
    return Estimate(None, None if most is None else 1 - most) if q is None else reliability_from(q, most)


def _of_counts(parts: Sequence[Part], confidence: float) -> float | None:
    """Lindstrom and Madden's bound on Q: that of the least tested part, had it shown the failure rate of them all.

    Alike parts rest on the same tests, so those are divided among them.
    """
    counts = [(*part.counted, part.count) for part in parts if part.counted]
    if len(counts) == 1:
        return _any_fails((most_failure(n, failures, confidence), alike) for n, failures, alike in counts)
    tests = min((n / alike for n, _, alike in counts), default=0)
    q = _any_fails((failures / n, alike) for n, failures, alike in counts) or 0.0
    return most_failure(tests, tests * q, confidence) if counts else 0.0


def _bound(
    parts: Sequence[Part], assessed: Sequence[AssessedPart], shared: float, confidence: float
) -> tuple[float | None, list[Note]]:
    others = [found for part, found in zip(parts, assessed, strict=True) if not part.counted]
    most = _any_fails([(_of_counts(parts, shared), 1), *((_most_failure(p.reliability), p.count) for p in others)])
    if most is None:
        names = listed([part.name for part in others if part.reliability.lower is None])
        return None, [Note("The system has no confidence bound, because there is none for {names}.", names=names)]
    reached = (1 if len(others) == len(parts) else shared) - sum(1 - part.confidence for part in others)
    if reached >= confidence - _ROUNDING:
        return most, []
    # Left out of the result, where a requirement would take it for a bound at the confidence asked for.
    return None, [
        Note(
            "Stated bounds cannot be raised, so there is no bound at a confidence of {asked}. "
            "The parts' bounds give {lower} at a confidence of only {reached}.",
            asked=confidence,
            lower=format_reliability(1 - most, "lower"),
            reached=format_number(round(max(reached, 0), 12), "lower"),
        )
    ]


def _classical(parts: Sequence[Part], results: Sequence[Assessment], q: float | None, confidence: float) -> Alternative:
    most = None
    if all(result.reliability.lower is not None for result in results):
        most = _any_fails((_most_failure(part.assess(confidence).reliability), part.count) for part in parts)
    method = Note("product of the bounds, not sharing the risk")
    return Alternative(method=method, failure_probability=q, reliability=_estimate(q, most))


def _of_part(part: Part, notes: Iterable[Note]) -> list[Note]:
    return [Note("Part {name}. {note}", name=part.name, note=note) for note in notes if note != NO_SAMPLE_SIZE]


def _figures(part: AssessedPart) -> list[Figure]:
    figures = [Figure(Note("{name}: failure probability", name=part.name), part.failure_probability)]
    if (most := _most_failure(part.reliability)) is not None:
        level = format_number(100 * part.confidence, digits=6)
        label = Note("{name}: its {level}% upper bound", name=part.name, level=level)
        figures.append(Figure(label, float(format_number(float(f"{most:.12g}"), "upper"))))
    if part.count > 1:
        figures.append(Figure(Note("{name}: number alike", name=part.name), part.count))
    return figures


def _shares_table(parts: Sequence[AssessedPart]) -> Table:
    """In chances of failure, since reliabilities near 1 all look alike."""
    headings = Note("part"), Note("allowed chance of failure"), Note("estimate"), Note("upper bound")
    rows = tuple(
        (against_its_share(p.name, p.verdict), (1 - p.target, p.failure_probability, _most_failure(p.reliability)))
        for p in parts
        if p.verdict and p.target
    )
    return Table(Note("Each part against its share of the target"), headings, rows)


def _plots(parts: Sequence[AssessedPart], q: float | None) -> tuple[Plot, ...]:
    estimates = [_any_fails([(part.failure_probability, part.count)]) for part in parts]
    bounds = [_any_fails([(_most_failure(part.reliability), part.count)]) for part in parts]
    lines = [
        Line(Note("Estimate for the part"), *_above_zero(estimates), "points"),
        Line(Note("Upper bound for the part"), *_above_zero(bounds), "mark"),
    ]
    allowed = [_any_fails([(1 - part.target, part.count)]) if part.target else None for part in parts]
    for place, most in enumerate(allowed, 1):
        label = Note("Its share of the target") if place == 1 else None
        lines += [Line(label, (place - 0.3, place + 0.3), (most, most), "alternative")] if most else []
    if q:
        lines.append(Line(Note("Estimate for the system"), (0.5, len(parts) + 0.5), (q, q), "limit"))
    drawn = tuple(line for line in lines if line.x)
    axis = Note("Parts: {names}", names=listed([f"{number} {part.name}" for number, part in enumerate(parts, 1)]))
    title = Note("What each part adds to the risk of failure")
    return (Plot(title, axis, Note("Probability of failure"), drawn, log_y=True),) if drawn else ()


def _above_zero(values: Sequence[float | None]) -> tuple[tuple[float, ...], tuple[float, ...]]:
    points = {float(number): value for number, value in enumerate(values, 1) if value}
    return tuple(points), tuple(points.values())
