"""One test with its values, and one characteristic's values in all the tests."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, fields

from tracker.campaigns.record import Record
from tracker.campaigns.values.results import (
    MOST_LISTED,
    Curve,
    CurveSummary,
    MeasurementResult,
    curve_of,
    is_curve,
    judged,
    judged_points,
    summary_of,
)
from tracker.campaigns.values.values import Pieces, Values
from tracker.domain.controls import Command
from tracker.domain.errors import NotFoundError
from tracker.domain.ledger import DefectResult, Ledger, TestResult
from tracker.domain.notes import Advice, Note
from tracker.domain.records import Measurement

Tests = str | int | Iterable[str | int] | None


@dataclass(frozen=True, slots=True)
class TestDetail(TestResult):
    measurements: tuple[MeasurementResult, ...]  # the derived ones last
    sighted: tuple[DefectResult, ...]
    revision: int
    curves: tuple[CurveSummary, ...] = ()
    no_value: tuple[Note, ...] = ()  # for each derived characteristic that its curve does not give


def test_detail(record: Record, reference: str, *, points: bool = True) -> TestDetail:
    """Without `points`, a long curve is only among its `curves`."""
    test = record.test(reference).id
    values = record.values_of([test])
    ledger = record.ledger if record.has_read_all else record.ledger_judging(values)
    return detail_from(record, ledger, ledger.tests[ledger.place[test]], values, points)


def detail_from(record: Record, ledger: Ledger, result: TestResult, values: Values, points: bool) -> TestDetail:
    rows = values.every_row
    by_name: dict[str, Pieces] = defaultdict(lambda: Pieces([], []))
    for m in (m for m in rows if not m.superseded):
        by_name[m.characteristic].rows.append(m)
    for curve in values.curves:
        by_name[curve.characteristic].packed.append(curve)
    curves = [summary_of(result.id, values.known[name], values.trace(p)) for name, p in by_name.items() if is_curve(p)]
    if points:
        measured = [*judged(values, rows), *judged_points(values, values.curves)]
    else:
        long = {curve.name for curve in curves if curve.points > MOST_LISTED}
        measured = judged(values, (m for m in rows if m.characteristic not in long or m.position is None))
    seen = (d for d in ledger.all_defects if d.test == result.id or any(s.test == result.id for s in d.sightings))
    return TestDetail(
        **{field.name: getattr(result, field.name) for field in fields(TestResult)},
        measurements=(*measured, *judged(values, values.derived())),
        sighted=tuple(seen),
        revision=record.revision,
        curves=tuple(curves),
        no_value=tuple(gap.note for gap in values.gaps()),
    )


def measurements(
    record: Record, characteristic: str, *, points: bool = True, tests: Collection[str] | None = None
) -> list[MeasurementResult]:
    """Those of these tests, or of all that count, in the order of the tests. Without `points`, of no long curve."""
    name, values = record.plan.characteristic(characteristic).name, record.values
    chosen = (test.id for test in record.ledger.counted) if tests is None else tests
    place = {test: record.ledger.place[test] for test in chosen}
    single = [m for m in values.single(name) if m.test in place]
    if points:
        packed = (curve for curve in values.curves if curve.characteristic == name and curve.test in place)
        found = [*judged(values, single), *judged_points(values, packed)]
    else:
        long = {
            test for test, p in values.pieces(name).items() if p.packed or (is_curve(p) and len(p.rows) > MOST_LISTED)
        }
        found = judged(values, (m for m in single if m.test not in long or m.position is None))
    return sorted(found, key=lambda value: place[value.test])


def single_values(record: Record, name: str) -> list[Measurement]:
    """Those that count, in the order of their tests, but for the points of packed curves."""
    counted = {test.id: test.number or 0 for test in record.ledger.counted}
    return sorted((m for m in record.values.single(name) if m.test in counted), key=lambda m: counted[m.test])


def curve(record: Record, test: str, characteristic: str) -> Curve:
    test, known = record.test(test).id, record.plan.characteristic(characteristic)
    values = record.values_of([test])
    pieces = values.pieces(known.name).get(test, Pieces([], []))
    if not pieces.packed and all(m.position is None for m in pieces.rows):
        cause = 'Test {test} has no curve of "{name}". {show} lists what it has.'
        raise NotFoundError(Advice(cause, test=test, name=known.name, show=Command("test show")))
    return curve_of(test, known, values.trace(pieces))


def chosen_curves(record: Record, characteristic: str, tests: Tests, labels: Mapping[str, str]) -> dict[str, Pieces]:
    """In the order in which they were run: those of the tests that are named, or else of all that count."""
    from tracker.campaigns.views import select_tests  # logging a test needs none of that

    name, ledger = record.plan.characteristic(characteristic).name, record.ledger
    found = {test: pieces for test, pieces in record.values.pieces(name).items() if is_curve(pieces)}
    named = [record.test(test).id for test in ([tests] if isinstance(tests, str | int) else tests or ())]
    if lacking := [test for test in named if test not in found]:
        raise NotFoundError(f'Test {lacking[0]} has no curve of "{name}".')
    among = [test for test in ledger.tests if test.id in named] if named else ledger.counted
    return {test.id: found[test.id] for test in select_tests(among, **labels) if test.id in found}


def curves(record: Record, characteristic: str, chosen: Mapping[str, Pieces]) -> list[CurveSummary]:
    known = record.plan.characteristic(characteristic)
    return [summary_of(test, known, record.values.trace(pieces)) for test, pieces in chosen.items()]
