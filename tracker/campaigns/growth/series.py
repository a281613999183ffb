"""A campaign's tests and defects as the series that growth is judged on."""

from collections import Counter
from dataclasses import dataclass
from datetime import tzinfo

from tracker.campaigns.record import Record
from tracker.campaigns.selection import EVERYTHING, Selection
from tracker.campaigns.views import select_defects, select_tests
from tracker.domain.ledger import DefectResult, TestResult, failures_last
from tracker.domain.notes import Caution, Note
from tracker.domain.records import Test
from tracker.domain.text import fold, listed


@dataclass(frozen=True, slots=True)
class Series:
    """The counted tests of a selection, in order, with what each revealed."""

    tests: list[TestResult]
    counts: list[int]  # first sightings
    repeats: list[int]
    open_defects: int
    notes: tuple[Note, ...]  # on its defects
    scope: tuple[Note, ...]  # on what it leaves out and pools
    defects: list[DefectResult]
    slots: dict[str, int]  # for each selected test, aborted ones too, the place in `tests` where its defects count
    events: list[int]  # of each trial: the counted tests, and the aborted ones that showed a defect
    trials_by: list[int]  # for each counted test, how many trials there had been by then; for the last, all
    run: list[Test]  # those that make the time axis: the counted tests, and the running ones that have hours
    zone: tzinfo


def series(record: Record, selection: Selection = EVERYTHING) -> Series:
    as_run = select_tests((test for test in record.ledger.tests if not test.voided), **dict(selection.labels))
    chosen = failures_last(as_run)
    tests = [test for test in chosen if test.number is not None]
    slots = _slots(chosen)
    defects = select_defects(record, component=selection.component)
    first = Counter(slots.get(defect.test or "") for defect in defects)
    again = Counter(slots.get(seen.test) for defect in defects for seen in defect.sightings[1:])
    counts, repeats = ([found[slot] for slot in range(len(tests))] for found in (first, again))
    in_view = [d for d in defects if not d.sightings or any(seen.test in slots for seen in d.sightings)]
    still_open = sum(defect.status == "open" for defect in in_view)
    notes, scope = tuple(_defect_notes(in_view, still_open)), tuple(_selection_notes(record, selection, tests))
    run = [record.tests[test.id] for test in as_run if test.number or (test.running and test.duration)]
    trials = _trials(chosen, defects, selection)
    return Series(tests, counts, repeats, still_open, notes, scope, in_view, slots, *trials, run, record.zone)


def _trials(tests: list[TestResult], defects: list[DefectResult], selection: Selection) -> tuple[list[int], list[int]]:
    """A component answers only for its own defects."""
    own = Counter(seen.test for defect in defects for seen in defect.sightings)
    events, trials_by = [], []
    for test in tests:
        count = own[test.id] if selection.component else test.events
        if (test.number is not None and not test.incomplete) or count:
            events.append(count)
        if test.number is not None:
            trials_by.append(len(events))
    return events, [*trials_by[:-1], len(events)] if trials_by else []


def _slots(tests: list[TestResult]) -> dict[str, int]:
    """Where each test's defects count. An aborted or running test's go to the next counted one, or else to the last."""
    total = sum(test.number is not None for test in tests)
    slots, before = {}, 0
    for test in tests:
        slots[test.id] = min(before, total - 1)
        before += test.number is not None
    return slots


def _defect_notes(defects: list[DefectResult], still_open: int) -> list[Note]:
    notes: list[Note] = []
    if still_open == 1:
        notes.append(Caution("1 defect is still open. These figures hold only once it is fixed."))
    elif still_open:
        notes.append(Caution("{n} defects are still open. These figures hold only once they are fixed.", n=still_open))
    if waived := sum(defect.status == "waived" for defect in defects):
        notes.append(
            Caution(
                "The curve takes every waived defect as fixed, though it stays in the product ({n} in all).", n=waived
            )
        )
    if unlinked := sum(defect.test is None for defect in defects):
        notes.append(Note("The curve leaves out any defect that is linked to no test ({n} in all).", n=unlinked))
    return notes


def _selection_notes(record: Record, selection: Selection, tests: list[TestResult]) -> list[Note]:
    notes: list[Note] = []
    if selection != EVERYTHING:
        notes.append(Note("This covers only {selection}.", selection=selection.describe()).aside())
    if selection.component and (unplaced := sum(d.component is None for d in record.ledger.defects)):
        notes.append(Note("Any defect that names no component is left out ({n} in all).", n=unplaced))
    kinds, categories, articles = (
        list({fold(text): text for test in tests if (text := getattr(test, label))}.values())
        for label in ("kind", "category", "article")
    )
    pooled = (
        (
            kinds,
            Note("The fit takes every kind of test as equally likely to find a defect: {names}.", names=listed(kinds)),
        ),
        (categories, Note("The fit pools categories of test: {names}.", names=listed(categories))),
        (articles, Note("The fit treats all {n} articles as alike.", n=len(articles))),
    )
    return [*notes, *(note.aside() for names, note in pooled if len(names) > 1)]
