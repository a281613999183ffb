"""The record: its lists, and one test, defect or characteristic."""

from collections.abc import Iterable
from itertools import compress
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from tracker.api.campaign import pinned
from tracker.campaigns.attachments.evidence import EvidenceFile
from tracker.campaigns.values.results import MOST_LISTED
from tracker.campaigns.views import holds_words
from tracker.domain.derived import definition
from tracker.domain.errors import NotFoundError
from tracker.domain.fields import LABELS
from tracker.domain.ledger import DefectResult, TestResult
from tracker.domain.plan_tables import REQUIREMENTS
from tracker.domain.text import fold
from tracker.reporting import photographs
from tracker.web.pages.field_controls import stated
from tracker.web.pages.view import View, Viewed

router = APIRouter()
_MOST_CURVES = 100  # in a characteristic's list; any other is reached from its test
_MOST_PHOTOGRAPHS = 24  # any other is listed as a file


@router.get("/tests")
def tests(view: Viewed) -> Response:
    every = view.campaign.tests(as_of=view.revision)
    wanted = {name: view.asked(name) for name in (*LABELS, "outcome", "search")}
    try:
        chosen = view.campaign.tests(**wanted, as_of=view.revision) if any(wanted.values()) else every
    except NotFoundError:  # a label that no test had yet
        chosen = []
    choices = {"outcome": ["pass", "fail", "aborted", "running"]} | {
        label: labels_used(every, label) for label in LABELS
    }
    return view.render("tests", "Tests", page=view.page(chosen[::-1]), choices=choices)


@router.get("/test")
def test(view: Viewed, id: str) -> Response:
    found = view.campaign.test(id, points=False, as_of=view.revision)
    curves = [curve for curve in found.curves if curve.points > MOST_LISTED]
    page, attached = view.page(found.measurements), _attached(view, "test", found.id)
    return view.render("test", f"Test {found.id}", test=found, page=page, curves=curves, **attached)


@router.get("/defects")
def defects(view: Viewed) -> Response:
    wanted: dict[str, Any] = {name: view.asked(name) for name in ("status", "component", "owner", "search")}
    with pinned(view.campaign, view.revision) as campaign:
        every, chosen = campaign.defects(), campaign.defects(**wanted, overdue=view.asked("due") == "overdue")
        ranks = {by: campaign.rank_defects(by) for by in ("cause", "component")}
    choices = {
        "status": ["open", "fixed", "verified", "waived"],
        "component": [component.name for component in view.plan.components],
        "owner": labels_used(every, "owner"),
        "due": ["overdue"] if any(defect.due for defect in every) else [],
    }
    return view.render("defects", "Defects", page=view.page(chosen[::-1]), choices=choices, ranks=ranks)


@router.get("/defect")
def defect(view: Viewed, id: str) -> Response:
    found = defect_named(view, id, view.revision)
    builds = [build.name for build in view.campaign.configurations(as_of=view.revision) if found.id in build.fixed]
    attached = _attached(view, "defect", found.id)
    return view.render("defect", f"Defect {found.id}", defect=found, builds=builds, **attached)


@router.get("/requirement")
def requirement(view: Viewed, id: str) -> Response:
    known, check = view.plan.requirement(id), view.campaign.check(as_of=view.revision)
    return view.render(
        "requirement",
        f"Requirement {known.id}",
        result=next(result for result in check.requirements if result.id == known.id),
        terms=stated(REQUIREMENTS, known),
        concerns=[concern for concern in check.concerns if concern.id.partition(":")[2] == known.id],
        **_attached(view, "requirement", known.id),
    )


@router.get("/requirements")
def requirements(view: Viewed, verdict: str = "", search: str = "") -> Response:
    check = view.campaign.check(as_of=view.revision)
    chosen = [r for r in check.requirements if verdict in ("", r.verdict) and holds_words((r.id, r.text), search)]
    files = [file for file in view.campaign.evidence(as_of=view.revision) if file.subject == "requirement"]
    choices = {"verdict": ["met", "not-met", "not-shown", "waived"]}
    return view.render(
        "requirements", "Requirements", check=check, page=view.page(chosen), choices=choices, files=files
    )


@router.get("/characteristics")
def characteristics(view: Viewed, search: str = "") -> Response:
    chosen = [c for c in view.plan.characteristics if holds_words((c.name, c.unit), search)]
    out = [name for t in view.campaign.tests(as_of=view.revision) if t.number for name in t.out_of_tolerance]
    return view.render("characteristics", "Characteristics", page=view.page(chosen), out=out)


@router.get("/characteristic")
def characteristic(view: Viewed, id: str, test: Annotated[list[str] | None, Query()] = None) -> Response:
    planned = view.plan.characteristic(id)
    with pinned(view.campaign, view.revision) as campaign:
        values, curves = campaign.measurements(planned.name, points=False), campaign.curves(planned.name)
        chosen = campaign.curves(planned.name, tests=test) if test else []
    long = [curve for curve in curves if curve.points > MOST_LISTED]
    source = view.plan.characteristic(planned.derived_from) if planned.derived_from else None
    return view.render(
        "characteristic",
        planned.name,
        planned=planned,
        definition=source and definition(planned, source),
        count=len(values) + sum(curve.points for curve in long),
        out=sum(value.verdict == "fail" for value in values) + sum(curve.out_of_tolerance for curve in long),
        drawn=bool(curves or chosen) or any(value.value is not None or value.bound for value in values),
        chosen=[curve.test for curve in chosen],
        curves=list({curve.test: curve for curve in (*chosen, *curves[::-1][:_MOST_CURVES])}.values()),
        hidden=max(len(curves) - _MOST_CURVES, 0),
        page=view.page(values[::-1]),
    )


@router.get("/curves")
def curves(view: Viewed) -> Response:
    with pinned(view.campaign, view.revision) as campaign:
        found = [(known, own) for known in view.plan.characteristics if (own := campaign.curves(known.name))]
    return view.render("curves", "Curves", page=view.page(found, 12))


@router.get("/audit")
def audit(view: Viewed, search: str = "") -> Response:
    entries = view.campaign.audit(as_of=view.revision)[::-1]
    if search:
        entries = [e for e in entries if holds_words((e.author, e.action, e.reason, e.source, *e.changes), search)]
    return view.render("audit", "Audit trail", page=view.page(entries))


def labels_used(tests: Iterable[TestResult | DefectResult], label: str) -> list[str]:
    used = sorted({getattr(test, label) for test in tests} - {None})
    return list({fold(text): text for text in used}.values())


def defect_named(view: View, id: str, revision: int) -> DefectResult:
    for found in view.campaign.defects(voided=True, as_of=revision):
        if fold(found.id) == fold(id):
            return found
    raise NotFoundError(f'Campaign "{view.campaign.name}" has no defect "{id}" at revision {revision}.')


def _attached(view: View, subject: str, id: str) -> dict[str, list[EvidenceFile]]:
    files = [file for file in view.campaign.evidence(as_of=view.revision) if (file.subject, file.id) == (subject, id)]
    named = [file for file in files if file.name.lower().endswith(photographs.ENDINGS)][-_MOST_PHOTOGRAPHS:]
    contents = (view.campaign.fetch_evidence(file.number, as_of=view.revision) for file in named)
    return {"files": files, "photographs": list(compress(named, map(photographs.is_photograph, contents)))}
