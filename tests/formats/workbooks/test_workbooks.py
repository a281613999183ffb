"""What a workbook says beyond its cells' values."""

import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.formats.tables.saving import ods, xlsx
from tracker.domain.errors import InputError
from tracker.formats.workbooks import Workbook


@pytest.fixture
def url(tmp_path):
    return str(tmp_path / "test.db")


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def xls(cells, number_format="General", dates_1904=False):
    book = xlwt.Workbook()
    book.dates_1904, sheet = dates_1904, book.add_sheet("Log")
    for (row, column), value in cells.items():
        sheet.write(row, column, value, xlwt.easyxf(num_format_str=number_format))
    return saved(book)


def edited(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old.encode(), new.encode()))
    return file.getvalue()


@pytest.mark.parametrize(
    ("number_format", "value", "read"),
    [
        ('[Red]0.0" mm"', 1.25, "1.25 mm"),
        ('0.0" mm"_)', 1.25, "1.25 mm"),
        ('0.0" mm";-0.0" mm"', -1.25, "-1.25 mm"),
        ('_(* #,##0.0" mm"_);[Red]\\(0.0" mm"\\);"-";@', 0, "0 mm"),
        ("+0.0\\ \\m\\m;-0.0\\ \\m\\m", 2, "2 mm"),
        ('0.00E+00" Pa"', 1500, "1500 Pa"),
        ('[$-409]"Ø"0.0?" mm"', 2, "2 mm"),
        ("0.0 [$mm]", 2, "2 mm"),
        ('[>=1000]0.0," kN";0" N"', 5000, "5000 N"),
        ('0.0,"kN"', 12500, "12.5 kN"),
        ('#,##0.0,," MPa"', 2.5e8, "250 MPa"),
        ('0.0,"k"', 12500, "12500"),
        ("0.0,", 12500, "#FORMAT THAT DIVIDES BY 1000!"),
        ('"<"0.00" mm"', 0.02, "<0.02 mm"),
        ('0" mm";0" in"', 2, "#FORMAT WITH TWO UNITS!"),
        ("0.0_%", 2, "2"),
        ("[Red]0.0;(0.0)", -2, "-2"),
    ],
)
def test_a_format_keeps_its_unit(number_format, value, read):
    for data in (xlsx({"Log": [[value]]}, formats={"A1": number_format}), xls({(0, 0): value}, number_format)):
        assert Workbook(data).grid("Log").rows == [[read]]


@pytest.mark.parametrize("shown", ["-1500.0 mm", "−1,500.0 mm ", "(1500.0 mm)", "(1500.0) mm", "-1.50E+03 mm"])
def test_an_ods_cell_keeps_its_unit(shown):
    data = edited(ods([[-1500]]), "<text:p>-1500", f"<office:annotation>see 7</office:annotation><text:p>{shown}")
    assert Workbook(data).grid("Log").rows == [["-1500 mm"]]


def with_hidden(**sheets):
    book = openpyxl.load_workbook(io.BytesIO(xlsx({"tests": [["test", "outcome"], ["T1", "pass"]], **sheets})))
    for name in sheets:
        book[name].sheet_state = "hidden"
    return saved(book)


def test_a_hidden_part_is_read_and_another_sheet_named(campaign, write):
    values = [["test", "characteristic", "value", "upper"], ["T1", "leak", 9, 5]]
    result = campaign.import_file(write(with_hidden(measurements=values, old=values)))
    assert campaign.tests()[0].out_of_tolerance == ("leak",)
    assert any("Hidden sheets are left out: old" in notice for notice in result.notices)


def test_a_part_that_is_not_understood_is_not_dropped(campaign, write):
    with pytest.raises(InputError):
        campaign.import_file(write(with_hidden(measurements=[["Lauf", "Messwert"], ["T1", 9], ["T2", 7]])))


def in_1904(kind):
    rows = [["test", "date", "outcome"], ["T1", (date(2026, 3, 2) - date(1904, 1, 1)).days, "pass"]]
    if kind == "xls":
        return xls({(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row)}, dates_1904=True)
    if kind == "ods":
        settings = '<table:calculation-settings><table:null-date table:date-value="1904-01-01"/>'
        return edited(ods(rows), "<office:spreadsheet>", f"<office:spreadsheet>{settings}</table:calculation-settings>")
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    for row in (*rows, ["T2", date(2026, 3, 2), "pass"]):
        book.active.append(row)
    return saved(book)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_day_count_goes_by_the_workbook_s_first_day(campaign, write, kind):
    campaign.import_file(write(in_1904(kind)))
    assert {test.date for test in campaign.tests()} == {"2026-03-02"}


def far_out(kind):
    if kind == "xls":
        return xls({(0, 0): "test", (65_000, 250): "stray"})
    if kind == "ods":
        return edited(ods([["stray"] * 49]), 'rows-repeated="1"', 'rows-repeated="1000000"')
    data = edited(xlsx({"Log": [["test"], {"AW": "stray"}]}), '<row r="2"', '<row r="1000000"')
    return edited(data, '<c r="AW2"', '<c r="AW1000000"' if kind == "xlsx" else "<c/>" * 48 + "<c")


@pytest.mark.parametrize("kind", ["xlsx", "unplaced cells", "xls", "ods"])
def test_a_stray_cell_is_refused_before_the_sheet_is_read(kind):
    with pytest.raises(InputError, match="nearly all of them empty or repeated"):
        Workbook(far_out(kind))
