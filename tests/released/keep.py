"""Keeps a database of the current schema, and pins its migrations: python -m tests.released.keep"""

import hashlib
import json
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import tracker
from tests.released import approved, sample
from tests.support import ROOT
from tracker.api.reports import copy_templates
from tracker.store import schema

KEPT = Path(__file__).with_name("kept")


def source_hashes():
    """Read as text, so that a checkout's line endings do not matter."""
    files = [*sorted((ROOT / "migrations" / "versions").glob("*.py")), ROOT / "tracker" / "store" / "ddl.py"]
    return {f.relative_to(ROOT).as_posix(): hashlib.sha256(f.read_text("utf-8").encode()).hexdigest() for f in files}


def keep(home):
    with TemporaryDirectory() as name:
        folder, made = Path(name), Path(name) / "made"
        made.mkdir()
        with tracker.connect(made / "tracker.db", author="bench-1", on_notice=lambda _: None) as db:
            token = sample.populate(db, folder)
            db.campaign("valve").export(made / "valve.json")
            # The token opens nothing but this simulated database.
            expected = {"sources": source_hashes(), "token": token, "readings": sample.readings(db)}
        (made / "expected.json").write_text(json.dumps(expected, indent=1, ensure_ascii=False) + "\n", "utf-8")
        _shrink(made / "tracker.db")
        keep_approved(made)
        copy_templates(folder / "templates")
        shutil.make_archive(made / "templates", "zip", folder / "templates")
        shutil.copytree(made, home)


def keep_approved(home):
    with TemporaryDirectory() as folder, tracker.connect(home / "approved.db", author="bench-1") as db:
        approved.populate(db, Path(folder))
    _shrink(home / "approved.db")


def _shrink(file):
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript("PRAGMA page_size = 1024; VACUUM")  # most tables have only a few rows


if __name__ == "__main__":
    if (KEPT / schema.VERSION).exists():
        sys.exit(f"Schema {schema.VERSION} is already kept. A database that was released is never made again.")
    keep(KEPT / schema.VERSION)
