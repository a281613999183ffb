"""Files that a page carries from a preview to the next step, so that the server keeps nothing."""

import hashlib
from base64 import b64decode, b64encode
from collections.abc import Sequence

from tracker.domain.errors import InputError
from tracker.formats.source import Source
from tracker.web.downloads import bare_name
from tracker.web.pages.forms import Typed

_PART = 500_000  # characters; the form parser refuses a field of over 1 MB


def chosen_or_carried(typed: Typed, field: str) -> list[Source]:
    try:
        return typed.files(field) or [
            Source(bare_name(name), b64decode("".join(typed.lines(f"part{place or ''}")), validate=True))
            for place, name in enumerate(typed.lines("name"))
        ]
    except ValueError:
        raise InputError("The file did not come back whole. Choose it again.") from None


def hidden_fields(sources: Sequence[Source]) -> list[tuple[str, str]]:
    fields = []
    for place, source in enumerate(sources):
        text = b64encode(source.data).decode()
        parts = (text[at : at + _PART] for at in range(0, len(text), _PART))
        fields += [("name", source.name), *((f"part{place or ''}", part) for part in parts)]
    return fields


def seal(sources: Sequence[Source], *shown: object) -> str:
    """Of a preview. Other files, other options or another effect get a preview of their own."""
    return hashlib.sha256(ascii(([(source.name, source.hash) for source in sources], shown)).encode()).hexdigest()
