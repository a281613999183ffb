"""A file to be read, and what the user says about it."""

import hashlib
import json
import os
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import tzinfo
from functools import cached_property
from pathlib import Path, PurePath
from typing import IO, TYPE_CHECKING, Any, TypeAlias
from zoneinfo import ZoneInfo

from tracker.domain.controls import Option
from tracker.domain.errors import InputError, WrongTypeError
from tracker.domain.notes import Advice
from tracker.domain.plan import Plan
from tracker.formats import size_limits
from tracker.formats.encoding import decode
from tracker.formats.frames import is_of_pandas
from tracker.formats.values.arguments import time_zone

if TYPE_CHECKING:
    import pandas as pd

    from tracker.formats.frames.cells import FrameBook

FileLike = str | os.PathLike[str]
Readable: TypeAlias = "FileLike | IO[bytes] | IO[str] | pd.DataFrame | Source"
STANDARD_INPUT, _FRAME, _STREAM = "standard input", "the DataFrame", "the open file"
_NAMELESS = {STANDARD_INPUT: "stdin", _FRAME: "frame", _STREAM: "file"}
_NAME_IT = Advice("use {option}", option=Option("encoding"))


@dataclass(frozen=True)
class Source:
    label: str  # as the user named it
    data: bytes
    folder: Path | None = None  # where the files that it names are; None for an upload
    notices: list[str] = field(default_factory=list)  # on how it was read
    beside: "Callable[[str], Source] | None" = None  # in place of a folder
    book: "FrameBook | None" = None  # the cells of a DataFrame, for which `data` only stands

    @classmethod
    def read(cls, file: Readable) -> "Source":
        """`-` is standard input. An upload is a `Source` already."""
        if isinstance(file, Source):
            return file
        if is_of_pandas(file, "DataFrame"):
            return cls._of_frame(file)
        if not isinstance(file, str | os.PathLike):
            return cls._of_stream(file)
        path = Path(file).expanduser()
        try:
            if file == "-":
                return cls(STANDARD_INPUT, _within_limit(sys.stdin.buffer, STANDARD_INPUT))
            with path.open("rb") as stream:
                return cls(os.fspath(file), _within_limit(stream, str(path), path.stat().st_size), path.parent)
        except OSError as error:
            cause = "it is a folder with no results in it" if path.is_dir() else error.strerror
            raise InputError(f"{path} cannot be read: {cause}.") from None

    @classmethod
    def _of_frame(cls, frame: Any) -> "Source":
        from tracker.formats.frames.cells import FrameBook

        book = FrameBook(frame)
        return cls(_FRAME, json.dumps(book.rows).encode(), book=book)

    @classmethod
    def _of_stream(cls, stream: Any) -> "Source":
        """From where it stands, or from its start if it has just been written."""
        if not callable(getattr(stream, "read", None)):
            hint = " Give bytes as io.BytesIO(data)." if isinstance(stream, bytes | bytearray) else ""
            hint = " Give a Series as series.to_frame()." if is_of_pandas(stream, "Series") else hint
            kind = type(stream).__name__
            raise WrongTypeError(f"A file must be a path, an open file or a DataFrame, not of the type {kind}.{hint}")
        name = getattr(stream, "name", None)
        named = isinstance(name, str | os.PathLike) and PurePath(name).name and not str(name).startswith("<")
        label = str(name) if named else _STREAM
        try:
            data = _within_limit(stream, label)
            if not data and stream.seekable():
                stream.seek(0)
                data = _within_limit(stream, label)
        except UnicodeError:
            raise InputError(
                f'{label} is not text in the encoding that it was opened with. Open it with "rb".'
            ) from None
        except InputError:
            raise
        except (OSError, ValueError) as error:
            raise InputError(f"{label} cannot be read: {error}") from None
        return cls(label, data, Path(label).parent if named else None)

    def neighbour(self, name: str) -> "Source":
        """A file that this one names."""
        if self.beside:
            return self.beside(name)
        if self.folder is None:
            raise InputError(f"{self.label} names the file {name}, which cannot be read from here.")
        return Source.read(self.folder / name.replace("\\", "/"))

    def text(self, encoding: str | None = None, *, way_out: str = _NAME_IT) -> str:
        """`way_out` is what to do about a wrong guess at its encoding."""
        text, guess = decode(self.data, encoding)
        if guess:
            notice = "{name}: {guess} If that is wrong, {way_out}."
            self.notices.append(Advice(notice, name=self.name, guess=guess, way_out=way_out))
        return text

    @property
    def name(self) -> str:
        if self.label in _NAMELESS:  # rows with no ids are known by it, so two inputs must differ
            return f"{_NAMELESS[self.label]}-{self.hash[:8]}"
        return PurePath(self.label).name.encode(errors="replace").decode()

    @property
    def stem(self) -> str:
        return PurePath(self.name).stem

    @cached_property
    def hash(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


@dataclass(frozen=True, slots=True)
class ReadOptions:
    map: Mapping[str, str] | None = None  # a field, and its column's header
    duration: float | None = None
    date_order: str | None = None
    timezone: str | None = None
    test: str | None = None  # the one test that the whole file belongs to
    sheet: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    per: str | None = None  # what one test of a JUnit file is: "file" or "case"
    table: str | None = None  # the part of the plan that it holds, in place of results

    def zone(self, plan: Plan) -> tzinfo:
        """Of times that name none."""
        return ZoneInfo(time_zone(self.timezone) or "") if self.timezone else plan.settings.zone


def _within_limit(stream: IO[Any], label: str, size: int = 0) -> bytes:
    blocks = []
    read = 0
    while max(size, read) <= size_limits.FILE_BYTES and (block := stream.read(2**24)):
        blocks.append(block)
        read += len(block)
    if max(size, read) > size_limits.FILE_BYTES:
        raise InputError(f"{label} is larger than the limit of {size_limits.FILE_BYTES // 2**20} MB. Split it.")
    if blocks and isinstance(blocks[0], str):
        return "".join(blocks).encode(errors="replace")
    return b"".join(blocks)
