"""What has happened to one test, defect, verdict or item of the plan since a person was shown it."""

from collections.abc import Iterator
from typing import Any

from tracker.campaigns.history import changes
from tracker.campaigns.qualification.matrix import check, news_by_concern
from tracker.campaigns.qualification.reading import as_recorded
from tracker.campaigns.qualification.signatures import basis_of
from tracker.campaigns.qualification.waivers import has_worsened
from tracker.campaigns.record import Record
from tracker.campaigns.values.details import TestDetail, test_detail
from tracker.domain.errors import NotFoundError, OutdatedError
from tracker.domain.ledger import DefectResult
from tracker.domain.plan import PLAN_KINDS, Requirement
from tracker.domain.records import Test
from tracker.domain.text import fold, listed


def refuse_if_changed(old: Record, new: Record, kind: str, name: str) -> None:
    """A verdict is a requirement's or a concern's. The check is all of those, and so what a report signs."""
    finders = {"test": _of_test, "defect": _of_defect, "verdict": _of_verdict, "check": _of_check, "plan": _of_plan}
    try:
        found = list(filter(None, finders[kind](old, new, name)))
    except NotFoundError:
        list(finders[kind](new, new, name))  # one that is not there now either gets the usual refusal
        found = ["it was not on record"]
    if found:
        subject = {"check": "The evidence", "plan": name or "The plan"}.get(kind, name)
        raise OutdatedError(
            f"{subject} has changed since you were shown it: {'; '.join(found)}. "
            "Nothing was stored. Look at it again, and repeat this if it still holds."
        )


def _of_plan(old: Record, new: Record, name: str) -> Iterator[str]:
    """Of the item that `name` gives with its noun, such as "requirement R1"; or with none, of the whole plan."""
    if not name:
        yield from changes.in_the_plan(old, new)
    for kind in PLAN_KINDS if name else ():
        edits: list[changes.Change[Any]] = changes.since(old, new, kind)
        for change in (c for c in edits if fold(f"{changes.noun_of(kind)} {c.name}") == fold(name)):
            yield change.describe() or (
                "it was added" if change.after and not change.before else "it was removed or replaced"
            )


def _of_check(old: Record, new: Record, _: str) -> Iterator[str]:
    was, now = check(old), check(new)
    before, after = ({r.id: r for r in c.requirements} | {k.id: k for k in c.concerns} for c in (was, now))
    if differing := [name for name in before | after if before.get(name) != after.get(name)]:
        yield f"see {listed(differing)}"
    elif was.notes != now.notes or changes.defects_since(old, new):
        yield "see its defects and notes"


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
    elif tests := [seen.test for seen in now.sightings if _failing(old, seen.test) != _failing(new, seen.test)]:
        yield f"the values out of tolerance in {listed(tests)}"


def _failing(record: Record, test: str) -> set[str]:
    values = test_detail(record, test, points=False).measurements
    return {f"{value.name} {value.value} {value.text}" for value in values if value.verdict == "fail"}


def _tests_of(defect: DefectResult) -> str:
    return listed([seen.test for seen in defect.sightings]) or "no test"


def _of_verdict(old: Record, new: Record, name: str) -> Iterator[str]:
    edits = changes.since(old, new, Requirement)
    yield from (change.describe() or "the requirement" for change in edits if fold(change.name) == fold(name))
    was, now = _said_of(old, name), _said_of(new, name)
    if was != now:
        yield f"it now reads: {' '.join(now) or 'nothing'}".rstrip(".")
    elif _is_worse(old, new, name):
        yield "the evidence against it has grown"


def _is_worse(old: Record, new: Record, name: str) -> bool:
    """An approval given then would have lapsed by now. The wording need not show it, as of a value further out."""
    for requirement in (r for r in new.plan.requirements if fold(r.id) == fold(name) and r in old.plan.requirements):
        return has_worsened(as_recorded(old, requirement), as_recorded(new, requirement))
    was, now = (
        [basis_of(news) for concern, news in news_by_concern(record).items() if _names(name, concern)]
        for record in (old, new)
    )
    return was != now


def _names(name: str, concern: str) -> bool:
    return fold(name) in (fold(concern), fold(concern.partition(":")[2]))


def _said_of(record: Record, name: str) -> list[str]:
    """All that the matrix shows under that name."""
    found, said = check(record), []
    for result in (result for result in found.requirements if fold(result.id) == fold(name)):
        said += [f"{result.verdict}.", *result.evidence, *(f"Evidence: {file}." for file in result.files)]
        said += [f"Configuration: {found.configuration}."] if found.configuration else []
    for concern in (concern for concern in found.concerns if _names(name, concern.id)):
        said += concern.findings
    return said
