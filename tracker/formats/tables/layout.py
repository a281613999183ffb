"""Which shape a table has, and the part that each of its columns plays."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from tracker.domain.controls import Option
from tracker.domain.entries import Shape
from tracker.domain.errors import InputError, suggestion
from tracker.domain.fields import DEFECT_FIELDS, TEST_FIELDS
from tracker.domain.notes import Advice
from tracker.domain.text import fold, listed
from tracker.domain.units import is_unit
from tracker.formats.tables.columns import BY_CONTENT, Cells, Columns, mostly_numeric
from tracker.formats.tables.defect_columns import JUDGING, is_failure_times
from tracker.formats.tables.headers import Column, Vocabulary, key
from tracker.formats.tables.limit_columns import Limits, attach_limits
from tracker.formats.tables.meanings import RULES
from tracker.formats.tables.position import find_position
from tracker.formats.values.numbers import is_missing, looks_numeric

_OF_A_TEST = ("test", "clock", *(f.header for f in TEST_FIELDS if f.name not in ("outcome", "fixed", "attributes")))
_COUNTS = ("defects", "cumulative_defects", "fixed", "trials", "successes")
_OF_A_VALUE = ("characteristic", "value", "unit", "position", "attempt", "outcome", "text", "exclusive", "outside")
_OF_A_DEFECT = ("defect", "status", *(field.header for field in DEFECT_FIELDS))
_FIELDS_OF: dict[Shape, tuple[str, ...]] = {
    "test log": (*_OF_A_TEST, "outcome", "time", "entered", "defect_ids", "unsupported", "units", *_COUNTS),
    "measurements": (*_OF_A_TEST, *_OF_A_VALUE),
    "defect list": ("test", "time", "interval", "date", "closed", "resolution", *_OF_A_DEFECT),
    "curves": (*(name for name in _OF_A_TEST if name != "duration"), "position"),
}
_LIMITS = {
    "lower": "the lower limit",
    "upper": "the upper limit",
    "nominal": "the nominal",
    "below": "the lower deviation",
    "above": "the upper deviation",
    "band": "the tolerance",
}
_SAMPLE = 2000


@dataclass(slots=True)
class Layout:
    shape: Shape
    fields: dict[str, Column]
    measurements: list[Column] = field(default_factory=list)
    attributes: list[Column] = field(default_factory=list)
    verdicts: list[Column] = field(default_factory=list)  # beside the outcome, which any of them may fail
    limits: Limits = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    @property
    def values(self) -> list[Column]:
        return [self.fields["value"]] if "value" in self.fields else self.measurements

    def describe(self) -> dict[str, str]:
        """By header."""
        roles = {column.index: (column, name) for name, column in self.fields.items()}
        roles |= {c.index: (c, f"values of {c.name}" + (f" in {c.unit}" if c.unit else "")) for c in self.measurements}
        roles |= {column.index: (column, "an attribute") for column in self.attributes}
        roles |= {column.index: (column, "another verdict; the worse stands") for column in self.verdicts}
        for value in self.values:
            for role, column in self.limits.get(value.index, {}).items():
                roles[column.index] = (column, f'{_LIMITS[role]} of "{value.header}"')
        if (outcome := self.fields.get("outcome")) and outcome.flag:
            lives = outcome.flag == "life"
            roles[outcome.index] = (
                outcome,
                "a life that ended in failure" if lives else f"outcome, where yes means {outcome.flag}",
            )
        return {column.header: role for _, (column, role) in sorted(roles.items())}


def lay_out(headers: list[str], cells: Cells, vocabulary: Vocabulary, limited: Collection[int] = ()) -> Layout:
    """`limited` has the columns for which the table has rows of limits."""
    seen = [[cell for cell in column[:_SAMPLE] if not is_missing(cell)] for column in cells]
    columns = Columns(_columns(headers, seen, vocabulary), cells, seen, vocabulary, [])
    _check_mapping(columns.all, vocabulary)
    for column in (column for column in columns.spare() if column.index in limited and columns.is_numeric(column)):
        columns.give(column, None, measured=True)
    for rule in RULES:
        rule(columns)
    limits = _take_limits(columns)
    fields = _likeliest_fields(columns.all)
    taken = {column.index for roles in limits.values() for column in roles.values()}
    rest = [column for column in columns.all if column.index not in taken]
    measured = [column for column in rest if column.measured and column not in fields.values()]
    shape = "defect list" if is_failure_times(columns) else _shape(fields, measured, cells, vocabulary)
    layout = Layout(shape or _no_shape(headers), _fields_of(shape or "curves", fields), limits=limits)
    if shape == "curves":
        _find_position(layout, columns.all, seen, vocabulary)
    _place_the_rest(layout, rest, seen, vocabulary)
    if shape == "curves" and (not layout.measurements or all(map(looks_numeric, headers))):
        _no_shape(headers)
    layout.notices = columns.notices
    return layout


def _take_limits(columns: Columns) -> Limits:
    """Numbers that have limits are measurements, whatever their header."""
    limits = attach_limits(columns, columns["value"] if _has_a_row_for_each_value(columns) else None)
    for column in (columns.all[index] for index in limits):
        if not _has_a_row_for_each_value(columns):
            columns.give(column, None, measured=True, rank=column.rank)
    return limits


def _has_a_row_for_each_value(columns: Columns) -> bool:
    value = columns["value"]
    return value is not None and (columns.has("characteristic") or value.rank < 0)


def _columns(headers: list[str], seen: list[list[str]], vocabulary: Vocabulary) -> list[Column]:
    """In `ratio (L/W)` beside `ratio (T/W)`, the brackets are part of the names."""
    columns = [
        _measured_if_numeric(vocabulary.column(index, header), seen, vocabulary) for index, header in enumerate(headers)
    ]
    namesakes = Counter(column.name for column in columns)
    return [
        replace(c, name=c.header, unit=None) if c.unit and not c.sure and namesakes[c.name] > 1 else c for c in columns
    ]


def _likeliest_fields(columns: list[Column]) -> dict[str, Column]:
    fields: dict[str, Column] = {}
    for column in sorted(columns, key=lambda column: column.rank):
        if column.field:
            fields.setdefault(column.field, column)
        if column.also:
            fields.setdefault(column.also, replace(column, field=column.also, also=None, measured=False))
    return fields


def _fields_of(shape: Shape, fields: dict[str, Column]) -> dict[str, Column]:
    """Those that this shape has a use for. Where there are values, a time is their position."""
    wanted = _FIELDS_OF[shape]
    if shape == "test log" and _names_defects(fields):
        wanted += _OF_A_DEFECT
    if shape in ("curves", "measurements") and "position" not in fields and "time" in fields:
        fields = fields | {"position": fields["time"]}
    if shape == "defect list" and fields.keys() & {"time", "interval"} and "test" not in fields:
        wanted = tuple(name for name in wanted if name != "date")  # one continuous test has no one date
    return {name: column for name, column in fields.items() if name in wanted}


def _place_the_rest(layout: Layout, columns: list[Column], seen: list[list[str]], vocabulary: Vocabulary) -> None:
    """Each column that is no field is a measurement or an attribute. In one test's file, any numbers are a channel."""
    for column in (column for column in columns if column not in layout.fields.values()):
        if column.field == "outcome":
            layout.verdicts.append(column)
        if layout.shape == "curves" and vocabulary.test and column.rank >= 0 and mostly_numeric(seen[column.index]):
            layout.measurements.append(replace(column, measured=True))
        elif column.measured and layout.shape in ("test log", "curves"):
            layout.measurements.append(column)
        else:
            layout.attributes.append(column)


def _measured_if_numeric(column: Column, seen: list[list[str]], vocabulary: Vocabulary) -> Column:
    """`Supplier (A)` is no current."""
    cells = seen[column.index]
    doubtful = not column.sure or (
        vocabulary.test and fold(column.name) not in vocabulary.planned and column.unit and not is_unit(column.unit)
    )
    if column.measured and doubtful and cells and not any(looks_numeric(c) or c[0] in "#<>≤≥" for c in cells):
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


def _names_defects(fields: dict[str, Column]) -> bool:
    """In a log, `mode` and `description` are more often about the test."""
    defect, title = fields.get("defect"), fields.get("title")
    return bool(defect and (defect.rank < 0 or key(defect.name) != "mode")) or bool(
        title and (title.rank < 0 or key(title.name) == "defect title")
    )


def _shape(fields: dict[str, Column], measured: list[Column], cells: Cells, vocabulary: Vocabulary) -> Shape | None:
    if "value" in fields and ("characteristic" in fields or fields["value"].rank < 0):
        return "measurements"
    judged = fields.keys() & JUDGING
    details = fields.keys() & {"class", "severity", "component", "status", "cause"}
    described = fields.keys() & {"defect", "title"} and details
    about_defects = _names_defects(fields) or described or ("title" in fields and fields["title"].rank == 0)
    if not judged and not measured and about_defects:
        named = [cells[fields[name].index] for name in ("defect", "title") if name in fields]
        some_clean = "test" in fields and not all(map(any, zip(*named, strict=True))) and "time" not in fields
        return "test log" if some_clean and _names_defects(fields) else "defect list"
    of_each_sample = judged == {"outcome"} and len(cells[0]) > 1 and "test" not in fields
    of_each_sample = of_each_sample and fields["outcome"].flag != "life"
    if of_each_sample and fields["outcome"].rank < BY_CONTENT:  # such as a logger's `status`
        of_each_sample = bool(fields.keys() & {"time", "date", "position"}) and "article" not in fields
    if vocabulary.test and (not judged or of_each_sample):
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
            "{other_map}; attach a logger's file to its test with {id}; or read a sheet of the plan with {table}.",
            table=Option("table"),
            headers=listed(headers, 20),
            map=Option("map", {"outcome": "COLUMN"}),
            other_map=Option("map", {"force [kN]": "COLUMN"}),
            id=Option("test", "ID"),
        )
    )
