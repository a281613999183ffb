"""Amending and voiding a test."""

from collections import defaultdict
from dataclasses import replace

from fastapi import APIRouter, Response

from tracker.campaigns.values.details import TestDetail
from tracker.domain.fields import TEST_FIELDS
from tracker.web.access import Writer
from tracker.web.pages.field_controls import as_typed, entered
from tracker.web.pages.forms import REASON, SHOW_AND_TAKE, Form, Posted, as_opened, handle, opened_at
from tracker.web.pages.test_controls import DEFECTS, HOW, OTHER_VALUES, VALUE, measured, test_controls, value_controls
from tracker.web.pages.view import View, Viewed

router = APIRouter()

_MOST_TYPED = 500  # points


@router.api_route("/tests/amend", methods=SHOW_AND_TAKE)
def amend(_: Writer, view: Viewed, typed: Posted, id: str) -> Response:
    test = _to_amend(view, id, opened_at(view, typed))
    blank = {VALUE + c.name: "" for c in view.plan.characteristics}
    before, latest = blank | _as_typed(test), blank | _as_typed(_to_amend(view, id, view.revision))
    back = view.link("/test", id=test.id)

    def store() -> tuple[str, str]:
        changed = typed.changed(before)
        fields = entered(typed, (field for field in TEST_FIELDS if field.keyword in changed), blank="")
        if "defects" in changed:
            fields["defects"] = typed.number("defects") or 0
        if "attributes" in changed:
            fields["attributes"] = _attributes_changed(test, fields["attributes"] or {})
        drop = [name.removeprefix(VALUE) for name in changed if name.startswith(VALUE) and not typed[name]]
        as_opened(view, typed).amend(
            test.id,
            reason=typed["reason"],
            measurements=measured(view, typed, changed),
            drop=drop,
            points=False,
            **fields,
        )
        return back, f"Amended test {test.id}."

    controls = test_controls(view, view.campaign.tests(as_of=view.revision))
    asked = {name.removeprefix(VALUE) for name, text in before.items() if text} | set(test.lacks)
    first, others = value_controls(view.plan, asked, filled_up=True)
    groups = {
        "Result": [controls.pop("outcome"), DEFECTS, *first],
        OTHER_VALUES: others,
        "Test": list(controls.values()),
        "Why": [REASON],
    }
    lead = f"Only what you change is stored, and the old values stay in the audit trail. {HOW}"
    form = Form(f"Amend test {test.id}", "Amend the test", back, groups, before, lead, latest, [OTHER_VALUES])
    return handle(view, typed, form, store)


@router.api_route("/tests/void", methods=SHOW_AND_TAKE)
def void(_: Writer, view: Viewed, typed: Posted, id: str) -> Response:
    back = view.link("/test", id=id)

    def store() -> tuple[str, str]:
        return back, f"Voided test {as_opened(view, typed).void(id, reason=typed['reason'], points=False).id}."

    lead = "The test stays on record, and no longer counts. This cannot be undone."
    return handle(view, typed, Form(f"Void test {id}", "Void the test", back, {"": [REASON]}, lead=lead), store)


def _to_amend(view: View, id: str, revision: int | None) -> TestDetail:
    """With the points of its curves, where there are few enough to edit. Derived values are left out."""
    test = view.campaign.test(id, points=False, as_of=revision)
    if test.curves and all(curve.points <= _MOST_TYPED for curve in test.curves):
        test = view.campaign.test(id, as_of=revision)
    derived = {c.name for c in view.plan.characteristics if c.derived_from}
    return replace(test, measurements=tuple(m for m in test.measurements if m.name not in derived))


def _attributes_changed(test: TestDetail, now: dict[str, str]) -> dict[str, str]:
    """One whose line was taken out is cleared. One whose line stands as it was shown keeps its line breaks."""
    shown = {name: " ".join(text.splitlines()) for name, text in test.attributes.items()}
    return {name: text for name, text in (dict.fromkeys(shown, "") | now).items() if text != shown.get(name)}


def _as_typed(test: TestDetail) -> dict[str, str]:
    values = defaultdict(list)
    for m in test.measurements:
        if not m.superseded:
            value = m.text or "" if m.value is None else repr(m.value)
            values[VALUE + m.name].append(value if m.position is None else f"{m.position!r} = {value}")
    for curve in test.curves:
        values.setdefault(VALUE + curve.name, [f"{curve.points:,} points"])
    stated = {field.keyword: as_typed(field, getattr(test, field.name)) for field in TEST_FIELDS}
    stated["outcome"] = test.stated_outcome or ""
    stated["defects"] = str(sum(not defect.unexplained for defect in test.sighted))
    return stated | {name: "; ".join(parts) for name, parts in values.items()}
