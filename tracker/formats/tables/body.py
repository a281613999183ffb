"""The rows under a header: leaves out totals, remarks and rules, says so, and refuses rows that do not fit."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC

from tracker.domain.errors import FileError, InputError
from tracker.domain.fields import TEST_FIELDS, names
from tracker.domain.text import fold, listed
from tracker.formats import size_limits
from tracker.formats.tables.grid import Grid, Rows, leave_out
from tracker.formats.tables.header_row import Header
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.tables.table import Table
from tracker.formats.values.dates import read_date
from tracker.formats.values.numbers import looks_numeric
from tracker.formats.values.words import OUTCOMES, YES_OR_NO, meaning

_TOTAL = r"(?:grand |sub-?)?totals?|sum|summe|gesamt|итого|итог|общий итог|всего|сумма|σ"
_SUMMARY = re.compile(rf"(?:{_TOTAL}|average|avg|mean|среднее|std\.? ?dev\.?)\s*:?")
_STATISTIC = re.compile(
    r"(?:m(?:in|ax)(?:imum)?|median|mean value|count|range|s\.?d|st\.? ?dev|std|standard deviation|variance|cpk?|"
    r"pass rate|yield|overall|all|nominal|target|tolerance|spec|[lu]sl|(?:lower|upper) limit|"
    r"мин|минимум|макс|максимум|медиана|среднее значение|ско|размах|количество|номинал|допуск|норма)\.?\s*:?"
)
_SUBTOTAL = re.compile(rf"(?:{_TOTAL})\b.*|.*\b(?:total|итог)\s*:?")
_GRAND = r"(?:grand )?totals?:?|итого:?|всего:?"
_RULE = re.compile(r"[-–—=_:+*─ ]*|```\w*")
_FIGURES = re.compile(r"[-+]?[0-9][-+0-9.,:/ TZeE]*")  # a number or a time
_TAIL = 12  # rows
_OF_A_TEST = names(TEST_FIELDS, "date", "text", "lines")
_SPANNING = ("test", *_OF_A_TEST, "characteristic", "unit", "lower", "upper", "defect", "component", None)


def read_body(grid: Grid, header: Header, vocabulary: Vocabulary) -> Table:
    names = header.names
    _fill_merged(grid, header, vocabulary)
    sorter = _Sorter(grid, header, vocabulary)
    rows, first = Rows.of(grid.rows)[header.body :], header.body + grid.first_number
    others = dict(sorter.other_rows(rows, header.body))
    skipped = [f"{first + place} ({why})" for place, why in others.items() if why not in ("blank", "a rule")]
    rows, numbers = rows.without([*others]), leave_out(array("I", range(first, first + len(rows))), [*others])
    if sorter.numbers_the_columns(rows):
        skipped.insert(0, f"{numbers.pop(0)} (the columns' numbers)")
        del rows[0]
    if rows and sorter.is_bare_total(rows[-1], rows[:-1]):
        skipped.append(f"{numbers.pop()} (a total)")
        del rows[-1]
    doubtful = _sort_strays(sorter, rows, numbers, skipped)
    width = max(len(names), *rows.widths(), 0) if grid.delimiter is None else len(names)
    if width > size_limits.COLUMNS:
        raise InputError(f"it has {width:,} columns, and the limit is {size_limits.COLUMNS:,}.")
    if (columns := rows.even_columns(width)) is None:
        _check_widths(grid, rows, numbers, width)
        columns = [rows.column(index) for index in range(width)]
    names = names + [""] * (width - len(names))
    used = [index for index in range(width) if names[index] or any(columns[index])]
    headers = [names[index] or f"column {index + 1}" for index in used]
    table = Table(headers, [columns[index] for index in used], numbers, grid.delimiter, reading=list(grid.reading))
    table.reading.append(f"the header is row {header.row + grid.first_number}")
    if skipped:
        table.notices.append(f"Rows left out as not being results: {listed(skipped)}.")
    if doubtful:
        table.notices.append(f"Taken as tests, though they have no id like the rest: row {listed(doubtful)}.")
    _check_headers(table, vocabulary, grid.longest)
    return table


class _Sorter:
    def __init__(self, grid: Grid, header: Header, vocabulary: Vocabulary) -> None:
        self.grid = grid
        self.fields = [vocabulary.field_of(name) for name in header.names]
        self.header = [fold(cell) for cell in grid.rows[header.row] if cell]
        self.test = self.fields.index("test") if "test" in self.fields else None
        self.tail = len(grid.rows) - _TAIL
        self.sample = grid.rows[header.body : header.body + 500]
        ids = (row[self.test or 0] for row in self.sample if self._has_id(row) and sum(map(bool, row)) > 1)
        self.id_forms = set(map(_form, ids)) if self.test is not None else set()
        self.ordinary: set[str] = set()  # first cells that were found to say nothing special

    def other_rows(self, rows: Rows, first: int) -> Iterator[tuple[int, str]]:
        """The places of those that are not data, each with what it is. Most are passed on their first two cells."""
        cells, ordinary, width = rows.cells, self.ordinary, len(self.fields)
        for place, (start, end) in enumerate(zip(rows.starts, rows.ends, strict=True)):
            if (
                end - start > 1
                and cells[start + 1]
                and (cells[start] in ordinary or (end - start == width and self._is_figure(cells[start])))
            ):
                continue
            row = cells[start:end]
            if why := self._why_not_data(first + place, row) if any(row) else "blank":
                yield place, why

    def _is_figure(self, cell: str) -> bool:
        return bool(_FIGURES.fullmatch(cell)) and len(self.header) > 1 and cell.lower() != self.header[0]

    def _why_not_data(self, place: int, row: list[str]) -> str | None:
        given = [(index, cell) for index, cell in enumerate(row) if cell]
        index, first = given[0]
        field, text = self.fields[index] if index < len(self.fields) else None, fold(first)
        if (len(first) > 2 or len(self.fields) > 1) and _RULE.fullmatch("".join(row)):
            return "a rule"
        if text == self.header[0] and [fold(cell) for _, cell in given] == self.header:
            return "the header again"
        if "outcome" in self.fields and not re.fullmatch(_GRAND, text) and self._is_dated_or_judged(row):
            return None
        a_label = field == "test" or not self._has_id(row)
        if a_label and (field not in ("characteristic", "title", "defect") or self.test is not None):
            described = any(self.fields[i] in ("date", "outcome") for i, _ in given[1:] if i < len(self.fields))
            if _SUMMARY.fullmatch(text) or (_SUBTOTAL.fullmatch(text) and not described and field != "notes"):
                return "a total"
            if (
                _STATISTIC.fullmatch(text)
                and not described
                and self._is_numbered(self.test or 0)
                and not (index and self.test is None)
            ):
                return "a summary"
        if len(self.header) == 1 and _SUMMARY.fullmatch(fold("".join(self.grid.rows[place - 1]))):
            return "a total"  # one column has no room for the label beside it
        if first.startswith("# ") or (len(given) == 1 and self._is_remark(place, first, field)):
            return "a remark"
        if self.grid.delimiter == " " and len(row) != len(self.fields) and not any(map(looks_numeric, row)):
            return "a remark" if place >= self.tail and not any(meaning(cell, OUTCOMES) for cell in row) else None
        if index == 0 and text != self.header[0] and len(given) > 1 and not _SUBTOTAL.fullmatch(text):
            self.ordinary.add(first)
        return None

    def _is_numbered(self, index: int) -> bool:
        """Among ids with no digits, `max` and `nominal` may well be load cases."""
        cells = [cell for row in self.sample if (cell := _cell(row, index))]
        return (
            2 * sum(map(_has_digit, cells)) >= len(cells) - sum(bool(_STATISTIC.fullmatch(fold(c))) for c in cells) > 0
        )

    def numbers_the_columns(self, rows: Rows) -> bool:
        """Forms put 1, 2, 3 and so on under their headers. Test 1 is told from that by the test 2 after it."""
        if len(rows) < 2 or len(self.fields) < 3 or rows[0] != [str(n + 1) for n in range(len(self.fields))]:
            return False
        following = rows[1][0]
        return "date" in self.fields or (self.test == 0 and (following == "1" or not following.isdecimal()))

    def strays(self, rows: Rows) -> int:
        """How many rows at the foot of a log have neither a numbered id, as all the rest do, nor an outcome."""
        if self.test is None or {"characteristic", "defect", "title"} & {*self.fields}:
            return 0
        ids = rows.column(self.test)
        numbered = list(map({test: _has_digit(test) for test in set(ids)}.get, ids))
        last = numbered.index(False) if False in numbered else len(rows)
        judged = "outcome" in self.fields and any(_cell(row, self.fields.index("outcome")) for row in rows[last:])
        return 0 if last < 2 or judged or any(numbered[last:]) else len(rows) - last

    def is_bare_total(self, row: list[str], above: Rows) -> bool:
        """It lacks the id or date of the rest, and its count of defects is the sum of theirs."""
        if "defects" not in self.fields or len(above) < 2:
            return False
        marks = [index for index, field in enumerate(self.fields) if field in ("test", "date")]
        if any(_cell(row, i) for i in marks) or not any(_cell(above[-1], i) for i in marks):
            return False
        return self.sums_up(row, above)

    def sums_up(self, row: list[str], above: Rows) -> bool:
        counts = [_cell(cells, self.fields.index("defects")) or "0" for cells in (row, *above)]
        return all(map(str.isdecimal, counts)) and sum(map(int, counts[1:])) == int(counts[0])

    def _is_dated_or_judged(self, row: list[str]) -> bool:
        """A test may be called `sum`. A total that merely carries the overall verdict has no date."""
        judged = meaning(_cell(row, self.fields.index("outcome")), OUTCOMES)
        return bool(judged and ("date" not in self.fields or _cell(row, self.fields.index("date"))))

    def _has_id(self, row: list[str]) -> bool:
        return self.test is not None and bool(_cell(row, self.test))

    def _is_remark(self, place: int, cell: str, field: str | None) -> bool:
        """A lone cell of words: a heading within the table, or a signature under it."""
        if len(self.header) == 1 or looks_numeric(cell) or meaning(cell, OUTCOMES) or _form(cell) in self.id_forms:
            return False
        if field == "date" and _is_date(cell):
            return False
        set_apart = place >= self.tail and not any(self.grid.rows[place - 1])
        return field != "test" or set_apart or bool(re.search(r"[\s:]|^#", cell))


def _sort_strays(sorter: _Sorter, rows: Rows, numbers: "array[int]", skipped: list[str]) -> list[str]:
    """Takes out remarks at the foot, refuses what may be a summary, and gives the rows that stay in some doubt."""
    first = len(rows) - sorter.strays(rows)
    if first == len(rows):
        return []
    above, marks = rows[:first], [i for i, field in enumerate(sorter.fields) if field in ("date", "outcome")]
    marked = [index for index in marks if all(_cell(row, index) for row in above)]
    for place in reversed(range(first, len(rows))):
        row = rows[place]
        if not any(_is_result(cell) for index, cell in enumerate(row) if index not in marks):
            skipped.append(f"{numbers.pop(place)} (a remark)")
            del rows[place]
            continue
        counted = "defects" in sorter.fields and _cell(row, sorter.fields.index("defects")).strip("0")
        unmarked = not any(_cell(row, index) for index in marks)
        if unmarked and (marked or (counted and sorter.sums_up(row, above))):
            cause = (
                'it may be a summary. If it is, begin it with "Total"; if it is a test, give it an id like the rest.'
            )
            raise FileError([(f"row {numbers[place]}", cause)])
    return [str(number) for number in numbers[first:]]


def _is_result(cell: str) -> bool:
    return _has_digit(cell) or bool(meaning(cell, OUTCOMES) or meaning(cell, YES_OR_NO))


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _cell(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def _form(test_id: str) -> str:
    return re.sub(r"\d+", "0", fold(test_id))


def _is_date(cell: str) -> bool:
    try:
        return any(read_date(cell, UTC, "dmy"))
    except InputError:
        return bool(re.fullmatch(r"[\d/.: -]+", cell))


def _fill_merged(grid: Grid, header: Header, vocabulary: Vocabulary) -> None:
    """A label merged down several rows belongs to each. A merged count or value does not."""
    for (top, left), (bottom, right) in grid.merged:
        if top < header.body or top >= len(grid.rows) or left != right or left >= len(header.names):
            continue
        column = vocabulary.column(left, header.names[left])
        if column.field in _SPANNING and (column.field or not column.measured):
            for row in grid.rows[top + 1 : bottom + 1]:
                if any(row) and left < len(row):
                    row[left] = _cell(grid.rows[top], left)


def _check_widths(grid: Grid, rows: Rows, numbers: Sequence[int], width: int) -> None:
    advice = "Put quotes round a cell that holds the delimiter, or name the delimiter with --delimiter."
    faults = [
        (f"row {numbers[place]}", f"it has {size} cells, and the header has {width}. {advice}")
        for place, size in enumerate(rows.widths())
        if size != width and (any(rows[place][width:]) or grid.delimiter == " ")
    ]
    if faults:
        raise FileError(faults[: FileError.SHOWN + 1])


def _check_headers(table: Table, vocabulary: Vocabulary, longest: int | None) -> None:
    """Two columns of one meaning are refused. Two attributes of one name are told apart."""
    uses: Counter[str] = Counter()
    for index, header in enumerate(table.headers):
        column = vocabulary.column(index, header)
        name = fold(header) if column.field else header
        uses[name] += 1
        if uses[name] > 1 and column.field:
            raise InputError(f'two columns are headed "{header}". Rename or remove one.')
        if uses[name] > 1 and not column.measured:
            table.headers[index] = f"{header} {uses[name]}"
        cells = table.columns[index] if longest is None or longest > size_limits.CELL_CHARACTERS else ()
        if max(map(len, (header, *cells))) > size_limits.CELL_CHARACTERS:
            raise InputError(f"column {index + 1} has a cell of over {size_limits.CELL_CHARACTERS:,} characters.")
