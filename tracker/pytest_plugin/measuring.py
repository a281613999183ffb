"""The fixture `measure`: it reads a value as `log` would, and judges it on the spot."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import pytest

from tracker.campaigns.logbook.misspelt_names import refuse_slips
from tracker.domain.errors import InputError, NotFoundError
from tracker.domain.plan import Characteristic, Plan
from tracker.domain.records import Measurement
from tracker.domain.temperatures import temperature_fault
from tracker.domain.unit_prefixes import meant_unit
from tracker.domain.units import Conversion, conversion
from tracker.formats.frames import is_of_pandas
from tracker.formats.frames.series import points
from tracker.formats.values.arguments import optional_text, read_measurements
from tracker.formats.values.numbers import finite

T = TypeVar("T")
PLAN = pytest.StashKey[Plan]()
ON_FAULT = pytest.StashKey[Callable[[pytest.Item, str, list[Measurement]], None]]()
METER = pytest.StashKey["Meter"]()


def plan_from(characteristics: Iterable[Mapping[str, Any]]) -> Plan:
    """From their JSON, with what judges a value."""
    kept = ("name", "unit", "lower", "upper", "exclusive", "profile", "position_unit", "derived_from")
    return Plan("", characteristics=tuple(Characteristic(**{key: c[key] for key in kept}) for c in characteristics))


@dataclass
class Meter:
    """What one case has measured since its last phase ended."""

    plan: Plan
    on_fault: Callable[[str, list[Measurement]], None] | None = None
    values: list[Measurement] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, item: pytest.Item) -> "Meter":
        stash = item.config.stash
        on_fault = partial(stash[ON_FAULT], item) if ON_FAULT in stash else None
        return item.stash.setdefault(METER, cls(stash.get(PLAN, Plan("")), on_fault))

    def measure(
        self,
        name: str,
        value: T,
        unit: str | None = None,
        *,
        lower: float | str | None = None,
        upper: float | str | None = None,
    ) -> T:
        """Returns the value. Bare limits are in its unit, which is by default the plan's."""
        __tracebackhide__ = True
        given = {name: points(name, value, self.plan, unit) if is_of_pandas(value, "Series") else value}
        read = read_measurements("", given, [c.name for c in self.plan.characteristics])
        if not read:
            raise InputError(f'"{name}" was given no value.')
        known = self._known(read[0].characteristic, unit or read[0].unit)
        named = (_in_unit(m._replace(characteristic=known.name), optional_text(unit)) for m in read)
        values = [_limited(m, known, lower, upper) for m in named]
        faults = [fault for m in values if (fault := _fault(m, known))]
        self.values += values
        if faults:
            self.faults.append(faults[0] + (f" So are {len(faults) - 1:,} more of its values." if faults[1:] else ""))
            if self.on_fault:
                self.on_fault(self.faults[-1], values)
            raise AssertionError(self.faults[-1])
        return value

    def _known(self, name: str, unit: str | None) -> Characteristic:
        try:
            known = self.plan.characteristic(name)
        except NotFoundError:
            refuse_slips([name], self.plan)
            return Characteristic(name, optional_text(unit))
        if known.derived_from:
            raise InputError(f'"{known.name}" is worked out from the curve of "{known.derived_from}". Measure that.')
        return known


def _in_unit(m: Measurement, unit: str | None) -> Measurement:
    return _converted(m, conversion(m.unit, unit))._replace(unit=unit) if unit else m


def _converted(m: Measurement, convert: Conversion) -> Measurement:
    numbers: dict[str, Any] = {n: convert(x) for n in ("value", "lower", "upper") if (x := getattr(m, n)) is not None}
    return m._replace(**numbers, text=str(bound.converted(convert)) if (bound := m.stated_bound) else None)


def _limited(m: Measurement, known: Characteristic, lower: object, upper: object) -> Measurement:
    limits: dict[str, Any] = {}
    for side, limit in (("lower", lower), ("upper", upper)):
        for stated in read_measurements("", {side: limit}) if limit is not None else ():
            limits[side] = conversion(stated.unit, m.unit or known.unit)(finite(stated.value, "A limit"))
    if len(limits) == 2 and limits["lower"] > limits["upper"]:
        raise InputError(f'The lower limit of "{known.name}" lies above the upper.')
    return m._replace(**limits)


def _fault(m: Measurement, known: Characteristic) -> str | None:
    """Raises what would have the whole file refused."""
    if cause := temperature_fault(m, known):
        raise InputError(f"{known.name}: {cause}")
    if known.profile and m.position is None:
        raise InputError(f'The tolerance of "{known.name}" depends on position. Give {{position: value}}.')
    try:
        stored = _converted(m, conversion(meant_unit(m.unit, known.unit), known.unit))._replace(unit=known.unit)
    except InputError as error:
        raise error.within(known.name) from None
    if stored.verdict(known) != "fail":
        return None
    unit, where = f" {known.unit}" if known.unit else "", "" if m.position is None else f" at {m.position:.12g}"
    limits = stored.limits(known).worded("{:.12g}".format).replace("\xa0", " ")
    return f"{known.name} = {stored.text or format(stored.value, '.12g')}{unit}{where} is not {limits}{unit}."
