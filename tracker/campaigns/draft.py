"""A campaign inside a write transaction. Every change goes through here, so that what it reads stays true.

It reads a test or a defect when that is asked for, so that a write costs no more in a large campaign.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from functools import cached_property
from itertools import count
from typing import Any

from tracker.campaigns.by_key import ByKey
from tracker.campaigns.record import Record
from tracker.domain.records import Defect, Measurement, PackedCurve, Sighting, Step, Test
from tracker.domain.text import checked_name, fold, is_storable
from tracker.store import Writer, finding_tests, unsettled
from tracker.store.lookups import name_key
from tracker.store.rows import R

_DERIVED = ("ledger", "unsupported", "test_versions", "logged_at", "dated_ahead")  # any change may outdate these
_OF_VALUES = ("values", "extents", "bounds")


class Draft(Record):
    def __init__(self, writer: Writer) -> None:
        super().__init__(writer)
        self.writer, self.time = writer, writer.stamp.time
        self.notices: list[str] = [writer.clock_notice] if writer.clock_notice else []
        self.new_defects: set[int] = set()
        self.changed_defects: set[int] = set()  # also by a sighting or a step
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

    @cached_property
    def tests(self) -> ByKey[str, Test]:
        read = self.snapshot.all
        return ByKey(
            lambda name: next(iter(read(Test, id=name)), None) if is_storable(name) else None,
            lambda: {test.id: test for test in read(Test)},
        )

    @cached_property
    def defects(self) -> ByKey[int, Defect]:
        read = self.snapshot.all
        return ByKey(lambda n: next(iter(read(Defect, number=n)), None), lambda: {d.number: d for d in read(Defect)})

    def expect_tests(self, count: int) -> None:
        self.tests.expect(count)
        self._spellings.expect(count)

    def test_with_id(self, test_id: str) -> Test | None:
        """In any letter case."""
        name = self._spellings.get(fold(test_id))
        return None if name is None else self.tests[name]

    @cached_property
    def tail(self) -> finding_tests.Tail:
        """As it was before this write."""
        return finding_tests.tail(self.snapshot.at(self.revision - 1))

    @cached_property
    def next_entry(self) -> int:
        return self.tail.tests + 1

    def add_test(self, test_id: str, entered: str | None = None, **fields: Any) -> Test:
        stamp = self.writer.stamp
        source: dict[str, Any] = {"source": stamp.source, "source_hash": stamp.source_hash}
        test = Test(checked_name(test_id, "A test's id"), self.next_entry, entered or stamp.time, **source | fields)
        self.next_entry += 1
        self.tests[test.id], self._spellings[fold(test.id)], self.sightings[test.id] = test, test.id, []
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

    def drop_measurements(self, **equal: str | set[int]) -> None:
        self.writer.retire(Measurement, **equal)
        self.writer.retire(PackedCurve, **equal)
        self._forget(*_OF_VALUES)

    @cached_property
    def sightings(self) -> ByKey[str, list[Sighting]]:
        """By test."""
        read = self.snapshot.all
        return ByKey(lambda test: read(Sighting, test=test), lambda: _grouped(read(Sighting), "test"), list)

    @cached_property
    def steps(self) -> ByKey[int, list[Step]]:
        """By defect, in order."""

        def read(**equal: int) -> list[Step]:
            return sorted(self.snapshot.all(Step, **equal), key=lambda step: step.order)

        return ByKey(lambda number: read(defect=number), lambda: _grouped(read(), "defect"), list)

    def defect_with_id(self, defect_id: str) -> Defect | None:
        number = self._by_id.get(fold(defect_id))
        return None if number is None else self.defects.get(number)

    def defect_with_title(self, title: str) -> Defect | None:
        number = self._by_title.get(fold(title))
        return None if number is None else self.defects.get(number)

    def free_defect_id(self, start: int) -> str:
        return next(f"D{n}" for n in count(start) if f"d{n}" not in self._by_id)

    def add_defect(self, defect_id: str | None = None, **fields: Any) -> Defect:
        number = next(self._defect_numbers)
        defect = Defect(number, checked_name(defect_id or self.free_defect_id(number), "A defect's id"), **fields)
        self.new_defects.add(number)
        self.steps[number] = []
        self._index(defect)
        self.writer.add(defect)
        return defect

    def change_defect(self, defect: Defect, **fields: Any) -> Defect:
        changed = replace(defect, **fields)
        if changed != defect:
            self._unindex(defect)
            self._index(changed)
            self.changed_defects.add(defect.number)
            self.writer.replace(changed)
        return changed

    def drop_defect(self, defect: Defect) -> None:
        """Its sightings must be gone already."""
        self._unindex(defect)
        del self.steps[defect.number]
        self.writer.retire(Defect, number=defect.number)
        self.writer.retire(Step, defect=defect.number)

    def add_sighting(self, defect: Defect, test: str, time: float | None = None) -> None:
        sighting = Sighting(defect.number, test, time)
        self.sightings[test].append(sighting)
        self.writer.add(sighting)
        self.changed_defects.add(defect.number)
        self._forget()

    def drop_sightings(self, defect: Defect, test: str) -> None:
        self.sightings[test] = [sighting for sighting in self.sightings[test] if sighting.defect != defect.number]
        self.writer.retire(Sighting, defect=defect.number, test=test)
        self._forget()

    def add_step(self, defect: Defect, **fields: Any) -> None:
        steps = self.steps[defect.number]
        steps.append(Step(defect.number, steps[-1].order + 1 if steps else 1, **fields))
        self.writer.add(steps[-1])
        self.changed_defects.add(defect.number)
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
    def _spellings(self) -> ByKey[str, str]:
        """Each test's id, by its folded form."""
        return ByKey(
            lambda name: next((test.id for test in self._tests_like(name)), None),
            lambda: {fold(test): test for test in self.tests},
        )

    @cached_property
    def _by_id(self) -> ByKey[str, int]:
        return self._numbers_by("id")

    @cached_property
    def _by_title(self) -> ByKey[str, int]:
        return self._numbers_by("title")

    def _numbers_by(self, field: str) -> ByKey[str, int]:
        def numbers(defects: Iterable[Defect]) -> dict[str, int]:
            return {fold(text): defect.number for defect in defects if (text := getattr(defect, field))}

        def one(name: str) -> int | None:
            return numbers(self.snapshot.all(Defect, **{f"{field}_key": name_key(name)})).get(name)

        return ByKey(one, lambda: numbers(self.defects.values()))

    def _tests_like(self, name: str) -> list[Test]:
        return finding_tests.with_id(self.snapshot, name)

    def _defects_like(self, name: str) -> list[Defect]:
        by_id = self.snapshot.all(Defect, id_key=[name_key(name), name_key(f"d{name}")])
        return list({d.number: d for d in (*by_id, *self.snapshot.all(Defect, title_key=name_key(name)))}.values())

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

    def settle(self) -> None:
        """At the end of a write that has the whole ledger at hand: the next need not look at the closed defects."""
        if self.writer.changed and self.has_read_all:
            self.writer.flush()
            still_open = [number for number, d in self.ledger.by_number.items() if d.counted and d.status == "open"]
            unsettled.keep_only(self.writer, still_open)

    def _forget(self, *parts: str) -> None:
        for part in (*_DERIVED, *parts):
            self.__dict__.pop(part, None)


def _grouped(records: Iterable[R], field: str) -> dict[Any, list[R]]:
    groups = defaultdict(list)
    for record in records:
        groups[getattr(record, field)].append(record)
    return dict(groups)
