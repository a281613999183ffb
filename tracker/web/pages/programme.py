"""The planned tests, and the configurations."""

from fastapi import APIRouter, Response

from tracker.api.campaign import pinned
from tracker.campaigns.views import holds_words
from tracker.domain.errors import InputError, NotFoundError
from tracker.domain.text import fold
from tracker.web.pages.view import Viewed

router = APIRouter()


@router.get("/programme")
def programme(view: Viewed, search: str = "") -> Response:
    with pinned(view.campaign, view.revision) as campaign:
        every, status, unserved = campaign.programme(), campaign.status(), campaign.unserved()
    chosen = [p for p in every if holds_words((p.id, p.title, p.owner, *p.requirements), search)]
    return view.render("programme", "Programme", page=view.page(chosen), status=status, unserved=unserved)


@router.get("/planned")
def planned(view: Viewed, id: str) -> Response:
    known = view.plan.planned_test(id)
    with pinned(view.campaign, view.revision) as campaign:
        progress = next(progress for progress in campaign.programme() if progress.id == known.id)
        ids = set(progress.tests)
        runs = [test for test in campaign.tests() if test.id in ids]
    return view.render("planned", f"Planned test {known.id}", planned=progress, page=view.page(runs[::-1]))


@router.get("/configurations")
def configurations(view: Viewed) -> Response:
    builds = view.campaign.configurations(as_of=view.revision)
    return view.render("configurations", "Configurations", page=view.page(builds), builds=builds)


@router.get("/configuration")
def configuration(view: Viewed, id: str) -> Response:
    with pinned(view.campaign, view.revision) as campaign:
        builds, defects = campaign.configurations(), campaign.defects()
        tests = [test for test in campaign.tests() if fold(test.configuration or "") == fold(id)]
    for place, build in enumerate(builds):
        if fold(build.name) == fold(id):
            return view.render(
                "configuration",
                f"Configuration {build.name}",
                build=build,
                before=builds[place - 1] if place else None,
                fixed=[defect for defect in defects if defect.id in build.fixed],
                seen=[defect for defect in defects if defect.id in build.seen],
                page=view.page(tests[::-1]),
            )
    raise NotFoundError(f'Campaign "{view.campaign.name}" has no configuration "{id}".')


@router.get("/compare")
def compare(view: Viewed, a: str, b: str) -> Response:
    with pinned(view.campaign, view.revision) as campaign:
        builds, found, error = campaign.configurations(), None, None
        try:
            found = campaign.compare(a, b)
        except InputError as refusal:
            error = refusal.message
    return view.render("compare", f"{b} against {a}", 422 if error else 200, found=found, builds=builds, error=error)
