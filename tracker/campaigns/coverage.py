"""Coverage of a campaign: takes each level from the counted tests and hands it to the coefficients."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tracker.campaigns.reached import Readings
from tracker.campaigns.record import Record
from tracker.coverage import Exposure, Level, Likeness, Share, level, likeness, share
from tracker.domain.errors import InputError
from tracker.domain.ledger import TestResult
from tracker.domain.notes import Note
from tracker.domain.plan import Analog, Characteristic
from tracker.domain.shown import Shown
from tracker.domain.text import fold, listed
from tracker.domain.units import SAME, conversion, to_kelvin

Extents = dict[str, Readings]  # by characteristic


@dataclass(frozen=True, slots=True)
class Coverage(Shown):
    characteristics: tuple[Level, ...]  # the observed ones that have a norm, and any factor with a required level
    factors: tuple[Level, ...]
    programme: Share
    stages: tuple[Share, ...]
    kinds: tuple[Share, ...]
    categories: tuple[Share, ...]
    analogs: tuple[Likeness, ...]
    notes: tuple[Note, ...]


def coverage(record: Record, tests: Sequence[TestResult] | None = None) -> Coverage:
    """Over `tests`, which are by default all the counted ones."""
    plan, tests = record.plan, record.ledger.counted if tests is None else tests
    normed = [c for c in plan.characteristics if c.norm is not None]
    scored = [c for c in normed if not c.factor or c.required is not None]

    def shares(label: str) -> tuple[Share, ...]:
        groups = grouped(tests, label).items()
        return tuple(share(_levels(scored, extents_of(record, group)), name) for name, group in groups)

    whole = extents_of(record, tests)
    levels, factors = _levels(scored, whole), _levels([c for c in normed if c.factor], whole)
    programme = share(levels, record.name)
    return Coverage(
        characteristics=levels,
        factors=factors,
        programme=programme,
        stages=shares("stage"),
        kinds=shares("kind"),
        categories=shares("category"),
        analogs=tuple(_likeness(analog, plan.characteristics, whole) for analog in plan.analogs),
        notes=(*programme.notes, *_notes(plan.characteristics, {*levels, *factors}, whole)),
    )


def extents_of(record: Record, tests: Iterable[TestResult]) -> Extents:
    found: Extents = defaultdict(Readings)
    for test in tests:
        for extent in record.extents.get(test.id, ()):
            found[extent.characteristic].extents.append(extent)
        for name, bound in record.bounds.get(test.id, ()):
            found[name].bounds.append(bound)
    return found


def grouped(tests: Iterable[TestResult], label: str) -> dict[str, list[TestResult]]:
    """The tests under each value of a label, in the order and spelling in which the values first appear."""
    spelling: dict[str, str] = {}
    groups = defaultdict(list)
    for test in tests:
        if text := getattr(test, label):
            groups[spelling.setdefault(fold(text), text)].append(test)
    return dict(groups)


def scored_level(characteristic: Characteristic, reached: float | None) -> Level:
    """K_xap of a level given in the characteristic's own unit. A temperature is taken in kelvin."""
    kelvin = to_kelvin(characteristic.unit)
    convert = (kelvin or SAME).difference if characteristic.basis == "range" else kelvin or SAME
    reached, required = (None if x is None else convert(x) for x in (reached, characteristic.required))
    norm, unit = convert(characteristic.norm or 0), "K" if kelvin else characteristic.unit
    return level(characteristic.name, reached, norm, required, characteristic.basis, unit)


def _levels(characteristics: Iterable[Characteristic], extents: Extents) -> tuple[Level, ...]:
    return tuple(scored_level(c, extents[c.name].level(c)) for c in characteristics)


def _likeness(analog: Analog, characteristics: Iterable[Characteristic], extents: Extents) -> Likeness:
    factors = [c for c in characteristics if c.factor and (c.name in analog.ranges or extents[c.name].span())]
    exposures = [
        Exposure(c.name, extents[c.name].span(), analog.ranges.get(c.name), c.norm, c.unit, _scale(c, factors[0]))
        for c in factors
    ]
    return likeness(analog.name, exposures, analog.source)


def _scale(factor: Characteristic, reference: Characteristic) -> float | None:
    if (factor.unit is None) != (reference.unit is None):
        return None
    try:
        return conversion(factor.unit, reference.unit).difference(1.0)
    except InputError:
        return None


def _notes(characteristics: Sequence[Characteristic], levels: set[Level], extents: Extents) -> list[Note]:
    notes = []
    if bounded := [c.name for c in characteristics if extents[c.name].bounds]:
        notes.append(
            Note("Some readings are bounds, so only the level that they prove counts: {names}.", names=listed(bounded))
        )
    if unnormed := [c.name for c in characteristics if c.norm is None]:
        notes.append(Note("Coverage leaves out {names}, for which the plan gives no norm.", names=listed(unnormed)))
    if negative := sorted(item.name for item in levels if min(item.k or 0, item.k_required or 0) < 0):
        notes.append(
            Note(
                "The level of {names} is under a tenth of its norm, so its score, K_xap, is negative.",
                names=listed(negative),
            )
        )
    if warm := [c.name for c in characteristics if c.norm is not None and c.basis != "range" and to_kelvin(c.unit)]:
        notes.append(
            Note("The level of {names} is taken in kelvin, as are its norm and required level.", names=listed(warm))
        )
    if spans := widths_required(characteristics):
        notes.append(spans)
    return notes


def widths_required(characteristics: Sequence[Characteristic]) -> Note | None:
    """One number for a temperature is easily meant as a temperature to reach."""
    widths = [
        c.name
        for c in characteristics
        if c.basis == "range" and c.required and not c.required_range and to_kelvin(c.unit)
    ]
    return (
        Note(
            "The required level is the width of a range, wherever it lies: {names}. "
            "To require its ends, write [least, most].",
            names=listed(widths),
        )
        if widths
        else None
    )
