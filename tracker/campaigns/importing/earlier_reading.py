"""What a file put on record when it was read another way, by an earlier release or with other options."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import replace
from typing import Any

from tracker.campaigns.apply_plan import carry_over
from tracker.campaigns.draft import Draft
from tracker.campaigns.importing.comparison import by_name, stem_of, unmatched
from tracker.campaigns.logbook.sightings import unlink
from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry
from tracker.domain.errors import FileError
from tracker.domain.notes import Advice
from tracker.domain.records import IMPLIED, Defect, Sighting, Test
from tracker.domain.text import counted, fold, listed
from tracker.domain.unit_prefixes import is_bare_prefix
from tracker.store import finding_tests

NO_TEST = "Its row is no test, or was not yet run."  # stored, and compared when the row is filled in


def earlier_imports(draft: Draft) -> set[int]:
    """The revisions that this very file made."""
    stamp = draft.writer.stamp
    same = draft.snapshot.revisions(source_hash=stamp.source_hash)
    return {revision.number for revision in same if revision.source == stamp.source} - {draft.revision}


def take_back(draft: Draft, batches: list[Batch], left_out: list[Entry], *, update: bool) -> list[str]:
    """Voids the tests, and takes off the defects, that the file is no longer read to hold. Returns the changes."""
    tests, sightings = _no_longer_tests(draft, batches, left_out), _no_longer_defects(draft, batches)
    changes = [f"test {test.id}: voided, as its row is no test that was run" for test in tests]
    changes += [f"test {test}: {defect.title or defect.id} is no defect" for test, defect in sightings]
    if changes and not update:
        found = [f"test {test.id}" for test in tests] + [f"defect {defect.id}" for _, defect in sightings]
        cause = Advice(
            "an earlier import of it put {found} on record, which it is no longer read to hold. "
            "{update} takes that back.",
            found=listed(found),
            update=Option("update", True),
        )
        raise FileError([("", cause)])
    for test in tests:
        draft.change_test(test, void_reason=NO_TEST)
    for name, defect in sightings:
        unlink(draft, defect, name)
        if defect.number in draft.defects and not draft.snapshot.all(Sighting, defect=defect.number):
            draft.drop_defect(defect)
    return changes


def _no_longer_tests(draft: Draft, batches: list[Batch], left_out: list[Entry]) -> list[Test]:
    stamp = draft.writer.stamp
    alike = finding_tests.from_files_like(draft.snapshot, stamp.source)
    own = [t for t in alike if t.void_reason is None and stem_of(t.source) == stem_of(stamp.source)]
    if not own:
        return []
    given = {fold(entry.id) for batch in batches for entry in batch.entries}
    idle, labels = {fold(entry.id) for entry in left_out}, {fold(label) for b in batches for label in b.other_rows}
    whole, for_one_test = all(batch.whole_file for batch in batches), any(batch.for_one_test for batch in batches)

    def is_stale(test: Test) -> bool:
        if fold(test.id) in idle:
            return test.id in draft.unsupported
        if test.source_hash != stamp.source_hash or not whole:
            return fold(test.id) in labels and test.origin != IMPLIED and test.outcome is None
        return not (for_one_test and (test.origin == IMPLIED or len(own) == 1))  # one file may serve two tests

    return [test for test in own if fold(test.id) not in given and is_stale(test)]


def _no_longer_defects(draft: Draft, batches: list[Batch]) -> list[tuple[str, Defect]]:
    entries = {entry.id: entry for batch in batches for entry in batch.entries}
    if not all(batch.whole_file and batch.headers for batch in batches) or not (revisions := earlier_imports(draft)):
        return []
    named = {
        fold(text) for e in entries.values() for finding in e.findings for text in (finding.id, finding.title) if text
    }
    then = {
        v.record.number: v.record for v in draft.snapshot.versions(Defect) if v.added in revisions and v.record.origin
    }
    seen = (v.record for v in draft.snapshot.versions(Sighting) if v.added in revisions and not v.retired)
    return [
        (sighting.test, draft.defects[sighting.defect])
        for sighting in seen
        if sighting.test in entries and (defect := then.get(sighting.defect))
        if named.isdisjoint(fold(text) for text in (defect.id, defect.title) if text)
    ]


def take_back_points(draft: Draft, batches: list[Batch], *, update: bool) -> list[str]:
    """For a file of curves that came again and added points: those that it gave before were the same ones, misread."""
    if not all(batch.shape == "curves" and batch.whole_file for batch in batches):
        return []
    revisions, changes = earlier_imports(draft), []
    entries = [entry for batch in batches for entry in batch.entries]
    for test in dict.fromkeys(entry.id for entry in entries) if revisions else ():
        values = draft.values_of([test])
        earlier = values.stored(added=revisions)
        given = [point for entry in entries if earlier and entry.id == test for point in entry.measurements]
        for name, points in by_name(unmatched(earlier, given)).items():
            changes.append(f"test {test}: {counted(len(points), 'point')} of {name} had other names or positions")
            kept = unmatched(values.stored(characteristic=name), points)
            draft.drop_measurements(test=test, characteristic=name)
            draft.add_measurements(kept)
    if changes and not update:
        cause = Advice(
            "an earlier import read it another way ({changes}). {update} replaces those points.",
            changes=listed(changes, 3),
            update=Option("update", True),
        )
        raise FileError([("", cause)])
    draft.writer.flush()
    return changes


def mend_prefix_units(draft: Draft, batches: list[Batch], *, update: bool) -> list[str]:
    """Schema 0007 took the k of a cell such as 4.7k for its characteristic's unit. The file has the real one."""
    misread = {fold(c.name): c for c in draft.plan.characteristics if is_bare_prefix(c.unit)}
    values = (m for batch in batches if misread for entry in batch.entries for m in entry.measurements)
    units = {misread[fold(m.characteristic)]: m.unit for m in values if fold(m.characteristic) in misread and m.unit}
    mended = {known: replace(known, unit=unit) for known, unit in units.items() if not is_bare_prefix(unit)}
    changes = [f'the unit of {old.name}, "{old.unit}", is a prefix to {new.unit}' for old, new in mended.items()]
    if changes and not update:
        cause = Advice(
            "an earlier import read it another way ({changes}). {update} scales the values on record.",
            changes=listed(changes, 3),
            update=Option("update", True),
        )
        raise FileError([("", cause)])
    for old, new in mended.items():
        carry_over(draft, old, new)
        draft.put_plan_item(new)
    draft.writer.flush()
    return changes


def in_another_code_page(stored: Iterable[str], given: Container[str]) -> list[str]:
    """The names on record that are the file's own, from when its cp1250 was read as cp1252."""
    respelt = {name: name.encode("cp1252", "replace").decode("cp1250", "replace") for name in stored}
    return [name for name, now in respelt.items() if name not in given and now in given]


def was_overruled(draft: Draft, test: Test, entry: Entry) -> bool:
    """This very file failed the test before, and someone has since amended that."""
    if entry.fields.get("outcome") != "fail" or test.outcome == "fail" or not (revisions := earlier_imports(draft)):
        return False
    return any(v.added in revisions and v.record.outcome == "fail" for v in draft.snapshot.versions(Test, id=test.id))


def former_date_column(test: Test, fields: Mapping[str, Any], batch: Batch) -> str | None:
    """The header of a date that is on record only as an attribute."""
    header = batch.headers.get("date")
    return header if test.date is None and fields.get("date") and header in test.attributes else None


def drop_former_attributes(test: Test, entry: Entry, batch: Batch) -> None:
    """A label that was kept as an attribute stays one, so that an unchanged row changes nothing."""
    for name in [name for name in entry.fields if name not in ("outcome", "date") and name in batch.headers]:
        if getattr(test, name) is None and batch.headers[name] in test.attributes:
            del entry.fields[name]
