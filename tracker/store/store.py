"""A database of campaigns: opens it, and hands out snapshots and writers."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from sqlalchemy import Connection, insert, select

from tracker.domain.controls import Command, Option
from tracker.domain.errors import NotFoundError, suggestion
from tracker.domain.notes import Advice
from tracker.domain.records import Revision
from tracker.domain.text import checked_name, fold
from tracker.store import clock, schema, versions
from tracker.store.engine import Backend
from tracker.store.snapshot import Snapshot
from tracker.store.writer import Writer


class Store:
    def __init__(self, target: str | os.PathLike[str]) -> None:
        self.backend = Backend(target)
        self.on_notice: Callable[[str], None] = lambda _: None
        self._current = False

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
            return _names(connection)

    def has(self, name: str) -> bool:
        return self.open() and fold(name) in map(fold, self.names())

    @contextmanager
    def reading(self, name: str) -> Iterator[Snapshot]:
        """The campaign at its latest revision."""
        self.must_exist(name)
        with self.backend.transaction() as connection:
            campaign, name = self._find(connection, name)
            yield Snapshot(connection, campaign, name, _latest(connection, campaign)[0])

    @contextmanager
    def writing(self, name: str, stamp: Revision, *, create: bool = False, keep: bool = True) -> Iterator[Writer]:
        """One revision, whose number and time are set here. `create` makes the campaign where it is absent."""
        if create:
            name = checked_name(name, "A campaign's name")
            self.open(create=True)
        self.must_exist(name)
        with self.backend.transaction(write=True) as connection:
            if create:
                self.backend.lock_database(connection)
                if fold(name) not in map(fold, _names(connection)):
                    connection.execute(insert(schema.campaign).values(name=name))
            campaign, name = self._find(connection, name)
            connection.execute(select(schema.campaign).where(schema.campaign.c.id == campaign).with_for_update())
            number, time = _latest(connection, campaign)
            time, doubt = clock.next_stamp(clock.now(connection), number, time)
            writer = Writer(connection, campaign, name, replace(stamp, number=number + 1, time=time))
            writer.clock_notice = doubt
            yield writer
            writer.seal()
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

    def _find(self, connection: Connection, name: str) -> tuple[int, str]:
        known = connection.execute(select(schema.campaign.c.id, schema.campaign.c.name)).all()
        for campaign, stored in known:
            if fold(stored) == fold(name):
                return campaign, stored
        hint = suggestion(name, (stored for _, stored in known))
        raise NotFoundError(
            f'{self.backend.name} has no campaign "{name}".{hint}', public=f'There is no campaign "{name}".{hint}'
        )


def _names(connection: Connection) -> list[str]:
    return sorted(connection.execute(select(schema.campaign.c.name)).scalars(), key=fold)


def _latest(connection: Connection, campaign: int) -> tuple[int, str]:
    table = schema.revision
    query = select(table.c.number, table.c.time).where(table.c.campaign == campaign)
    row = connection.execute(query.order_by(table.c.number.desc()).limit(1)).first()
    return (row.number, row.time) if row else (0, "")
