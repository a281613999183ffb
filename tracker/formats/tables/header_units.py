"""The unit in the header of a study's file, however it is written: `stress [ksi]`, `stress_ksi` or `time in ms`."""

import re

from tracker.domain.unit_names import COUNTS
from tracker.domain.units import convertible, is_known, is_unit
from tracker.formats.tables.headers import spellings
from tracker.formats.values.unit_words import symbol_of

_BRACKETS = re.compile(r"(.+?)\s*(?:\[(.+)\]|\((.+)\))")
_GAP = re.compile(r"[\s_/,:]+(?:in[\s_]+)?|(?<=\w)(?=[°%])")
_ALSO_A_WORD = re.compile(r"[^\W\dNVgG]|in|at|min|no|ms|rev|pcs|1|-")  # as in `gauge_A` or `load_min`
_UNCALIBRATED = re.compile(r"(?i)(?:micro|[uµμ])(?:strain|e|ε)|strain|counts|raw|adc|lsb|ticks|db\w?|tsi|tsf|hbar|ksc")
_WORD = re.compile(r"[^\s_,:;=#()\[\]\"']+")
_HUMP = re.compile(r"(?<=[a-z]{3})(?=[A-Z])")  # as in stressKsi
_SCALED = re.compile(r"(?i)[x×*] ?(?:1e[-+]?\d+|10+(?:\^[-+]?\d+)?|0?\.0*1)|10\^[-+]?\d+|1e[-+]?\d+")
_LONGEST = 200


def name_and_unit(header: str, like: str | None = None) -> tuple[str, str | None]:
    """A unit that is not known is given as it stands, so that nothing converts it. `like` is one of the right kind."""
    header = header[:_LONGEST].strip()
    if match := _BRACKETS.fullmatch(header):
        inside = (match[2] or match[3]).strip()
        return match[1], None if inside in ("-", "–") else symbol_of(inside)
    if like and (scale := _SCALED.search(header)) and (units := units_named(header, like)):
        return header, f"{scale[0]} {units[0]}"
    splits = [(header[: gap.start()], header[gap.end() :]) for gap in _GAP.finditer(header) if gap.start()]
    written = [(name, symbol_of(unit)) for name, rest in (*splits, (header, header)) for unit in spellings(rest)]
    for name, unit in written:
        if like and is_known(unit) and convertible(unit, like) and (name != header or len(header) > 2):
            return name, unit
    for name, unit in (pair for pair in written if pair[0] != header):
        if is_unit(unit) and not _ALSO_A_WORD.fullmatch(unit) and unit.casefold() not in COUNTS:
            return name, unit
    if like and (units := units_named(header, like)) and len(_WORD.findall(_HUMP.sub(" ", header))) > 1:
        return header, units[0]
    last = (splits or [(header, header)])[-1]
    return last if like and _UNCALIBRATED.fullmatch(last[1]) else (header, None)


def units_named(text: str, like: str) -> list[str]:
    """Those of that kind, anywhere in it, that could not as well be words."""
    words = _WORD.findall(_HUMP.sub(" ", text))
    units = (symbol_of(unit) for word in words for unit in (*spellings(word), word.lower()))
    return [u for u in units if (u == "ms" or not _ALSO_A_WORD.fullmatch(u)) and is_known(u) and convertible(u, like)]
