"""Which shape a table has, and the part that each of its columns plays."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from tracker.domain.controls import Option
from tracker.domain.entries import Shape
from tracker.domain.errors import InputError, suggestion
from tracker.domain.fields import DEFECT_FIELDS, TEST_FIELDS
from tracker.domain.notes import Advice
from tracker.domain.text import fold, listed
from tracker.formats.tables.headers import Column, Vocabulary, key
from tracker.formats.tables.position import find_position
from tracker.formats.values.dates import has_clock, is_clock
from tracker.formats.values.numbers import is_missing, looks_numeric
from tracker.formats.values.words import OUTCOMES, STATES, YES_OR_NO, meaning

_OF_A_TEST = ("test", "clock", *(f.header for f in TEST_FIELDS if f.name not in ("outcome", "fixed", "attributes")))
_COUNTS = ("defects", "cumulative_defects", "fixed", "trials", "successes")
_OF_A_VALUE: tuple[str, ...] = ("characteristic", "value", "unit", "position", "lower", "upper", "attempt", "outcome")
_OF_A_VALUE += ("text", "exclusive", "outside")
_OF_A_DEFECT = ("defect", "status", *(field.header for field in DEFECT_FIELDS))
_FIELDS_OF: dict[Shape, tuple[str, ...]] = {
    "test log": (*_OF_A_TEST, "outcome", "time", "entered", "defect_ids", *_COUNTS),
    "measurements": (*_OF_A_TEST, *_OF_A_VALUE),
    "defect list": ("test", "time", *_OF_A_DEFECT),
    "curves": (*(name for name in _OF_A_TEST if name != "duration"), "position"),
}
_SAMPLE = 2000

Cells = Sequence[Sequence[str]]  # by column


@dataclass(slots=True)
class Layout:
    shape: Shape
    fields: dict[str, Column]
    measurements: list[Column] = field(default_factory=list)
    attributes: list[Column] = field(default_factory=list)

    def describe(self) -> list[str]:
        roles = {column.index: (column, name) for name, column in self.fields.items()}
        roles |= {c.index: (c, f"values of {c.name}" + (f" in {c.unit}" if c.unit else "")) for c in self.measurements}
        roles |= {column.index: (column, "an attribute") for column in self.attributes}
        return [f'column "{column.header}": {role}' for _, (column, role) in sorted(roles.items())]


def lay_out(headers: list[str], cells: Cells, vocabulary: Vocabulary) -> Layout:
    seen = [[cell for cell in column[:_SAMPLE] if not is_missing(cell)] for column in cells]
    columns = _columns(headers, seen, vocabulary)
    _check_mapping(columns, vocabulary)
    fields = _likeliest_fields(columns)
    _refuse_rivals(fields, columns)
    _go_by_content(fields, seen)
    measured = [column for column in columns if column.measured and column not in fields.values()]
    shape = _shape(fields, measured, cells, vocabulary) or _no_shape(headers)
    layout = Layout(shape, _fields_of(shape, fields))
    if shape == "curves":
        _find_position(layout, columns, seen, vocabulary)
    _place_the_rest(layout, columns, seen, vocabulary)
    if shape == "curves" and (not layout.measurements or all(map(looks_numeric, headers))):
        _no_shape(headers)
    return layout


def _columns(headers: list[str], seen: list[list[str]], vocabulary: Vocabulary) -> list[Column]:
    """In `ratio (L/W)` beside `ratio (T/W)`, the brackets are part of the names."""
    columns = [_measured_if_numeric(vocabulary.column(index, header), seen) for index, header in enumerate(headers)]
    namesakes = Counter(column.name for column in columns)
    return [
        replace(c, name=c.header, unit=None) if c.unit and not c.sure and namesakes[c.name] > 1 else c for c in columns
    ]


def _likeliest_fields(columns: list[Column]) -> dict[str, Column]:
    fields: dict[str, Column] = {}
    for column in sorted(columns, key=lambda column: column.rank):
        if column.field:
            fields.setdefault(column.field, column)
    return fields


def _fields_of(shape: Shape, fields: dict[str, Column]) -> dict[str, Column]:
    """Those that this shape has a use for. Where there are values, a time is their position."""
    wanted = _FIELDS_OF[shape]
    if shape == "test log" and _names_defects(fields):
        wanted += _OF_A_DEFECT
    if shape in ("curves", "measurements") and "position" not in fields and "time" in fields:
        fields = fields | {"position": fields["time"]}
    return {name: column for name, column in fields.items() if name in wanted}


def _place_the_rest(layout: Layout, columns: list[Column], seen: list[list[str]], vocabulary: Vocabulary) -> None:
    """Each column that is no field is a measurement or an attribute. In one test's file, any numbers are a channel."""
    for column in (column for column in columns if column not in layout.fields.values()):
        if layout.shape == "curves" and vocabulary.test and column.rank >= 0 and _mostly_numeric(seen[column.index]):
            layout.measurements.append(replace(column, measured=True))
        elif column.measured and layout.shape in ("test log", "curves"):
            layout.measurements.append(column)
        else:
            layout.attributes.append(column)


def _mostly_numeric(cells: list[str]) -> bool:
    return 2 * sum(map(looks_numeric, cells[:200])) > len(cells[:200])


def _measured_if_numeric(column: Column, seen: list[list[str]]) -> Column:
    """`Supplier (A)` is no current."""
    cells = seen[column.index]
    if column.measured and not column.sure and cells and not any(looks_numeric(c) or c[0] == "#" for c in cells):
        return replace(column, measured=False)
    return column


def _check_mapping(columns: list[Column], vocabulary: Vocabulary) -> None:
    """The plan's mapping serves where its columns are there; one given for this file must."""
    names = {
        fold(text) for column in columns for text in (column.header, column.header.partition(" [")[0], column.name)
    }
    for target, header in vocabulary.required.items():
        if fold(header) not in names:
            hint = suggestion(header, (column.header for column in columns))
            raise InputError(f'there is no column "{header}" to map to {target}.{hint}')


def _refuse_rivals(fields: dict[str, Column], columns: list[Column]) -> None:
    """Of `result (expected)` and `result (actual)`, the first is no likelier than the second."""
    for name in fields.keys() & {"outcome", "defects"}:
        rivals = [column.header for column in columns if (column.field, column.rank) == (name, fields[name].rank)]
        if len(rivals) > 1 and all("(" in header for header in rivals):
            raise InputError(
                Advice(
                    "its {name} may be in any of {rivals}. Say which with {map}.",
                    name=name,
                    rivals=listed(rivals),
                    map=Option("map", {name: "COLUMN"}),
                )
            )


def _go_by_content(fields: dict[str, Column], seen: list[list[str]]) -> None:
    """Some headers mean one of two things, and their cells tell which."""

    def cells(name: str) -> list[str]:
        return seen[fields[name].index] if name in fields and fields[name].rank >= 0 else []

    def move(name: str, to: str) -> None:
        column = fields.pop(name)
        fields.setdefault(to, column)

    if any(meaning(c, OUTCOMES) for c in cells("status")) and not any(meaning(c, STATES) for c in cells("status")):
        move("status", "outcome")
    if not all(cell.endswith("+00:00") for cell in cells("entered")):
        del fields["entered"]
    if cells("outcome") and "trials" in fields and all(map(str.isdecimal, cells("outcome"))):
        move("outcome", "successes")
    if "characteristic" in fields and "value" not in fields and _mostly_numeric(cells("outcome")):
        move("outcome", "value")
    if (ids := cells("defect")) and not fields.keys() & {"title", "class"}:
        numbers = all(map(str.isdecimal, ids))
        counts = numbers and ("0" in ids or "outcome" in fields)
        if counts or (not numbers and all(meaning(cell, YES_OR_NO) for cell in ids)):
            move("defect", "defects")
    if (times := cells("time")) and all(map(has_clock, times)):
        if not all(map(is_clock, times)):
            move("time", "date")
        elif "date" in fields:
            move("time", "clock")


def _names_defects(fields: dict[str, Column]) -> bool:
    """In a log, `mode` and `description` are more often about the test."""
    defect, title = fields.get("defect"), fields.get("title")
    return bool(defect and (defect.rank < 0 or key(defect.name) != "mode")) or bool(
        title and (title.rank < 0 or key(title.name) == "defect title")
    )


def _shape(fields: dict[str, Column], measured: list[Column], cells: Cells, vocabulary: Vocabulary) -> Shape | None:
    if "value" in fields and ("characteristic" in fields or fields["value"].rank < 0):
        return "measurements"
    judged = fields.keys() & {"outcome", "defects", "cumulative_defects", "successes"}
    described = fields.keys() & {"defect", "title"} and fields.keys() & {"class", "severity", "component", "status"}
    about_defects = _names_defects(fields) or described or ("title" in fields and fields["title"].rank == 0)
    if not judged and not measured and about_defects and (vocabulary.test or fields.keys() & {"test", "time"}):
        named = [cells[fields[name].index] for name in ("defect", "title") if name in fields]
        some_clean = "test" in fields and not all(map(any, zip(*named, strict=True))) and "time" not in fields
        return "test log" if some_clean and _names_defects(fields) else "defect list"
    if vocabulary.test and not judged:
        return "curves"
    if measured and not judged and "test" in fields:
        ids = cells[fields["test"].index]
        if "position" in fields or (len(set(ids)) < len(ids) and ("time" in fields or fields["test"].rank < 0)):
            return "curves"
    return "test log" if judged or measured else None


def _find_position(layout: Layout, columns: list[Column], seen: list[list[str]], vocabulary: Vocabulary) -> None:
    if vocabulary.test is None or layout.fields.keys() & {"position", "date"}:
        return
    if found := find_position(columns, seen, vocabulary):
        layout.fields = {name: c for name, c in layout.fields.items() if c != found} | {"position": found}


def _no_shape(headers: list[str]) -> Shape:
    if all(map(looks_numeric, headers)):
        raise InputError("it has no header. Put a row above the numbers that names each column.")
    raise InputError(
        Advice(
            "it has no outcome, defect count or measurement. Its columns are: {headers}. Name one with {map} or "
            "{other_map}; attach a logger's file to its test with {id}.",
            headers=listed(headers, 20),
            map=Option("map", {"outcome": "COLUMN"}),
            other_map=Option("map", {"force [kN]": "COLUMN"}),
            id=Option("test", "ID"),
        )
    )
