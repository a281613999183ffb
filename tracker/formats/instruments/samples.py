"""Tells rows of samples from the words around them, and finds where they begin in a text."""

import re
from collections.abc import Sequence
from string import digits

from tracker.formats.tables.delimited import ONE_COLUMN, named_delimiter, read_delimited, split_line
from tracker.formats.tables.grid import Grid, Rows
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.values.dates import has_clock, is_day
from tracker.formats.values.overloads import code_value, may_be_a_state

SEARCHED = 1_500  # rows
_FIGURE = re.compile(r"[-+−]? ?[.,]?\d[-+−\d.,:/ TZeE]*(?:[AaPp][Mm])?")
_BEGINS_WITH_A_FIGURE = re.compile(r"[-+−]? ?[.,]?\d")
# A quoted cell may hold the end of a line.
# It never backtracks, so it needs no possessive quantifier, which early releases of Python 3.11 get wrong.
_LINE = re.compile(r"""((?:(?<![^,;\t\n])"(?:[^"]|""){0,500}"(?![^,;\t\r\n])|[^\r\n][^\r\n"]*)*)(?:\r*\n|\r|$)""")
_FIRST_TWO = {a + b for a in digits for b in ("", *digits, *".,:/-")} | {sign + b for sign in "+-" for b in digits}
_OF_FIGURES = re.compile(r"""[\s"',;|]*[-+−]?[.,]?\d""")
_ENDS_WITH_FIGURES = re.compile(r""".*\d[\s",;|]*$""")
_DECIMAL_COMMAS_AND_SPACES = re.compile(r"[-+\d.eE]+(?:,[-+\deE]+)?(?: +[-+\d.eE]+(?:,[-+\deE]+)?)+")
_SEARCHED_CHARACTERS = 500_000
_NO_FIGURE = re.compile(r"#(?:N/A|[A-Z/0]+[!?]|##+)|[Nn]/[Aa]")


def is_figure(cell: str) -> bool:
    """A number, a date or a time, or what stands for a reading."""
    if _FIGURE.fullmatch(cell):
        return True
    if code_value(cell) is not None:
        return not may_be_a_state(cell) and any(map(str.isalpha, cell))
    return has_clock(cell) and is_day(cell)


def is_sample(row: Sequence[str]) -> bool:
    """It begins with a figure. One that is damaged counts, so that it is refused and not passed over."""
    first = next(filter(None, row), "")
    return bool(_BEGINS_WITH_A_FIGURE.match(first) or _NO_FIGURE.fullmatch(first)) or (bool(first) and is_figure(first))


def runs_of_samples(rows: Rows) -> list[range]:
    """Most rows are passed on their first two characters."""
    cells, bounds, begins = rows.cells, enumerate(zip(rows.starts, rows.ends, strict=True)), _FIRST_TWO
    doubtful = [place for place, (start, end) in bounds if start == end or cells[start][:2] not in begins]
    others = [place for place in doubtful if not is_sample(rows[place])]
    spans = zip([-1, *others], [*others, len(rows)], strict=True)
    return [range(before + 1, after) for before, after in spans if after > before + 1]


def filled_width(row: Sequence[str]) -> int:
    return max((place + 1 for place, cell in enumerate(row) if cell), default=0)


class Opening:
    """The first lines of a text, split by the delimiter of its samples, which the lines above need not share."""

    def __init__(self, text: str, stated: str | None) -> None:
        self.text = text
        self.lines: list[str] = []
        self.offsets: list[int] = []
        for line in _LINE.finditer(text):
            if len(self.lines) == SEARCHED or line.end() > _SEARCHED_CHARACTERS:
                break
            self.lines.append(line[1])
            self.offsets.append(line.start())
        self.run = _longest_run(self.lines)
        self.delimiter = named_delimiter(stated) if stated else _delimiter(self.lines, self.run)

    def sample(self) -> Grid:
        return Grid(Rows.of(self._split(self.lines)), self.delimiter)

    def whole(self, vocabulary: Vocabulary) -> Grid:
        """From the longest run of samples on, quotes must pair up, as in any table."""
        start = self.run.start
        grid = read_delimited("\n" * start + self.text[self.offsets[start] :], vocabulary, self.delimiter)
        rows = Rows.of(grid.rows)
        for place, cells in enumerate(self._split(self.lines[:start])):
            rows.starts[place], rows.ends[place] = len(rows.cells), len(rows.cells) + len(cells)
            rows.cells += cells
        return grid

    def _split(self, lines: list[str]) -> list[list[str]]:
        rows = [split_line(line, self.delimiter) for line in lines]
        if self.delimiter == " " and self.run:  # names that are lined up with wide gaps may have spaces in them
            width = len(split_line(self.lines[self.run.start], " "))
            aligned = [re.split(r"\s{2,}|\t", line.strip()) for line in lines]
            rows = [wide if len(wide) == width != len(row) else row for row, wide in zip(rows, aligned, strict=True)]
        return rows


def _longest_run(lines: list[str]) -> range:
    """Of lines that begin with a figure, or else of lines that end with figures, as beside a column of settings."""
    for pattern in (_OF_FIGURES, _ENDS_WITH_FIGURES):
        others = [place for place, line in enumerate(lines) if not pattern.match(line)]
        spans = zip([-1, *others], [*others, len(lines)], strict=True)
        if run := max((range(before + 1, after) for before, after in spans), key=len):
            return run
    return range(0)


def _delimiter(lines: list[str], run: range) -> str:
    samples = [re.sub(r'"[^"]*"', "0", lines[place]).strip(" ") for place in run[:200]]
    above = next((line for line in reversed(lines[: run.start]) if line.strip()), "")
    for sign in "\t;|":
        if 2 * sum(sign in line for line in samples) > len(samples):
            return sign
    if "," not in above and all(map(_DECIMAL_COMMAS_AND_SPACES.fullmatch, samples)):
        return " "
    if "," not in above and above and all(re.fullmatch(r"[-+]?\d+(?:,\d+(?:[eE][-+]?\d+)?)?", s) for s in samples):
        return ONE_COLUMN  # with decimal commas
    if 2 * sum("," in line for line in samples) > len(samples):
        return ","
    if 2 * sum(" " in line for line in samples) > len(samples):
        return " "
    return next((sign for sign in "\t;" if sign in above), ONE_COLUMN)
