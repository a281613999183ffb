"""Reaches a database, opens transactions the safe way, and puts its failures in plain words."""

import math
import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, NullPool, StaticPool, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError, InvalidatePoolError, OperationalError, SQLAlchemyError

from tracker.domain.controls import Option
from tracker.domain.errors import InputError, StoreError, TrackerError
from tracker.domain.notes import Advice
from tracker.domain.text import fold
from tracker.store.turns import SPELL, Turns

MEMORY = ":memory:"
_SPELL = round(1000 * SPELL)  # milliseconds
_CONNECTIONS, _MORE_CONNECTIONS = 10, 20  # more than the writers that a server lets wait
_SQLITE_FAULTS = {  # by the start of the error's name; the first that fits
    "SQLITE_BUSY": "is still locked by another program. Try again when that has finished",
    "SQLITE_CORRUPT": "is damaged or cut short. Keep it as it is, and restore a backup",
    "SQLITE_FULL": "could not be written: the disk is full. Make room, and try again",
    "SQLITE_IOERR_WRITE": "could not be written: the disk is full or failing. Make room, and try again",
    "SQLITE_READONLY_ROLLBACK": "has an interrupted write to undo. Open it once as a user who may write to it",
    "SQLITE_READONLY": "is read-only, or its folder is. Nothing was stored. Change the permissions, or use a copy",
    "SQLITE_CANTOPEN": "cannot be opened. Check the permissions of the file and of its folder",
}
_NOTICE_A_DEAD_SERVER = {
    "connect_timeout": "10",
    "keepalives_idle": "20",
    "keepalives_interval": "5",
    "keepalives_count": "4",
}
_FRESH = 0.05  # seconds
_LOCK_NOT_AVAILABLE = "55P03"
_SCHEMA_LOCK = 0x7472_6163_6B65_72


class Backend:
    """One SQLite file or PostgreSQL database."""

    def __init__(self, target: str | os.PathLike[str]) -> None:
        self.url = _url(os.fspath(target))
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.file = Path(self.url.database) if self.is_sqlite and self.url.database not in (None, MEMORY) else None
        public = self.url.difference_update_query(["password", "sslpassword"]).set(drivername="postgresql")
        self.name = str(self.url.database) if self.is_sqlite else public.render_as_string(hide_password=True)
        self.turns = Turns()
        self.engine = self._sqlite() if self.is_sqlite else self._postgresql()
        self.reads_a_copy = False

    @contextmanager
    def transaction(self, *, write: bool = False, schema: bool = False, of: str | None = None) -> Iterator[Connection]:
        """Commits where the block ends well, and rolls back on anything else, Ctrl-C too.

        A writer names the campaign that it is `of`, if any. Reads need no transaction: rows never change under the
        revision that is being read.
        """
        queues = (write or schema) if self.is_sqlite else of is not None
        try:
            with (
                self._turn("" if self.is_sqlite else fold(of or ""))
                if queues
                else nullcontext(self._alone()) as waited,
                self.engine.connect() as connection,
            ):
                connection.info["waited"] = waited
                if self.is_sqlite:
                    self._begin_sqlite(connection, write=write, schema=schema)
                elif schema:
                    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_SCHEMA_LOCK})")
                yield connection
                connection.commit()
        except SQLAlchemyError as error:
            raise self._explained(error) from None  # its text may hold the password

    @contextmanager
    def glance(self) -> Iterator[Connection]:
        """For reads that fetch their rows at once. PostgreSQL is then spared a transaction's two messages."""
        if self.is_sqlite:
            with self.transaction() as connection:
                yield connection
            return
        try:
            with self.engine.connect() as connection:
                yield connection.execution_options(isolation_level="AUTOCOMMIT")
        except SQLAlchemyError as error:
            raise self._explained(error) from None

    def lock_database(self, connection: Connection) -> None:
        """One at a time from here to the commit. On SQLite every writer already is."""
        attempt = f"SELECT pg_try_advisory_xact_lock({_SCHEMA_LOCK})"
        while not (self.is_sqlite or connection.exec_driver_sql(attempt).scalar()):
            time.sleep(SPELL / 5)
            connection.info["waited"]()

    def lock_campaign(self, connection: Connection, campaign: int) -> None:
        """Likewise for one campaign, on PostgreSQL. The transaction must have written nothing yet."""
        lock = f"SELECT id FROM campaign WHERE id = {campaign:d} FOR UPDATE"
        while True:
            try:
                connection.exec_driver_sql(
                    f"SET LOCAL lock_timeout = {_SPELL}; {lock}; SET LOCAL lock_timeout TO DEFAULT"
                )
                return
            except OperationalError as error:
                if getattr(error.orig, "sqlstate", None) != _LOCK_NOT_AVAILABLE:
                    raise
            connection.rollback()
            connection.info["waited"]()

    def _turn(self, key: str) -> AbstractContextManager[Callable[[], None]]:
        return self.turns.turn(key, self._still_locked)

    def _alone(self) -> Callable[[], None]:
        """As a turn gives, for one that stands in no queue."""
        started = time.monotonic()
        return lambda: self.turns.wait_on(started, self._still_locked)

    def _still_locked(self) -> StoreError:
        what = "The database" if self.is_sqlite else "The campaign in"
        return StoreError(
            f"{what} {self.name} {_SQLITE_FAULTS['SQLITE_BUSY']}.",
            public="Another write, such as an import, has not finished. Nothing was stored. Try again shortly.",
        )

    def _begin_sqlite(self, connection: Connection, *, write: bool, schema: bool) -> None:
        """Waits for SQLite's lock in short spells, between which Ctrl-C is heard."""
        # With foreign keys on, a migration that rebuilds a table would delete its children.
        connection.exec_driver_sql(f"PRAGMA foreign_keys = {'OFF' if schema else 'ON'}")
        connection.exec_driver_sql(f"PRAGMA busy_timeout = {_SPELL}")
        while True:
            try:
                if write or schema:
                    # Deleting the journal is the commit. Only EXTRA flushes that, so that a power cut cannot undo it.
                    connection.exec_driver_sql("PRAGMA synchronous = EXTRA")
                    connection.exec_driver_sql("BEGIN IMMEDIATE")  # a deferred transaction loses concurrent updates
                else:
                    connection.exec_driver_sql("PRAGMA schema_version").close()
                break
            except OperationalError as error:
                if not _sqlite_code(error).startswith("SQLITE_BUSY"):
                    raise
            connection.info["waited"]()
        connection.exec_driver_sql(f"PRAGMA busy_timeout = {round(1000 * self.turns.patience)}")

    def is_read_only(self) -> bool:
        """SQLite writes its journal beside the file, so the folder counts too."""
        if self.file is None:
            return False
        file = self.file.resolve()
        return not (os.access(file, os.W_OK) and os.access(file.parent, os.W_OK))

    def read_from(self, copy: "Backend") -> None:
        """From now on `copy` answers in this database's place, and refuses every write."""
        self.engine, self.reads_a_copy = copy.engine, True
        event.listen(self.engine, "connect", lambda driver, _: driver.execute("PRAGMA query_only = ON"))

    def _sqlite(self) -> Engine:
        if self.file and self.file.is_dir():
            raise InputError(f"{self.name} is a folder, not a database. Name a file, such as tracker.db.")
        engine = create_engine(
            self.url.set(database=str(self.file.absolute())) if self.file else self.url,
            poolclass=NullPool if self.file else StaticPool,
        )

        @event.listens_for(engine, "connect")
        def leave_transactions_to_us(driver: Any, _: Any) -> None:
            driver.isolation_level = None

        return engine

    def _postgresql(self) -> Engine:
        try:
            url = self.url.set(query={**_NOTICE_A_DEAD_SERVER, **self.url.query})
            engine = create_engine(
                url,
                pool_size=_CONNECTIONS,
                max_overflow=_MORE_CONNECTIONS,
                pool_timeout=self.turns.patience,
                isolation_level="READ COMMITTED",
                client_encoding="utf8",
            )
        except ImportError:
            raise StoreError(
                'PostgreSQL needs the extra `postgres`. In the tracker\'s folder, run: pip install ".[postgres]"'
            ) from None

        @event.listens_for(engine, "checkin")
        def note_the_time(_: Any, entry: Any) -> None:
            entry.info["idle since"] = time.monotonic()

        @event.listens_for(engine, "checkout")
        def replace_if_dead(driver: Any, entry: Any, _: Any) -> None:
            """One that answered a moment ago is not asked again."""
            if time.monotonic() - entry.info.get("idle since", math.inf) > _FRESH:
                try:
                    engine.dialect.do_ping(driver)
                except engine.dialect.loaded_dbapi.Error:
                    raise InvalidatePoolError from None

        return engine

    def _explained(self, error: SQLAlchemyError) -> TrackerError:
        cause = str(error.orig if isinstance(error, DBAPIError) else error).strip().partition("\n")[0]
        if _sqlite_code(error) == "SQLITE_NOTADB":
            return not_ours(self.name)
        if _sqlite_code(error).startswith("SQLITE_CANTOPEN") and self.file and not self.file.absolute().parent.is_dir():
            return InputError(f"{self.name} cannot be made: there is no folder {self.file.parent}.")
        code = _sqlite_code(error)
        for start, fault in _SQLITE_FAULTS.items():
            if code.startswith(start):
                return StoreError(f"The database {self.name} {fault}.")
        for secret in filter(None, (self.url.password, self.url.query.get("password"))):
            cause = cause.replace(str(secret), "***")
        if isinstance(error, DBAPIError) and error.connection_invalidated:
            return StoreError(
                f"The connection to {self.name} was lost. A write under way is stored whole or not at all."
            )
        return StoreError(f"The database {self.name} failed: {cause.rstrip('.')}.")


def _sqlite_code(error: SQLAlchemyError) -> str:
    return getattr(getattr(error, "orig", None), "sqlite_errorname", None) or ""


def not_ours(name: str) -> InputError:
    return InputError(
        Advice(
            "{name} is not a tracker database, and was left as it is. Name another with {database}.",
            name=name,
            database=Option("database"),
        ),
        public="This is not a tracker database.",
    )


def _url(target: str) -> URL:
    if not re.match(r"[A-Za-z][\w+]+://", target):
        return URL.create("sqlite", database=str(Path(target).expanduser()))
    try:
        url = make_url(target)
    except (ArgumentError, ValueError):
        raise InputError("The database URL cannot be read. Write it as postgresql://user@host/name.") from None
    if url.get_backend_name() == "sqlite":
        return URL.create("sqlite", database=url.database or MEMORY)
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise InputError(f"The tracker runs on SQLite and PostgreSQL, not on {url.get_backend_name()}.")
    if "@" in f"{url.host}{url.database}":  # the rest of a password, which a message would then show
        raise InputError("The database URL has more than one @. In a password, write it as %40.")
    return url.set(drivername="postgresql+psycopg")
