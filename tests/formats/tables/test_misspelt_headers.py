"""A slip in a header, or a unit of time in other words, must not count for the product."""

import pytest

from tracker import InputError


@pytest.fixture
def url():
    return "sqlite://"


@pytest.fixture
def imported(db, write):
    def imported(table, **options):
        db.import_file("rig", write(table.replace(" | ", "\n") + "\n", "tests.csv"), create=True, **options)
        return db.campaign("rig")

    return imported


@pytest.mark.parametrize(
    ("header", "cell", "meant"),
    [
        ("failurs", "3", "failures"),
        ("defcts", "1", "defects"),
        ("defetc", "Seat cracked", "defect"),
        ("confguration", "B", "configuration"),
        ("seriel", "U1", "serial"),
        ("untis", "L/min", "units"),
    ],
)
def test_a_slip_in_a_header_stops_the_import_until_it_is_settled(imported, header, cell, meant):
    table = f"test,outcome,{header} | T1,pass,{cell}"
    with pytest.raises(InputError, match=f'may be a slip for "{meant}"'):
        imported(table)
    assert imported(table, map={f"attribute: {header}": header}).test("T1").attributes == {header: cell}


def test_a_slip_in_a_list_of_defects_loses_no_severity(imported):
    with pytest.raises(InputError, match='may be a slip for "severity"'):
        imported("defect,title,severty,status | D1,Seat cracked,critical,open")


def test_a_defect_that_is_described_beside_a_pass_is_not_passed_over(imported):
    with pytest.raises(InputError, match="holds Body cracked beside a pass"):
        imported("test,outcome,Defect descripton | T1,pass,Body cracked")
    assert imported("test,outcome,Defect description | T1,pass,none | T2,fail,Body cracked").status().failed == 1


@pytest.mark.parametrize("header", ["Model", "Series", "Built", "Valve", "Effect", "Code", "Fixture"])
def test_another_word_is_no_slip(imported, header):
    assert imported(f"test,outcome,{header} | T1,pass,K7").test("T1").attributes == {header: "K7"}


@pytest.mark.parametrize(("unit", "hours"), [("mins", 30), ("secs", 0.5), ("seconds", 0.5), ("hrs", 1800)])
def test_a_duration_s_unit_is_converted_however_it_is_spelt(imported, unit, hours):
    assert imported(f"test,outcome,duration ({unit}) | T1,pass,1800").status().hours == pytest.approx(hours)


def test_minutes_in_a_column_of_units_are_not_taken_for_hours(imported):
    assert imported("test,outcome,duration,unit | T1,pass,300,mins").status().hours == pytest.approx(5)
