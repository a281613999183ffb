"""What a study answers. Nothing here needs numpy."""

from dataclasses import dataclass, field
from typing import Literal

from tracker.domain.estimate import Estimate
from tracker.domain.notes import Caution, Note
from tracker.domain.shown import Shown

# A limit and an alternative are dashed, a specimen's own curve is faint, a mark stands out, and survivors point on.
LineStyle = Literal["result", "alternative", "limit", "faint", "points", "mark", "survivors"]


@dataclass(frozen=True, slots=True)
class Line:
    label: Note | None
    x: tuple[float, ...]
    y: tuple[float, ...]
    style: LineStyle = "result"


@dataclass(frozen=True, slots=True)
class Patch:
    """A rectangle cut into cells, each with a value above zero."""

    label: Note
    x: tuple[float, ...]  # the cells' edges
    y: tuple[float, ...]
    values: tuple[tuple[float, ...], ...]  # by x, then by y


@dataclass(frozen=True, slots=True)
class Field:
    """A quantity over plates laid flat, on a logarithmic scale that starts from its worst value."""

    label: Note
    patches: tuple[Patch, ...]
    worst: Literal["least", "most"] = "least"


@dataclass(frozen=True, slots=True)
class Plot:
    """What to draw, with no word of how."""

    title: Note
    x_label: Note
    y_label: Note
    lines: tuple[Line, ...]
    log_x: bool = False
    log_y: bool = False
    field: Field | None = None  # under the lines
    y_ticks: tuple[
        tuple[float, float], ...
    ] = ()  # on probability paper: each height, with the number that it stands for


@dataclass(frozen=True, slots=True)
class Table:
    """Rows of numbers for people to read, each under a label. The first heading is that of the labels."""

    title: Note
    headings: tuple[Note, ...]
    rows: tuple[tuple[Note, tuple[float | None, ...]], ...]


@dataclass(frozen=True, slots=True)
class Figure:
    """One more number for people to read, such as the margin in standard deviations."""

    label: Note
    value: float | None
    unit: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Alternative:
    """The same study by another method, for comparison only."""

    method: Note
    failure_probability: float | None = None
    reliability: Estimate = field(default_factory=Estimate)


@dataclass(frozen=True, slots=True, kw_only=True)
class Assessment(Shown):
    """A kind of study adds its own fields in a subclass."""

    kind: str
    method: Note
    failure_probability: float | None
    reliability: Estimate  # `lower` is None where the inputs carry no sample size
    confidence: float
    specimens: int | None = None
    sound: bool = True  # False where the method itself says that its figure cannot be relied on
    alternatives: dict[str, Alternative] = field(default_factory=dict)
    assumptions: tuple[Note, ...] = ()
    notes: tuple[Note, ...] = ()
    figures: tuple[Figure, ...] = field(default=(), metadata={"json": False})
    tables: tuple[Table, ...] = field(default=(), metadata={"json": False})
    plots: tuple[Plot, ...] = field(default=(), repr=False, metadata={"json": False})

    _brief = "kind reliability failure_probability confidence sound"

    @property
    def others(self) -> list[Alternative]:
        """The alternatives to show. A damage study's `integrated` is its own answer, and stays for programs to read."""
        return [other for name, other in self.alternatives.items() if name != "integrated"]

    def __post_init__(self) -> None:
        if any(isinstance(note, Caution) for note in self.notes):
            object.__setattr__(self, "sound", False)


NO_SAMPLE_SIZE = Note("The inputs carry no sample size, so there is no confidence bound.")


def reliability_from(failure: float, most_failure: float | None = None) -> Estimate:
    """From Q and its upper bound. A Q too small for a float to take from 1 still leaves the reliability under 1."""
    under_one = 1 - 2.0**-53
    lower = None if most_failure is None else min(1 - max(most_failure, failure), under_one)
    return Estimate(min(1 - failure, under_one), lower)
