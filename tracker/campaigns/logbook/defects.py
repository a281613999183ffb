"""Adding, describing and linking defects, and moving them from open to fixed and verified."""

from collections.abc import Mapping
from typing import Any

from tracker.campaigns.draft import Draft
from tracker.campaigns.logbook.nearby import defect_result, last_test, ledger_around
from tracker.campaigns.logbook.sightings import known_component, placeholders, sight_again, unlink
from tracker.domain.controls import Command, Option
from tracker.domain.errors import InputError
from tracker.domain.fields import DEFECT_FIELDS
from tracker.domain.ledger import DefectResult
from tracker.domain.notes import Advice
from tracker.domain.records import Defect, Sighting, State
from tracker.domain.text import checked_name
from tracker.formats.values.arguments import hours, optional_text, read_fields
from tracker.formats.values.dates import DateLike, read_date

_FROM: dict[State, tuple[State, ...]] = {
    "fixed": ("open", "waived"),
    "verified": ("fixed",),
    "open": ("fixed", "verified", "waived"),
    "waived": ("open", "fixed"),
}


def add_defect(
    draft: Draft, defect_id: str | None, test: str | None, time: float | None, given: Mapping[str, Any]
) -> DefectResult:
    fields = _fields(draft, given)
    fields["title"] = checked_name(fields.get("title") or "", "A defect's title")
    if defect_id and draft.defect_with_id(defect_id):
        raise InputError(f'There is already a defect "{defect_id}". Choose another id, or leave it out.')
    if twin := draft.defect_with_title(fields["title"]):
        raise InputError(
            Advice(
                "{twin} has that title. If it was seen again, use {link}.", twin=twin.id, link=Command("defect link")
            )
        )
    defect = draft.add_defect(defect_id, **fields)
    if test is None and time is not None:
        raise InputError(
            Advice("A time is counted from the start of a test. Name it with {test}.", test=Option("test"))
        )
    if test is None:
        draft.notify(f"{defect.id} is linked to no test, so the growth curve does not count it.")
    else:
        test = _standing_test(draft, test)
        if spare := placeholders(draft, test):
            draft.notify(
                Advice(
                    "Test {test} also has the untitled {spare}; {edit} would name that one.",
                    test=test,
                    spare=spare[0].id,
                    edit=Command("defect edit"),
                )
            )
        draft.add_sighting(defect, test, _time_within(draft, test, time))
    return defect_result(draft, defect)


def edit_defect(draft: Draft, reference: str, given: Mapping[str, Any]) -> DefectResult:
    defect, fields = draft.defect(reference), _fields(draft, given)
    if not fields:
        raise InputError(f"Nothing to change. Give one of: {', '.join(field.header for field in DEFECT_FIELDS)}.")
    twin = draft.defect_with_title(fields["title"]) if fields.get("title") else None
    if twin and twin.number != defect.number:
        raise InputError(
            Advice(
                "{twin} has that title. If it is the same defect, use {link}.",
                twin=twin.id,
                link=Command("defect link"),
            )
        )
    return defect_result(draft, draft.change_defect(defect, **fields))


def link_defect(draft: Draft, reference: str, test: str, time: float | None) -> DefectResult:
    defect, test = draft.defect(reference), _standing_test(draft, test)
    time = _time_within(draft, test, time)
    if Sighting(defect.number, test, time) in draft.sightings[test]:
        raise InputError(f"{defect.id} is already linked to test {test}.")
    if [s.time for s in draft.sightings[test] if s.defect == defect.number] == [None]:  # it only gains its time
        draft.drop_sightings(defect, test)
        draft.add_sighting(defect, test, time)
    elif replaced := sight_again(draft, defect, test, time):
        draft.notify(f"{defect.id} takes the place of the untitled {replaced.id} in test {test}.")
    return defect_result(draft, defect)


def unlink_defect(draft: Draft, reference: str, test: str) -> None:
    defect, test = draft.defect(reference), draft.test(test).id
    if all(sighting.defect != defect.number for sighting in draft.sightings[test]):
        raise InputError(f"{defect.id} is not linked to test {test}.")
    if draft.tests[test].outcome is None:  # the test must not turn into a pass unnoticed
        draft.change_test(draft.tests[test], outcome="fail")
    unlink(draft, defect, test)


def move_defect(
    draft: Draft,
    reference: str,
    state: State,
    *,
    test: str | None = None,
    date: DateLike | None = None,
    note: str | None = None,
    approver: str | None = None,
) -> DefectResult:
    defect = draft.defect(reference)
    status = defect_result(draft, defect).status
    names_its_retest = status == state == "verified" and test is not None and not draft.steps[defect.number][-1].test
    if status not in _FROM[state] and not names_its_retest:
        needed = " or ".join(_FROM[state])
        raise InputError(f"{defect.id} is {status}. Only a defect that is {needed} can become {state}.")
    test = None if test is None else _standing_test(draft, test)
    if state == "verified" and test:
        _check_evidence(draft, defect, test)
    when = None if date is None else read_date(date, draft.zone, draft.plan.settings.date_order)
    before = draft.steps[defect.number][-1:]
    if when and before and before[0].date and when[:10] < before[0].date[:10]:
        raise InputError(f"{defect.id} became {before[0].state} on {before[0].date[:10]}, which is after {when[:10]}.")
    draft.add_step(
        defect,
        state=state,
        date=when or (draft.tests[test].date if test else None),
        entered=draft.writer.stamp.time,
        after=test or last_test_by(draft, when),
        test=test,
        note=optional_text(note),
        approver=approver,
    )
    result = defect_result(draft, defect)
    if result.status != state:
        raise InputError(f"{defect.id} was seen later, in test {result.sightings[-1].test}, so that fix did not hold.")
    return result


def last_test_by(draft: Draft, by: str | None) -> str | None:
    """The latest test, or the latest that was run by a date."""
    if by is None and not draft.has_read_all:
        last = last_test(draft.snapshot, draft.zone, counted=False)
        return last.id if last else None
    run = (t for t in reversed(draft.ledger.tests) if by is None or (t.date or "")[: len(by)] <= by)
    return next((test.id for test in run), None)


def _check_evidence(draft: Draft, defect: Defect, test: str) -> None:
    ledger = ledger_around(draft, [test], [defect.number], judged=False)
    sightings = ledger.by_number[defect.number].sightings
    if sightings and ledger.place[test] <= ledger.place[sightings[-1].test]:
        raise InputError(f"{defect.id} was last seen in test {sightings[-1].test}. Verify it with a later test.")
    if not ledger.can_verify(defect.number, test):
        raise InputError(
            f"Test {test} was aborted, is still running or was run before the fix, so it cannot verify {defect.id}."
        )


def _standing_test(draft: Draft, reference: str) -> str:
    test = draft.test(reference)
    if test.void_reason is not None:
        raise InputError(f"Test {test.id} is void. Name one that stands.")
    return test.id


def _time_within(draft: Draft, test: str, time: float | None) -> float | None:
    time, duration = hours(time), draft.tests[test].duration
    if time is not None and duration is not None and time > duration:
        if draft.tests[test].outcome != "running":
            raise InputError(f"Test {test} lasted {duration:g} h, so nothing was seen at {time:g} h into it.")
        draft.change_test(draft.tests[test], duration=time)
        draft.notify(f"Test {test} had {duration:g} h on record, and now has {time:g}.")
    return time


def _fields(draft: Draft, given: Mapping[str, Any]) -> dict[str, Any]:
    fields = read_fields(given, DEFECT_FIELDS, draft.plan.settings)
    if "component" in fields:
        fields["component"] = known_component(draft, fields["component"])
    return fields
