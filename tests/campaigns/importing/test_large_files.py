"""Files long enough to cross every chunk in which they are read and stored, held against their own rows."""

import gc
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tracker import FileError
from tracker.domain.entries import Measurements
from tracker.domain.records import Measurement
from tracker.formats.tables import delimited
from tracker.formats.values.numbers import bare_numbers, read_number

PLAN = '[campaign]\nname = "rig"\n[[characteristic]]\nname = "gap"\nunit = "mm"\nlower = 1\nupper = 9\n'
HEADER = "test,characteristic,value,unit,lower,upper,outcome\n"


@pytest.fixture
def rig(db, write):
    db.apply(write(PLAN, "plan.toml"))
    return db.campaign("rig")


def stored(db):
    with db._session.store.reading("rig") as snapshot:
        return snapshot.all(Measurement)


@given(
    st.lists(
        st.from_regex(r"-?[0-9]{0,4}[.,]?[0-9]{0,4}(e-?[0-9]{1,3})?|[-+0-9.,eE _]{1,6}", fullmatch=True), max_size=2
    ),
    st.sampled_from([None, ".", ","]),
)
def test_numbers_read_at_a_stroke_are_those_read_one_by_one(cells, decimal):
    numbers = bare_numbers(cells, decimal)
    assert numbers is None or numbers == [read_number(cell, decimal) for cell in cells]


def test_only_numbers_that_mean_one_thing_are_read_at_a_stroke():
    assert bare_numbers(["1,25", "-3e2"], None) == [1.25, -300]
    assert bare_numbers(["1.250"], ".") == [1.25]
    for cell, decimal in [("1.250", None), ("1.250", ","), ("1,250", "."), ("1e999", "."), ("1_0", "."), ("nan", ".")]:
        assert bare_numbers([cell], decimal) is None


def test_columns_that_only_some_measurements_have_stay_in_line():
    rows = [Measurement("A", "x", 1.0), Measurement("A", "x", 2.0, position=0.0), Measurement("B", "y", 3.0, "mm")]
    together = Measurements()
    for row in rows:
        together.extend(Measurements.of([row]))
    assert list(together) == rows
    assert list(together.at([2, 0])) == [rows[2], rows[0]]


def test_a_long_file_is_stored_value_for_value_and_only_once(rig, db, write):
    cells = {row: f"{2 + row / 4096}" for row in range(11_000)} | {2_500: "", 4_100: "n/a", 10_500: "0.5 cm"}
    lines = [f"T{row % 600},gap,{cell}\n" for row, cell in cells.items()]
    lines.insert(7_000, "\ntest,characteristic,value\n")
    file = write("test,characteristic,value\n" + "".join(lines))
    rig.import_file(file)
    values = {row: 2 + row / 4096 for row in cells if row not in (2_500, 4_100)} | {10_500: 5.0}
    expected = [(f"T{row % 600}", values[row]) for row in sorted(values, key=lambda row: row % 600)]
    assert [(m.test, m.value) for m in stored(db)] == expected
    assert rig.import_file(file).unchanged == 600
    assert not db.verify().problems
    assert gc.isenabled()


def test_every_kind_of_failure_is_found_among_many_good_values(rig, db, write):
    failing = ["0.5,mm,,,", "9.5,mm,,,", "1,cm,,,", "5,mm,6,,", "5,mm,,4,", "5,mm,,,fail", "inf,mm,,,"]
    good = "".join(f"G{row // 100},gap,5,mm,,,\n" for row in range(1_500))
    bad = "".join(f"F{number},gap,{rest}\n" for number, rest in enumerate(failing))
    rig.import_file(write(f"{HEADER}{good}{bad}N,gap,nan,mm,,,\n"))
    failed = {test.id for test in rig.tests() if test.outcome == "fail"} - {"N"}
    assert failed == {f"F{number}" for number in range(len(failing))}
    assert math.isnan(stored(db)[-1].value)
    assert not db.verify().problems


def test_text_that_a_bulk_load_treats_specially_is_kept(rig, db, write):
    texts = ["a\tb", "a\nb", "a\rb", "\\N", "\\.", "a\\"]
    rows = "".join(f'T1,gap,5,"{text}"\n' for text in texts)
    rig.import_file(write(f"test,characteristic,value,text\n{rows}".encode()))
    assert [m.text for m in stored(db)] == texts


def test_a_fault_far_down_names_its_own_row(rig, write, monkeypatch):
    monkeypatch.setattr(delimited, "_PIECE", 100)
    start = "test,characteristic,value\n" + "T1,gap,5\n" * 4_500
    with pytest.raises(FileError, match='row 4503, column "value"'):
        rig.import_file(write(f"{start}\nT1,gap,five\n"))
    with pytest.raises(FileError, match="line 4502"):
        rig.import_file(write(f'{start}T1,"gap,5\nT1,gap,5\n'))
