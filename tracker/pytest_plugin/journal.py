"""A run's file. It is written as the run goes, and hidden until it ends, so that a crash loses nothing."""

import json
import os
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

_UNFINISHED, _FAULTS = ".unfinished", ".faults"


class Journal:
    def __init__(self, path: Path, heading: dict[str, Any]) -> None:
        self.path, self._hidden = path, path.with_name(f".{path.name}{_UNFINISHED}")
        self._file = self._hidden.open("xb")
        _lock(self._file, wait=True)
        self.write(heading)

    def write(self, line: dict[str, Any], *, durable: bool = True) -> None:
        self._file.write(json.dumps(line).encode() + b"\n")
        self._file.flush()
        if durable:
            os.fsync(self._file.fileno())

    def close(self, end: dict[str, Any]) -> None:
        self._file.write(_unreported(self.path, self._hidden.read_bytes))
        self.write(end)
        self._file.close()
        with suppress(FileNotFoundError):  # another run has just done it for us
            self._hidden.replace(self.path)
        _forget_faults(self.path)


def keep_fault(journal: Path, line: dict[str, Any]) -> str:
    """Puts a line beside the journal, from any process. It goes in at the end unless a report has brought its mark."""
    mark = uuid.uuid4().hex
    beside = journal.with_name(f".{journal.name}.{mark}{_FAULTS}")
    with suppress(OSError), beside.open("xb") as file:  # a worker on another machine has no such folder
        file.write(json.dumps(line | {"faults": [mark]}).encode() + b"\n")
        file.flush()
        os.fsync(file.fileno())
    return mark


def recover(folder: Path) -> None:
    """Brings out the files of runs that were killed. Those that are still being written are locked."""
    for hidden in folder.glob(f".*{_UNFINISHED}"):
        with suppress(OSError):
            with hidden.open("r+b") as file:
                _lock(file, wait=False)
                whole_lines = file.read().rfind(b"\n") + 1
            if whole_lines:
                shown = hidden.replace(hidden.with_name(hidden.name[1:].removesuffix(_UNFINISHED)))
                os.truncate(shown, whole_lines)
                with shown.open("ab") as file:
                    file.write(_unreported(shown, shown.read_bytes))
                _forget_faults(shown)


def _kept_faults(journal: Path) -> list[Path]:
    return sorted(journal.parent.glob(f".{journal.name}.*{_FAULTS}"))


def _unreported(journal: Path, read: Callable[[], bytes]) -> bytes:
    kept = _kept_faults(journal)
    written = read() if kept else b""
    lines = (file.read_bytes() for file in kept if file.name.split(".")[-2].encode() not in written)
    return b"".join(line for line in lines if line.endswith(b"\n"))


def _forget_faults(journal: Path) -> None:
    for file in _kept_faults(journal):
        file.unlink(missing_ok=True)


def _lock(file: IO[bytes], *, wait: bool) -> None:
    """Windows needs none: it renames no file that is open."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
