"""How long a file must stand unchanged before it is taken to be whole. Nothing tells when its writer is done."""

import re

_WHOLE, _DOUBTFUL, _CUT = 2.0, 15.0, 3600.0  # seconds
_BLOCK = 4096  # a buffered writer stops at a multiple of this, in the middle of a line, for as long as it likes
_SELF_CHECKING = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a workbook that is cut short is refused
_STRUCTURED = re.compile(rb'\s*(?:<[?!\w]|\{|\[\s*[{\[\]"])')
_MARKS = b"\xef\xbb\xbf\xff\xfe"
SHORTEST_WAIT = _WHOLE


def ends_its_line(data: bytes) -> bool:
    return data[-200:].replace(b"\0", b"").endswith((b"\n", b"\r"))


def seconds_to_stand(data: bytes, *, ended_lines: bool) -> float:
    """A table's last line is the danger: 12.5 cut to 1 still reads as a number.

    `ended_lines` says that this file has been seen with its last line ended.
    """
    start, end = (part.replace(b"\0", b"") for part in (data[:200], data[-200:]))  # as in UTF-16
    if data.startswith(_SELF_CHECKING):
        return _WHOLE
    if _STRUCTURED.match(start.lstrip(_MARKS)):
        return _WHOLE if end.rstrip().endswith((b">", b"}", b"]")) else _DOUBTFUL
    if ends_its_line(data):
        return _WHOLE
    return _CUT if ended_lines or len(data) % _BLOCK == 0 else _DOUBTFUL
