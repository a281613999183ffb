"""The rows of a table that hold no results: totals, summaries, remarks, rules and repeated headers."""

import re
from array import array
from collections.abc import Iterable, Iterator
from datetime import UTC
from typing import NamedTuple

from tracker.domain.errors import FileError, InputError
from tracker.domain.text import fold
from tracker.formats.tables.grid import Grid, Rows
from tracker.formats.tables.header_row import Header
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.tables.limit_rows import LimitRow, as_limit_label, as_limit_row, is_units_row
from tracker.formats.values.dates import read_date
from tracker.formats.values.limits import limit_named
from tracker.formats.values.numbers import looks_numeric
from tracker.formats.values.words import OUTCOMES, YES_OR_NO, meaning

_TOTAL = r"(?:grand |sub-?)?totals?|sum|summe|gesamt|итого|итог|общий итог|всего|сумма|σ"
_SUMMARY = re.compile(rf"(?:{_TOTAL}|average|avg|mean|среднее|std\.? ?dev\.?)\s*:?")
_STATISTIC = re.compile(
    r"(?:m(?:in|ax)(?:imum)?|median|mean value|count|range|s\.?d|st\.? ?dev|std|standard deviation|variance|cpk?|"
    r"c\.?o?\.?v\.?(?: ?[\[(]?%[\])]?)?|coeff\w*\.? of var\w*\.?(?: ?[\[(]?%[\])]?)?|mittelwert|standardabweichung|"
    r"x̄|x̅|x-?bar|moyenne|écart[- ]type|коэффициент вариации|"
    r"pass rate|yield|overall|all|nominal|target|tolerance|spec|[lu]sl|(?:lower|upper) limit|"
    r"мин|минимум|макс|максимум|медиана|среднее значение|ско|размах|количество|номинал|допуск|норма)\.?\s*:?"
)
_SUBTOTAL = re.compile(rf"(?:{_TOTAL})\b.*|.*\b(?:total|итог)\s*:?")
_AVERAGE = re.compile(r"(?:.* )?(?:avg|average|mean|среднее)\.?:?")
_TALLY = re.compile(
    r"(?:(?:no\.?|number|qty|units|tests|samples) (?:of )?|[#%] ?)?"
    r"(?:(?P<bad>fail(?:ed|s|ures?)?|reject(?:ed|s)?|nok|ng|n\.?i\.?o\.?|брак|не годн[оы]х?)|"
    r"pass(?:ed|es)?|accepted|ok|i\.?o\.?|tested|inspected|годн[оы]х?)(?: (?:rate|count|qty|units|tests))?\s*:?"
)
_GRAND = r"(?:grand )?totals?:?|итого:?|всего:?"
_RULE = re.compile(r"[-–—=_:+*─ ]*|```\w*")
_FIGURES = re.compile(r"[-+]?[0-9][-+0-9.,:/ TZeE]*")  # a number or a time
_TAIL = 12  # rows
LIMITS = "limits"


class _Row(NamedTuple):
    place: int
    cells: list[str]
    given: list[tuple[int, str]]  # the cells that are not blank, each with its column

    @property
    def column(self) -> int:
        return self.given[0][0]

    @property
    def first(self) -> str:
        return self.given[0][1]

    @property
    def label(self) -> str:
        return fold(self.first)


class Sorter:
    """Tells the rows that hold results from those that do not."""

    def __init__(self, grid: Grid, header: Header, vocabulary: Vocabulary) -> None:
        self.grid = grid
        self.fields = [vocabulary.field_of(name) for name in header.names]
        self.header = [fold(cell) for cell in grid.rows[header.row] if cell]
        self.test = self.fields.index("test") if "test" in self.fields else None
        self._named_in = next((self.fields.index(name) for name in ("test", "article") if name in self.fields), 0)
        self._plain_names: set[str] = set()
        self.tail = len(grid.rows) - _TAIL
        self.sample = grid.rows[header.body : header.body + 500]
        ids = (row[self.test or 0] for row in self.sample if self._has_id(row) and sum(map(bool, row)) > 1)
        self.id_forms = set(map(_form, ids)) if self.test is not None else set()
        self.limit_rows: list[LimitRow] = []
        self.extremes: list[LimitRow] = []  # rows such as `Max` that follow results
        self.units: list[str] = []
        self._results_begun = False
        self._last_summary = -2
        self.ordinary: set[str] = set()  # first cells that were found to say nothing special

    def other_rows(self, rows: Rows, first: int) -> Iterator[tuple[int, str]]:
        """The places of those that are not data, each with what it is. Most are passed on their first two cells."""
        cells, ordinary, width = rows.cells, self.ordinary, len(self.fields)
        for place, (start, end) in enumerate(zip(rows.starts, rows.ends, strict=True)):
            if (
                end - start > 1
                and not (0 < self._named_in < end - start and self._is_a_label(cells[start + self._named_in]))
                and cells[start + 1]
                and (cells[start] in ordinary or (end - start == width and self._is_figure(cells[start])))
            ):
                self._results_begun = True
                continue
            row = cells[start:end]
            why = self._why_not_data(first + place, row) if any(row) else "blank"
            self._results_begun |= why is None
            if why in ("a summary", "a total"):
                self._last_summary = first + place if why == "a summary" or self._is_average(row) else -2
            if why:
                yield place, why

    def _is_a_label(self, name: str) -> bool:
        """Of limits or of an average, in a column of names that is not the first."""
        if name in self._plain_names or name[-1:].isdigit():
            return False
        if as_limit_label(name) or _AVERAGE.fullmatch(fold(name)):
            return True
        self._plain_names.add(name)
        return False

    def _is_average(self, cells: list[str]) -> bool:
        return not re.match(_TOTAL, fold(next(filter(None, cells))))

    def _is_figure(self, cell: str) -> bool:
        return bool(_FIGURES.fullmatch(cell)) and len(self.header) > 1 and cell.lower() != self.header[0]

    def _why_not_data(self, place: int, cells: list[str]) -> str | None:
        """The first of these questions that is answered yes decides."""
        row = _Row(place, cells, [(index, cell) for index, cell in enumerate(cells) if cell])
        if self._is_rule(row):
            return "a rule"
        if self._repeats_header(row):
            return "the header again"
        if self._is_dated_or_judged(row):
            return None
        if self._gives_limits(row):
            return LIMITS
        if self._is_total(row):
            return "a total"
        if self._is_a_tally(row):
            return "a summary"
        if self._is_summary(row) or self._continues_a_summary(row) or self._is_a_group_s_average(row):
            return "a summary"
        if self._follows_its_total_label(row):
            return "a total"
        if self._is_remark(row):
            return "a remark"
        if self._is_prose_between_spaces(row):
            return "a remark" if place >= self.tail and not any(meaning(cell, OUTCOMES) for cell in cells) else None
        self._remember_if_ordinary(row)
        return None

    def _is_rule(self, row: _Row) -> bool:
        return (len(row.first) > 2 or len(self.fields) > 1) and bool(_RULE.fullmatch("".join(row.cells)))

    def _repeats_header(self, row: _Row) -> bool:
        return row.label == self.header[0] and [fold(cell) for _, cell in row.given] == self.header

    def _is_dated_or_judged(self, row: _Row) -> bool:
        """A test may be called `sum`. A total that merely carries the overall verdict has no date."""
        if "outcome" not in self.fields or re.fullmatch(_GRAND, row.label):
            return False
        judged = meaning(cell_at(row.cells, self.fields.index("outcome")), OUTCOMES)
        return bool(judged and ("date" not in self.fields or cell_at(row.cells, self.fields.index("date"))))

    def _gives_limits(self, row: _Row) -> bool:
        """It keeps what it finds."""
        labelled = self._begins_with_a_label(row) or as_limit_label(cell_at(row.cells, self._named_in))
        if not labelled or self._is_described(row) or "value" in self.fields:
            return False
        if not self._results_begun and is_units_row(row.cells):
            self.units = row.cells
            return True
        found = as_limit_row(row.place + self.grid.first_number, row.cells)
        if found is None or self._counts_defects(row):
            return False
        if (found.name.weak or found.name.role == "nominal") and not self._has_other_labels(
            self._named_in or row.column
        ):
            return False
        if found.name.weak and self._results_begun:
            self.extremes.append(found)
            return False
        self.limit_rows.append(found)
        return True

    def _has_other_labels(self, index: int) -> bool:
        """`min`, `nominal` and `max` on their own, or with counts of defects, are load cases."""
        labels = {cell_at(row, index) for row in self.sample}
        return any(map(_has_digit, labels)) or ("defects" not in self.fields and not all(map(limit_named, labels)))

    def _counts_defects(self, row: _Row) -> bool:
        return any(self._field(index) in ("defects", "defect") and cell.strip("0") for index, cell in row.given[1:])

    def _continues_a_summary(self, row: _Row) -> bool:
        """A statistic under any name: words in place of a numbered id, straight after another."""
        if row.place != self._last_summary + 1 or row.column or self._is_described(row) or self._counts_defects(row):
            return False
        figures = all(looks_numeric(cell) for _, cell in row.given[1:])
        return figures and not _has_digit(row.first[-1]) and _form(row.first) not in self._forms_above(row)

    def _is_a_group_s_average(self, row: _Row) -> bool:
        """Such as `Lot A avg`, where a specimen's name would be."""
        names = (fold(cell) for index, cell in row.given if self._field(index) in ("test", "article"))
        return any(map(_AVERAGE.fullmatch, names)) and not (self._is_described(row) or self._counts_defects(row))

    def _forms_above(self, row: _Row) -> set[str]:
        return {_form(cell_at(cells, 0)) for cells in self.grid.rows[max(0, row.place - 500) : row.place]}

    def _is_total(self, row: _Row) -> bool:
        if not self._begins_with_a_label(row):
            return False
        subtotal = _SUBTOTAL.fullmatch(row.label) and not self._is_described(row) and self._field(row.column) != "notes"
        return bool(_SUMMARY.fullmatch(row.label) or subtotal)

    def _is_summary(self, row: _Row) -> bool:
        if not self._begins_with_a_label(row) or not _STATISTIC.fullmatch(row.label) or self._is_described(row):
            return False
        return self._is_numbered(self.test or 0) and not (row.column and self.test is None)

    def _is_a_tally(self, row: _Row) -> bool:
        """`Failed, 0` under the results, in a column where they have no verdicts."""
        if not self._results_begun or row.place < self.tail or not _tallies(row.cells):
            return False
        above = (cell_at(cells, row.column) for cells in self.sample if not _tallies(cells))
        cells = [cell for cell in above if cell]
        return bool(cells) and self._field(row.column) != "outcome" and all(map(_has_digit, cells[:2]))

    def _follows_its_total_label(self, row: _Row) -> bool:
        """One column has no room for the label beside the figure."""
        return len(self.header) == 1 and bool(_SUMMARY.fullmatch(fold("".join(self.grid.rows[row.place - 1]))))

    def _is_remark(self, row: _Row) -> bool:
        """A comment, or a lone cell of words: a heading within the table, or a signature under it."""
        cell, field = row.first, self._field(row.column)
        if cell.startswith("# "):
            return True
        if len(row.given) > 1 or len(self.header) == 1:
            return False
        if looks_numeric(cell) or meaning(cell, OUTCOMES) or _form(cell) in self.id_forms:
            return False
        if field == "date" and _is_date(cell):
            return False
        set_apart = row.place >= self.tail and not any(self.grid.rows[row.place - 1])
        return field != "test" or set_apart or bool(re.search(r"[\s:]|^#", cell))

    def _is_prose_between_spaces(self, row: _Row) -> bool:
        uneven = self.grid.delimiter == " " and len(row.cells) != len(self.fields)
        return uneven and not any(map(looks_numeric, row.cells))

    def _remember_if_ordinary(self, row: _Row) -> None:
        if (
            row.column == 0
            and len(row.given) > 1
            and row.label != self.header[0]
            and not _SUBTOTAL.fullmatch(row.label)
        ):
            self.ordinary.add(row.first)

    def _begins_with_a_label(self, row: _Row) -> bool:
        """Its first cell stands in place of an id, and is not the name of a characteristic or a defect."""
        field = self._field(row.column)
        in_place_of_an_id = field == "test" or not self._has_id(row.cells)
        return in_place_of_an_id and (field not in ("characteristic", "title", "defect") or self.test is not None)

    def _is_described(self, row: _Row) -> bool:
        return any(self._field(index) in ("date", "outcome") for index, _ in row.given[1:])

    def _field(self, index: int) -> str | None:
        return self.fields[index] if index < len(self.fields) else None

    def _is_numbered(self, index: int) -> bool:
        """Among ids with no digits, `max` and `nominal` may well be load cases."""
        cells = [cell for row in self.sample if (cell := cell_at(row, index))]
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
        judged = "outcome" in self.fields and any(cell_at(row, self.fields.index("outcome")) for row in rows[last:])
        return 0 if last < 2 or judged or any(numbered[last:]) else len(rows) - last

    def is_bare_total(self, row: list[str], above: Rows) -> bool:
        """It lacks the id or date of the rest, and its count of defects is the sum of theirs."""
        if "defects" not in self.fields or len(above) < 2:
            return False
        marks = [index for index, field in enumerate(self.fields) if field in ("test", "date")]
        if any(cell_at(row, i) for i in marks) or not any(cell_at(above[-1], i) for i in marks):
            return False
        return self.sums_up(row, above)

    def sums_up(self, row: list[str], above: Rows) -> bool:
        counts = [cell_at(cells, self.fields.index("defects")) or "0" for cells in (row, *above)]
        return all(map(str.isdecimal, counts)) and sum(map(int, counts[1:])) == int(counts[0])

    def _has_id(self, row: list[str]) -> bool:
        return self.test is not None and bool(cell_at(row, self.test))


def sort_strays(sorter: Sorter, rows: Rows, numbers: "array[int]", skipped: list[str]) -> list[str]:
    """Takes out remarks at the foot, refuses what may be a summary, and gives the rows that stay in some doubt."""
    first = len(rows) - sorter.strays(rows)
    if first == len(rows):
        return []
    above, marks = rows[:first], [i for i, field in enumerate(sorter.fields) if field in ("date", "outcome")]
    marked = [index for index in marks if all(cell_at(row, index) for row in above)]
    for place in reversed(range(first, len(rows))):
        row = rows[place]
        if not any(_is_result(cell) for index, cell in enumerate(row) if index not in marks):
            skipped.append(f"{numbers.pop(place)} (a remark)")
            del rows[place]
            continue
        counted = "defects" in sorter.fields and cell_at(row, sorter.fields.index("defects")).strip("0")
        unmarked = not any(cell_at(row, index) for index in marks)
        if unmarked and (marked or (counted and sorter.sums_up(row, above))):
            cause = (
                'it may be a summary. If it is, begin it with "Total"; if it is a test, give it an id like the rest.'
            )
            raise FileError([(f"row {numbers[place]}", cause)])
    return [str(number) for number in numbers[first:]]


def _tallies(row: list[str]) -> list[tuple[str, str]]:
    """Of a row that holds nothing but labels such as `Passed`, each with its figure."""
    cells = [cell for cell in row if cell]
    pairs = list(zip(cells[::2], cells[1::2], strict=False))
    tallied = all(_TALLY.fullmatch(fold(label)) and looks_numeric(figure) for label, figure in pairs)
    return pairs if tallied and 2 * len(pairs) == len(cells) else []


def failures_tallied(summaries: Iterable[list[str]]) -> str | None:
    for label, figure in (pair for row in summaries for pair in _tallies(row)):
        if (match := _TALLY.fullmatch(fold(label))) and match["bad"] and re.search("[1-9]", figure):
            return f"{label} {figure}"
    return None


def _is_result(cell: str) -> bool:
    return _has_digit(cell) or bool(meaning(cell, OUTCOMES) or meaning(cell, YES_OR_NO))


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def cell_at(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def _form(test_id: str) -> str:
    return re.sub(r"\d+", "0", fold(test_id))


def _is_date(cell: str) -> bool:
    try:
        return any(read_date(cell, UTC, "dmy"))
    except InputError:
        return bool(re.fullmatch(r"[\d/.: -]+", cell))
