"""What every form does: show its fields, keep what was typed when refused, and redirect when it is stored."""

import hashlib
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from secrets import token_urlsafe
from typing import Annotated, Any, Literal

from fastapi import Depends, Request, Response
from starlette.datastructures import FormData, UploadFile

from tracker.api.campaign import Campaign
from tracker.domain.controls import Dialect
from tracker.domain.errors import InputError, OutdatedError, RepeatedError, StoreError
from tracker.domain.notes import worded
from tracker.formats.source import Source
from tracker.web.access import form_of
from tracker.web.downloads import uploaded
from tracker.web.pages.rendering import redirect
from tracker.web.pages.view import View, Visit
from tracker.web.public_text import on_page, public_text

SHOW_AND_TAKE = ["GET", "POST"]
STORED_ONCE = "That is stored. It came twice, and was taken once."


@dataclass(frozen=True, slots=True)
class Field:
    name: str
    label: str
    hint: str = ""
    kind: Literal["text", "lines", "select", "file", "check", "checks"] = "text"
    options: Sequence[str] | Mapping[str, str] = ()  # choices, perhaps each with its label; or a text's suggestions
    required: bool = False


REASON = Field("reason", "Reason", "It goes into the audit trail.", "lines", required=True)
WHY = replace(REASON, required=False)


@dataclass(frozen=True, slots=True)
class Form:
    title: str
    button: str
    back: str
    groups: Mapping[str, Sequence[Field]]
    initial: Mapping[str, str] = field(default_factory=dict)
    lead: str = ""
    latest: Mapping[str, str] = field(default_factory=dict)  # as `initial`, but of the present revision
    folded: Collection[str] = ()  # the groups that stay shut while nothing in them is filled in anew
    keyed: bool = False  # its write takes the form's key, and so itself answers a double click

    @property
    def dialect(self) -> Dialect:
        labels = {item.name: item.label for group in self.groups.values() for item in group}
        return on_page(labels | {"evidence": labels["files"]} if "files" in labels else labels)


@dataclass(frozen=True)
class Typed:
    """What was posted."""

    data: FormData

    def __getitem__(self, name: str) -> str:
        """Several ticked boxes of one name are a line each."""
        return "\n".join(self._texts.get(name, ())).replace("\r\n", "\n").strip()

    @cached_property
    def _texts(self) -> dict[str, list[str]]:
        texts: dict[str, list[str]] = {}
        for name, value in self.data.multi_items():
            texts.setdefault(name, []).extend([value] if isinstance(value, str) else [])
        return texts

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

    @property
    def digest(self) -> str:
        """The same on a double click, and another where the user went back and changed something."""
        files = [(file.name, file.hash) for name in ("file", "files") for file in self.files(name)]
        return hashlib.sha256(ascii((self._texts, files)).encode()).hexdigest()

    def changed(self, before: Mapping[str, str]) -> list[str]:
        """A one-line field drops its line breaks, which is no change by the user."""

        def flat(text: str) -> str:
            return text.replace("\r", "").replace("\n", "").strip()

        return [name for name, text in before.items() if name in self.data and flat(self[name]) != flat(text)]


async def _posted(request: Request) -> Typed:
    return Typed(await form_of(request) if request.method == "POST" else FormData())


Posted = Annotated[Typed, Depends(_posted)]
Store = Callable[[], tuple[str, str]]  # gives where to go next, and what to say there


def opened_at(view: View, typed: Typed) -> int:
    """The revision that the form was filled from. Comparing with a later one would undo a colleague's change."""
    return view.campaign.revision(as_of=typed["revision"]) if typed["revision"] else view.revision


def as_opened(view: View, typed: Typed) -> Campaign:
    """The campaign for a form that approves or amends. It refuses if the subject has changed since."""
    return view.campaign.seen_at(opened_at(view, typed))


def present_only(view: Visit) -> None:
    if view.as_of is not None:
        raise InputError("An earlier state of a campaign is read-only. Return to the present to change it.")


def store_once(view: Visit, typed: Typed) -> None:
    if typed["key"]:
        view.visitor.db._store_once(f"{view.request.url.path}?{view.request.url.query} {typed.digest}")


def handle(view: Visit, typed: Typed, form: Form, store: Store, template: str = "form", **context: Any) -> Response:
    present_only(view)
    again = partial(show, view, typed, form, template, **context)
    if view.request.method != "POST":
        return again()
    try:
        if not form.keyed:
            store_once(view, typed)
        target, done = store()
    except RepeatedError:
        return redirect(form.back, [STORED_ONCE])
    except OutdatedError as error:  # it comes back as things now stand, with the user's own changes on top
        mine = {name: typed[name] for name in typed.changed(form.initial)}
        newer = {name: text for name, text in form.latest.items() if name not in mine}
        return again(code=409, newer=newer, error=public_text(error, form.dialect), revision=view.revision)
    except InputError as error:
        return again(code=422, error=public_text(error, form.dialect))
    except StoreError as error:  # the write may have stood, so a second try must carry the same key
        return again(code=503, error=public_text(error, form.dialect), key=typed["key"])
    return redirect(target, [done, *(worded(notice, form.dialect) for notice in view.visitor.notices)])


def show(
    view: Visit,
    typed: Typed,
    form: Form,
    template: str = "form",
    code: int = 200,
    **context: Any,
) -> Response:
    fields = [item for group in form.groups.values() for item in group]
    posted = view.request.method == "POST"
    values = {item.name: typed[item.name] if posted else form.initial.get(item.name, "") for item in fields}
    shared = {
        "form": form,
        "values": values | context.pop("newer", {}),
        "filled": {item.name for item in fields if posted and values[item.name] != form.initial.get(item.name, "")},
        "multipart": any(item.kind == "file" for item in fields),
        "revision": typed["revision"] or view.revision,
        "key": token_urlsafe(16),
        "error": None,
    }
    return view.render(template, form.title, code, **shared | context)
