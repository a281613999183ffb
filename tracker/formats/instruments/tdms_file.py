"""Opens a TDMS file with npTDMS, and refuses one that cannot be read in full."""

import io
import logging
import struct
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from tracker.domain.errors import InputError

_LEAD_IN = 28  # bytes
_BIG_ENDIAN = 1 << 6


@dataclass(frozen=True, slots=True)
class Stored:
    """A channel as the file has it."""

    group: str
    name: str
    properties: dict[str, Any]
    data: Any  # a numpy array, scaled


def open_tdms(data: bytes) -> tuple[list[tuple[str, Any]], list[Stored]]:
    """The properties of the file and of its groups, and its channels."""
    try:
        from nptdms import TdmsFile
    except ImportError:
        raise InputError(
            'a TDMS file needs the extra "tdms". In the tracker\'s folder, run: pip install ".[tdms]"'
        ) from None
    _check_whole(data)
    with _warnings() as warnings:
        try:
            file = TdmsFile.read(io.BytesIO(data))
            groups = file.groups()
            channels = [Stored(g.name, c.name, dict(c.properties), c[:]) for g in groups for c in g.channels()]
        except Exception as error:  # npTDMS has no errors of its own, and raises whatever the damage leads to
            raise _unreadable(str(error) or type(error).__name__) from None
    if warnings:
        raise _unreadable(warnings[0])
    return [pair for owner in (file, *groups) for pair in owner.properties.items()], channels


def _check_whole(data: bytes) -> None:
    """npTDMS reads what there is of a file that was cut short, and the part that is lost may hold the failure."""
    if data.startswith(b"TDSh"):
        raise InputError("it is the index of a TDMS file, and holds no values. Import the .tdms file beside it.")
    place = 0
    while place + _LEAD_IN <= len(data) and data.startswith(b"TDSm", place):
        order = ">" if data[place + 4] & _BIG_ENDIAN else "<"
        place += _LEAD_IN + struct.unpack_from(f"{order}Q", data, place + 12)[0]
    if place != len(data):
        raise _unreadable("it is cut short or damaged")


def _unreadable(cause: str) -> InputError:
    return InputError(f"this TDMS file cannot be read in full: {cause[:200]}. Copy or export it again.")


@contextmanager
def _warnings() -> Iterator[list[str]]:
    """npTDMS only logs that it dropped data, or that it gives raw values for a scale that it does not know."""
    from nptdms.log import log_manager

    caught: list[str] = []
    reader = threading.get_ident()

    def catch(record: logging.LogRecord) -> bool:
        if record.levelno < logging.WARNING or record.thread != reader:
            return True
        if not record.name.endswith(".types"):  # a text that is not UTF-8 costs a letter, and no value
            caught.append(record.getMessage())
        return False

    loggers = list(log_manager.loggers.values())
    for logger in loggers:
        logger.addFilter(catch)
    try:
        yield caught
    finally:
        for logger in loggers:
            logger.removeFilter(catch)
