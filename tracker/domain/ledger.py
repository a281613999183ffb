"""What follows from the stored facts: each test's number and outcome, and each defect's state."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, groupby

from tracker.domain.fields import DEFECT_FIELDS, TEST_FIELDS, names
from tracker.domain.notes import Note
from tracker.domain.records import UNFINISHED, Defect, Outcome, Sighting, State, Step, Test
from tracker.domain.shown import Shown
from tracker.domain.text import fold

BEFORE_ALL = -1  # the place of what precedes every test
UNEXPLAINED = "unexplained:"
_AS_STORED = [name for name in names(TEST_FIELDS) if name not in ("outcome", "fixed")]


@dataclass(frozen=True, slots=True)
class TestResult(Shown):
    number: int | None  # η; None for an aborted, running or voided test
    id: str
    date: str | None
    outcome: Outcome
    stated_outcome: Outcome | None
    defects: int  # first seen here
    repeats: int  # seen here again
    fixed: int
    stage: str | None
    kind: str | None
    category: str | None
    article: str | None
    configuration: str | None
    duration: float | None
    operator: str | None
    notes: str | None
    attributes: dict[str, str]
    voided: bool
    void_reason: str | None
    out_of_tolerance: tuple[str, ...]
    flags: tuple[Note, ...]
    source: str | None
    source_hash: str | None
    together: str | None = field(default=None, kw_only=True)
    planned: str | None = field(default=None, kw_only=True)
    lacks: tuple[str, ...] = field(default=(), kw_only=True)  # what its planned test measures, and it did not

    _brief = "number id date article configuration outcome defects repeats out_of_tolerance lacks void_reason"

    @property
    def running(self) -> bool:
        return self.outcome == "running" and not self.voided

    @property
    def clean(self) -> bool:
        """It counts, and it passed with no defect sighted and no value out of tolerance."""
        bad_news = self.defects or self.repeats or self.out_of_tolerance
        return self.number is not None and self.outcome == "pass" and not bad_news

    @property
    def success(self) -> bool:
        return self.clean and not self.lacks

    @property
    def incomplete(self) -> bool:
        """Nothing went wrong, but it lacks a planned measurement. It is no success, and no failure."""
        return bool(self.lacks) and self.clean

    @property
    def events(self) -> int:
        """Each sighting of a defect, and at least one for a counted test that was not clean.

        So too for a running one that is out of tolerance.
        """
        bad = not self.clean if self.number is not None else self.running and bool(self.out_of_tolerance)
        return max(self.defects + self.repeats, int(bad))

    @property
    def is_trial(self) -> bool:
        """The counted tests, and each other one that showed a defect. Reliability is judged on the complete ones."""
        return not self.voided and (self.number is not None or self.events > 0)

    @property
    def earns_hours(self) -> bool:
        return (self.is_trial and not self.incomplete) or self.running


@dataclass(frozen=True, slots=True)
class Seen:
    test: str
    time: float | None  # hours into the test


@dataclass(frozen=True, slots=True)
class Move:
    state: State
    date: str | None
    test: str | None
    note: str | None
    approver: str | None


@dataclass(frozen=True, slots=True)
class DefectResult(Shown):
    id: str
    title: str | None
    status: State
    component: str | None = None
    severity: str | None = None
    fix_class: str | None = None
    effectiveness: float | None = None
    test: str | None = None  # where it was first seen
    date: str | None = None
    sightings: tuple[Seen, ...] = ()
    steps: tuple[Move, ...] = ()
    reopened: bool = False  # seen again after its fix, or its waiver has lapsed
    unexplained: bool = False  # it stands for a failed test with no defect linked
    counted: bool = True  # False where it was seen only in voided tests
    description: str | None = None
    cause: str | None = None
    action: str | None = None
    owner: str | None = None
    due: str | None = None
    link: str | None = None
    overdue: bool = field(default=False, compare=False)  # open after its due day

    _brief = "id title status severity component test owner due"


class Ledger:
    """Reads the facts once. `tests` must be in the order in which they were run."""

    def __init__(
        self,
        tests: Sequence[Test],
        defects: Iterable[Defect],
        sightings: Iterable[Sighting],
        steps: Iterable[Step],
        out_of_tolerance: Mapping[str, tuple[str, ...]],
        lapsed_waivers: Collection[int] = (),
        lacking: Mapping[str, tuple[str, ...]] | None = None,
        today: str = "",
    ) -> None:
        self._lacking, self._today = lacking or {}, today
        self._lapsed_waivers = lapsed_waivers  # the numbers of their defects
        self.place = {test.id: place for place, test in enumerate(tests)}
        self._stored = {test.id: test for test in tests}
        self._sightings: dict[int, list[Sighting]] = defaultdict(list)
        for sighting in sorted(sightings, key=lambda s: (self.place[s.test], s.time or 0)):
            self._sightings[sighting.defect].append(sighting)
        self._steps: dict[int, list[Step]] = defaultdict(list)
        for step in sorted(steps, key=lambda step: step.order):
            if step.state != "verified" or step.test is None or self.can_verify(step.defect, step.test):
                self._steps[step.defect].append(step)

        self.by_number = {d.number: self._defect(d) for d in sorted(defects, key=lambda d: d.number)}
        self.tests = self._tests(tests, out_of_tolerance)
        self.counted = [test for test in self.tests if test.number is not None]
        sighted = {seen.test for defect in self.by_number.values() for seen in defect.sightings}
        unexplained = [standing_in_for(t) for t in self.counted if t.outcome == "fail" and t.id not in sighted]
        self.all_defects = sorted([*self.by_number.values(), *unexplained], key=lambda d: self.place_of(d.test))
        self.defects = [defect for defect in self.all_defects if defect.counted]

    @cached_property
    def running(self) -> list[TestResult]:
        return [test for test in self.tests if test.running]

    @cached_property
    def configuration(self) -> str | None:
        """The current one: that of the latest counted test, unless a new one has begun in a test that still runs."""
        last = self.counted[-1] if self.counted else None
        after = self.place[last.id] if last else BEFORE_ALL
        begun = [test.configuration for test in self.running if test.configuration and self.place[test.id] > after]
        counted = {fold(test.configuration or "") for test in self.counted} if begun else ()
        new = [name for name in begun if fold(name) not in counted]
        return new[-1] if new else last.configuration if last else None

    def on_current_configuration(self) -> list[TestResult]:
        current = fold(self.configuration or "")
        return [test for test in self.counted if fold(test.configuration or "") == current]

    def place_of(self, test: str | None) -> int:
        return BEFORE_ALL if test is None else self.place[test]

    def seen_after(self, number: int, place: int) -> int | None:
        """The place of a defect's first sighting beyond `place`."""
        later = (self.place[s.test] for s in self._sightings[number] if not self._voided(s.test))
        return next((seen for seen in later if seen > place), None)

    def open_since(self, number: int) -> int | None:
        """The place from which a defect has been open, or None where it is not."""
        steps = self._steps[number]
        if not steps:
            return self.seen_after(number, BEFORE_ALL) or 0
        if steps[-1].state == "open":
            return self.place_of(steps[-1].after)
        if steps[-1].state == "waived":
            return self.place_of(steps[-1].after) if number in self._lapsed_waivers else None
        fix = next((step for step in reversed(steps) if step.state == "fixed"), steps[-1])
        seen = (s.test for s in self._sightings[number] if not self._voided(s.test))
        return next((self.place[test] for test in seen if self._follows(test, fix)), None)

    def fix_places(self) -> dict[str, int]:
        """For the id of each defect that is fixed or verified, the place of the last test before that fix."""
        places = {}
        for number, defect in self.by_number.items():
            fixes = [self.place_of(step.after) for step in self._steps[number] if step.state == "fixed"]
            if fixes and defect.status in ("fixed", "verified"):
                places[defect.id] = max(fixes[-1], self.place_of(defect.test))
        return places

    @cached_property
    def configurations_in_order(self) -> dict[str, int]:
        """Each one's folded name, with its place by its first counted or running test, or else an aborted one."""
        return _in_order_of_first_test(self.tests)

    @cached_property
    def configurations_but_for_late_failures(self) -> dict[str, int]:
        """The same, less each unfixed failure that was entered later than a test that now follows it."""
        unfixed = {seen.test for defect in self.defects if defect.status == "open" for seen in defect.sightings}
        entries = [self._stored[test.id].entry for test in self.tests]
        earliest_from = list(accumulate(reversed(entries), min))[::-1]
        late = {t.id for t, entry, least in zip(self.tests, entries, earliest_from, strict=True) if least < entry}
        failed = unfixed | {test.id for test in self.tests if test.out_of_tolerance and not test.defects + test.repeats}
        left_out = late & failed
        return _in_order_of_first_test([test for test in self.tests if test.id not in left_out])

    def any_follows_fix(self, number: int, tests: Iterable[str]) -> bool:
        """Whether any of these tests was plainly run after a defect's fix."""
        steps = self._steps[number]
        fix = next((step for step in reversed(steps) if step.state == "fixed"), steps[-1])
        return any(self._plainly_follows(test, fix) for test in tests)

    def _plainly_follows(self, test: str, fix: Step) -> bool:
        date = self._stored[test].date
        dated_earlier = bool(fix.date and date and date[:10] < fix.date[:10])
        return self.place[test] > self.place_of(fix.after) and not dated_earlier

    def can_verify(self, number: int, test: str) -> bool:
        """A test shows that a fix works if it counts, follows the defect's discovery, and does not precede the fix."""
        stored, first = self._stored[test], self.seen_after(number, BEFORE_ALL)
        if self._voided(test) or stored.outcome in UNFINISHED or (first is not None and self.place[test] <= first):
            return False
        fix = next((step for step in reversed(self._steps[number]) if step.state == "fixed"), None)
        if fix and fix.test:
            return self.place[test] >= self.place[fix.test]
        return not (fix and fix.date and stored.date and stored.date[:10] < fix.date[:10])

    def _follows(self, test: str, fix: Step) -> bool:
        """Whether a test was run after a fix. Where the record cannot tell, it was, so that the defect reopens."""
        stored = self._stored[test]
        if fix.test:
            return self.place[test] > self.place[fix.test]
        if fix.date and stored.date and stored.date[:10] != fix.date[:10]:
            return stored.date > fix.date
        logged_later = fix.entered is not None and stored.entered > fix.entered
        discovery = self.place[test] == self.seen_after(fix.defect, BEFORE_ALL)
        return self.place[test] > self.place_of(fix.after) or (logged_later and not discovery)

    def _voided(self, test: str) -> bool:
        return self._stored[test].void_reason is not None

    def _defect(self, defect: Defect) -> DefectResult:
        every = self._sightings[defect.number]
        standing = [sighting for sighting in every if not self._voided(sighting.test)]
        first = (standing or every)[0].test if every else None
        steps = self._steps[defect.number]
        is_open = self.open_since(defect.number) is not None
        return DefectResult(
            id=defect.id,
            **{name: getattr(defect, name) for name in names(DEFECT_FIELDS)},
            status="open" if is_open else steps[-1].state,
            test=first,
            date=self._stored[first].date if first else defect.reported,
            sightings=tuple(Seen(sighting.test, sighting.time) for sighting in standing),
            steps=tuple(Move(s.state, s.date or s.entered, s.test, s.note, s.approver) for s in steps),
            reopened=is_open and bool(steps),
            counted=bool(standing) or not every,
            overdue=is_open and bool(standing or not every) and (defect.due or self._today) < self._today,
        )

    def _tests(self, tests: Sequence[Test], out_of_tolerance: Mapping[str, tuple[str, ...]]) -> list[TestResult]:
        first = Counter(defect.test for defect in self.by_number.values())
        seen = Counter(sighting.test for sightings in self._sightings.values() for sighting in sightings)
        results, last_number = [], 0
        for test in tests:
            counts = test.void_reason is None and test.outcome not in UNFINISHED
            last_number += counts
            number = last_number if counts else None
            found = first.get(test.id, 0), seen.get(test.id, 0), out_of_tolerance.get(test.id, ())
            results.append(_result(test, number, *found, self._lacking.get(test.id, ()) if counts else ()))
        return results


def standing_in_for(failure: TestResult) -> DefectResult:
    """The open defect that a failure with none is taken to have."""
    id, seen = UNEXPLAINED + failure.id, (Seen(failure.id, None),)
    return DefectResult(id, None, "open", test=failure.id, date=failure.date, sightings=seen, unexplained=True)


def _result(
    test: Test, number: int | None, first: int, seen: int, excursions: tuple[str, ...], lacks: tuple[str, ...]
) -> TestResult:
    outcome = test.outcome or ("fail" if seen or excursions else "pass")
    unexplained = number is not None and outcome == "fail" and not seen
    flags = []
    if outcome == "pass" and excursions:
        flags.append(Note("stated as a pass, but out of tolerance: {names}", names=", ".join(excursions)))
    if outcome == "pass" and seen:
        flags.append(Note("stated as a pass, but a defect was seen"))
    if outcome == "running" and excursions:
        flags.append(Note("still running, but out of tolerance: {names}", names=", ".join(excursions)))
    if outcome == "pass" and lacks:
        flags.append(Note("no success, since it lacks what was planned: {names}", names=", ".join(lacks)))
    if unexplained:
        flags.append(Note("failed with no defect linked"))
    return TestResult(
        number=number,
        id=test.id,
        outcome=outcome,
        stated_outcome=test.outcome,
        defects=first + unexplained,
        repeats=seen - first,
        fixed=test.fixed or 0,
        **{name: getattr(test, name) for name in _AS_STORED},
        voided=test.void_reason is not None,
        void_reason=test.void_reason,
        out_of_tolerance=excursions,
        lacks=lacks,
        flags=tuple(flags),
        source=test.source,
        source_hash=test.source_hash,
    )


def _in_order_of_first_test(tests: Sequence[TestResult]) -> dict[str, int]:
    named = [(fold(t.configuration), t.number or t.running) for t in tests if t.configuration and not t.voided]
    run = {name for name, counts in named if counts}
    names = dict.fromkeys(name for name, counts in named if counts or name not in run)
    return {name: place for place, name in enumerate(names)}


def failures_last(tests: Iterable[TestResult]) -> list[TestResult]:
    """Tests that ran together have no order, and none had another's fix. Their successes must not look like growth."""
    ordered, places = list(tests), defaultdict(list)
    for place, test in enumerate(ordered):
        if test.together:
            places[fold(test.together)].append(place)
    for group in places.values():
        by_events = sorted((ordered[place] for place in group), key=lambda test: (test.events, test.defects))
        for place, test in zip(group, by_events, strict=True):
            ordered[place] = test
    return ordered


def changes_of_build(tests: Sequence[TestResult]) -> list[tuple[int, str]]:
    """Each place, from 1, where a configuration begins after the first test. If they alternate, only the first."""
    named = ((place, test.configuration) for place, test in enumerate(tests, 1) if test.configuration)
    starts = [next(run) for _, run in groupby(named, lambda pair: fold(pair[1]))]
    firsts = sorted({fold(name): (place, name) for place, name in reversed(starts)}.values())
    return [(place, name) for place, name in (starts if len(starts) <= 2 * len(firsts) else firsts) if place > 1]
