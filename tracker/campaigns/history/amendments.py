"""The corrections made to tests after they were entered."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from tracker.campaigns.history.changes import by_revision
from tracker.campaigns.record import Record
from tracker.domain.records import IMPLIED, Revision, Sighting, Test

Correction = tuple[int, str, str]  # a revision, a test, and what of it changed


@dataclass(frozen=True, slots=True)
class Amendment:
    test: str
    revision: Revision
    changed: list[str]  # fields of a test, "measurements" or "defects"


def amendments(record: Record) -> list[Amendment]:
    """The latest first. Voiding a test is not among them, but restoring it is."""
    changed = defaultdict(set)
    for number, test, what in (*_of_fields(record), *_of_findings(record)):
        changed[number, test].add(what)
    revisions = {revision.number: revision for revision in record.snapshot.revisions()}
    return [Amendment(test, revisions[n], sorted(changed[n, test])) for n, test in sorted(changed, reverse=True)]


def _of_fields(record: Record) -> Iterator[Correction]:
    for revision, change in by_revision(record, Test):
        only_named = change.before is not None and change.before.origin == IMPLIED  # its log came after its values
        for name, (old, new) in change.fields().items():
            voided = name == "void_reason" and new is not None
            if not voided and (old or not only_named):
                yield revision, change.name, name


def _of_findings(record: Record) -> Iterator[Correction]:
    for value in record.values.retired():
        if value.retired and value.retired > value.added:
            yield value.retired, value.record.test, "measurements"
    # A defect list replaces a log's nameless defects with named ones, which corrects nothing.
    sightings = record.snapshot.versions(Sighting)
    gone = Counter((seen.retired, seen.record.test) for seen in sightings if seen.retired)
    for number, test in gone - Counter((seen.added, seen.record.test) for seen in sightings):
        yield number, test, "defects"
