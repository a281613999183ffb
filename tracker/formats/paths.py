"""Folders and patterns, to the files that they stand for."""

import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path

from tracker.formats.source import FileLike

_TABLES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
_OF_STATIONS = (".json", ".jsonl", ".xml", ".atml")
_OF_INSTRUMENTS = (".lvm", ".tdms", ".eng", ".tra")
ENDINGS = (*_TABLES, *_OF_STATIONS, *_OF_INSTRUMENTS)


def expand(paths: Iterable[FileLike]) -> tuple[list[str], list[str]]:
    """The files to read, and those of a folder that are passed over. What matches nothing is kept, to be refused."""
    files, passed_over = [], []
    for given in (os.fspath(path) for path in paths):
        path = Path(given).expanduser()
        # The shells of Windows leave patterns to the program.
        matches = [given] if path.exists() else glob.glob(str(path), recursive=True)  # noqa: PTH207
        for match in sorted(matches, key=_natural) or [given]:
            if not Path(match).expanduser().is_dir():
                files.append(match)
                continue
            inside = sorted(_files_in(Path(match).expanduser()), key=_natural)
            results = [file for file in inside if file.lower().endswith(ENDINGS)]
            files += results or [match]
            passed_over += [file for file in inside if not file.lower().endswith(ENDINGS)]
    return list(dict.fromkeys(files)), passed_over


def _files_in(folder: Path) -> Iterable[str]:
    """Less hidden files, and the locks that office programs leave."""
    for file in folder.rglob("*"):
        if file.is_file() and not any(part.startswith((".", "~$")) for part in file.relative_to(folder).parts):
            yield str(file)


def _natural(name: str) -> list[tuple[int, str]]:
    """run2 before run10."""
    return [(int(part), "") if part.isdecimal() else (-1, part.casefold()) for part in re.split(r"(\d+)", name)]
