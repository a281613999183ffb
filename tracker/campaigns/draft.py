"""A campaign inside a write transaction. Every change goes through here, so that what it reads stays true."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from itertools import count
from typing import Any

from tracker.campaigns.record import Record
from tracker.domain.records import Defect, Measurement, Sighting, Step, Test
from tracker.domain.text import checked_name, fold
from tracker.store import Writer

_DERIVED = (
    "ledger",
    "unsupported",
    "test_versions",
    "logged_at",
    "dated_ahead",
    "failed_attempts",
)  # any change may outdate these
_OF_VALUES = ("excursions", "extents", "bounds")


class Draft(Record):
    def __init__(self, writer: Writer) -> None:
        super().__init__(writer)
        self.writer, self.time = writer, writer.stamp.time
        self.notices: list[str] = [writer.clock_notice] if writer.clock_notice else []
        self._unlisted: list[Test] = []  # added since `tests` was last asked for
        self.new_defects: set[int] = set()
        self.spoken_for: set[str] = set()  # folded ids of untitled defects that a list is about to describe

    @property
    def now(self) -> str:
        return datetime.fromisoformat(self.writer.stamp.time).astimezone(self.zone).isoformat(timespec="seconds")

    def notify(self, notice: str) -> None:
        self.notices.append(notice)

    def add_plan_item(self, item: Any) -> None:
        """One that the plan lacks. It waits to be written with the others, where a replacement cannot."""
        self.writer.add(item)
        self._forget("plan", *_OF_VALUES)

    def put_plan_item(self, item: Any) -> None:
        self.writer.replace(item)
        self._forget("plan", *_OF_VALUES)

    def drop_plan_item(self, kind: type, **key: str) -> None:
        self.writer.retire(kind, **key)
        self._forget("plan", *_OF_VALUES)

    @property
    def tests(self) -> dict[str, Test]:
        """Adding a test does not read the others, which would make each write cost more than the last."""
        self._tests.update((test.id, test) for test in self._unlisted)
        self._unlisted.clear()
        return self._tests

    @cached_property
    def next_entry(self) -> int:
        return self.snapshot.test_count() + 1

    def add_test(self, test_id: str, entered: str | None = None, **fields: Any) -> Test:
        stamp = self.writer.stamp
        source: dict[str, Any] = {"source": stamp.source, "source_hash": stamp.source_hash}
        test = Test(checked_name(test_id, "A test's id"), self.next_entry, entered or stamp.time, **source | fields)
        self.next_entry += 1
        self._unlisted.append(test)
        self.writer.add(test)
        self._forget()
        return test

    def change_test(self, test: Test, **fields: Any) -> Test:
        changed = replace(test, **fields)
        if changed != test:
            self.writer.replace(changed)
            self.tests[test.id] = changed
            self._forget()
        return changed

    def add_measurements(self, measurements: Iterable[Measurement]) -> None:
        self.writer.add_measurements(measurements)
        self._forget(*_OF_VALUES)

    def drop_measurements(self, **equal: str) -> None:
        self.writer.retire(Measurement, **equal)
        self._forget(*_OF_VALUES)

    @cached_property
    def sightings(self) -> dict[str, list[Sighting]]:
        """By test."""
        by_test = defaultdict(list)
        for sighting in self.snapshot.all(Sighting):
            by_test[sighting.test].append(sighting)
        return by_test

    @cached_property
    def steps(self) -> dict[int, list[Step]]:
        """By defect, in order."""
        by_defect = defaultdict(list)
        for step in sorted(self.snapshot.all(Step), key=lambda step: step.order):
            by_defect[step.defect].append(step)
        return by_defect

    def defect_with_id(self, defect_id: str) -> Defect | None:
        return self.defects.get(self._by_id.get(fold(defect_id), 0))

    def defect_with_title(self, title: str) -> Defect | None:
        return self.defects.get(self._by_title.get(fold(title), 0))

    def free_defect_id(self, start: int) -> str:
        return next(f"D{n}" for n in count(start) if f"d{n}" not in self._by_id)

    def add_defect(self, defect_id: str | None = None, **fields: Any) -> Defect:
        number = next(self._defect_numbers)
        defect = Defect(number, checked_name(defect_id or self.free_defect_id(number), "A defect's id"), **fields)
        self.new_defects.add(number)
        self._index(defect)
        self.writer.add(defect)
        return defect

    def change_defect(self, defect: Defect, **fields: Any) -> Defect:
        changed = replace(defect, **fields)
        if changed != defect:
            self._unindex(defect)
            self._index(changed)
            self.writer.replace(changed)
        return changed

    def drop_defect(self, defect: Defect) -> None:
        """Its sightings must be gone already."""
        self._unindex(defect)
        self.steps.pop(defect.number, None)
        self.writer.retire(Defect, number=defect.number)
        self.writer.retire(Step, defect=defect.number)

    def add_sighting(self, defect: Defect, test: str, time: float | None = None) -> None:
        sighting = Sighting(defect.number, test, time)
        self.sightings[test].append(sighting)
        self.writer.add(sighting)
        self._forget()

    def drop_sightings(self, defect: Defect, test: str) -> None:
        self.sightings[test] = [sighting for sighting in self.sightings[test] if sighting.defect != defect.number]
        self.writer.retire(Sighting, defect=defect.number, test=test)
        self._forget()

    def add_step(self, defect: Defect, **fields: Any) -> None:
        steps = self.steps[defect.number]
        steps.append(Step(defect.number, steps[-1].order + 1 if steps else 1, **fields))
        self.writer.add(steps[-1])
        self._forget()

    def drop_step(self, step: Step) -> None:
        self.steps[step.defect].remove(step)
        self.writer.retire(Step, defect=step.defect, order=step.order)
        self._forget()

    @cached_property
    def _defect_numbers(self) -> "count[int]":
        """A number is never used twice, even after its defect was corrected away."""
        return count(self.snapshot.last_defect_number() + 1)

    @cached_property
    def _by_id(self) -> dict[str, int]:
        return {fold(defect.id): number for number, defect in self.defects.items()}

    @cached_property
    def _by_title(self) -> dict[str, int]:
        return {fold(defect.title): number for number, defect in self.defects.items() if defect.title}

    def _index(self, defect: Defect) -> None:
        self.defects[defect.number] = defect
        self._by_id[fold(defect.id)] = defect.number
        if defect.title:
            self._by_title[fold(defect.title)] = defect.number
        self._forget()

    def _unindex(self, defect: Defect) -> None:
        del self._by_id[fold(defect.id)]
        if defect.title and self._by_title.get(fold(defect.title)) == defect.number:
            del self._by_title[fold(defect.title)]
        del self.defects[defect.number]
        self._forget()

    def _forget(self, *parts: str) -> None:
        for part in (*_DERIVED, *parts):
            self.__dict__.pop(part, None)
