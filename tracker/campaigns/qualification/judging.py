"""What the evidence says of one requirement, before any waiver."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

from tracker.campaigns.coverage import coverage, widths_required
from tracker.campaigns.qualification import figures, reliability, studies
from tracker.campaigns.qualification.defect_steps import defects_to_close
from tracker.campaigns.qualification.mtbf import by_mtbf
from tracker.campaigns.qualification.positions import corners_cut, positions_by_test
from tracker.campaigns.qualification.reading import Reading, as_recorded
from tracker.campaigns.qualification.signatures import Signatures
from tracker.campaigns.record import Record
from tracker.campaigns.values.values import notes_on_gaps
from tracker.domain.estimate import format_number, format_reliability
from tracker.domain.ledger import DefectResult, TestResult
from tracker.domain.notes import Note
from tracker.domain.plan import Requirement
from tracker.domain.records import SEVERITY_RANK, PackedCurve, assumed_rank
from tracker.domain.signoff import Evidence
from tracker.domain.text import listed
from tracker.domain.tolerance import ProfilePoint
from tracker.domain.verdicts import Judgement, Kind

_NEAR_THE_END = 0.05  # of a curve's length
_ROUNDING = 1e-12  # of a sum of logarithms


def judge(reading: Reading) -> Judgement:
    found = _JUDGES[reading.kind](reading)
    if reading.unmeasured and found.verdict == "met":
        found = replace(found, verdict="not-shown")
    running = reading.running if reading.kind in ("mtbf", "study") else ()
    tests = len(reading.trials) + len(running)
    scoped = len(reading.scoped) + sum(test.id in reading.in_scope for test in running)
    if reading.kind == "manual" or scoped == tests:
        return found
    scope = Note(
        "Tests in its scope ({scope}): {n} of {all}.",
        scope=_scope(reading.requirement),
        n=scoped,
        all=tests,
    )
    relabel = Note("If any of the other tests belongs in its scope, amend its labels.")
    steps = (relabel, *found.to_close) if found.to_close and not scoped else found.to_close
    return replace(found, evidence=(scope, *found.evidence), to_close=steps)


def _scope(requirement: Requirement) -> str:
    least = [f"≥ {requirement.min_duration:g} h"] if requirement.min_duration else []
    return ", ".join([*requirement.labels.values(), *least])


def _characteristic(reading: Reading) -> Judgement:
    record, characteristic = (
        reading.record,
        reading.record.plan.characteristic(reading.requirement.characteristic or ""),
    )
    name, current = characteristic.name, {test.id for test in reading.current if test.number}
    out = [test.id for test in reading.scoped if test.number and name in test.out_of_tolerance]
    if here := [test for test in out if test in current]:
        found = Note("It was out of tolerance in {ids}, on the current configuration.", ids=listed(here))
        return Judgement(
            "not-met", (found,), (Note("Fix the cause, measure it on the new configuration, and verify the fix."),)
        )
    mended = reading.mended("fixed", "verified")
    if unmended := [test for test in out if test not in mended]:
        found = Note("It was out of tolerance earlier, in {ids}, and no fix is on record.", ids=listed(unmended))
        seen_there = (d for d in record.ledger.defects if any(seen.test in unmended for seen in d.sightings))
        retests = defects_to_close(defect for defect in seen_there if defect.id in reading.unproven)
        link = Note("Link a defect to each such test. Then fix, retest and verify every defect seen there.")
        only_unproven = set(unmended) <= replace(reading, unproven=frozenset()).mended("fixed", "verified")
        return Judgement("not-met", (found,), tuple(retests) if only_unproven else (link,))
    earning = {test.id for test in reading.current if test.success} if reading.successes_only else current
    values = [m for m in record.values.single(name) if m.test in earning]
    curves = [curve for curve in record.values.curves if curve.characteristic == name and curve.test in earning]
    judged = [measurement for measurement in values if measurement.verdict(characteristic)]
    limited = {curve: _positions_limited(record, curve) for curve in curves if characteristic.profile}
    points = {curve: len(limited[curve]) if limited else curve.points for curve in curves if characteristic.has_limits}
    count, all_values = len(judged) + sum(points.values()), len(values) + sum(curve.points for curve in curves)
    gaps = notes_on_gaps(gap for gap in record.values.gaps([name]) if gap.test in current)
    if not all_values:
        found = Note("It has not been measured on the current configuration.")
        step = Note("Measure {name} in a test of it.", name=characteristic.derived_from or name)
        return Judgement("not-shown", (found, *gaps), (step,))
    if not count:
        return Judgement(
            "not-shown", (Note("Its values have no limits."),), (Note("Give it a tolerance in the plan."),)
        )
    if reading.whole_curve and characteristic.profile:
        placed = [*positions_by_test(judged), *limited.values()]
        failed_at = {
            m.position for m in record.values.excursions if m.characteristic == name and m.position is not None
        }
        if not _spans(placed, characteristic.profile, failed_at | corners_cut(characteristic, judged)):
            step = Note(
                "Measure {name} at both ends of its tolerance, at its steps, and wherever it was out of it.", name=name
            )
            return Judgement("not-shown", (Note("It was measured over only a part of its positions."),), (step,))
    notes = gaps
    if out:
        notes.append(
            Note("It was out of tolerance earlier, in {ids}, and the defects seen there are fixed.", ids=listed(out))
        )
    if count < all_values:
        notes.append(Note("A value with no limit has no verdict, and is left out ({n} in all).", n=all_values - count))
    return Judgement("met", (), notes=tuple(notes), values=count)


def _positions_limited(record: Record, curve: PackedCurve) -> Any:
    """In order, those that its tolerance by position covers."""
    profile, positions = record.values.known[curve.characteristic].profile or (), record.values.positions(curve)
    covered = positions[(profile[0][0] <= positions) & (positions <= profile[-1][0]) & (profile[0][1:] != (None, None))]
    covered.sort()
    return covered


def _spans(placed: list[Sequence[float]], profile: Sequence[ProfilePoint], failed_at: set[float]) -> bool:
    """Each of `placed` is in order. A logger's last sample seldom falls on the very end."""
    start, end = profile[0][0], profile[-1][0]
    slack, placed = _NEAR_THE_END * (end - start), [positions for positions in placed if len(positions)]
    steps = {left[0] for left, right in pairwise(profile) if left[0] == right[0]}
    again = all(
        any(bisect_left(p, at - slack) < bisect_right(p, at + slack) for p in placed) for at in failed_at | steps
    )
    if not _are_joined(placed, 2 * slack):
        placed = [p for p in placed if p[0] < p[-1]]  # a lone point is no curve
    return again and any(p[0] <= start + slack for p in placed) and any(p[-1] >= end - slack for p in placed)


def _are_joined(placed: list[Sequence[float]], gap: float) -> bool:
    """A curve runs straight between its own points, and not from one test to another."""
    spans = sorted((positions[0], positions[-1]) for positions in placed)
    reached = accumulate((last for _, last in spans), max)
    return all(first - so_far <= gap for (first, _), so_far in zip(spans[1:], reached, strict=False))


def _coverage(reading: Reading) -> Judgement:
    tests = reading.current if reading.current_only else reading.scoped
    result = coverage(reading.record, [test for test in tests if test.success])
    share, wanted = result.programme, reading.requirement.coverage or 0.0
    if share.kc_capped is None:
        return Judgement("not-shown", share.notes, (Note("Give norms and required levels in the plan."),))
    gaps = [figures.of_level(c.name, c.ratio or 0) for c in result.characteristics if c.name in share.short]
    measured = {e.characteristic for t in tests if t.success for e in reading.record.extents.get(t.id, ())}
    if unmeasured := [name for name in share.missing if name not in measured]:
        gaps.append(Note("No successful test has measured {names}.", names=listed(unmeasured, 40)))
    if levelless := [name for name in share.missing if name in measured]:
        gaps.append(
            Note("The level measured for {names} is not above zero, so it earns nothing.", names=listed(levelless, 40))
        )
    score = format_reliability(min(share.kc_capped, 1)) if share.kc_capped > 0 else format_number(share.kc_capped)
    scored = Note("Over the successful tests, the coverage score (capped K_c) is {kc}.", kc=score)
    evidence = tuple(gaps) if wanted == 1 and gaps else (*gaps, scored)  # a score of 0.99 would hide how short it is
    if share.kc_capped >= wanted - _ROUNDING and not (wanted == 1 and gaps) and not reading.unreached:
        return Judgement(
            "met", evidence, notes=(*share.notes, *filter(None, [widths_required(reading.record.plan.characteristics)]))
        )
    short = dict.fromkeys([*share.short, *share.missing, *sorted(reading.unreached)])
    return Judgement("not-shown", evidence, _steps_to_cover(reading, list(short)), share.notes)


def _steps_to_cover(reading: Reading, short: list[str]) -> tuple[Note, ...]:
    """A strict reading may be short of a level that the evidence shows as reached. Its step says why."""
    on_any = _short_over(reading.record, reading.scoped) | reading.unreached
    recorded = _short_over(reading.record, as_recorded(reading.record, reading.requirement).scoped) | reading.unreached
    steps = []
    if names := [name for name in short if name in on_any & recorded]:
        steps.append(
            Note(
                "In tests that succeed on the current configuration, reach the required level of {names}.",
                names=listed(names, 40),
            )
        )
    if names := [name for name in short if name not in on_any]:
        steps.append(
            Note(
                "Reach the required level of {names} on the current configuration too. "
                "So far it is reached only by counting tests of earlier ones.",
                names=listed(names, 40),
            )
        )
    if names := [name for name in short if name in on_any - recorded]:
        steps.append(
            Note(
                "Reach the required level of {names} again. So far it rests on a pass that is in doubt, "
                "as when the product has also failed at that level.",
                names=listed(names, 40),
            )
        )
    return *steps, *_widths(reading, short)


def _short_over(record: Record, tests: Sequence[TestResult]) -> set[str]:
    share = coverage(record, [test for test in tests if test.success]).programme
    return {*share.short, *share.missing}


def _widths(reading: Reading, short: list[str]) -> list[Note]:
    characteristics = map(reading.record.plan.characteristic, short)
    if not (widths := [c.name for c in characteristics if c.basis == "range" and not c.required_range]):
        return []
    note = Note(
        'The level of {names} is the width of the range tested. For a value to reach, the plan needs basis = "max".',
        names=listed(widths, 40),
    )
    return [note]


def counted_open_defects(reading: Reading) -> list[DefectResult]:
    least = SEVERITY_RANK.get(reading.requirement.severity or "", 0)
    return [defect for defect in reading.open_defects if assumed_rank(defect.severity) >= least]


def _open_defects(reading: Reading) -> Judgement:
    requirement, counted = reading.requirement, counted_open_defects(reading)
    found = _still_open([defect.id for defect in counted])
    excess = len(counted) - (requirement.open_defects or 0)
    if excess > 0:
        steps = defects_to_close(counted)
        if requirement.open_defects:
            steps.append(Note("Of those, {n} may stay open.", n=requirement.open_defects))
        if requirement.severity and any(defect.severity is None for defect in counted):
            steps.append(Note("One with no severity counts until it is given a lower one."))
        return Judgement("not-met", (found,), tuple(steps))
    if not any(test.number for test in reading.scoped):
        return Judgement(
            "not-shown", (Note("No test has been counted."),), (Note("Run a test, and state its outcome."),)
        )
    return Judgement("met", (found,))


def _still_open(ids: list[str]) -> Note:
    if not ids:
        return Note("No defect that counts is open.")
    if len(ids) == 1:
        return Note("1 defect that counts is open: {id}.", id=ids[0])
    return Note("{n} defects that count are open: {ids}.", n=len(ids), ids=listed(ids))


def _manual(reading: Reading) -> Judgement:
    record, requirement, signatures = reading.record, reading.requirement, Signatures(reading.record)
    signed, signed_at = (
        signatures.close_out(requirement, reading.configuration),
        signatures.revision("close-out", requirement.id),
    )
    files, today = (
        snapshot.all(Evidence, subject="requirement", key=requirement.id)
        for snapshot in (record.snapshot.at(signed_at), record.snapshot)
    )
    if signed and all(file in today for file in files):  # the very files that the approver saw
        sources = listed([*filter(None, [signed.reference]), *(file.name for file in files)])
        found = Note(
            "Closed by {name} on {sources}: {reason}", name=signed.approver, sources=sources, reason=signed.reason
        )
        return Judgement("met", (found,))
    if signed:
        found = Note("The evidence of its close-out was removed.")
    elif signatures.given("close-out", requirement.id):
        found = Note("Its close-out lapsed when the requirement or the configuration changed.")
    else:
        found = Note("Nobody has closed it.")
    return Judgement("not-shown", (found,), (Note("A named person closes it with evidence."),))


_JUDGES: dict[Kind, Callable[[Reading], Judgement]] = {
    "characteristic": _characteristic,
    "growth": reliability.by_growth,
    "demonstration": reliability.by_demonstration,
    "mtbf": by_mtbf,
    "coverage": _coverage,
    "open-defects": _open_defects,
    "study": studies.by_study,
    "manual": _manual,
}
