"""A campaign's reports. Charts and templates load on first use."""

import re
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from tracker.api.session import Handle
from tracker.campaigns.attachments.issued_reports import issue_report
from tracker.campaigns.draft import Draft
from tracker.campaigns.record import AsOf
from tracker.domain.errors import InputError
from tracker.domain.signoff import IssuedReport
from tracker.formats.output import PathLike, checked_output, write_atomically

if TYPE_CHECKING:
    from tracker.reporting.report import Report


class Reports(Handle):
    def report(
        self,
        kind: str,
        output: PathLike,
        *,
        since: AsOf = None,
        confidence: float | None = None,
        as_of: AsOf = None,
        lang: str = "en",
        template: PathLike | None = None,
        issue: bool = False,
    ) -> Path:
        """Writes the report "progress" or "qualification" as .html, .md, .pdf or .docx.

        `since`, a day or a revision, starts "What changed". `template` is a folder of your own templates.
        `issue` also keeps the report in the database.
        """
        from tracker.reporting.report import ENDINGS

        path = checked_output(output, ENDINGS, self._session.store.backend.file)
        made = self._made(kind, path.suffix, since, confidence, as_of, lang, template, issue=issue)
        if issue:
            self._issue(made, kind, lang, path)
        else:
            write_atomically(path, made.data)
        return path

    def report_bytes(
        self,
        kind: str,
        format: str = "html",
        *,
        since: AsOf = None,
        confidence: float | None = None,
        as_of: AsOf = None,
        lang: str = "en",
        template: PathLike | None = None,
    ) -> bytes:
        """What `report` would write to a file that ends in `format`: "html", "md", "pdf" or "docx"."""
        return self._made(kind, "." + format.removeprefix("."), since, confidence, as_of, lang, template).data

    def issue_report(
        self, kind: str, format: str = "pdf", *, since: AsOf = None, lang: str = "en", as_of: AsOf = None
    ) -> IssuedReport:
        """Keeps the report in the database, and writes no file. `fetch_report` gives it."""
        made = self._made(kind, "." + format.removeprefix("."), since, None, as_of, lang, None, issue=True)
        stem = re.sub(r"[/\\]", "_", self.name)[:100]
        with self._writing("issue report", None, [("check", "")] if kind == "qualification" else []) as draft:
            return _issued(draft, made, kind, lang, f"{stem}-{kind}-r{made.revision}-{lang}.{format.removeprefix('.')}")

    def _made(
        self,
        kind: str,
        ending: str,
        since: AsOf,
        confidence: float | None,
        as_of: AsOf,
        lang: str,
        template: PathLike | None,
        issue: bool = False,
    ) -> "Report":
        from tracker.reporting.html.templates import template_folder
        from tracker.reporting.report import Request, report
        from tracker.store.verifying import refuse_damage

        if issue or kind == "qualification":
            refuse_damage(self._session.store, self.name)
        folder = None if template is None else template_folder(template)
        with self._reading(as_of) as record:
            return report(record, Request(kind, ending.lower(), since, confidence, lang, folder), self._session.notify)

    def _issue(self, made: "Report", kind: str, lang: str, path: Path) -> None:
        """The file is written before the commit, and put back if that fails: both happen, or neither."""
        with ExitStack() as undo:
            with self._writing("issue report") as draft:
                _issued(draft, made, kind, lang, path.name)
                put_back = _restorer(path)
                write_atomically(path, made.data)
                undo.callback(put_back)
            undo.pop_all()


def _issued(draft: Draft, made: "Report", kind: str, lang: str, name: str) -> IssuedReport:
    issued = issue_report(
        draft, kind=kind, revision=made.revision, name=name, language=lang, data=made.data, qualified=made.qualified
    )
    draft.notify(f"Issued as report {issued.number}, of revision {issued.revision}. SHA-256: {issued.hash}")
    return issued


def _restorer(path: Path) -> Callable[[], None]:
    try:
        return partial(write_atomically, path, path.read_bytes())
    except FileNotFoundError:
        return path.resolve().unlink
    except OSError as error:
        raise InputError(f"{path} cannot be replaced: {error.strerror}. Name another file.") from None


def copy_templates(folder: PathLike) -> tuple[list[Path], list[Path]]:
    """Copies the built-in templates out. Gives the files written, and those that were there and stay."""
    from tracker.reporting.html import templates

    return templates.copy_templates(Path(folder).expanduser())
