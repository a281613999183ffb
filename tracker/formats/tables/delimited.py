"""Text with its cells set apart by commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from tracker.domain import progress
from tracker.domain.errors import FileError, InputError
from tracker.formats import size_limits
from tracker.formats.plain import unguarded
from tracker.formats.tables.grid import Grid, Rows
from tracker.formats.tables.header_row import find_header
from tracker.formats.tables.headers import Vocabulary

_NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
ONE_COLUMN = "\x1f"  # splits nothing, for a table of one column
_SEP_LINE = re.compile(r'"?sep=(.)"?[;,\t]*(?:\r\n?|\n)', re.IGNORECASE)
_SPACED = re.compile(r'"(?:[^"]|"")*"|\S+(?: [\[(][^\[\]()]*[\])](?!\S)|(?<=\d) \d\d?:\d\d\S*)?')
_SAMPLE_ROWS, _SAMPLE_CHARACTERS, _CHUNK, _PIECE = 200, 300_000, 2_000, 1_000_000


def read_delimited(text: str, vocabulary: Vocabulary, delimiter: str | None) -> Grid:
    first_number = 1
    if stated := _SEP_LINE.match(text):
        text, delimiter, first_number = text[stated.end() :], delimiter or stated[1], 2
    if not text or text.isspace():
        raise InputError("it is empty.")
    delimiter = named_delimiter(delimiter) if delimiter else _detect(text[:_SAMPLE_CHARACTERS], vocabulary)
    rows = Rows()
    lines, longest = text.count("\n"), 0
    guarded = "'" in text or '="' in text
    for chunk in _chunks(text, delimiter):
        cells = list(map(str.strip, chain.from_iterable(chunk)))
        if guarded:
            cells = [_as_text(cell) if cell.startswith(("'", "=")) else cell for cell in cells]
        shared: dict[str, str] = {}  # a text that repeats is held once
        rows.extend(map(shared.setdefault, cells, cells), map(len, chunk))
        longest = max(longest, max(map(len, shared), default=0))
        progress.report("reading", len(rows), lines)
    how = "one column" if delimiter == ONE_COLUMN else f"{_NAMES.get(delimiter, delimiter)}-separated text"
    return Grid(rows, delimiter, reading=[how], first_number=first_number, longest=longest)


def _as_text(cell: str) -> str:
    """Stations write ="00123" to make a spreadsheet keep the zeros."""
    return cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else unguarded(cell)


def named_delimiter(delimiter: str) -> str:
    known = {name: sign for sign, name in _NAMES.items()} | {"\\t": "\t"}
    sign = known.get(delimiter.lower(), delimiter)
    if len(sign) != 1 or sign in '"\r\n':
        raise InputError(f'A delimiter is one character, or tab or space; "{delimiter}" is not.')
    return sign


def _chunks(text: str, delimiter: str) -> Iterator[list[list[str]]]:
    """All the rows, some at a time. Their cells are yet to be trimmed."""
    if delimiter != " " and '" ' in text:  # a space after a closing quote is common, and harmless
        text = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)', '"', text)
    rows = _spaced_rows(text) if delimiter == " " else _reader(text, delimiter, strict=True)
    try:
        while chunk := list(islice(rows, _CHUNK)):
            yield chunk
    except csv.Error as error:
        cause = "a quote is not closed, or has text after it. Inside quotes, write a quote twice."
        if "field limit" in str(error):
            cause = f"a cell is longer than {size_limits.CELL_CHARACTERS:,} characters, or a quote is not closed."
        raise FileError([(f"line {_start_of_bad_row(text, delimiter)}", cause)]) from None


def _start_of_bad_row(text: str, delimiter: str) -> int:
    reader, line = _reader(text, delimiter, strict=True), 1
    with suppress(csv.Error):
        for _ in reader:
            line = reader.line_num + 1
    return line


def _first_rows(text: str, delimiter: str) -> list[list[str]]:
    """As many as can be read."""
    rows = []
    with suppress(csv.Error):
        source = _spaced_rows(text) if delimiter == " " else _reader(text, delimiter, strict=False)
        for row in islice(source, _SAMPLE_ROWS):
            rows.append(list(map(str.strip, row)))
    return rows


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of a line that stands outside the table, where quotes need not pair up."""
    return next(iter(_first_rows(line, delimiter)), [])


def _reader(text: str, delimiter: str, *, strict: bool) -> Any:
    csv.field_size_limit(max(csv.field_size_limit(), size_limits.CELL_CHARACTERS + 1))
    return csv.reader(chain.from_iterable(_pieces(text)), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _pieces(text: str) -> Iterator[io.StringIO]:
    """Whole lines, a part at a time, since a StringIO takes four bytes a character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        yield io.StringIO(text[start:end], newline="")
        start = end


def _spaced_rows(text: str) -> Iterator[list[str]]:
    """Columns lined up with wide gaps may have single spaces within their cells."""
    lines = [line.strip() for line in re.split(r"\r\n?|\n", text)]
    sample = [line for line in lines[:_SAMPLE_ROWS] if line]
    wide = Counter(len(re.split(r"\s{2,}", line)) for line in sample).most_common(1)
    narrow = Counter(len(_SPACED.findall(line)) for line in sample).most_common(1)
    aligned = wide and wide[0][0] > 1 and wide[0][1] > narrow[0][1]
    for line in lines:
        cells = re.split(r"\s{2,}", line) if aligned else _SPACED.findall(line)
        yield [cell[1:-1].replace('""', '"').strip() if re.fullmatch('".*"', cell) else cell for cell in cells]


def _detect(sample: str, vocabulary: Vocabulary) -> str:
    """The delimiter under which a header makes sense and the rows are as wide as it."""

    def merit(delimiter: str) -> tuple[bool, bool, int, float]:
        rows = _first_rows(sample, delimiter)
        if not any(map(any, rows)):
            return False, False, 0, 0
        header = find_header(rows, vocabulary)
        width = len(rows[header.row])
        body = [row for row in rows[header.row + 1 :] if any(row)]
        even = sum(len(row) == width for row in body) / len(body) if body else 0
        splits = width > 1 or (delimiter == ONE_COLUMN and header.understood)
        if delimiter == " ":  # any sentence splits at its spaces
            splits = splits and even > 0.7 and not any(sign in "".join(rows[header.row]) for sign in ";|")
        return splits and header.understood, splits, header.known, round(even, 1)

    signs = [sign for sign in "\t;|," if sign in sample]
    merits = {sign: merit(sign) for sign in signs}
    best = max(signs, key=merits.__getitem__, default=None)
    if best and merits[best][1] and (merits[best][0] or merits[best][3] > 0.7):
        return best
    merits |= {sign: merit(sign) for sign in (ONE_COLUMN, " ")}
    return max(merits, key=merits.__getitem__)
