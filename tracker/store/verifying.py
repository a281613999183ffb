"""Finds what was done to a database outside the program."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, select

from tracker.domain.controls import Command
from tracker.domain.errors import InputError, StoreError
from tracker.domain.integrity import Anchor, Chain, Verification
from tracker.domain.notes import Advice, Note
from tracker.domain.signoff import IssuedReport
from tracker.store import schema, suspects
from tracker.store.chain import EVENTS
from tracker.store.engine import Backend
from tracker.store.sealing import recomputed
from tracker.store.store import Store

SHORTEST_HASH = 12
_POSTGRESQL_CHECK = """
    SELECT 'the index ' || indexrelid::regclass || ' is invalid' FROM pg_index
    WHERE NOT indisvalid AND pg_table_is_visible(indrelid)
    UNION ALL SELECT 'the constraint ' || conname || ' is not validated' FROM pg_constraint
    WHERE NOT convalidated AND pg_table_is_visible(conrelid)
    UNION ALL SELECT 'pages have failed their checksums' FROM pg_stat_database
    WHERE datname = current_database() AND checksum_failures > 0
"""


def verify(store: Store, wanted: str | None = None) -> Verification:
    wanted = None if wanted is None else _checked_hash(wanted)
    store.must_exist()
    problems, campaigns = _survey(store.backend)
    chains, found = [], []
    for campaign, name in campaigns:
        try:
            with _reading(store.backend) as connection:
                chain, sound = _chain(connection, campaign, name)
                found += _anchors(connection, campaign, name, sound, wanted) if wanted else []
        except StoreError as error:
            chain = Chain(name, False, problem=Note("Its rows cannot be read. {cause}", cause=str(error)))
        chains.append(chain)
    if wanted and not found:
        text = Note(
            "The hash {hash} is in no intact chain. Either it is mistyped or from another database, "
            "or the history up to it was altered or cut short.",
            hash=wanted,
        )
        problems.append(text)
    intact = not problems and all(chain.intact for chain in chains)
    return Verification(intact, tuple(chains), tuple(problems), tuple(found))


def refuse_damage(store: Store, name: str) -> None:
    """Checks one campaign's chain, and the index by which its verdicts find the values out of tolerance."""
    with store.reading(name) as snapshot:
        campaign = snapshot.campaign
    with _reading(store.backend) as connection:
        problem = _chain(connection, campaign, name)[0].problem
        if not problem and suspects.any_unmarked(connection, suspects.values.c.campaign == campaign):
            problem = Note("Values that may be out of tolerance were hidden outside the program.")
    if problem:
        text = 'The record of "{name}" is damaged, so no report was written. {problem} {verify} says more.'
        cause = Advice(text, name=name, problem=problem, verify=Command("db verify"))
        raise StoreError(cause, public=cause)


def _checked_hash(text: str) -> str:
    digits = "".join(text.split()).lower()  # a page may break it over lines
    if not re.fullmatch(f"[0-9a-f]{{{SHORTEST_HASH},64}}", digits):
        raise InputError(f'"{text[:80]}" is not a hash. Give its 64 hex digits, or at least the first {SHORTEST_HASH}.')
    return digits


@contextmanager
def _reading(backend: Backend) -> Iterator[Connection]:
    """SQLite can hold text that is not UTF-8, on which its driver would give up."""
    with backend.transaction() as connection:
        driver: Any = connection.connection.driver_connection
        if backend.is_sqlite:
            driver.text_factory = lambda data: data.decode(errors="surrogateescape")
        try:
            yield connection
        finally:
            if backend.is_sqlite:
                driver.text_factory = str


def _survey(backend: Backend) -> tuple[list[Note], list[tuple[int, str]]]:
    """The faults that the database itself knows of, and its campaigns."""
    faults, campaigns = [], []
    try:
        with _reading(backend) as connection:
            rows = connection.execute(select(schema.campaign)).all()
            campaigns = sorted(((row.id, _printable(row.name)) for row in rows), key=lambda pair: pair[1].casefold())
            check = "PRAGMA integrity_check(20)" if backend.is_sqlite else _POSTGRESQL_CHECK
            faults += [_printable(line) for line in connection.exec_driver_sql(check).scalars() if line != "ok"]
            for table in (schema.revision, *schema.TABLES.values()):
                orphans = select(table.c.campaign).where(table.c.campaign.not_in(select(schema.campaign.c.id)))
                if connection.execute(orphans.limit(1)).first():
                    faults.append(f"the table {table.name} has rows of a campaign that is gone")
            if suspects.any_unmarked(connection):
                faults.append("values that may be out of tolerance are missing from the table suspect")
    except StoreError as error:
        faults.append(str(error).rstrip("."))
    return [Note("The database is damaged: {fault}.", fault=fault) for fault in faults], campaigns


def _printable(value: Any) -> str:
    return str(value).encode(errors="replace").decode()


def _chain(connection: Connection, campaign: int, name: str) -> tuple[Chain, list[str]]:
    """The verdict, and the hashes of the revisions before any damage."""
    sound: list[str] = []
    problem = None
    for number, (revision, digest) in enumerate(recomputed(connection, campaign), 1):
        if revision["number"] != number:
            problem = Note("Revision {n} is missing or renumbered.", n=number)
        elif revision["hash"] != digest:
            problem = Note(
                "Revision {n} does not match its hash: its rows were altered, added, deleted or brought back "
                "outside the program.",
                n=number,
            )
        if problem:
            return Chain(name, False, first_damaged=number, problem=problem), sound
        sound.append(digest)
    strays = _strays(connection, campaign)
    if sound and not strays:
        return Chain(name, True, len(sound), sound[-1]), sound
    if not sound or len(sound) + 1 in strays:
        problem = Note("Revision {n} is missing or renumbered.", n=len(sound) + 1)
        return Chain(name, False, first_damaged=len(sound) + 1, problem=problem), sound
    problem = Note("Some rows were added or retired outside the program, under a revision that does not exist.")
    if any(isinstance(number, int | float) and number < len(sound) for number in strays):
        sound = []  # such a row shows in earlier readings too
    return Chain(name, False, problem=problem), sound


def _strays(connection: Connection, campaign: int) -> set[Any]:
    """The revisions that rows name and the campaign lacks. One statement sees both, whoever is writing."""
    known = select(schema.revision.c.number).where(schema.revision.c.campaign == campaign)
    strays: set[Any] = set()
    for table in schema.TABLES.values():
        for event in EVENTS:
            query = select(table.c[event]).where(table.c.campaign == campaign, table.c[event].not_in(known))
            strays.update(connection.execute(query.distinct()).scalars())
    return strays - {None}


def _anchors(connection: Connection, campaign: int, name: str, sound: list[str], wanted: str) -> list[Anchor]:
    table = schema.TABLES[IssuedReport]
    query = select(table).where(table.c.campaign == campaign, table.c.added.between(1, len(sound)))
    reports = connection.execute(query.where(table.c.hash.startswith(wanted)).order_by(table.c.number))
    return [
        *(Anchor(name, number) for number, digest in enumerate(sound, 1) if digest.startswith(wanted)),
        *(Anchor(name, report.revision, report.number) for report in reports),
    ]
