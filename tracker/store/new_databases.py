"""New database files, which take their names only once they are whole and on disk."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from tracker.domain import progress
from tracker.domain.errors import InputError, StoreError

_PAGES = 2_000  # at a time; Ctrl-C is heard in between


def copy_file(source: Path, target: Path) -> Path:
    """A consistent copy of a SQLite file, which nobody may read who could not read the original."""
    with new_file(target) as partial:
        with closing(sqlite3.connect(source, timeout=120)) as original, closing(sqlite3.connect(partial)) as copy:
            # Without one read lock throughout, each commit by another writer would start the copy again.
            original.execute("BEGIN")
            original.execute("PRAGMA schema_version").fetchall()
            original.backup(copy, pages=_PAGES, progress=_report)
        with suppress(OSError):  # some file systems have no modes
            partial.chmod(source.stat().st_mode & 0o666 | 0o600)
    return target


@contextmanager
def new_file(target: Path) -> Iterator[Path]:
    """Gives a path to write to. Where the block ends well, that file becomes `target`."""
    try:
        with TemporaryDirectory(dir=target.absolute().parent, prefix=".tracker-backup-") as folder:
            partial = Path(folder) / "partial"
            yield partial
            _flush(partial, os.O_RDWR)
            _take_name(partial, target)
    except sqlite3.Error as error:
        full = getattr(error, "sqlite_errorname", None) in ("SQLITE_FULL", "SQLITE_IOERR_WRITE")
        cause = "the disk is full or failing" if full else error
        raise StoreError(f"The backup {target} could not be written: {cause}.") from None
    except OSError as error:
        raise StoreError(f"The backup {target} could not be written: {error.strerror}.") from None
    with suppress(OSError):  # Windows and some shares cannot flush a folder
        _flush(target.absolute().parent, os.O_RDONLY)


def refuse_taken(path: Path) -> None:
    if os.path.lexists(path):
        raise InputError(f"{path} is already there, and a backup overwrites nothing. Name a new file.")


def _take_name(partial: Path, target: Path) -> None:
    try:
        os.link(partial, target)  # unlike a rename, it fails where the name was taken meanwhile
    except OSError:  # taken, or a file system with no links, as on a memory stick
        refuse_taken(target)
        partial.rename(target)


def _flush(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _report(_status: int, remaining: int, total: int) -> None:
    progress.report("copying", total - remaining, total)
