"""A rocket motor's thrust curve in the RASP format (.eng): comments, one line on the motor, then times and thrusts."""

import re

from tracker.domain.errors import FileError, InputError
from tracker.formats.instruments.channels import Channel, Recording
from tracker.formats.instruments.settings import Setting

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_MOTOR = re.compile(rf"(\S+)\s+({_NUMBER})\s+({_NUMBER})\s+(\S+)\s+({_NUMBER})\s+({_NUMBER})\s+(\S.*)")
_POINT = re.compile(rf"({_NUMBER})\s+({_NUMBER})")
_FIELDS = ("motor", "diameter [mm]", "length [mm]", "delays", "propellant mass [kg]", "total mass [kg]", "maker")
_SAMPLE = 20_000  # characters


def is_rasp(text: str) -> bool:
    lines = [line for _, line in _lines(text[:_SAMPLE])[:2]]
    return len(lines) == 2 and bool(_MOTOR.fullmatch(lines[0][:300]) and _POINT.fullmatch(lines[1][:100]))


def read_rasp(text: str) -> Recording:
    """The format implies a first point of no thrust at time zero. It was not measured, so it is not added."""
    (_, motor), *lines = _lines(text)
    times: list[float] = []
    thrusts: list[float | None] = []
    for number, line in lines:
        if _MOTOR.fullmatch(line[:300]):
            raise InputError(f"line {number} begins a second motor. Give each motor a file and a test of its own.")
        if not (point := _POINT.fullmatch(line)):
            raise FileError([(f"line {number}", f'"{line[:60]}" is not a time and a thrust.')])
        times.append(float(point[1]))
        thrusts.append(float(point[2]))
    settings = [Setting(name, (value,)) for name, value in zip(_FIELDS, motor.split(maxsplit=6), strict=True)]
    notices = ["The thrust does not end at zero, so the file may be cut short."] if thrusts[-1] else []
    return Recording("a RASP motor file", [Channel("thrust", "N", thrusts, times, "s")], settings, notices)


def _lines(text: str) -> list[tuple[int, str]]:
    """With their numbers, and less comments and blanks."""
    lines = (line.partition(";")[0].strip() for line in text.splitlines())
    return [(number, line) for number, line in enumerate(lines, 1) if line]
