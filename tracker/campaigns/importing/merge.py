"""Takes one batch's entries into the record. What is there already is not added twice."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from tracker.campaigns.draft import Draft
from tracker.campaigns.importing.comparison import (
    by_name,
    digest,
    field_changes,
    grouped,
    revived,
    says_the_same,
    stem_of,
    unmatched,
)
from tracker.campaigns.importing.curve_parts import interleave, is_one_run, parts_replaced
from tracker.campaigns.importing.earlier_reading import (
    NO_TEST,
    drop_former_attributes,
    former_date_column,
    in_another_code_page,
    was_overruled,
)
from tracker.campaigns.importing.findings import take_findings
from tracker.campaigns.importing.other_reading import refuse_other_reading
from tracker.campaigns.importing.repeated_files import without_copies
from tracker.campaigns.importing.result import ImportResult
from tracker.campaigns.importing.running_totals import carry_totals, checked_choice
from tracker.campaigns.logbook.conversion import convert_entries
from tracker.campaigns.logbook.fixed_counts import settle_fixed_counts
from tracker.campaigns.logbook.label_notices import tell_of_labels
from tracker.campaigns.logbook.limit_notices import tell_of_gaps
from tracker.campaigns.logbook.nearby import ledger_around
from tracker.campaigns.logbook.sightings import set_defect_count
from tracker.campaigns.programme.runs import as_planned
from tracker.campaigns.values.values import Values
from tracker.domain import progress
from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry, Measurements
from tracker.domain.errors import FileError, InputError
from tracker.domain.notes import Advice, joined
from tracker.domain.records import IMPLIED, Measurement, Test
from tracker.domain.text import fold, listed, spelt_out
from tracker.store.packed import FEWEST_POINTS, are_on_record
from tracker.store.stored_values import StoredValues

_MANY_TESTS = 500  # beyond these, one look at all tests is quicker than a look at each


@dataclass(frozen=True, slots=True)
class Policy:
    """What to do where a file meets the record."""

    update: bool = False
    again: bool = False
    dry_run: bool = False
    totals: str | None = None


def merge_batch(draft: Draft, batch: Batch, policy: Policy) -> ImportResult:
    refuse_other_reading(draft, batch, again=policy.again)
    draft.notices.extend(batch.notices)
    convert_entries(draft, batch.entries, batch.position_units)
    describes = batch.unlinked or any(entry.findings for entry in batch.entries)
    draft.expect_tests(len(batch.entries))
    merge = _Merge(draft, batch, policy)
    entries = batch.entries if policy.again or not batch.by_place else without_copies(draft, batch)
    for done, entry in enumerate(entries):
        merge.take(entry)
        progress.report("comparing", done, len(entries))
    if merge.added and not batch.defines_tests and not batch.by_place:
        draft.notify(f"Not on record before, so created: test {listed(merge.added)}.")
    merge.faults += take_findings(draft, entries, batch.unlinked, merge.changes, update=policy.update)
    merge.settle_counts()
    if merge.uncounted:
        notice = (
            "The count of no defects in {ids} is not on record, so nothing supports those passes. {update} stores it."
        )
        draft.notify(Advice(notice, ids=listed(merge.uncounted), update=Option("update", True)))
    if unlinked := [draft.defects[n].id for n in sorted(draft.new_defects) if batch.unlinked]:
        draft.notify(f"Linked to no test, so the growth curve does not count them: {listed(unlinked)}.")
    if merge.faults:
        raise FileError(merge.faults)
    settle_fixed_counts(draft, merge.fixes, after_lists=merge.follows_lists)
    touched = [*merge.added, *merge.extended, *merge.amended]
    _tell_of_disagreements(draft, entries, set(touched))
    if touched:
        tell_of_gaps(draft, set(touched) if merge.measurements else ())
        tell_of_labels(draft, [draft.tests[test] for test in (touched if batch.defines_tests else merge.added)])
    draft.writer.flush()
    return ImportResult(
        file=draft.writer.stamp.source or "",
        shape=batch.shape,
        revision=draft.revision if draft.writer.changed and not policy.dry_run else None,
        added=len(merge.added),
        extended=len(merge.extended),
        amended=len(merge.amended),
        unchanged=len(batch.entries) - len(merge.added) - len(merge.extended) - len(merge.amended),
        measurements=merge.measurements,
        defects=sum(number in draft.defects for number in draft.new_defects),
        defects_described=_described(draft) if describes else 0,
        dry_run=policy.dry_run,
        reading=tuple(batch.reading),
        changes=tuple(merge.changes),
        notices=tuple(draft.notices),
    )


def _described(draft: Draft) -> int:
    """How many of the defects from before the file it has changed."""
    if not (touched := [n for n in draft.changed_defects - draft.new_defects if n in draft.defects]):
        return 0
    before, after = (
        ledger_around(record, defects=touched).by_number for record in (draft.at(draft.revision - 1), draft)
    )
    return sum(before[number] != after[number] for number in touched)


def _has_run_on(test: Test, fields: Mapping[str, Any], more_defects: int) -> bool:
    """A later account of a running test corrects nothing."""
    longer = (fields.get("duration", test.duration) or 0) >= (test.duration or 0)
    only_progress = fields.keys() <= {"duration", "outcome", "notes", "attributes", "fixed", "operator"}
    return test.outcome == "running" and longer and only_progress and more_defects >= 0


class _Merge:
    def __init__(self, draft: Draft, batch: Batch, policy: Policy) -> None:
        self.draft, self.batch, self.update = draft, batch, policy.update
        self.totals = checked_choice(policy.totals)
        self.added: list[str] = []
        self.extended: list[str] = []
        self.amended: list[str] = []
        self.uncounted: list[str] = []  # on record without the count of no defects that their rows have
        self.follows_lists = False  # this log describes tests that a list had only named
        self.measurements = 0
        self.changes: list[str] = []
        self.faults: list[tuple[str, str]] = []
        self.fixes: dict[str, str] = {}
        self._counts: list[Entry] = []
        self._measured: set[str] = set()
        self._written = draft.snapshot.at(draft.revision)  # unlike the writer, it stores nothing before a read
        self._new: set[str] = set()
        self._plan = draft.plan

    @cached_property
    def _outcomes(self) -> dict[str, str]:
        on_record = [test.id for entry in self.batch.entries if (test := self.draft.test_with_id(entry.id))]
        return {test.id: test.outcome for test in ledger_around(self.draft, on_record).tests}

    def take(self, entry: Entry) -> None:
        if (
            entry.id not in self.draft.tests
            and (alike := self.draft.test_with_id(entry.id))
            and alike.id not in self._new
        ):
            entry.id = alike.id
            entry.measurements = entry.measurements.in_test(entry.id)
        test = self.draft.tests.get(entry.id)
        origin = digest(entry, self.batch)
        try:
            entry.fields = as_planned(self._plan, entry.fields, test) if "planned" in entry.fields else entry.fields
        except InputError as error:
            self.faults.append((entry.place, error.message))
        if test and test.void_reason == NO_TEST:
            test = self.draft.change_test(test, void_reason=None, origin=IMPLIED)
        if test is None or test.origin != origin:
            carry_totals(self.draft, self.batch, entry, self.totals)
        if test is None:
            stated = {name: value for name, value in entry.fields.items() if value is not None}
            self.draft.add_test(
                entry.id, entry.entered, **stated, origin=origin, stated_clean=entry.stated_clean or None
            )
            self.added.append(entry.id)
            self._new.add(entry.id)
            self._measure(entry.id, entry.measurements)
            self._count(entry)
        elif test.origin != origin or not self.batch.defines_tests or self._revives(test, entry):
            self._revise(test, entry, origin)
        else:
            entry.findings = []
        if test and entry.stated_clean:
            self._support(test, unchanged=test.origin == origin)

    def _revives(self, test: Test, entry: Entry) -> bool:
        """A row's digest does not say which of its values are superseded."""
        from_station = self.batch.shape in ("OpenHTF", "JUnit")
        return from_station and bool(revived(self._values_of(test.id).rows(), entry.measurements))

    def _support(self, test: Test, *, unchanged: bool) -> None:
        """A row's count of no defects speaks for a test on record that nothing else speaks for."""
        if test.id not in self._unsupported or self.draft.tests[test.id].outcome:
            return
        if unchanged and not self.update:  # schema 0007 did not store the count, and the same file adds nothing
            self.uncounted.append(test.id)
            return
        self.draft.change_test(self.draft.tests[test.id], stated_clean=True)
        if test.id not in self.extended and test.id not in self.amended:
            self.extended.append(test.id)

    @cached_property
    def _unsupported(self) -> set[str]:
        return set(self.draft.at(self.draft.revision - 1).unsupported) if self.draft.revision > 1 else set()

    def settle_counts(self) -> None:
        """After the findings, which are among those counted."""
        for entry in self._counts:
            try:
                set_defect_count(self.draft, entry.id, entry.defects or 0, **entry.of_its_defects)
            except InputError as error:
                self.faults.append((entry.place, error.message))

    def _revise(self, test: Test, entry: Entry, origin: str) -> None:
        """Another file may fill gaps. The file that a test came from, or a contradiction, is a changed row."""
        logged = self.batch.defines_tests
        own_row = logged and test.origin != IMPLIED and stem_of(test.source) == stem_of(self.draft.writer.stamp.source)
        drop_former_attributes(test, entry, self.batch)
        if self.batch.shape == "defect list" and test.origin != IMPLIED:  # a defect's date does not move a logged test
            entry.fields.pop("date", None)
        if not logged and was_overruled(self.draft, test, entry):
            del entry.fields["outcome"]
        fields, conflicts = field_changes(test, entry.fields, own_row, may_grow=not logged)
        seen = len(self.draft.sightings[test.id])
        if list(fields) == ["outcome"] and test.outcome is None and fields["outcome"] == self._outcomes[test.id]:
            conflicts = []  # it says what the evidence already does
            fields = {} if entry.defects in (None, seen) else fields
        recount = entry.defects is not None and entry.defects != seen
        if recount and (test.origin != IMPLIED or (entry.defects or 0) < seen):
            conflicts.append(f"defects {seen} → {entry.defects}")
        extra, replaced = self._value_changes(test, entry, own_row, conflicts)
        if conflicts and not self.update and not _has_run_on(test, fields, (entry.defects or seen) - seen):
            self.faults.append((entry.place, self._changed_row(test, fields, conflicts)))
            entry.findings = []
            return
        if not (fields or recount or extra or replaced):
            return
        if logged and (own_row or test.origin == IMPLIED):
            self.follows_lists |= test.origin == IMPLIED
            stamp = self.draft.writer.stamp
            fields |= {"origin": origin, "source": stamp.source, "source_hash": stamp.source_hash}
        self.draft.change_test(test, **fields)
        for name, parts in replaced.items():
            self.draft.drop_measurements(test=test.id, characteristic=name, **{"added": parts} if parts else {})
        self._measure(test.id, extra)
        self._count(entry)
        (self.amended if conflicts else self.extended).append(test.id)
        self.changes += [f"test {test.id}: {conflict}" for conflict in conflicts]

    def _changed_row(self, test: Test, fields: Mapping[str, Any], conflicts: list[str]) -> str:
        update = Option("update", True)
        if len(conflicts) == 1 and (header := former_date_column(test, fields, self.batch)):
            return Advice(
                'an earlier import kept "{header}" as an attribute of test {test}, and it is now read as its date. '
                "{update} dates the test, and {keep} leaves it as it is.",
                header=header,
                test=test.id,
                update=update,
                keep=Option("map", {f"attribute: {header}": header}),
            )
        cause = "test {test} is on record with other values ({conflicts}). {update} amends it."
        fault = Advice(cause, test=test.id, conflicts=listed(conflicts, 3), update=update)
        if test.source is None:
            return joined((fault, "It was logged by hand: if this row is another test, give it another id."), " ")
        return fault

    def _value_changes(
        self, test: Test, entry: Entry, own_row: bool, conflicts: list[str]
    ) -> tuple[Measurements, dict[str, set[int] | None]]:
        """The measurements to add, and the characteristics whose stored ones they replace: all, or some revisions'."""
        if not (entry.measurements or entry.blank):
            return Measurements(), {}
        if self._has_its_curves(test.id, entry.measurements) and not (own_row and entry.blank):
            return Measurements(), {}
        on_record = self._stored(test.id, None if own_row else set(entry.measurements.column("characteristic")))
        if not on_record and not own_row:
            return grouped(entry.measurements), {}
        if says_the_same(on_record, entry.measurements):
            return Measurements(), {}
        stored, given = by_name(on_record), by_name(entry.measurements)
        blanked = [name for name in stored if own_row and fold(name) in map(fold, entry.blank) and name not in given]
        blanked += in_another_code_page(stored, given) if own_row else []
        extra: list[Measurement] = []
        replaced = {}
        sampled = self.batch.shape == "curves"
        deciding_again = revived(on_record, entry.measurements) if self.batch.defines_tests else set()
        for name in (*given, *blanked):
            old, new = stored[name], given[name]
            fresh, gone = unmatched(new, old), unmatched(old, new)
            # Values at other positions continue a curve; a log's own row says all that it has.
            positions = {m.position for m in fresh}
            clash = gone if own_row else [m for m in gone if m.position in positions]
            if name in deciding_again and not clash:
                conflicts.append(f"{name} has a value that was taken for a retried one")
                clash = old
            elif sampled and not clash and interleave(fresh, gone) and is_one_run(name, self.draft.plan):
                conflicts.append(f"another curve of {name} over the same positions")
                clash = gone
            elif clash or (own_row and fresh):
                was, now = (str(m[0].stated_bound or spelt_out(m[0].value)) if m else "none" for m in (clash, fresh))
                conflicts.append(f"{name} {was} → {now}" if was != now else f"the limits of {name}")
            if clash:
                replaced[name] = parts_replaced(self._values_of(test.id), new) if sampled else None
            extra += new if clash else fresh
        return Measurements.of(extra), replaced

    def _stored(self, test: str, names: set[str] | None) -> list[Measurement]:
        if self._had_no_values(test):
            return []
        return self._values_of(test).stored(**{"characteristic": names} if names and len(names) <= _MANY_TESTS else {})

    def _has_its_curves(self, test: str, given: Measurements) -> bool:
        """A quick look, for a logger's file that comes again."""
        if len(given) < FEWEST_POINTS or self._had_no_values(test) or not (curves := self._values_of(test).curves):
            return False
        return are_on_record(self._written, curves, given)

    def _values_of(self, test: str) -> Values:
        """The writer stores all that is waiting before each read, so it is asked only about a test that has some."""
        return Values(self.draft.snapshot if test in self._measured else self._written, self._plan, {}, [test])

    def _had_no_values(self, test: str) -> bool:
        return test not in self._measured and len(self.batch.entries) > _MANY_TESTS and test not in self._had_values

    @cached_property
    def _had_values(self) -> set[str]:
        return set(StoredValues(self._written).counts())

    def _measure(self, test: str, measurements: Measurements) -> None:
        self._measured.add(test)
        self.draft.add_measurements(measurements)
        self.measurements += len(measurements)

    def _count(self, entry: Entry) -> None:
        if entry.defects is not None:
            self._counts.append(entry)
        if entry.fields.get("fixed") or ("fixed" in entry.fields and entry.id not in self._new):
            self.fixes[entry.id] = entry.place


def _tell_of_disagreements(draft: Draft, entries: list[Entry], touched: set[str]) -> None:
    known = {characteristic.name: characteristic for characteristic in draft.plan.characteristics}
    differing = [
        f"{m.characteristic} in {m.test}"
        for entry in entries
        if entry.id in touched and "recorded" in entry.measurements.columns
        for m in entry.measurements
        if m.recorded and m.computed_verdict(known[m.characteristic]) not in (None, m.recorded)
    ]
    if differing:
        draft.notify(f"The file's verdict differs from the limits', and the worse stands: {listed(differing)}.")
    if stated := {test for test in touched if draft.tests[test].outcome == "pass"}:
        doubtful = [t.id for t in ledger_around(draft, stated).counted if t.id in stated and not t.clean]
        if doubtful:
            draft.notify(f"Stated as a pass despite a defect or a value out of tolerance: {listed(doubtful)}.")
