"""The parts of a LabVIEW measurement file: its header, and segments that each have a header, names and rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from tracker.domain.errors import InputError

_END_OF_HEADER = "***End_of_Header***"
_SEGMENT_TAGS = re.compile(r"Channels|Notes|Test_\w+|UUT_.+")

Tags = dict[str, list[str]]  # each with all the cells of its row, so that a value stands over its channel


@dataclass(slots=True)
class Segment:
    tags: Tags = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)  # of the rows, in the file

    def tag(self, name: str, column: int) -> str:
        cells = self.tags.get(name, [])
        return cells[column] if column < len(cells) else ""


def split_segments(text: str) -> tuple[Tags, list[Segment]]:
    rows = _rows(text)
    header: Tags = {}
    for _, cells in rows:
        if cells[0] == _END_OF_HEADER:
            break
        header[cells[0]] = cells
    else:
        raise InputError("it is a LabVIEW file whose header has no end, so it is cut short.")
    segments = [Segment()]
    for number, cells in rows:
        segment = segments[-1]
        if segment.names and (cells[0] == "X_Value" or _SEGMENT_TAGS.fullmatch(cells[0])):
            segments.append(segment := Segment(dict(segment.tags) if cells[0] == "X_Value" else {}))
        if segment.names:
            segment.rows.append(cells)
            segment.numbers.append(number)
        elif cells[0] == "X_Value":
            segment.names = [unescaped(cell) for cell in cells]
        elif not re.match(r"[^\W\d]|\*", cells[0]):
            raise InputError(f"row {number} has values, but no row above it begins with X_Value and names them.")
        elif cells[0] != _END_OF_HEADER:
            segment.tags[cells[0]] = cells
    if not segments[-1].names and len(segments) > 1:
        raise InputError("it ends within the header of a segment, so it is cut short.")
    return header, segments


def unescaped(text: str) -> str:
    """LabVIEW writes a separator or a line's end within a text as its code, such as \\2C."""
    return " ".join(re.sub(r"\\(0[9AD]|2C|5C)", lambda code: chr(int(code[1], 16)), text).split())


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Less blank rows, and the special blocks that hold other programs' data."""
    stated = re.search(r'Separator"?([\t,;])', text[:2_000])
    separator, special = stated[1] if stated else "\t", False
    for number, line in enumerate(re.split(r"\r*\n|\r", text), 1):
        cells = [cell.strip(' "') for cell in line.split(separator)]
        if cells[0] in ("***Start_Special***", "***End_Special***"):
            special = cells[0] == "***Start_Special***"
        elif any(cells) and not special:
            yield number, cells
    if special:
        raise InputError("it ends within a special block, so it is cut short.")
