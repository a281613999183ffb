"""Each characteristic against its tolerance."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from tracker.assess.measured.capability import Capability, capability
from tracker.campaigns.record import Record
from tracker.campaigns.values.details import measurements, single_values
from tracker.campaigns.values.results import judged
from tracker.campaigns.values.values import Pieces
from tracker.domain.bounds import Bound, extreme
from tracker.domain.derived import definition
from tracker.domain.ledger import changes_of_build
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic
from tracker.domain.records import Measurement, PackedCurve
from tracker.domain.tolerance import Tolerance, Verdict, worst
from tracker.reporting.charts.canvas import Canvas
from tracker.reporting.charts.curves import Overlay, thinned
from tracker.reporting.charts.values import ByTest

MOST_ROWS = 40
MOST_CHARTS = 8
MOST_CURVES = 8  # in one chart, unless they are chosen


@dataclass(frozen=True, slots=True)
class Row:
    characteristic: Characteristic
    tolerance: Tolerance | None  # None where it differs from value to value
    values: int
    least: float | None  # None too where it is known only as a bound
    most: float | None
    failures: int
    last_test: str | None
    last_verdict: Verdict | None
    capability: Capability | None  # on the current configuration, against a tolerance that is one band
    least_bound: Bound | None = None
    most_bound: Bound | None = None
    definition: Note | None = None  # of one that is derived from a curve


@dataclass(frozen=True, slots=True)
class Chart:
    characteristic: Characteristic
    curve: bool
    source: str


@dataclass(frozen=True, slots=True)
class CharacteristicSummary:
    total: int
    rows: list[Row]  # those with a value out of tolerance first
    charts: list[Chart]
    ever_out: int
    still_out: list[str]  # in the last test that measured them
    unmeasured: list[str]


def characteristic_summary(record: Record, canvas: Canvas) -> CharacteristicSummary:
    """Values are read only where they are shown or have failed, since a campaign may hold millions."""
    planned = record.plan.characteristics
    numbers = {test.id: test.number or 0 for test in record.ledger.counted}
    out: Counter[str] = Counter()
    for (test, name), failures in record.values.out_of_tolerance.items():
        if test in numbers:
            out[name] += failures
    ranked = sorted(planned, key=lambda c: (c.name not in out, c.factor))
    hidden = [c.name for c in ranked[MOST_ROWS:] if c.name not in out]
    sound = {e.characteristic for e in record.values.extents(hidden) if e.test in numbers} if hidden else set()
    current = {test.id for test in record.ledger.on_current_configuration()}
    rows = [_row(record, c, out[c.name], current) for c in ranked if c.name not in sound]
    rows.sort(key=lambda row: row.last_verdict != "fail")
    return CharacteristicSummary(
        total=len(planned),
        rows=rows[:MOST_ROWS],
        charts=[chart for c in _worth_a_chart(rows[:MOST_ROWS]) if (chart := _chart(record, c, canvas))],
        ever_out=len(out),
        still_out=[row.characteristic.name for row in rows if row.last_verdict == "fail"],
        unmeasured=[row.characteristic.name for row in rows if not row.values],
    )


def _row(record: Record, characteristic: Characteristic, failures: int, current: set[str]) -> Row:
    values, ledger = single_values(record, characteristic.name), record.ledger
    curves = [
        c
        for c in record.values.curves
        if c.characteristic == characteristic.name and ledger.tests[ledger.place[c.test]].number
    ]
    numbers = [value.value for value in values if math.isfinite(value.value)]
    numbers += [end for curve in curves for end in (curve.least, curve.most) if end is not None]
    bounds = [bound for value in values if value.text and (bound := value.bound(characteristic))]
    least, most = extreme(numbers, bounds, least=True), extreme(numbers, bounds, least=False)
    last = max(
        [*(value.test for value in values[-1:]), *(curve.test for curve in curves)],
        key=ledger.place.__getitem__,
        default=None,
    )
    verdicts = [value.verdict(characteristic) for value in values if value.test == last]
    verdicts += [_verdict(record, curve) for curve in curves if curve.test == last]
    tolerance = _common_tolerance(characteristic, values)
    return Row(
        characteristic=characteristic,
        tolerance=tolerance if not curves or tolerance == _common_tolerance(characteristic, []) else None,
        values=len(values) + sum(curve.points for curve in curves),
        least=None if isinstance(least, Bound) else least,
        most=None if isinstance(most, Bound) else most,
        failures=failures,
        last_test=last,
        last_verdict=worst(verdicts),
        capability=None
        if curves
        else _capability(characteristic, [value for value in values if value.test in current]),
        least_bound=least if isinstance(least, Bound) else None,
        most_bound=most if isinstance(most, Bound) else None,
        definition=definition(characteristic, record.values.known[characteristic.derived_from])
        if characteristic.derived_from
        else None,
    )


def _verdict(record: Record, curve: PackedCurve) -> Verdict | None:
    known = record.values.known[curve.characteristic]
    if record.values.out_of_tolerance[curve.test, known.name]:
        return "fail"
    covered = not known.profile or (
        known.profile[0][0] <= curve.last_position and curve.first_position <= known.profile[-1][0]
    )
    return "pass" if known.has_limits and covered else None


def _capability(characteristic: Characteristic, values: list[Measurement]) -> Capability | None:
    limits = _common_tolerance(characteristic, values)
    numbers = [value.value for value in values if math.isfinite(value.value) and value.position is None]
    if characteristic.factor or limits is None or limits.outside or len(numbers) < len(values):
        return None
    found = capability(numbers, limits.lower, limits.upper, [value.test for value in values])
    return found if found.ppk is not None else None


def _common_tolerance(characteristic: Characteristic, values: list[Measurement]) -> Tolerance | None:
    if not values:
        return None if characteristic.profile else characteristic.tolerance()
    one_of_each = {(v.position, v.lower, v.upper, v.exclusive, v.outside): v for v in values}.values()
    applied = {value.limits(characteristic) for value in one_of_each}
    return applied.pop() if len(applied) == 1 else None


def _worth_a_chart(rows: list[Row]) -> list[Characteristic]:
    """Those with limits, or where there are none, those that are observed."""
    drawable = [row for row in rows if (row.least is not None or row.least_bound) and row.values > 1]
    limited = [row.characteristic for row in drawable if row.tolerance != Tolerance()]
    return (limited or [row.characteristic for row in drawable if not row.characteristic.factor])[:MOST_CHARTS]


def _chart(record: Record, characteristic: Characteristic, canvas: Canvas) -> Chart | None:
    if (picture := picture_of(record, characteristic)) is None:
        return None
    return Chart(characteristic, isinstance(picture, Overlay), canvas.embedded((3.6, 2.2), picture.draw))


def picture_of(
    record: Record, known: Characteristic, chosen: Mapping[str, Pieces] | None = None
) -> ByTest | Overlay | None:
    """As curves where the values have positions, or else by test. None where there is nothing to draw."""
    if chosen:
        return overlay_of(record, known, chosen)
    numbers = {test.id: test.number or 0 for test in record.ledger.counted}
    found = record.values.pieces(known.name)
    drawn = {test: found[test] for test in numbers if test in found}
    placed = {test: p for test, p in drawn.items() if p.packed or any(m.position is not None for m in p.rows)}
    if (
        any(p.packed for p in placed.values())
        or len({m.position for p in placed.values() for m in p.rows} - {None}) > 1
    ):
        shown = dict(list(placed.items())[-MOST_CURVES:])
        hidden = placed.keys() - shown.keys()
        earlier = [m for m in record.values.excursions if m.characteristic == known.name and m.test in hidden]
        return replace(overlay_of(record, known, shown), named=False, also_out=judged(record.values, earlier))
    values = [value for value in measurements(record, known.name) if value.value is not None or value.bound]
    return ByTest(values, numbers, changes_of_build(record.ledger.counted)) if values else None


def overlay_of(record: Record, known: Characteristic, chosen: Mapping[str, Pieces]) -> Overlay:
    """Each curve is thinned as it is read, since there may be many."""
    texts = [m for pieces in chosen.values() for m in pieces.rows if m.text and m.position is not None]
    traces = {test: thinned(record.values.trace(pieces)) for test, pieces in chosen.items()}
    return Overlay(known, traces, judged(record.values, texts))
