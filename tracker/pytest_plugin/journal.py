"""A run's file. It is written as the run goes, and hidden until it ends, so that a crash loses nothing."""

import json
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

_UNFINISHED = ".unfinished"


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
        self.write(end)
        self._file.close()
        with suppress(FileNotFoundError):  # another run has just done it for us
            self._hidden.replace(self.path)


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


def _lock(file: IO[bytes], *, wait: bool) -> None:
    """Windows needs none: it renames no file that is open."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
