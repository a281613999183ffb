"""Which schema a database has, and the one route by which it gets this release's."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Connection, Text, bindparam, inspect, select, update

from tracker.domain.bundled import bundled
from tracker.domain.errors import InputError, StoreError
from tracker.domain.records import Defect, Test
from tracker.store import lookups, suspects, unsettled
from tracker.store.engine import Backend, not_ours
from tracker.store.schema import CHAINED_SINCE, TABLES, VERSION
from tracker.store.sealing import seal_all


def stored_version(backend: Backend, connection: Connection) -> str | None:
    """None for an empty database. One that this release cannot open is refused."""
    tables = set(inspect(connection).get_table_names())
    if not tables:
        return None
    if not {"alembic_version", "campaign", "revision"} <= tables:
        raise not_ours(backend.name)
    version = str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())
    if not (re.fullmatch(r"\d{4}", version) and "0001" <= version <= VERSION):
        raise InputError(
            f'{backend.name} was written by a newer release: its schema is "{version}", and this release reads up to '
            f'"{VERSION}". Update campaign-tracker.'
        )
    return version


def make_current(backend: Backend, version: str | None) -> str | None:
    """Returns what the user should be told, if anything."""
    if version and backend.file and backend.is_read_only():
        _read_an_upgraded_copy(backend, backend.file)
        return f"{backend.name} is read-only and from an older release, so a temporary, upgraded copy is being read."
    backup = upgrade(backend)
    return backup and f"Upgraded {backend.name} to schema {VERSION}. The older one is in {backup}."


def _read_an_upgraded_copy(backend: Backend, file: Path) -> None:
    import shutil
    import tempfile
    import weakref

    from tracker.store.new_databases import copy_file

    folder = Path(tempfile.mkdtemp(prefix="tracker-"))
    weakref.finalize(backend, shutil.rmtree, folder, ignore_errors=True)
    copy = Backend(copy_file(file, folder / file.name))
    upgrade(copy, back_up=False)
    backend.read_from(copy)


def upgrade(backend: Backend, to: str = VERSION, *, back_up: bool = True) -> str | None:
    """Migrates in one transaction. Returns where the older database was backed up, if there was one."""
    from alembic import command
    from alembic.config import Config

    with backend.transaction(schema=True) as connection:
        version = stored_version(backend, connection)  # another process may have got here first
        if version == to:
            return None
        backup = _back_up(backend, connection, version) if version and back_up else None
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(bundled("migrations")).replace("%", "%%"))
        command.upgrade(config, to)
        if backend.is_sqlite and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise StoreError(f"{backend.name} has rows that belong to no revision, and was not upgraded.")
        if version and version < CHAINED_SINCE and to == VERSION:  # never later, which would hide an alteration
            seal_all(connection)
        if to == VERSION:
            suspects.mark(connection)
            _fill_lookups(connection)
            unsettled.mark_all(connection)
    return backup


def _fill_lookups(connection: Connection) -> None:
    """A row that was altered outside the program may give none, and `db verify` will name it."""
    for table, columns in ((TABLES[Test], lookups.OF_A_TEST), (TABLES[Defect], lookups.OF_A_DEFECT)):
        filled = []
        for row in connection.execute(
            select(table.c.row_id, *(c for c in table.c if isinstance(c.type, Text)))
        ).mappings():
            with suppress(ValueError, TypeError):
                filled.append({"row": row["row_id"], **{name: lookup(dict(row)) for name, lookup in columns.items()}})
        if filled:
            connection.execute(update(table).where(table.c.row_id == bindparam("row")), filled)


def _back_up(backend: Backend, connection: Connection, version: str) -> str:
    from tracker.store.new_databases import copy_file

    label = f"backup_{version}_{datetime.now(UTC):%Y%m%d_%H%M%S_%f}"
    if backend.file:
        return str(copy_file(backend.file, backend.file.with_name(f"{backend.file.name}.{label}")))
    quote = connection.dialect.identifier_preparer.quote
    connection.exec_driver_sql(f"CREATE SCHEMA {label}")
    for table in inspect(connection).get_table_names():
        connection.exec_driver_sql(f"CREATE TABLE {label}.{quote(table)} AS TABLE {quote(table)}")
    return f"the schema {label}"
