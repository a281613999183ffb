"""A whole database to another, of either kind, and backups."""

import os
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, insert, select

from tracker.domain import progress
from tracker.domain.controls import Command
from tracker.domain.errors import InputError, StoreError
from tracker.domain.notes import Advice
from tracker.store import archive, schema
from tracker.store.new_databases import copy_file, new_file, refuse_taken
from tracker.store.sealing import recomputed
from tracker.store.snapshot import Snapshot
from tracker.store.store import Store


def copy(source: Store, target: Store) -> list[str]:
    """In one transaction, with each campaign as of one revision. Returns their names."""
    names = source.names()
    target.open(create=True)
    with target.backend.transaction(write=True) as there:
        target.backend.lock_database(there)
        if there.execute(select(schema.campaign)).first() or there.execute(select(schema.token)).first():
            raise InputError(f"{target.backend.name} already has campaigns or tokens. Copy into an empty database.")
        for done, name in enumerate(names):
            progress.report("copying", done, len(names))
            with source.reading(name) as snapshot:
                _copy_campaign(snapshot, there)
        with source.backend.transaction() as here:
            for row in here.execute(select(schema.token).order_by(schema.token.c.id)).mappings().all():
                there.execute(insert(schema.token), {key: value for key, value in row.items() if key != "id"})
    return names


def back_up(source: Store, file: str | os.PathLike[str]) -> Path:
    """A SQLite file, from either kind of database, while others go on writing."""
    path = Path(file).expanduser()
    source.must_exist()
    if "://" in os.fspath(file):  # it may hold a password, so it is not repeated
        raise InputError(Advice("A backup is a file. To copy into a URL, use {copy}.", copy=Command("db copy")))
    if path.name.endswith(("-journal", "-wal", "-shm")):
        raise InputError(f"SQLite would take {path} for a working file of its own, and delete it. Name another.")
    refuse_taken(path)
    refuse_taken(Path(f"{path}-journal"))  # SQLite would play it back into the backup
    if not path.absolute().parent.is_dir():
        raise InputError(f"There is no folder {path.parent}.")
    if source.backend.file:
        return copy_file(source.backend.file, path)
    with new_file(path) as partial, closing(Store(partial)) as target:
        try:
            copy(source, target)
        except StoreError as error:
            raise StoreError(str(error).replace(str(partial), str(path))) from None
    return path


def _copy_campaign(snapshot: Snapshot, there: Connection) -> None:
    created = insert(schema.campaign).values(name=snapshot.name).returning(schema.campaign.c.id)
    campaign = there.execute(created).scalar_one()
    archive.extend(Snapshot(there, campaign, snapshot.name, snapshot.revision), archive.dump(snapshot), 0)
    table = schema.receipt
    query = select(table).where(table.c.campaign == snapshot.campaign, table.c.revision <= snapshot.revision)
    if receipts := [dict(row, campaign=campaign) for row in snapshot.connection.execute(query).mappings()]:
        there.execute(insert(table), receipts)
    for revision, digest in recomputed(there, campaign):
        if revision["hash"] != digest:
            raise StoreError(
                Advice(
                    'Revision {number} of "{name}" does not agree with its hash, so nothing was copied. '
                    "{verify} says more.",
                    number=revision["number"],
                    name=snapshot.name,
                    verify=Command("db verify"),
                )
            )
