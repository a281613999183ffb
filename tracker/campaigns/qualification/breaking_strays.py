"""The strays that would be out of tolerance under their characteristic's name."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from tracker.campaigns.qualification.strays import Stray, all_strays, strays
from tracker.campaigns.record import Record
from tracker.domain.bounds import Bound
from tracker.domain.near_misses import may_stand_for
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic
from tracker.domain.text import words_of
from tracker.domain.units import convertible

ON_THE_CURVES_SCALE = ("max", "min", "mean", "rms", "at")
_WORDS_FOR = {
    "max": re.compile(r"max(?:imum)?|peak|highest|greatest|макс\w*|пик\w*"),
    "min": re.compile(r"min(?:imum)?|lowest|least|мин(?:им\w+)?"),
    "mean": re.compile(r"mean|average|avg|средн\w+"),
    "rms": re.compile(r"rms|скз"),
}


def breaking_strays(record: Record, known: Characteristic) -> list[Stray]:
    if not known.has_limits:
        return []
    found = [stray for stray in strays(record, known) if _breaks(known, stray.value)]
    return [*found, *_of_its_curve(record, known)] if known.derived_from else found


def lies_beyond(derived: Characteristic, least: float, most: float) -> bool:
    """For a greatest or a least value, one reading is enough. For the others, every reading must."""
    over, under = most if derived.take == "max" else least, least if derived.take == "min" else most
    return (derived.upper is not None and over > derived.upper) or (derived.lower is not None and under < derived.lower)


def _breaks(known: Characteristic, value: float | Bound | None) -> bool:
    if isinstance(value, Bound):
        return known.tolerance().verdict(value) == "fail" or (bool(known.profile) and _breaks(known, value.number))
    return not known.allows(value, value)


def _of_its_curve(record: Record, derived: Characteristic) -> Iterator[Stray]:
    """`max thrust` is the greatest `thrust` in any test, and `thrust ch1` is that curve in a test that has no other."""
    source = record.plan.characteristic(derived.derived_from or "")
    readings, as_curves = defaultdict(list), set(strays(record, source))
    for stray in all_strays(record, source):
        takes = {take for take, words in _WORDS_FOR.items() if any(map(words.fullmatch, words_of(stray.name)))}
        if derived.take in takes or may_stand_for(stray.name, derived.name) or (stray in as_curves and not takes):
            readings[stray.test, stray.name].append(stray.value)
    taken = {name: _taken_from(record, derived, source, name) for name in {name for _, name in readings}}
    for (test, name), values in readings.items():
        if _breaks(derived, taken[name][test]) if test in taken[name] else _go_beyond(derived, source, values):
            yield Stray(test, name, None)


def _go_beyond(derived: Characteristic, source: Characteristic, values: list[float | Bound | None]) -> bool:
    if derived.take not in ON_THE_CURVES_SCALE or not (convert := convertible(source.unit, derived.unit)):
        return False
    numbers = [convert(value) for value in values if isinstance(value, float | int)]
    others = (value and value.converted(convert) for value in values if not isinstance(value, float | int))
    return any(_breaks(derived, other) for other in others) or bool(
        numbers and lies_beyond(derived, min(numbers), max(numbers))
    )


def _taken_from(record: Record, derived: Characteristic, source: Characteristic, name: str) -> dict[str, float | Bound]:
    """By test, what the curve of that name gives, where it is in the units of the right one."""
    from tracker.campaigns.values.deriving import derive

    other = record.values.known.get(name)
    if not other or other.unit not in (None, source.unit) or other.position_unit not in (None, source.position_unit):
        return {}
    curves = record.values.pieces(name).items()
    found = ((test, derive([derived], source, one, partial(record.values.trace, one))[0]) for test, one in curves)
    return {test: value for test, value in found if not isinstance(value, Note)}
