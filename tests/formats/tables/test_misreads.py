"""Tables that look as if they said something else."""

from xml.etree.ElementTree import Element

import pytest

from tests.formats.tables.saving import contents, xlsx
from tracker import FileError
from tracker.formats.workbooks.cell_formats import as_formatted, changes_meaning
from tracker.formats.workbooks.ods import _OFFICE, _odd_text

DATED = "test,date,defects,force [N]\nT1,2026-03-02,2,10\nT2,2026-03-03,0,12\nT3,2026-03-04,1,11\n"
BARE = "test,defects,force [N]\nT1,2,10\nT2,0,12\nT3,1,11\n"


@pytest.fixture
def url():
    return "sqlite://"


@pytest.mark.parametrize(
    "content",
    [
        DATED + "Min,,0,10\nMax,,2,12\nStandard deviation,,1,1\nСреднее значение,,1,11\n",
        DATED + "Approved,2026-03-09,,\nEND\n",
        BARE + "Count,3,3\n",
        BARE.replace("T1", "LSL,,5\nUSL,,15\nNominal,,10\nT1"),
        BARE.replace("T1", "1,2,3\nT1"),
        BARE.replace(" [N]\n", "\nNo.,pcs,in N\n"),
        BARE.replace("defects", "No. of defects"),
        BARE.replace("test,defects", "№ теста,Кол-во дефектов"),
        "test,defects (cumulative)\nT1,2\nT2,2\nT3,3\n",
        "defects\n2\n0\n1\nTotal\n3\n",
        "specimen,defects\nA1,2\nA2,0\nA3,1\nMax,2\n",
    ],
)
def test_only_the_tests_are_counted(campaign, write, content):
    campaign.import_file(write(content))
    assert [test.defects for test in campaign.tests()] == [2, 0, 1]


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("test,defects\nmin,0\nnominal,1\nmax,2\n", ["min", "nominal", "max"]),
        ("test,defects,force [N]\n1,2,3\n2,0,4\n", ["1", "2"]),
        (BARE + "retest,0,11\n", ["T1", "T2", "T3", "retest"]),
        ("test,failures\n1,no\n2,no\nretest,yes\n", ["1", "2", "retest"]),
        ('test,defects\n="007",1\n', ["007"]),
        (xlsx({"a": [["test", "defects"], [7, 1]]}, formats={"A2": '"T-"000'}), ["T-007"]),
    ],
)
def test_odd_ids_are_kept(campaign, write, content, ids):
    campaign.import_file(write(content))
    assert [test.id for test in campaign.tests()] == ids


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (DATED + ",,,11\n", {}, "row 5: it may be a summary"),
        (BARE + "Totaal,3,\n", {}, "row 5: it may be a summary"),
        ("test,result (expected),result (actual)\n1,pass,fail\n", {}, 'map={"outcome"'),
        ("date,defects\n26-03-02,1\n26-03-14,0\n", {}, "date_order="),
        ("article,defects\n1.23457E+11,1\n", {}, "rounded this id"),
        ("test,force [N]\n1,5 to 7\n", {}, "not a number"),
        ("0,1.5\n0.1,2.5\n", {"test": "T"}, "no header"),
    ],
)
def test_what_could_be_misread_is_refused(campaign, write, content, options, message):
    with pytest.raises(FileError, match=message):
        campaign.import_file(write(content), **options)


def test_minutes_and_seconds_are_not_hours_and_minutes(campaign, write):
    campaign.import_file(write("test,defects,duration (mm:ss)\n1,0,1:30\n"))
    campaign.import_file(write("test,defects,duration (hh:mm:ss)\n2,0,1:30\n", "b.csv"))
    assert [test.duration for test in campaign.tests()] == [0.025, 1.5]


def test_a_unit_in_a_cell_s_format_is_its_unit(campaign, write):
    campaign.import_file(write(xlsx({"a": [["test", "x [N]"], [1, 5], [2, 1.25]]}, formats={"B3": '0.0 "kN"'})))
    assert [test[-1] for test in contents(campaign)] == [[(5, "N")], [(1250, "N")]]


def test_number_formats():
    assert [as_formatted(value, r"000\-000") for value in (123, 1234567)] == ["000-123", "1234-567"]
    assert not any(map(changes_meaning, ("General", "0", "0.00", "#,##0", "0.00E+00", "yyyy-mm-dd", '0.0,"k"')))


def test_a_logger_may_number_its_samples_and_sum_them_up(campaign, write):
    campaign.import_file(write("No.,time [s],F [N]\n1,0,1.5\n2,0.1,2.5\nMax,,2.5\n"), test="T")
    assert [value for value, unit in contents(campaign)[0][-1] if unit == "N"] == [1.5, 2.5]


@pytest.mark.parametrize(
    ("value", "shown", "read"),
    [
        (7, "T-007", "T-007"),
        (123, "000-123", "000-123"),
        (1.25, "1,3 kN", "1.25 kN"),
        (-5, "-5", None),
        (12, "1.2", None),
    ],
)
def test_an_ods_cell_is_read_by_what_it_shows(value, shown, read):
    cell = Element("cell", {f"{_OFFICE}value-type": "float", f"{_OFFICE}value": str(value)})
    cell.text = shown
    assert _odd_text(cell) == read
