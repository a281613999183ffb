"""Results in from files."""

import gc
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypedDict, Unpack

from tracker.api.folders import OnResult, Outcome, collected, take_files
from tracker.api.session import Handle, Session
from tracker.campaigns.importing.batches import import_batches
from tracker.campaigns.importing.merge import Policy
from tracker.campaigns.importing.result import ImportResult
from tracker.domain.controls import Option
from tracker.domain.errors import FileError, InputError, NotFoundError, RepeatedError, suggestion
from tracker.domain.notes import Advice
from tracker.domain.plan import Plan
from tracker.formats.source import FileLike, Readable, ReadOptions, Source
from tracker.formats.values.arguments import hours, optional_text
from tracker.store import Store
from tracker.store.engine import MEMORY


class ImportOptions(TypedDict, total=False):
    map: Mapping[str, str] | None
    duration: float | None
    date_order: str | None
    timezone: str | None
    test: str | None
    sheet: str | None
    header_row: int | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    per: str | None
    table: str | None
    update: bool
    again: bool
    totals: str | None
    dry_run: bool
    reason: str | None


class Files(Handle):
    def import_file(self, file: Readable, **options: Unpack[ImportOptions]) -> ImportResult:
        """Takes in a path, an open file or a DataFrame, as one revision. A bad one raises `FileError`."""
        return import_file(self._session, self.name, file, False, options)

    def import_files(
        self, *paths: FileLike, watch: bool = False, on_result: OnResult | None = None, **options: Unpack[ImportOptions]
    ) -> list[Outcome]:
        """Takes in files, folders and patterns. A bad file gives its error in place of a result, and the rest go on.

        With `watch` it goes on for ever, and takes each new or grown file. `on_result` hears of each at once.
        """
        refuse_unknown(options if watch else {})
        outcomes = take_files(paths, lambda file: self.import_file(file, **options), self._session.notify, watch=watch)
        return collected(outcomes, on_result, watch=watch)


def refuse_unknown(options: Iterable[str]) -> None:
    for unknown in set(options) - ImportOptions.__annotations__.keys():
        raise InputError(f'Importing has no option "{unknown}".{suggestion(unknown, ImportOptions.__annotations__)}')


@contextmanager
def _collector_paused() -> Iterator[None]:
    """It would walk a large file's cells over and over, and they hold no cycles."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def plan_to_import_by(session: Session, name: str) -> Plan:
    try:
        with session.reading(name) as record:
            return record.plan
    except NotFoundError as error:
        advice = "{cause} To make it with this import, use {create}."
        cause, public = (
            Advice(advice, cause=text, create=Option("create", True))
            for text in (error.cause, error.public or error.cause)
        )
        raise NotFoundError(cause, public=public) from None


@_collector_paused()
def import_file(session: Session, name: str, file: Readable, create: bool, options: ImportOptions) -> ImportResult:
    from tracker.api.exports import restore
    from tracker.formats.results import read_results

    given: dict[str, Any] = dict(options)
    policy = Policy(**{name: given.pop(name) for name in Policy.__match_args__ if name in given})
    reason = given.pop("reason", None)
    refuse_unknown(given)
    given |= {"test": optional_text(given.get("test")), "duration": hours(given.get("duration"))}
    read_options = ReadOptions(**given)
    if create and not session.store.has(name):
        plan = Plan(name)
        if policy.dry_run:  # a trial must not leave a database behind
            session = Session(Store(MEMORY), session.author, session.notify)
    else:
        plan = plan_to_import_by(session, name)
    source = Source.read(file)
    try:
        content = read_results(source, plan, read_options)
        if isinstance(content, str):
            return replace(restore(session, name, content, create=create, dry_run=policy.dry_run), file=source.name)
        stamp = (source.name, source.hash)
        with session.writing(name, "import", reason, source=stamp, create=create, keep=not policy.dry_run) as draft:
            draft.notices += source.notices
            if isinstance(content, tuple):
                from tracker.campaigns.importing.plan_sheets import import_plan_sheets

                return import_plan_sheets(draft, source, list(content), policy)
            return import_batches(draft, content, policy)
    except (NotFoundError, RepeatedError):
        raise
    except InputError as error:
        faults = error.faults if isinstance(error, FileError) else [(error.place, error.cause)]
        raise FileError(faults, source.label) from None
