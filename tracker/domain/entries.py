"""Results on their way into the record, from a file or from `log`."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, repeat
from typing import Any, Literal

from tracker.domain.records import Measurement, State

MAX_COUNT = 100_000  # defects, fixes or trials in one row

Shape = Literal["test log", "measurements", "defect list", "curves", "OpenHTF", "JUnit", "ATML", "pytest"]


def id_of_a_life(article: str) -> str:
    """That of an article's test in a table of lives. Next week's table, under any name, then updates the same test."""
    return f"life:{article}"


LAST_HOURS = id_of_a_life("rest")  # those after a table's last row, which are on no one article


class Measurements:
    """Measurements held by column, since a file may have millions. A field that none of them has needs no column."""

    __slots__ = ("columns",)

    def __init__(self, **columns: list[Any]) -> None:
        """Under the names of `Measurement`'s fields, and all of one length."""
        self.columns: dict[str, list[Any]] = {"value": []} | columns

    @classmethod
    def of(cls, measurements: Iterable[Measurement]) -> "Measurements":
        if isinstance(measurements, Measurements):
            return measurements
        columns = zip(Measurement._fields, zip(*measurements, strict=True), strict=False)
        return cls(**{name: list(cells) for name, cells in columns if cells.count(None) < len(cells)})

    def __len__(self) -> int:
        return len(self.columns["value"])

    def __iter__(self) -> Iterator[Measurement]:
        return map(Measurement._make, zip(*map(self.column, Measurement._fields), strict=True))

    def column(self, name: str) -> Iterable[Any]:
        return self.columns[name] if name in self.columns else repeat(None, len(self))

    def at(self, rows: Sequence[int]) -> "Measurements":
        if isinstance(rows, range):
            return Measurements(
                **{name: cells[rows.start : rows.stop : rows.step] for name, cells in self.columns.items()}
            )
        return Measurements(**{name: [cells[row] for row in rows] for name, cells in self.columns.items()})

    def without_blanks(self) -> "Measurements":
        """A table's empty cell is a value of None."""
        values = self.columns["value"]
        return self.at([row for row, value in enumerate(values) if value is not None]) if None in values else self

    def in_test(self, test: str) -> "Measurements":
        return Measurements(**self.columns | {"test": [test] * len(self)})

    def extend(self, others: "Measurements") -> None:
        for name in others.columns.keys() - self.columns.keys():
            self.columns[name] = [None] * len(self)
        for name, cells in self.columns.items():
            cells.extend(others.column(name))


def places_of(names: list[str]) -> dict[str, Sequence[int]]:
    """The rows of each name: ranges, where every name's rows are together."""
    runs: dict[str, Sequence[int]] = {}
    start = 0
    for name, run in groupby(names):
        if name in runs:
            break
        runs[name] = range(start, start := start + len(list(run)))
    else:
        return runs
    scattered: dict[str, array[int]] = defaultdict(lambda: array("I"))
    for row, name in enumerate(names):
        scattered[name].append(row)
    return dict(scattered)


@dataclass(frozen=True, slots=True)
class Finding:
    """One sighting of a defect, which is known by its id or else by its title."""

    id: str | None = None
    title: str | None = None
    time: float | None = None
    status: State | None = None
    place: str = ""
    details: Mapping[str, Any] = field(default_factory=dict)  # the other fields of `Defect` that were given
    closed: str | None = None  # the date of its fix


@dataclass(slots=True)
class Entry:
    """What one source says of one test."""

    id: str
    fields: dict[str, Any] = field(default_factory=dict)  # of `Test`; None for a cell left blank
    defects: int | None = None  # all that were seen in it, the findings among them
    findings: list[Finding] = field(default_factory=list)
    measurements: Measurements = field(default_factory=Measurements)  # in the units as entered
    blank: tuple[str, ...] = ()  # the characteristics whose cells were left empty
    entered: str | None = None  # ISO, UTC: when an undated test first came on record, which an export carries
    place: str = ""  # for messages: "row 14"
    of_its_defects: dict[str, str] = field(default_factory=dict)  # what its row says of those that it only counts
    count_blank: bool = False  # `defects` is 0 only because its cell was empty
    not_run: bool = False  # its row gives no reason to be a pass or a failure

    @property
    def stated_clean(self) -> bool:
        """Its count of no defects is all that speaks for its pass."""
        return self.defects == 0 and not (self.count_blank or self.fields.get("outcome") or self.measurements)


@dataclass(frozen=True, slots=True)
class OtherReading:
    """The tests that the same file gives with the other `per`."""

    per: str
    ids: frozenset[str]  # less the file's name, where they begin with it


@dataclass(slots=True)
class Batch:
    """All that one file holds."""

    shape: Shape
    entries: list[Entry]
    by_place: bool = False  # its rows have no ids, and are known by the file's name and their place there
    # The fields whose first value is a running total, which may include tests that are not in the file.
    opening_totals: dict[str, Entry] = field(default_factory=dict)
    position_units: dict[str, str] = field(default_factory=dict)  # by characteristic, as the file names it
    reading: list[str] = field(default_factory=list)  # how the file was understood
    notices: list[str] = field(default_factory=list)
    other_reading: OtherReading | None = None
    unlinked: list[Finding] = field(default_factory=list)  # defects that were seen in no test
    # Only a table has these.
    of_ages: bool = False  # each of its durations is all the hours of an article
    as_lives: Callable[[], "Batch"] | None = None  # its other reading, where it may be the last of such tables
    whole_file: bool = False  # and not one sheet of several
    for_one_test: bool = False  # the user named its test
    headers: dict[str, str] = field(default_factory=dict)  # of the column that gave each field
    columns: dict[str, str] = field(default_factory=dict)  # by header, what each was taken for
    other_rows: list[str] = field(default_factory=list)  # the labels of those that hold no results
    unexplained: list[tuple[str, str]] = field(default_factory=list)  # faults of columns that may hold bad news
    mapping: tuple[str, dict[str, str]] | None = None  # its headers, and the mapping that the user gave for them

    @property
    def defines_tests(self) -> bool:
        """It is the account of its tests, where other shapes only add to them."""
        return self.shape not in ("measurements", "defect list", "curves")
