"""What differs between two states of the record. The audit trail, the diff, reports and concerns all start here."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any, Generic, TypeVar

from tracker.campaigns.record import Record
from tracker.domain.ledger import DefectResult
from tracker.domain.plan import PLAN_KINDS, Analog, Characteristic, Component, Configuration, PlannedTest, Requirement
from tracker.domain.records import Defect, Test
from tracker.domain.text import counted, listed, spelt_out, words_of

R = TypeVar("R")

_KEYS = {
    **dict.fromkeys((Component, Characteristic, Analog, Configuration), "name"),
    **dict.fromkeys((Requirement, PlannedTest, Test), "id"),
    Defect: "number",
}
_UNSHOWN = ("origin", "source", "source_hash", "study_text", "study_files")


@dataclass(frozen=True, slots=True)
class Change(Generic[R]):
    before: R | None  # None where it was added
    after: R | None  # None where it was removed

    @property
    def name(self) -> str:
        """As people knew it."""
        item = self.before or self.after
        return str(getattr(item, "id", None) or getattr(item, "name", ""))

    def fields(self) -> dict[str, tuple[Any, Any]]:
        """The old and new value of each field that a person would call changed."""
        before: Any = self.before
        if before is None or self.after is None:
            return {}
        pairs = {field.name: (getattr(before, field.name), getattr(self.after, field.name)) for field in fields(before)}
        return {name: (old, new) for name, (old, new) in pairs.items() if old != new and name not in _UNSHOWN}

    def describe(self, without: str = "") -> str:
        return "; ".join(
            f"{name.replace('_', ' ')} {spelt_out(old)} → {spelt_out(new)}"
            for name, (old, new) in self.fields().items()
            if name != without
        )


def by_revision(record: Record, kind: type[R]) -> Iterator[tuple[int, Change[R]]]:
    """Every change to the records of one type, with the revision that made it."""
    retired, added = defaultdict(list), defaultdict(list)
    for version in record.snapshot.versions(kind):
        added[version.added].append(version.record)
        if version.retired:
            retired[version.retired].append(version.record)
    for revision in sorted(added.keys() | retired.keys()):
        for change in _between(_keyed(retired[revision]), _keyed(added[revision])):
            yield revision, change


def since(old: Record, new: Record, kind: type[R]) -> list[Change[R]]:
    """The net changes to the records of one type: one that was undone meanwhile is not among them."""
    return _between(_keyed(old.snapshot.all(kind)), _keyed(new.snapshot.all(kind)))


def in_the_plan(old: Record, new: Record) -> Iterator[str]:
    """The net changes, in words."""
    for kind in PLAN_KINDS:
        found: list[Change[Any]] = since(old, new, kind)
        noun = noun_of(kind)
        added, removed = [c.name for c in found if not c.before], [c.name for c in found if not c.after]
        for verb, names in (("added", added), ("removed", removed)):
            if names:
                yield f"{verb} {counted(len(names), noun)}: {listed(names, 8 if verb == 'added' else len(names))}"
        for change in found:
            if change.before and change.after:
                yield f"{f'{noun} {change.name}'.strip()}: {change.describe() or 'its study changed'}"


def written_to_the_plan(draft: Record) -> Iterator[str]:
    """By the write that is under way."""
    return in_the_plan(Record(draft.snapshot.at(draft.revision - 1)), draft)


def noun_of(kind: type) -> str:
    return " ".join(words_of(kind.__name__))


def defects_since(old: Record, new: Record) -> list[Change[DefectResult]]:
    """The same for the defects that count, with their states and sightings."""
    return _between(_defects_by_identity(old), _defects_by_identity(new))


def values_corrected_since(old: Record, new: Record) -> list[tuple[str, str]]:
    """Each test and characteristic that has lost a value. The values that stayed are not read: they may be millions."""
    retired = new.values.retired(standing_at=old.revision)
    return list(dict.fromkeys((version.record.test, version.record.characteristic) for version in retired))


def _between(before: Mapping[Hashable, R], after: Mapping[Hashable, R]) -> list[Change[R]]:
    pairs = ((before.get(key), after.get(key)) for key in {**after, **before})
    return [Change(old, new) for old, new in pairs if old != new]


def _keyed(records: Iterable[R]) -> dict[Hashable, R]:
    """A campaign has one set of settings, which needs no key."""
    return {getattr(item, _KEYS[type(item)]) if type(item) in _KEYS else None: item for item in records}


def _defects_by_identity(record: Record) -> dict[Hashable, DefectResult]:
    numbers = {defect.id: number for number, defect in record.defects.items()}
    return {numbers.get(defect.id, defect.id): defect for defect in record.ledger.defects}
