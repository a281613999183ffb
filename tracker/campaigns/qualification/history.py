"""What each test said before it was corrected, judged as things stood then."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache, cached_property
from itertools import accumulate, takewhile
from typing import TypeVar

from tracker.campaigns.history.changes import Change, by_revision
from tracker.campaigns.qualification.reading import is_in_scope, kind_of
from tracker.campaigns.record import Record
from tracker.domain.ledger import Ledger, TestResult
from tracker.domain.records import IMPLIED, Defect, Measurement, PackedCurve, Sighting, Test
from tracker.domain.text import fold

K = TypeVar("K")
R = TypeVar("R")


class History:
    def __init__(self, record: Record) -> None:
        self.record = record
        self._at = cache(record.at)
        self._tests = _grouped((version.record.id, version) for version in record.test_versions)
        self._sightings = _grouped((version.record.test, version) for version in record.snapshot.versions(Sighting))

    def failing_versions(self, test: str) -> list[Test]:
        """Its earlier versions that, when they were replaced, had failed or held evidence of a failure."""
        return [v.record for v in self._tests[test] if v.retired and self._had_failed(v.record, v.retired - 1)]

    def ever_failed(self, test: str) -> bool:
        """Whether anything that it once said or held was bad news."""
        return bool(self.failing_versions(test) or test in self.values_corrected or test in self._sightings)

    def sighting_counts(self, test: str) -> tuple[int, int]:
        """How many it has, and the most that it has had at any revision."""
        changes: Counter[int] = Counter()
        for version in self._sightings.get(test, ()):
            changes[version.added] += 1
            changes.subtract([version.retired] if version.retired else [])
        counts = [0, *accumulate(changes[revision] for revision in sorted(changes))]
        return counts[-1], max(counts)

    def defects_lost(self, test: str) -> list[Defect]:
        """The described defects that it was linked to, and no longer is."""
        versions = self._sightings.get(test, ())
        gone = {v.record.defect for v in versions if v.retired} - {v.record.defect for v in versions if not v.retired}
        last = (self.record.snapshot.versions(Defect, number=number)[-1].record for number in sorted(gone))
        return [defect for defect in last if defect != Defect(defect.number, defect.id)]

    @cached_property
    def values_corrected(self) -> dict[str, list[str]]:
        """For each test, the characteristics that have fewer values out of tolerance since some were replaced."""
        gone: Counter[tuple[str, str, int]] = Counter()
        replaced = set()
        for version in self.record.values.retired():
            value, revision = version.record, version.retired or 0
            replaced.add((value.test, value.characteristic, revision, isinstance(value, PackedCurve)))
            if isinstance(value, Measurement) and self._was_out(value, revision - 1):
                gone[value.test, value.characteristic, revision] += 1
        for test, name, revision, packed in replaced:  # what had no row of its own
            then = self._at(revision - 1)
            derived = [c.name for c in then.plan.characteristics if c.derived_from == name]
            for other in [name, *derived] if packed else derived:
                gone[test, other, revision] = then.values_of([test]).out_of_tolerance[test, other]
        now = {(test, fold(name)): count for (test, name), count in self.record.values.out_of_tolerance.items()}
        fewer = {(test, name) for (test, name, _), count in gone.items() if now.get((test, fold(name)), 0) < count}
        return _grouped(sorted(fewer))

    @cached_property
    def failures_moved(self) -> dict[str, int]:
        """Failures that an amendment, of any test, made earlier or took off the current configuration; with when."""
        edits = [(revision, c) for revision, c in by_revision(self.record, Test) if c.before and c.after]
        relabelled = _grouped((revision, c.name) for revision, c in edits if _relabelled(c))
        moved: dict[str, int] = {}
        for revision in sorted({revision for revision, c in edits if _first_dated(c)} - relabelled.keys()):
            current = {test.id for test in self.record.ledger.on_current_configuration()}
            moved |= {test: revision for test in _left(*self._around(revision)) if test not in current}
        for revision, amended in relabelled.items():
            moved |= dict.fromkeys(_moved(*self._around(revision), amended), revision)
        return moved

    @cached_property
    def failures_out_of_scope(self) -> dict[str, list[str]]:
        """For each test, the requirements whose scope it had failed in, and has left since."""
        scoped = [r for r in self.record.plan.requirements if any(r.scope) and kind_of(r) != "manual"]
        left = set()
        for test, versions in self._tests.items() if scoped else ():
            for failed in self.failing_versions(test):
                now = versions[-1].record
                left |= {(test, r.id) for r in scoped if is_in_scope(failed, r) and not is_in_scope(now, r)}
        return _grouped(sorted(left))

    def _around(self, revision: int) -> tuple[Ledger, Ledger]:
        return self._at(revision - 1).ledger, self._at(revision).ledger

    def _had_failed(self, test: Test, revision: int) -> bool:
        then = self._at(revision).snapshot
        if test.outcome == "fail" or (test.id in self._sightings and then.all(Sighting, test=test.id)):
            return True
        return bool(self._at(revision).values_of([test.id]).out_of_tolerance)

    def _was_out(self, value: Measurement, revision: int) -> bool:
        known = next((c for c in self._at(revision).plan.characteristics if c.name == value.characteristic), None)
        return known is not None and not value.superseded and value.verdict(known) == "fail"


def _moved(before: Ledger, after: Ledger, amended: list[str]) -> list[str]:
    """The failures that one revision made earlier, or took off their configuration."""
    failures = [test.id for test in before.counted if not test.clean]
    left = {*_left(before, after), *(test for test in amended if _label(before, test) != _label(after, test))}
    earlier = {test for test in amended if after.place[test] < before.place[test]}
    same_tests = [test for test in after.counted if test.id in before.place]
    if _last_run(same_tests) > _last_run(before.counted):
        earlier |= set(failures[-1:])
    return [test for test in failures if test in left or test in earlier]


def _left(before: Ledger, after: Ledger) -> list[str]:
    """The failures that were on the current configuration, and no longer are."""
    current = {test.id for test in after.on_current_configuration()}
    return [test.id for test in before.on_current_configuration() if not test.clean and test.id not in current]


def _relabelled(change: Change[Test]) -> bool:
    """A log's account of a test that was only named before moves nothing."""
    old, new = change.before, change.after
    if old is None or new is None or old.origin == IMPLIED:
        return False
    return fold(old.configuration or "") != fold(new.configuration or "") or old.date not in (None, new.date)


def _first_dated(change: Change[Test]) -> bool:
    """Tests that get their dates one by one trade places for a while. Only a lasting effect counts."""
    old, new = change.before, change.after
    return old is not None and new is not None and old.origin != IMPLIED and old.date is None and new.date is not None


def _label(ledger: Ledger, test: str) -> str:
    return fold(ledger.tests[ledger.place[test]].configuration or "")


def _last_run(tests: list[TestResult]) -> int:
    return sum(1 for _ in takewhile(lambda test: test.clean, reversed(tests)))


def _grouped(pairs: Iterable[tuple[K, R]]) -> dict[K, list[R]]:
    groups = defaultdict(list)
    for key, item in pairs:
        groups[key].append(item)
    return dict(groups)
