"""The verdict on an MTBF, from the hours and the failures of the current configuration."""

from tracker.campaigns.endurance.mtbf import Exposure
from tracker.campaigns.qualification.defect_steps import defects_to_close
from tracker.campaigns.qualification.reading import Reading, fixed_in_advance
from tracker.domain.estimate import Estimate, format_figure, format_number
from tracker.domain.ledger import TestResult
from tracker.domain.notes import Note
from tracker.domain.text import listed
from tracker.domain.timeline import Timeline
from tracker.domain.verdicts import Compliance, Judgement
from tracker.growth import sequential
from tracker.planning.demonstration import demonstration_time

_ROUNDING = 1 - 1e-12
_MOST_FAILURES = 10_000


def by_mtbf(reading: Reading) -> Judgement:
    tests, planned = reading.with_hours(current=True), reading.requirement.hours
    whole = Exposure.of(tests)
    deciding = _deciding(reading, tests, whole)
    shown = deciding.mtbf(_confidence(reading))
    evidence = [_exposure(deciding), _figures(shown)]
    if deciding != whole:
        evidence.append(
            Note(
                "Those hours decide it, so the {hours} that came later cannot count.",
                hours=_hours(whole.hours - deciding.hours),
            )
        )
    steps = [*_steps(reading, deciding), *defects_to_close(reading.open_defects)]
    verdict: Compliance = "not-shown" if steps else "met"
    if planned and whole.hours < planned * _ROUNDING:
        wait = Note(
            "It is not judged before {planned} hours; {n} remain.",
            planned=_hours(planned),
            n=_hours(planned - whole.hours),
        )
        verdict, steps = "not-shown", [wait, *steps]
    elif shown.value is not None and shown.value < _target(reading):
        verdict = "not-met"
    return Judgement(verdict, tuple(evidence), tuple(steps), _caveats(reading, tests, whole), mtbf=shown)


def _deciding(reading: Reading, tests: list[TestResult], whole: Exposure) -> Exposure:
    """With `hours`, they end where the bound first falls short, from those hours on. Nothing later rescues it."""
    planned = reading.requirement.hours
    if not planned or whole.hours < planned * _ROUNDING:
        return whole
    times = _failure_times(reading, tests)
    early = sum(time <= planned for time in times)
    looks = [Exposure(planned, early), *(Exposure(time, n) for n, time in enumerate(times, 1) if n > early)]
    return next((look for look in looks if look.hours < _needed(reading, look.failures) * _ROUNDING), whole)


def _failure_times(reading: Reading, tests: list[TestResult]) -> list[float]:
    """In order. One with no time of its own may have come as soon as its test began, and is taken to have."""
    record = reading.record
    line, times = Timeline([record.tests[test.id] for test in tests], record.zone), []
    timed = [seen for defect in record.ledger.defects for seen in defect.sightings if seen.time]
    for test in (test for test in tests if test.events):
        own = [line.at(test.id, seen.time or 0) for seen in timed if seen.test == test.id]
        times += [*own, *[line.at(test.id, 0) + 1e-9] * (test.events - len(own))]
    return sorted(times)


def _steps(reading: Reading, so_far: Exposure) -> list[Note]:
    planned, clean_run, needed = reading.requirement.hours or 0, _needed(reading, 0), _needed(reading, so_far.failures)
    if 0 < planned < clean_run * _ROUNDING:
        cause = Note(
            "Even without failure, {planned} hours cannot show it. Set hours = {n}.",
            planned=_hours(planned),
            n=format_number(clean_run, "upper"),
        )
        return [cause]
    afresh = Note(
        "After a change of design, {hours} hours without failure on the new configuration would show it.",
        hours=format_number(planned or clean_run, "upper"),
    )
    if planned and needed * _ROUNDING > max(planned, so_far.hours):
        return [Note("With hours = {n}, more hours cannot make up for these failures.", n=_hours(planned)), afresh]
    if reading.sequential_only:
        needed = max(needed, _needed_at_any_moment(reading, so_far.failures))
    if so_far.hours >= needed * _ROUNDING:
        return []
    more = Note("It needs {hours} more hours without failure.", hours=format_number(needed - so_far.hours, "upper"))
    return [more, afresh] if needed - so_far.hours > (planned or clean_run) * 1.000001 else [more]


def _caveats(reading: Reading, tests: list[TestResult], whole: Exposure) -> tuple[Note, ...]:
    notes = [Note("The MTBF takes the rate of failures as steady. It shows nothing of a wear-out at greater ages.")]
    if untimed := [test.id for test in tests if test.duration is None]:
        notes.append(Note("No hours are counted for {ids}, where no duration is given.", ids=listed(untimed)))
    sequential_too = whole.hours >= _needed_at_any_moment(reading, whole.failures)
    if whole.failures and not fixed_in_advance(reading, tests) and not sequential_too:
        notes.append(Note("The hours were not fixed in advance. Stopping at a good moment overstates the confidence."))
    return tuple(notes)


def _needed(reading: Reading, failures: int) -> float:
    """For the χ² bound to reach the target."""
    share = max(failures / _MOST_FAILURES, 1)
    return demonstration_time(_target(reading), _confidence(reading), min(failures, _MOST_FAILURES)).time * share


def _needed_at_any_moment(reading: Reading, failures: int) -> float:
    return _target(reading) * sequential.mtbfs_to_show(failures, _confidence(reading))


def _exposure(found: Exposure) -> Note:
    hours = _hours(found.hours)
    if not found.failures:
        return Note("The current configuration has run {hours} hours with no failure.", hours=hours)
    if found.failures == 1:
        return Note("The current configuration has run {hours} hours with 1 failure.", hours=hours)
    return Note("The current configuration has run {hours} hours with {n} failures.", hours=hours, n=found.failures)


def _figures(mtbf: Estimate) -> Note:
    value, lower = format_figure(mtbf.value), format_figure(mtbf.lower, "lower")
    if mtbf.lower is None:
        return Note("There is no lower bound yet.")
    if mtbf.value is None:
        return Note("The MTBF is at least {lower} hours.", lower=lower)
    return Note("The MTBF is estimated at {value} hours, and is at least {lower}.", value=value, lower=lower)


def _hours(hours: float) -> str:
    return format_number(hours, digits=8)


def _target(reading: Reading) -> float:
    return reading.requirement.mtbf or 0.0


def _confidence(reading: Reading) -> float:
    return reading.record.plan.settings.confidence
