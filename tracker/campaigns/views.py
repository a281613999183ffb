"""The record as people ask for it: a campaign's status, and its tests, defects and measurements."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from tracker.campaigns.endurance.counted_twice import counted_twice_note, hours_in_doubt
from tracker.campaigns.endurance.mtbf import Exposure, on_current_configuration
from tracker.campaigns.programme.progress import programme
from tracker.campaigns.record import Record
from tracker.campaigns.values.values import notes_on_gaps
from tracker.domain.errors import NotFoundError, suggestion
from tracker.domain.estimate import Estimate
from tracker.domain.fields import DEFECT_FIELDS, TEST_FIELDS, names
from tracker.domain.ledger import DefectResult, TestResult, failures_last
from tracker.domain.notes import Note
from tracker.domain.shown import Shown
from tracker.domain.text import fold, listed
from tracker.formats.values.words import STATES, word


@dataclass(frozen=True, slots=True)
class DefectCounts:
    found: int
    open: int
    fixed: int  # and not yet verified
    verified: int
    waived: int
    unexplained: int  # among the open
    repeats: int
    overdue: int


@dataclass(frozen=True, slots=True)
class Status(Shown):
    name: str
    title: str | None
    product: str | None
    revision: int
    tests: int  # those counted in η
    passed: int
    failed: int
    aborted: int
    voided: int
    defects: DefectCounts
    measurements: int
    out_of_tolerance: int
    configuration: str | None  # the current one
    first_date: str | None
    last_date: str | None
    notes: tuple[Note, ...]
    confidence: float
    present: Estimate  # the reliability now
    successes: int  # the passes that have no defect and no value out of tolerance
    running: int
    hours: float | None  # of the counted and the running tests; None where none has a duration
    configuration_hours: float | None  # these three are of the current configuration
    configuration_failures: int
    mtbf: Estimate  # in hours, for a steady rate of failures
    incomplete: int  # the passes whose only fault is that they lack a planned measurement
    planned: int  # runs, as are the next two
    remaining: int
    overdue: int

    _brief = "name revision tests successes failed present mtbf defects"


def status(record: Record, confidence: float | None = None) -> Status:
    ledger, settings = record.ledger, record.plan.settings
    confidence = confidence or settings.confidence
    counted = {test.id for test in ledger.counted}
    outcomes = Counter("void" if test.voided else test.outcome for test in ledger.tests)
    dates = [test.date for test in ledger.counted if test.date]
    hours, current = Exposure.of(ledger.tests).hours, on_current_configuration(record)
    planned = programme(record)
    return Status(
        name=record.name,
        title=settings.title,
        product=settings.product,
        revision=record.revision,
        tests=len(counted),
        passed=outcomes["pass"],
        failed=outcomes["fail"],
        aborted=outcomes["aborted"],
        voided=outcomes["void"],
        defects=count_defects(ledger.defects),
        measurements=record.values.counted(),
        out_of_tolerance=sum(number for (test, _), number in record.values.out_of_tolerance.items() if test in counted),
        configuration=ledger.configuration,
        first_date=dates[0] if dates else None,
        last_date=dates[-1] if dates else None,
        notes=status_notes(record),
        confidence=confidence,
        present=_present(record, confidence),
        successes=sum(test.success for test in ledger.counted),
        running=outcomes["running"],
        hours=hours or None,
        configuration_hours=current.hours if hours else None,
        configuration_failures=current.failures,
        mtbf=current.mtbf(confidence),
        incomplete=sum(test.incomplete for test in ledger.counted),
        planned=sum(line.count for line in planned),
        remaining=sum(line.remaining for line in planned),
        overdue=sum(line.remaining for line in planned if line.overdue),
    )


def _present(record: Record, confidence: float) -> Estimate:
    from tracker import growth  # logging a test needs none of it

    events = [test.events for test in failures_last(record.ledger.tests) if test.is_trial and not test.incomplete]
    return growth.present(events, confidence) if events else Estimate()


def count_defects(defects: list[DefectResult]) -> DefectCounts:
    states = Counter(defect.status for defect in defects)
    return DefectCounts(
        found=len(defects),
        open=states["open"],
        fixed=states["fixed"],
        verified=states["verified"],
        waived=states["waived"],
        unexplained=sum(defect.unexplained for defect in defects),
        repeats=sum(len(defect.sightings[1:]) for defect in defects),
        overdue=sum(defect.overdue for defect in defects),
    )


def status_notes(record: Record) -> tuple[Note, ...]:
    tests, defects = record.ledger.counted, record.ledger.defects
    notes = []
    if unexplained := [str(defect.test) for defect in defects if defect.unexplained]:
        notes.append(
            Note(
                "{ids} failed with no defect linked. Such a failure counts as one open defect: link a defect to the "
                "test, or void it.",
                ids=listed(unexplained),
            )
        )
    if doubtful := [test.id for test in tests if test.outcome == "pass" and not test.clean]:
        notes.append(
            Note(
                "A pass is stated for {ids}, despite a defect or a value out of tolerance.",
                ids=listed(doubtful),
            )
        )
    if incomplete := [test.id for test in tests if test.incomplete]:
        notes.append(
            Note("A planned measurement is missing from {ids}. Such a test is no success.", ids=listed(incomplete))
        )
    if unsupported := record.unsupported:
        notes.append(
            Note(
                "A pass is counted for {ids}, though no outcome, count of defects or value was given.",
                ids=listed(unsupported),
            )
        )
    if spoilt := [test.id for test in record.ledger.running if test.events]:
        notes.append(
            Note(
                "A defect or a value out of tolerance has shown in {ids}, still running.",
                ids=listed(spoilt),
            )
        )
    if twice := hours_in_doubt(record):
        notes.append(counted_twice_note(twice))
    notes += notes_on_gaps(
        gap for gap in record.values.gaps() if record.ledger.tests[record.ledger.place[gap.test]].number
    )
    if ahead := record.snapshot.stamped_ahead():
        notes.append(
            Note(
                "A clock was wrong: these revisions are stamped later than the latest one: {numbers}.",
                numbers=listed([str(n) for n in ahead]),
            )
        )
    return tuple(notes)


def select_tests(tests: Iterable[TestResult], **wanted: str | None) -> list[TestResult]:
    """The tests with these labels. A label that no test has is refused, since it is most likely a slip."""
    every = chosen = list(tests)
    for label, value in wanted.items():
        if value is None:
            continue
        value = str(value)
        known = {fold(text): text for test in every if (text := getattr(test, label))}
        if fold(value) not in known and label != "outcome":
            raise NotFoundError(f'No test has the {label} "{value}".{suggestion(value, known.values())}')
        chosen = [test for test in chosen if fold(getattr(test, label) or "") == fold(value)]
    return chosen


def select_defects(
    record: Record, status: str | None = None, component: str | None = None, *, voided: bool = False
) -> list[DefectResult]:
    defects = record.ledger.all_defects if voided else record.ledger.defects
    state = None if status is None else word(status, STATES, "A defect's status")
    family = None if component is None else record.plan.component_family(component)
    return [d for d in defects if state in (None, d.status) and (family is None or d.component in family)]


def owned_by(record: Record, defects: list[DefectResult], owner: str | None) -> list[DefectResult]:
    """An owner that no defect has is refused, since it is most likely a slip."""
    if owner is None:
        return defects
    known = {fold(defect.owner): defect.owner for defect in record.ledger.all_defects if defect.owner}
    if fold(owner) not in known:
        raise NotFoundError(f'No defect has the owner "{owner}".{suggestion(owner, known.values())}')
    return [defect for defect in defects if fold(defect.owner or "") == fold(owner)]


def holds_words(texts: Iterable[str | None], search: str) -> bool:
    """Whether each word of `search` is somewhere in `texts`, in any letter case."""
    whole = fold(" ".join(text for text in texts if text))
    return all(word in whole for word in fold(search).split())


def search_tests(tests: list[TestResult], search: str | None) -> list[TestResult]:
    """Those whose id, date, labels, notes or attributes hold every word."""

    def texts(t: TestResult) -> tuple[str | None, ...]:
        stated = (getattr(t, name) for name in names(TEST_FIELDS, "date", "text", "lines"))
        return (t.id, *stated, t.void_reason, *t.attributes.values(), *t.out_of_tolerance)

    return [test for test in tests if holds_words(texts(test), search)] if search else tests


def search_defects(defects: list[DefectResult], search: str | None) -> list[DefectResult]:
    """Those whose id, texts, severity, tests or notes hold every word."""

    def texts(d: DefectResult) -> tuple[str | None, ...]:
        stated = (getattr(d, name) for name in names(DEFECT_FIELDS, "text", "lines"))
        return (d.id, *stated, d.severity, *(s.test for s in d.sightings), *(s.note for s in d.steps))

    return [defect for defect in defects if holds_words(texts(defect), search)] if search else defects
