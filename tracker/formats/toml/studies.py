"""What a study refers to: its files, gathered so that a plan can keep them with it, and its characteristics."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from tracker.domain.errors import InputError
from tracker.formats.source import Source
from tracker.formats.toml.sections import read_toml, utf8_text

_ENDINGS = (".toml", ".csv", ".tsv", ".txt", ".dat", ".lvm")
_MOST_FILES = 100


def named_files(study: Source) -> dict[str, str]:
    """The text of each, by its name as written. Every name, in a part's file too, is relative to `study`."""
    texts: dict[str, str] = {}
    waiting = [study]
    while waiting:
        for name in set(_file_names(read_toml(waiting.pop()).values)) - texts.keys():
            if len(texts) == _MOST_FILES:
                raise InputError(f"{study.label} names more than {_MOST_FILES} files.")
            source = study.neighbour(name)
            texts[name] = utf8_text(source).replace("\r\n", "\n")
            if _is_study(name):
                waiting.append(source)
    return dict(sorted(texts.items()))


def logged_characteristics(text: str, files: Mapping[str, str]) -> set[str]:
    """The characteristics that a study takes from the record, in itself or in any part's own file."""
    names: set[str] = set()
    for study in (text, *(part for name, part in files.items() if _is_study(name))):
        with suppress(InputError):  # a study that cannot be read takes nothing
            named = (table.get("characteristic") for table in _tables(read_toml(Source("", study.encode())).values))
            names.update(str(name).strip() for name in named if isinstance(name, str | int))
    return names


@lru_cache(maxsize=64)
def _has_lives_from_the_record(text: str) -> bool:
    try:
        tables = _tables(read_toml(Source("", text.encode())).values)
    except InputError:
        return False
    return any(str(table.get("kind", "")).strip().lower() == "life" and "data" not in table for table in tables)


def takes_lives(text: str, files: Mapping[str, str]) -> bool:
    """Whether a study, or any part of it, is of the lives of the record's articles."""
    return any(map(_has_lives_from_the_record, (text, *(part for name, part in files.items() if _is_study(name)))))


def _is_study(file: str) -> bool:
    return file.lower().endswith(".toml")


def _tables(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        yield value
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _tables(item)


def _file_names(value: Any) -> Iterator[str]:
    if isinstance(value, str) and value.lower().endswith(_ENDINGS):
        yield value.strip()
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _file_names(item)
