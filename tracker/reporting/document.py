"""A report as a tree that belongs to no format. Each writer walks it."""

from dataclasses import dataclass
from typing import Literal

Style = Literal["bold", "italic", "sub", "sup", "code", "good", "bad"]


@dataclass(frozen=True, slots=True)
class Run:
    text: str  # "\n" breaks the line
    styles: tuple[Style, ...] = ()


Text = tuple[Run, ...]


@dataclass(frozen=True, slots=True)
class Heading:
    level: int
    text: Text
    number: str = ""

    @property
    def anchor(self) -> str:
        return "section_" + self.number.replace(".", "_")


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: Text
    role: str = ""  # "kind", "byline" or "remark"


@dataclass(frozen=True, slots=True)
class Listing:
    ordered: bool
    items: tuple[Text, ...]
    headline: bool = False  # each item starts with a figure to set large


@dataclass(frozen=True, slots=True)
class Cell:
    text: Text
    numeric: bool
    total: bool = False  # in a row that sums up the others


@dataclass(frozen=True, slots=True)
class Table:
    """Every row has as many cells as the header, where there is one."""

    caption: Text
    header: tuple[Cell, ...]
    rows: tuple[tuple[Cell, ...], ...]
    role: str = ""  # "facts", "signatures" or "wide"


@dataclass(frozen=True, slots=True)
class Figure:
    source: str  # a data URI
    description: str
    caption: Text
    width: float | None = None  # points, where the template gives one


@dataclass(frozen=True, slots=True)
class Panels:
    """Figures set two abreast."""

    figures: tuple[Figure, ...]


@dataclass(frozen=True, slots=True)
class Callout:
    blocks: tuple["Block", ...]
    verdict: str = ""  # "good" or "bad" makes it a banner


@dataclass(frozen=True, slots=True)
class Cover:
    blocks: tuple["Block", ...]


@dataclass(frozen=True, slots=True)
class Contents:
    title: Text
    entries: tuple[Heading, ...] = ()


@dataclass(frozen=True, slots=True)
class Letterhead:
    """Two stacks of blocks, side by side."""

    left: tuple["Block", ...]
    right: tuple["Block", ...]


@dataclass(frozen=True, slots=True)
class Turn:
    """What follows starts on a new page, which lies on its side or stands upright again."""

    landscape: bool


@dataclass(frozen=True, slots=True)
class Annexes:
    """The sections after it are lettered."""

    title: Text
    letters: str


Block = (
    Heading | Paragraph | Listing | Table | Figure | Panels | Callout | Cover | Contents | Letterhead | Turn | Annexes
)


@dataclass(frozen=True, slots=True)
class Frame:
    """What a paged format needs beside the blocks. No template can take it off the page."""

    title: str
    stamp: str  # the campaign and revision
    paging: tuple[str, ...]  # words, with "page" and "pages" at the odd places
    language: str
    recorded: int  # the revision's time, in Unix seconds


def plain(text: Text) -> str:
    return "".join(run.text for run in text)
