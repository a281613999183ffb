"""What every form does: show its fields, keep what was typed when refused, and redirect when it is stored."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from secrets import token_urlsafe
from typing import Annotated, Any, Literal

from fastapi import Depends, Request, Response
from starlette.datastructures import FormData, UploadFile

from tracker.api.campaign import Campaign, as_shown
from tracker.campaigns.qualification.subjects import Kind
from tracker.domain.controls import Dialect
from tracker.domain.errors import InputError, OutdatedError, StoreError
from tracker.domain.notes import worded
from tracker.formats.source import Source
from tracker.web.downloads import uploaded
from tracker.web.pages.rendering import redirect
from tracker.web.pages.view import View
from tracker.web.public_text import on_page, public_text

SHOW_AND_TAKE = ["GET", "POST"]


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    label: str
    hint: str = ""
    kind: Literal["text", "lines", "select", "file", "check"] = "text"
    options: Sequence[str] = ()  # a select's choices, or a text's suggestions
    required: bool = False


REASON = Field("reason", "Reason", "It goes into the audit trail.", "lines", required=True)


@dataclass(frozen=True, slots=True)
class Form:
    title: str
    button: str
    back: str
    groups: Mapping[str, Sequence[Field]]
    initial: Mapping[str, str] = field(default_factory=dict)
    lead: str = ""
    latest: Mapping[str, str] = field(default_factory=dict)  # as `initial`, but of the present revision

    @property
    def dialect(self) -> Dialect:
        labels = {item.name: item.label for group in self.groups.values() for item in group}
        return on_page(labels | {"evidence": labels["files"]} if "files" in labels else labels)


@dataclass(frozen=True, slots=True)
class Typed:
    """What was posted."""

    data: FormData

    def __getitem__(self, name: str) -> str:
        value = self.data.get(name)
        return value.replace("\r\n", "\n").strip() if isinstance(value, str) else ""

    def texts(self, *names: str) -> dict[str, Any]:
        return {name: self[name] or None for name in names}

    def lines(self, name: str) -> list[str]:
        return [line.strip() for line in self[name].splitlines() if line.strip()]

    def number(self, name: str) -> Any:
        try:
            return (int if self[name].isdecimal() else float)(self[name]) if self[name] else None
        except ValueError:
            label = name.replace("_", " ").capitalize()
            raise InputError(f'{label} must be a plain number, such as 2 or 0.5; "{self[name]}" is not.') from None

    def files(self, name: str) -> list[Source]:
        given: list[Any] = [file for file in self.data.getlist(name) if isinstance(file, UploadFile) and file.filename]
        return [uploaded(file) for file in given]

    def changed(self, before: Mapping[str, str]) -> list[str]:
        """A one-line field drops its line breaks, which is no change by the user."""

        def flat(text: str) -> str:
            return text.replace("\r", "").replace("\n", "").strip()

        return [name for name, text in before.items() if name in self.data and flat(self[name]) != flat(text)]


async def _posted(request: Request) -> Typed:
    return Typed(await request.form() if request.method == "POST" else FormData())


Posted = Annotated[Typed, Depends(_posted)]
Store = Callable[[], tuple[str, str]]  # gives where to go next, and what to say there


def opened_at(view: View, typed: Typed) -> int:
    """The revision that the form was filled from. Comparing with a later one would undo a colleague's change."""
    return view.campaign.revision(as_of=typed["revision"]) if typed["revision"] else view.revision


def as_opened(view: View, typed: Typed, kind: Kind, subject: str) -> Campaign:
    """The campaign for a form that approves or amends `subject`."""
    return as_shown(view.campaign, opened_at(view, typed), kind, subject)


def present_only(view: View) -> None:
    if view.as_of is not None:
        raise InputError("An earlier state of a campaign is read-only. Return to the present to change it.")


def handle(view: View, typed: Typed, form: Form, store: Store) -> Response:
    present_only(view)
    if view.request.method != "POST":
        return show(view, typed, form)
    try:
        target, done = store()
    except OutdatedError as error:  # it comes back as things now stand, with the user's own changes on top
        mine = {name: typed[name] for name in typed.changed(form.initial)}
        newer = {name: text for name, text in form.latest.items() if name not in mine}
        return show(view, typed, form, 409, newer=newer, error=public_text(error, form.dialect), revision=view.revision)
    except InputError as error:
        return show(view, typed, form, 422, error=public_text(error, form.dialect))
    except StoreError as error:  # the write may have stood, so a second try must carry the same key
        return show(view, typed, form, 503, error=public_text(error, form.dialect), key=typed["key"])
    return redirect(target, [done, *(worded(notice, form.dialect) for notice in view.visitor.notices)])


def show(
    view: View,
    typed: Typed,
    form: Form,
    code: int = 200,
    template: str = "form",
    **context: Any,
) -> Response:
    fields = [item for group in form.groups.values() for item in group]
    posted = view.request.method == "POST"
    values = {item.name: typed[item.name] if posted else form.initial.get(item.name, "") for item in fields}
    shared = {
        "form": form,
        "values": values | context.pop("newer", {}),
        "multipart": any(item.kind == "file" for item in fields),
        "revision": typed["revision"] or view.revision,
        "key": token_urlsafe(16),
        "error": None,
    }
    return view.render(template, form.title, code, **shared | context)
