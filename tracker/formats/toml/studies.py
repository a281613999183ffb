"""The files that a study names, gathered so that a plan can keep them with it."""

from collections.abc import Iterator
from typing import Any

from tracker.domain.errors import InputError
from tracker.formats.source import Source
from tracker.formats.toml.sections import read_toml

_ENDINGS = (".toml", ".csv", ".tsv", ".txt", ".dat")
_MOST_FILES = 100


def named_files(study: Source) -> dict[str, str]:
    """The text of each, by its name as written. Every name, in a part's file too, is relative to `study`."""
    texts: dict[str, str] = {}
    waiting = [study]
    while waiting:
        for name in set(_file_names(read_toml(waiting.pop()).values)) - texts.keys():
            if study.folder is None or len(texts) == _MOST_FILES:
                raise InputError(f"{study.label} names the file {name}, which cannot be read from here.")
            source = Source.read(study.folder / name.replace("\\", "/"))
            texts[name] = source.text().replace("\r\n", "\n")
            waiting += [source] * name.lower().endswith(".toml")
    return dict(sorted(texts.items()))


def _file_names(value: Any) -> Iterator[str]:
    if isinstance(value, str) and value.lower().endswith(_ENDINGS):
        yield value.strip()
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _file_names(item)
