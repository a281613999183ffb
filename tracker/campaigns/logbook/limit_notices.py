"""Tells of limits that leave no room, bounds that cannot be told to pass, and curves that give no value."""

from collections.abc import Collection, Iterable, Mapping

from tracker.campaigns.draft import Draft
from tracker.campaigns.logbook.nearby import MANY
from tracker.campaigns.values.values import notes_on_gaps
from tracker.domain.entries import Measurements
from tracker.domain.plan import Characteristic, Plan
from tracker.domain.records import Measurement
from tracker.domain.text import listed, spelt_out


def tell_of_unproven(draft: Draft, values: Iterable[Measurement], known: Mapping[str, Characteristic]) -> None:
    found = [
        f"{m.characteristic} {m.bound(planned)} in {m.test} (must be {m.limits(planned).worded(spelt_out)})"
        for m in values
        if m.text and not m.superseded and m.fails_unproven(planned := known[m.characteristic])
    ]
    notice = (
        "Counted as out of tolerance, because a bound cannot be told to pass unless every value that it allows "
        f"would: {listed(found)}. Measure on a range that settles it, or take out a limit that cannot be broken."
    )
    if found and notice not in draft.notices:
        draft.notify(notice)


def tell_of_gaps(draft: Draft, tests: Collection[str] | None, names: Collection[str] | None = None) -> None:
    """In these tests, or in all."""
    if (tests is None or tests) and any(characteristic.derived_from for characteristic in draft.plan.characteristics):
        few = tests is not None and len(tests) <= MANY
        gaps = (draft.values_of(tests) if few else draft.values).gaps(names)
        draft.notices += notes_on_gaps(gap for gap in gaps if tests is None or gap.test in tests)


def tell_of_new_meanings(draft: Draft, old: Plan) -> None:
    """A `level` and a window are in their curve's units, so they change their meaning when those do."""
    before, now = ({c.name: c for c in plan.characteristics} for plan in (old, draft.plan))
    for derived in (c for c in now.values() if c.name in before and c.derived_from in before):
        source = derived.derived_from or ""
        for key, unit in (("level", "unit"), ("at", "position_unit"), ("over", "position_unit")):
            number, was, becomes = getattr(derived, key), getattr(before[source], unit), getattr(now[source], unit)
            if number and number == getattr(before[derived.name], key) and was and becomes != was:
                draft.notify(
                    f'The {key} of "{derived.name}" has the same number, but is now in {becomes} and not in {was}. '
                    "Check that this is meant."
                )


def tell_of_equal_limits_in_plan(draft: Draft, characteristics: Iterable[Characteristic]) -> None:
    points = ((c.name, point) for c in characteristics for point in c.profile or [(0, c.lower, c.upper)])
    _tell_of_equal(draft, [name for name, (_, lower, upper) in points if lower is not None and lower == upper])


def tell_of_equal_limits(draft: Draft, groups: Iterable[Measurements]) -> None:
    """Where good values lie outside them, equal limits only rule one value out."""
    names = [
        name
        for group in groups
        if "lower" in group.columns and "upper" in group.columns
        for name, lower, upper, outside in zip(
            *map(group.column, ("characteristic", "lower", "upper", "outside")), strict=True
        )
        if lower is not None and lower == upper and not outside
    ]
    _tell_of_equal(draft, names)


def _tell_of_equal(draft: Draft, names: list[str]) -> None:
    if names:
        draft.notify(
            "The lower limit equals the upper, so no other value can pass. "
            f"Check that this is meant: {listed(list(dict.fromkeys(names)))}."
        )
