"""What has happened to one test, defect, requirement or concern since a person was shown it."""

from collections.abc import Iterator
from typing import Literal

from tracker.campaigns.history import changes
from tracker.campaigns.qualification.matrix import check
from tracker.campaigns.record import Record
from tracker.campaigns.values.details import TestDetail, test_detail
from tracker.domain.ledger import DefectResult
from tracker.domain.plan import Requirement
from tracker.domain.records import Test
from tracker.domain.text import fold, listed

Kind = Literal["test", "defect", "verdict"]  # a verdict is a requirement's or a concern's


def changed_since(old: Record, new: Record, kind: Kind, name: str) -> list[str]:
    finders = {"test": _of_test, "defect": _of_defect, "verdict": _of_verdict}
    return list(filter(None, finders[kind](old, new, name)))


def _of_test(old: Record, new: Record, name: str) -> Iterator[str]:
    was, now = (test_detail(record, name, points=False) for record in (old, new))
    yield from (change.describe() for change in changes.since(old, new, Test) if change.name == now.id)
    differing = {value.name for value in {*was.measurements} ^ {*now.measurements}}
    differing |= {curve.name for curve in {*was.curves} ^ {*now.curves}}
    differing |= {c.characteristic for c in {*old.values.packed(test=now.id)} ^ {*new.values.packed(test=now.id)}}
    if differing:
        yield f"the values or limits of {listed(sorted(differing))}"
    if _defects_of(was) != _defects_of(now):
        yield f"defects {_defects_of(was) or 'none'} → {_defects_of(now) or 'none'}"


def _defects_of(test: TestDetail) -> str:
    return ", ".join(defect.id for defect in test.sighted if not defect.unexplained)


def _of_defect(old: Record, new: Record, name: str) -> Iterator[str]:
    number = old.defect(name).number
    was, now = old.ledger.by_number[number], new.ledger.by_number.get(number)
    if now is None:
        yield "it was removed"
        return
    yield changes.Change(old.defects[number], new.defects[number]).describe()
    if was.status != now.status:
        yield f"status {was.status} → {now.status}"
    if was.sightings != now.sightings:
        yield f"seen in {_tests_of(was)} → {_tests_of(now)}"


def _tests_of(defect: DefectResult) -> str:
    return listed([seen.test for seen in defect.sightings]) or "no test"


def _of_verdict(old: Record, new: Record, name: str) -> Iterator[str]:
    edits = changes.since(old, new, Requirement)
    yield from (change.describe() or "the requirement" for change in edits if fold(change.name) == fold(name))
    was, now = _said_of(old, name), _said_of(new, name)
    if was != now:
        yield f"it now reads: {' '.join(now) or 'nothing'}".rstrip(".")


def _said_of(record: Record, name: str) -> list[str]:
    """All that the matrix shows under that name."""
    found, said = check(record), []
    for result in (result for result in found.requirements if fold(result.id) == fold(name)):
        said += [f"{result.verdict}.", *result.evidence, *(f"Evidence: {file}." for file in result.files)]
        said += [f"Configuration: {found.configuration}."] if found.configuration else []
    for concern in (concern for concern in found.concerns if fold(concern.id) == fold(name)):
        said += concern.findings
    return said
