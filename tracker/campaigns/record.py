"""One campaign at one revision, as every use case reads it."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta, tzinfo
from functools import cache, cached_property
from typing import Any

from tracker.campaigns.history.defect_waivers import lapsed_waivers
from tracker.campaigns.programme.runs import lacking
from tracker.campaigns.values.values import Memo, Values
from tracker.domain.bounds import Bound
from tracker.domain.controls import Command, Option
from tracker.domain.errors import InputError, NotFoundError, suggestion
from tracker.domain.ledger import UNEXPLAINED, Ledger
from tracker.domain.notes import Advice
from tracker.domain.order import day_of, in_order
from tracker.domain.plan import Plan
from tracker.domain.records import IMPLIED, Defect, Sighting, Step, Test
from tracker.domain.text import fold
from tracker.formats.values.dates import read_date
from tracker.store import Snapshot, Store
from tracker.store.clock import timestamp
from tracker.store.snapshot import Version
from tracker.store.stored_values import Extent

AsOf = int | str | date | datetime | None


class Record:
    """Each part is read when it is first asked for, and only within `reading`."""

    def __init__(self, snapshot: Snapshot, memo: Memo | None = None, day: str | None = None) -> None:
        """`day` is that on which an earlier state is read."""
        self.snapshot, self._day = snapshot, day
        self.name = snapshot.name
        self.revision = snapshot.revision
        self.studies: dict[Hashable, Any] = {}  # a verdict and its report share one assessment
        self._memo: Memo = {} if memo is None else memo

    @cached_property
    def plan(self) -> Plan:
        return self.snapshot.read_plan()

    @cached_property
    def time(self) -> str:
        """That of its revision."""
        return self.snapshot.revisions(number=self.revision)[0].time

    @property
    def zone(self) -> tzinfo:
        return self.plan.settings.zone

    @property
    def today(self) -> str:
        """The day by which a defect or a planned test is overdue."""
        return self._day or datetime.now(self.zone).date().isoformat()

    @cached_property
    def tests(self) -> Mapping[str, Test]:
        return {test.id: test for test in self.snapshot.all(Test)}

    @cached_property
    def defects(self) -> Mapping[int, Defect]:
        return {defect.number: defect for defect in self.snapshot.all(Defect)}

    @cached_property
    def values(self) -> Values:
        return self.values_of(None)

    def values_of(self, tests: Collection[str] | None) -> Values:
        return Values(self.snapshot, self.plan, self._memo, tests)

    @cached_property
    def extents(self) -> dict[str, list[Extent]]:
        """By test: those of the factors, and of the characteristics that have a norm."""
        by_test = defaultdict(list)
        for extent in self.values.extents(self._scored):
            by_test[extent.test].append(extent)
        return dict(by_test)

    @cached_property
    def extents_of(self) -> Callable[[str], list[Extent]]:
        """Of any one characteristic."""
        return cache(lambda name: self.values.extents([name]))

    @cached_property
    def bounds(self) -> dict[str, list[tuple[str, Bound]]]:
        """The readings that `extents` leaves out for being bounds."""
        return self.bounds_of(self._scored)

    def bounds_of(self, characteristics: Collection[str]) -> dict[str, list[tuple[str, Bound]]]:
        """By test, each with the name of its characteristic."""
        known = {characteristic.name: characteristic for characteristic in self.plan.characteristics}
        by_test = defaultdict(list)
        for m in self.values.texts(characteristics) if characteristics else ():
            if bound := m.bound(known[m.characteristic]):
                by_test[m.test].append((m.characteristic, bound))
        return dict(by_test)

    @property
    def _scored(self) -> list[str]:
        return [c.name for c in self.plan.characteristics if c.norm is not None or c.factor]

    @cached_property
    def ledger(self) -> Ledger:
        return self.ledger_judging(self.values)

    def ledger_judging(self, values: Values) -> Ledger:
        """Its outcomes hold only for the tests that `values` are of."""
        sightings, steps = self.snapshot.all(Sighting), self.snapshot.all(Step)
        any_waived = any(step.state == "waived" for step in steps)
        return Ledger(
            in_order(self.tests.values(), self.zone),
            self.defects.values(),
            sightings,
            steps,
            values.names_out_of_tolerance(),
            lapsed_waivers(self, sightings) if any_waived else (),
            lacking(self.plan, self.tests.values(), values),
            self.today,
        )

    @property
    def has_read_all(self) -> bool:
        """Whether its ledger is at hand."""
        return "ledger" in self.__dict__

    @cached_property
    def unsupported(self) -> list[str]:
        """The successes for which nothing speaks: no stated outcome, no stated count of defects, and no value."""
        unstated = [t.id for t in self.ledger.counted if t.success and not t.stated_outcome]
        unstated = [test for test in unstated if not self.tests[test].stated_clean]
        measured = self.values.tests_with_readings() if unstated else set()
        return [test for test in unstated if test not in measured]

    @cached_property
    def test_versions(self) -> list[Version[Test]]:
        return self.snapshot.versions(Test)

    @cached_property
    def logged_at(self) -> dict[str, int]:
        """The revision at which each test was entered. One that a list had only named is entered with its own row."""
        first: dict[str, Version[Test]] = {}
        for version in self.test_versions:
            earlier = first.setdefault(version.record.id, version)
            if earlier.record.origin == IMPLIED and version.record.origin != IMPLIED:
                first[version.record.id] = version
        return {test: version.added for test, version in first.items()}

    @cached_property
    def dated_ahead(self) -> set[str]:
        """The tests dated over a day after they were written, or after the latest revision."""
        times = {revision.number: revision.time for revision in self.snapshot.revisions()}
        written = {v.record.id: min(times[v.added], self.time) for v in self.test_versions}
        return {
            test.id
            for test in self.tests.values()
            if day_of(test.date or test.entered, self.zone) > day_of(written[test.id], self.zone) + timedelta(days=1)
        }

    def at(self, as_of: AsOf) -> "Record":
        """The same campaign at an earlier revision, or at the end of an earlier day."""
        if as_of is None:
            return self
        number, moment = self._revision_at(as_of)
        if moment is None and number < self.revision:
            moment = self.snapshot.revisions(number=number)[0].time
        day = min(day_of(moment, self.zone).isoformat(), self.today) if moment else self._day
        return Record(self.snapshot.at(number), self._memo, day)

    def test(self, reference: str | int) -> Test:
        name = str(reference).strip()
        if name in self.tests:
            return self.tests[name]
        alike = self._tests_like(name)
        if len(alike) == 1:
            return alike[0]
        raise NotFoundError(
            Advice(
                'Campaign "{name}" has no test "{other_name}". {list} shows their ids.',
                name=self.name,
                other_name=name,
                list=Command("test list"),
            )
        )

    def defect(self, reference: str | int) -> Defect:
        """By its id, by its title, or by the number in an id like D7."""
        name = str(reference).strip()
        if name.startswith(UNEXPLAINED):
            test = name.removeprefix(UNEXPLAINED)
            raise InputError(
                Advice(
                    "Test {test} failed with no defect linked. "
                    "First say what failed, with {add} or with {link}; or void "
                    "the test with a reason.",
                    test=test,
                    add=Command("defect add", Option("test", test)),
                    link=Command("defect link"),
                )
            )
        defects = self._defects_like(name)
        for matches in (
            [d for d in defects if d.id == name],
            [d for d in defects if fold(d.id) in (fold(name), f"d{name}")],
            [d for d in defects if d.title and fold(d.title) == fold(name)],
        ):
            if len(matches) > 1:
                raise InputError(f'"{name}" may be {" or ".join(d.id for d in matches)}. Name the defect by its id.')
            if matches:
                return matches[0]
        hint = suggestion(name, (d.title or d.id for d in self.defects.values()))
        raise NotFoundError(f'Campaign "{self.name}" has no defect "{name}".{hint}')

    def _tests_like(self, name: str) -> list[Test]:
        return [test for test in self.tests.values() if fold(test.id) == fold(name)]

    def _defects_like(self, name: str) -> Collection[Defect]:
        """Among them are all that the name could mean."""
        return self.defects.values()

    def _revision_at(self, as_of: int | str | date | datetime) -> tuple[int, str | None]:
        """With the day or the time that was asked for, if one was."""
        if str(as_of).strip().removeprefix("-").isdecimal():
            if not 1 <= int(str(as_of)) <= self.revision:
                raise NotFoundError(f'Campaign "{self.name}" has revisions 1 to {self.revision}, not {as_of}.')
            return int(str(as_of)), None
        moment = read_date(as_of if isinstance(as_of, date) else str(as_of), self.zone, self.plan.settings.date_order)
        if "T" in moment:
            end = datetime.fromisoformat(moment) + timedelta(microseconds=1)
        else:
            end = datetime.combine(date.fromisoformat(moment), time.max, self.zone)
        if number := self.snapshot.last_revision_before(timestamp(end)):
            return number, moment
        begun = self.snapshot.revisions(number=1)[0].time[:10]
        raise NotFoundError(
            Advice(
                'Campaign "{name}" was not on record by {moment}: it was first entered on {begun}. {as_of} follows '
                "when things were entered, not the dates of tests.",
                name=self.name,
                moment=moment,
                begun=begun,
                as_of=Option("as_of"),
            )
        )


@contextmanager
def reading(store: Store, name: str, as_of: AsOf = None) -> Iterator[Record]:
    with store.reading(name) as snapshot:
        yield Record(snapshot).at(as_of)
