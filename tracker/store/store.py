"""A database of campaigns: opens it, and hands out snapshots and writers."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import cache
from typing import Any

from sqlalchemy import Connection, Executable, bindparam, func, insert, null, select

from tracker.domain.controls import Command, Option
from tracker.domain.errors import NotFoundError, suggestion
from tracker.domain.notes import Advice
from tracker.domain.plan import Plan
from tracker.domain.records import Revision
from tracker.domain.text import checked_name, fold, is_storable
from tracker.store import clock, schema, versions
from tracker.store.engine import Backend
from tracker.store.snapshot import ONE, Snapshot
from tracker.store.suspects import Limits
from tracker.store.writer import Writer

_revisions, _campaigns = schema.revision.c, schema.campaign.c
_LAST = select(func.max(_revisions.number)).where(_revisions.campaign == _campaigns.id).scalar_subquery()
_CAMPAIGNS = select(_campaigns.id, _campaigns.name, _LAST.label("revision"))
_BY_NAME = _CAMPAIGNS.where(_campaigns.name == bindparam("name"))
_IF_FREE = select(schema.campaign).where(_campaigns.name == bindparam("name")).with_for_update(skip_locked=True)


class Store:
    def __init__(self, target: str | os.PathLike[str]) -> None:
        self.backend = Backend(target)
        self.on_notice: Callable[[str], None] = lambda _: None
        self._current = False
        # By campaign, the plan as this program's last write left it, and that revision's hash, which vouches for it.
        self._plans: dict[int, tuple[str, Plan, Limits | None]] = {}
        self.sign_ins: dict[str, tuple[str, str]] = {}  # those that a read-only database could not take
        self._only: frozenset[str] | None = None

    def limited_to(self, campaigns: Iterable[str] | None) -> "Store":
        """The same open database, as if it had no other campaigns."""
        if campaigns is None:
            return self
        limited = copy(self)
        limited._only = frozenset(filter(self._shows, map(fold, campaigns)))
        return limited

    def _shows(self, name: str) -> bool:
        return self._only is None or fold(name) in self._only

    def close(self) -> None:
        self.backend.engine.dispose()

    def open(self, *, create: bool = False) -> bool:
        """Brings the schema up to date, and tells whether there is one. Only `create` makes a database."""
        if self._current:
            return True
        version = None
        if self.backend.file is None or self.backend.file.exists():
            with self.backend.transaction() as connection:
                version = versions.stored_version(self.backend, connection)
        if version is None and not create:
            return False
        if version != schema.VERSION and (notice := versions.make_current(self.backend, version)):
            self.on_notice(notice)
        self._current = True
        return True

    def names(self) -> list[str]:
        self.must_exist()
        with self.backend.transaction() as connection:
            return self._names(connection)

    def has(self, name: str) -> bool:
        return self.open() and fold(name) in map(fold, self.names())

    @contextmanager
    def reading(self, name: str) -> Iterator[Snapshot]:
        """The campaign at its latest revision."""
        self.must_exist(name)
        with self.backend.glance() as connection:
            found = self._find(connection, name)
            yield Snapshot(connection, found.id, found.name, found.revision or 0)

    @contextmanager
    def reading_all(self) -> Iterator[list[Snapshot]]:
        """By name, each at its latest revision."""
        self.must_exist()
        with self.backend.glance() as connection:
            found = sorted(connection.execute(_CAMPAIGNS), key=lambda row: fold(row.name))
            yield [Snapshot(connection, row.id, row.name, row.revision or 0) for row in found if self._shows(row.name)]

    @contextmanager
    def writing(self, name: str, stamp: Revision, *, create: bool = False, keep: bool = True) -> Iterator[Writer]:
        """One revision, whose number and time are set here. `create` makes the campaign where it is absent."""
        if not self._shows(name):  # it must not wait for its turn either, which would show that others write
            with self.backend.glance() as connection:
                self._find(connection, name)
        if create:
            name = checked_name(name, "A campaign's name")
            self.open(create=True)
        self.must_exist(name)
        with self.backend.transaction(write=True, of=name) as connection:
            if create and _named(connection, name) is None:
                self.backend.lock_database(connection)
                if _named(connection, name) is None:
                    connection.execute(insert(schema.campaign).values(name=name))
            found = self._locked(connection, name)
            last = connection.execute(_latest(self.backend.is_sqlite), {"campaign": found.id}).first()
            number, time, previous, server_time = last or (0, "", None, None)
            time, doubt = clock.next_stamp(clock.now(connection, server_time), number, time)
            writer = Writer(connection, found.id, found.name, replace(stamp, number=number + 1, time=time), previous)
            if previous and self._plans.get(found.id, (None,))[0] == previous:
                writer.plan, writer.limits = self._plans[found.id][1:]
            writer.clock_notice = doubt
            yield writer
            if (sealed := writer.seal()) and writer.plan:
                self._plans[found.id] = sealed, writer.plan, writer.limits
            if not keep:
                connection.rollback()

    def must_exist(self, campaign: str | None = None) -> None:
        if not self.open():
            wanted = f', so no campaign "{campaign}"' if campaign else ""
            raise NotFoundError(
                Advice(
                    "There is no database at {name}{wanted}. Name yours with {database}, or start one with {create}.",
                    name=self.backend.name,
                    wanted=wanted,
                    create=Command("campaign create"),
                    database=Option("database"),
                ),
                public="There is no database yet.",
            )

    def _locked(self, connection: Connection, name: str) -> Any:
        """The campaign's row, which other writers must then wait for."""
        if is_storable(name) and (free := connection.execute(_IF_FREE, {"name": name}).first()):
            return free
        found = self._find(connection, name)
        if not self.backend.is_sqlite and not connection.execute(_IF_FREE, {"name": found.name}).first():
            self.backend.lock_campaign(connection, found.id)
        return found

    def _find(self, connection: Connection, name: str) -> Any:
        if self._shows(name) and (found := _named(connection, name)):
            return found
        hint = suggestion(name, self._names(connection))
        raise NotFoundError(
            f'{self.backend.name} has no campaign "{name}".{hint}', public=f'There is no campaign "{name}".{hint}'
        )

    def _names(self, connection: Connection) -> list[str]:
        return sorted(filter(self._shows, connection.execute(select(schema.campaign.c.name)).scalars()), key=fold)


def _named(connection: Connection, name: str) -> Any:
    """Its row of `_CAMPAIGNS`, in any letter case; or None."""
    exact = is_storable(name) and connection.execute(_BY_NAME, {"name": name}).first()
    return exact or next((row for row in connection.execute(_CAMPAIGNS).all() if fold(row.name) == fold(name)), None)


@cache
def _latest(on_sqlite: bool) -> Executable:
    """The last revision, with the server's clock where there is one."""
    query = select(_revisions.number, _revisions.time, _revisions.hash, null() if on_sqlite else func.clock_timestamp())
    return query.where(_revisions.campaign == bindparam("campaign")).order_by(_revisions.number.desc()).limit(ONE)
