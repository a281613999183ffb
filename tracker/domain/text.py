"""Users' text: how it is compared, and what the record cannot hold."""

import re
import unicodedata
from collections.abc import Sequence

from tracker.domain.errors import InputError

MAX_NAME = 500
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def fold(text: str) -> str:
    """The form in which two names are the same, whatever their case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def is_storable(text: str) -> bool:
    return not _UNSTORABLE.search(text)


def storable(text: str) -> str:
    if not is_storable(text):
        raise InputError(f"The text {text[:40]!a} holds a NUL or a broken character. Remove it.")
    return text


def checked_name(name: str, what: str) -> str:
    name = storable(name).strip()
    if not name:
        raise InputError(f"{what} cannot be empty.")
    if len(name) > MAX_NAME:
        raise InputError(f'{what} may have {MAX_NAME} characters; "{name[:30]}…" has {len(name)}.')
    return name


def spelt_out(value: object) -> str:
    """A field's value, as a list of changes gives it."""
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, tuple):
        return f"[{', '.join(map(spelt_out, value))}]"
    if isinstance(value, dict) and value:
        return ", ".join(f"{name} = {spelt_out(item)}" for name, item in value.items())
    return "none" if value is None or value == {} else f'"{value}"' if isinstance(value, str) else str(value)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" … (+{len(names) - most:,})" if len(names) > most else "")


def words_of(header: str) -> list[str]:
    """Folded, whether they are set apart by spaces, signs or capitals, as in SerialNumber."""
    spaced = re.sub(r"(?<=[^\W\d_][a-zа-я])(?=[A-ZА-Я][a-zа-я]|[A-Z]{2})", " ", header[:MAX_NAME])
    return re.findall(r"[^\W_]+", fold(spaced).replace("ё", "е"))


def in_natural_order(name: str) -> list[tuple[int, str]]:
    """A key that puts B2 before B10."""
    return [(len(part) if part.isdecimal() else 0, part) for part in re.findall(r"[1-9]\d*|[^\W\d]+", fold(name))]
