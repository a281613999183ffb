"""Which defects were seen in which test."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from tracker.campaigns.draft import Draft
from tracker.domain.controls import Command
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.plan import Component
from tracker.domain.records import Defect, Sighting
from tracker.domain.text import checked_name, counted, fold


def known_component(draft: Draft, name: str | None) -> str | None:
    """The plan's spelling of a component, which is added where the plan lacks it."""
    if name is None:
        return None
    for component in draft.plan.components:
        if fold(component.name) == fold(name):
            return component.name
    name = checked_name(name, "A component's name")
    draft.put_plan_item(Component(name))
    draft.notify(f'The component "{name}" is not in the plan, and was added.')
    return name


def placeholders(draft: Draft, test: str) -> list[Defect]:
    """The defects that a count made in this test, and that nobody has done more than rate since. Oldest first."""
    defects = (draft.defects[sighting.defect] for sighting in draft.sightings[test] if sighting.time is None)
    return [defect for defect in defects if defect == Defect(defect.number, defect.id, severity=defect.severity)]


def _unclaimed(draft: Draft, test: str) -> Iterator[Defect]:
    return (defect for defect in placeholders(draft, test) if fold(defect.id) not in draft.spoken_for)


def set_defect_count(draft: Draft, test: str, total: int, **fields: str) -> None:
    """Adds untitled defects with these `fields`, or takes some away, until the test has `total` sightings."""
    excess = len(draft.sightings[test]) - total
    for _ in range(-excess):
        draft.add_sighting(draft.add_defect(**fields), test)
    if excess <= 0:
        return
    spare = sorted(placeholders(draft, test), key=lambda defect: (bool(draft.steps[defect.number]), -defect.number))
    if len(spare) < excess:
        named = counted(len(draft.sightings[test]) - len(spare), "named defect")
        raise InputError(
            Advice(
                "Test {test} has {named}, more than {total}. Take one off with {unlink}.",
                test=test,
                named=named,
                total=total,
                unlink=Command("defect unlink"),
            )
        )
    for defect in spare[:excess]:
        unlink(draft, defect, test)


def unlink(draft: Draft, defect: Defect, test: str) -> None:
    """An untitled defect goes with its last sighting."""
    draft.drop_sightings(defect, test)
    if defect.title is None and not draft.snapshot.all(Sighting, defect=defect.number):
        draft.drop_defect(defect)


def sight_new(draft: Draft, test: str, time: float | None, defect_id: str | None, **fields: Any) -> Defect:
    """A defect first seen in `test`. Where a count had already made room for it, it is not counted twice."""
    spare = next((defect for defect in placeholders(draft, test) if fold(defect.id) == fold(defect_id or "")), None)
    spare = spare or next(_unclaimed(draft, test), None)
    if spare is None:
        defect = draft.add_defect(defect_id, **fields)
    else:
        rated = {"severity": fields.get("severity") or spare.severity}
        defect = draft.change_defect(spare, id=defect_id or spare.id, **fields | rated)
        if time is None:
            return defect
        draft.drop_sightings(defect, test)
    draft.add_sighting(defect, test, time)
    return defect


def sight_again(draft: Draft, defect: Defect, test: str, time: float | None) -> Defect | None:
    """A known defect seen in `test`. It takes the place of one that a count made there, which is returned."""
    spare = next((other for other in _unclaimed(draft, test) if other != defect), None)
    if spare:
        for step in (step for step in draft.steps[spare.number] if step.state != "waived"):  # that was of another
            draft.add_step(defect, **{k: v for k, v in asdict(step).items() if k not in ("defect", "order")})
        unlink(draft, spare, test)
    draft.add_sighting(defect, test, time)
    return spare
