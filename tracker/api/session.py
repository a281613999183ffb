"""What a campaign's methods share: the store, who is writing, and where notices go."""

import getpass
import logging
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Literal

from tracker.campaigns.draft import Draft
from tracker.campaigns.record import AsOf, Record, reading
from tracker.domain.records import Revision
from tracker.formats.values.arguments import optional_text
from tracker.store import Store

Listener = Callable[[str], None]
Subject = tuple[Literal["test", "defect", "verdict", "check", "plan"], str]  # what a write corrects or signs


def to_the_log(notice: str) -> None:
    logging.getLogger("tracker").warning("%s", notice)


class Session:
    def __init__(self, store: Store, author: str | None = None, on_notice: Listener | None = None) -> None:
        self.store = store
        self.author = optional_text(author) or _default_author()
        self.notify: Listener = on_notice or to_the_log
        self.once: str | None = None  # a key under which its next write is stored only once

    @classmethod
    def open(cls, database: str | os.PathLike[str] | None, author: str | None, on_notice: Listener | None) -> "Session":
        store = Store(database or os.environ.get("TRACKER_DB") or "tracker.db")
        session = cls(store, author, on_notice)
        store.on_notice = session.notify
        store.open()
        return session

    def reading(self, name: str, as_of: AsOf = None) -> AbstractContextManager[Record]:
        return reading(self.store, name, as_of)

    @contextmanager
    def writing(
        self,
        name: str,
        action: str,
        reason: str | None = None,
        *,
        source: tuple[str, str] | tuple[()] = (),
        create: bool = False,
        keep: bool = True,
    ) -> Iterator[Draft]:
        """Notices are passed on only once the write has stood. `source` is a file's name and hash."""
        stamp = Revision(0, "", self.author, action, optional_text(reason), *source)
        with self.store.writing(name, stamp, create=create, keep=keep) as writer:
            draft = Draft(writer)
            if self.once:
                from tracker.campaigns.logbook.idempotency import claim

                claim(draft, self.once)
            if writer.revision == 1:
                writer.add(draft.plan.settings)
            yield draft
            draft.settle()
        self.once = None if keep else self.once
        for notice in draft.notices:
            self.notify(notice)


class Handle:
    """One campaign of an open database."""

    def __init__(self, session: Session, name: str, seen: int | None = None) -> None:
        self._session, self._seen = session, seen
        self.name = name

    def __repr__(self) -> str:
        return f"<Campaign {self.name!r}>"

    def _reading(self, as_of: AsOf = None) -> AbstractContextManager[Record]:
        return self._session.reading(self.name, as_of)

    @contextmanager
    def _writing(self, action: str, reason: str | None = None, subjects: Iterable[Subject] = ()) -> Iterator[Draft]:
        with self._session.writing(self.name, action, reason) as draft:
            self._refuse_if_changed(draft, subjects)
            yield draft

    def _refuse_if_changed(self, draft: Draft, subjects: Iterable[Subject]) -> None:
        """Since the revision that the author saw, where that is known."""
        if self._seen is None or self._seen == draft.revision - 1:
            return
        from tracker.campaigns.qualification.subjects import refuse_if_changed

        latest = draft.at(draft.revision - 1)
        for kind, name in subjects:
            refuse_if_changed(latest.at(self._seen), latest, kind, name)


def _default_author() -> str:
    try:
        return os.environ.get("TRACKER_AUTHOR", "").strip() or getpass.getuser()
    except (OSError, KeyError):  # a container may run as a user with no name
        return "unknown"
