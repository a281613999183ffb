"""A DataFrame, an open file and a Series go by the rules of a file."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pint
import pytest

import tracker

PLAN = """
campaign = { name = "rig", timezone = "Europe/Berlin" }
characteristic = [
    { name = "leak", unit = "mL/min", upper = 5 },
    { name = "force", unit = "kN", lower = 3.1 },
    { name = "thrust", unit = "N", position_unit = "ms", upper = 900 },
]
"""
LOG = """test,date,serial,P/F,leak [L/min],duration
101,2026-03-02,7,P,0.003,1.5
102,2026-03-03 14:30,,F,,2
103,2026-03-04,9,P,0.006,
104,,9,,,
"""


@pytest.fixture
def url(tmp_path):
    return str(tmp_path / "test.db")


@pytest.fixture
def rig(db, write):
    return db.apply(write(PLAN, "plan.toml"))


def record(campaign):
    tests = [(t.id, t.date, t.article, t.outcome, t.duration, t.out_of_tolerance) for t in campaign.tests()]
    return tests, [(m.test, m.value) for m in campaign.measurements("leak")]


FRAMES = {
    "as read": lambda: pd.read_csv(io.StringIO(LOG)),
    "with dates": lambda: pd.read_csv(io.StringIO(LOG), parse_dates=["date"], date_format="ISO8601"),
    "nullable": lambda: pd.read_csv(io.StringIO(LOG)).convert_dtypes(),
    "categories": lambda: pd.read_csv(io.StringIO(LOG)).astype({"P/F": "category", "leak [L/min]": "float32"}),
    "by id": lambda: pd.read_csv(io.StringIO(LOG), index_col="test"),
    "by id, kept": lambda: pd.read_csv(io.StringIO(LOG)).set_index("test", drop=False),
    "by a nameless id": lambda: pd.read_csv(io.StringIO(LOG), dtype=str).set_index("test").rename_axis(None),
    "filtered": lambda: pd.read_csv(io.StringIO(LOG)).set_axis([4, 9, 11, 30]),
    "no header": lambda: pd.read_csv(io.StringIO(LOG), header=None),
    "under a title": lambda: pd.read_csv(io.StringIO("Bench log,,,,,\n" + LOG)),
    "timedeltas": lambda: pd.read_csv(io.StringIO(LOG)).assign(duration=lambda f: pd.to_timedelta(f.duration, "h")),
    "bytes": lambda: io.BytesIO(LOG.encode("utf-16")),
    "text": lambda: io.StringIO(LOG),
}


@pytest.mark.parametrize("made", FRAMES.values(), ids=FRAMES)
def test_it_gives_the_record_that_its_file_would(rig, write, made):
    result = rig.import_file(made())
    assert (result.passed, result.failed, result.left_out) == (1, 2, 1)
    assert record(rig) == (
        [
            ("101", "2026-03-02", "7", "pass", 1.5, ()),
            ("102", "2026-03-03T14:30:00+01:00", None, "fail", 2, ()),
            ("103", "2026-03-04", "9", "pass", None, ("leak",)),
        ],
        [("101", 3), ("103", 6)],
    )
    assert rig.import_file(made()).revision is None
    assert rig.import_file(write(LOG)).revision is None


def test_units_come_from_a_second_header_from_attrs_or_from_the_cells(rig):
    two = pd.DataFrame([["A", 0.006]], columns=pd.MultiIndex.from_tuples([("test", ""), ("leak", "L/min")]))
    attrs = pd.DataFrame({"test": ["B"], "leak": [0.006]})
    attrs.attrs["units"] = {"leak": "L/min"}
    cells = pd.DataFrame({"test": ["C"], "leak": pd.Series([None], dtype=object)})
    cells.at[0, "leak"] = pint.Quantity(0.006, "L/min")
    assert [rig.import_file(frame).failed for frame in (two, attrs, cells)] == [1, 1, 1]
    assert [m.value for m in rig.measurements("leak")] == [6, 6, 6]


def test_a_float_is_never_taken_for_thousands_and_a_float32_keeps_its_digits(rig):
    rig.import_file(pd.DataFrame({"leak": [1.234, 2.345], "gap [mm]": ["1,5", "2,5"], "force": np.float32([3.1, 3.1])}))
    assert [[m.value for m in rig.measurements(name)] for name in ("leak", "gap")] == [[1.234, 2.345], [1.5, 2.5]]
    rig.log(measurements={"force": np.float32(3.1)})
    assert [m.verdict for m in rig.measurements("force")] == ["pass"] * 3


def test_booleans_zones_and_a_header_that_stood_twice(rig, db, write):
    dates = pd.to_datetime(["2026-03-02 08:00", "2026-03-02 09:00"]).tz_localize("America/New_York")
    rig.import_file(pd.DataFrame({"failed": [False, True]}, index=dates))
    assert [(t.date, t.outcome) for t in rig.tests()] == [
        ("2026-03-02T08:00:00-05:00", "pass"),
        ("2026-03-02T09:00:00-05:00", "fail"),
    ]
    twice = "test,leak,leak\nX,1,9\n"
    assert rig.import_file(pd.read_csv(io.StringIO(twice))).failed == 1
    assert rig.import_file(write(twice)).revision is None


def test_a_frame_with_no_ids_may_grow(rig):
    frame = pd.DataFrame({"leak": [1.0, 2.0, 9.0]})
    assert [rig.import_file(part).added for part in (frame[:2], frame, frame)] == [2, 1, 0]


@pytest.mark.parametrize("index", [pd.to_timedelta([0, 10, 20], "ms"), pd.Index([0, 10, 20], name="time [ms]")])
def test_a_trace_goes_to_its_test(rig, index):
    trace = pd.DataFrame({"thrust [kN]": [0.1, 0.95, 0.2]}, index=index)
    assert rig.import_file(trace, test="T1").failed == 1
    rig.log(id="T2", measurements={"thrust": (trace["thrust [kN]"] * 1000).rename("thrust [N]")})
    for curve in (rig.curve(test, "thrust") for test in ("T1", "T2")):
        assert (curve.positions.tolist(), curve.values.tolist()) == ([0, 10, 20], [100, 950, 200])


def test_a_frame_may_hold_part_of_the_plan(rig):
    rig.import_file(pd.DataFrame({"name": ["gap"], "unit": ["mm"], "upper": [0.125]}), table="characteristics")
    assert rig.plan().characteristic("gap").upper == 0.125


def test_an_open_file_has_its_name_and_one_just_written_is_read_from_its_start(rig, write):
    with write(LOG).open("rb") as file:
        assert rig.import_file(file).file == "log.csv"
    pd.DataFrame({"test": ["W"], "leak": [7]}).to_excel(book := io.BytesIO(), index=False)
    book.seek(0, io.SEEK_END)
    assert rig.import_file(book).failed == 1
    with pytest.raises(tracker.InputError, match="closed file"):
        rig.import_file(file)
    with write(b"test,\xff\n").open(encoding="utf-8") as file, pytest.raises(tracker.InputError, match='"rb"'):
        rig.import_file(file)


def test_a_series_is_a_tests_measurements(rig, notices):
    test = rig.log(measurements=pd.Series({"leak [L/min]": 0.006, "force_N": 3200, "gap": np.nan}))
    assert [(m.name, m.value, m.verdict) for m in test.measurements] == [("leak", 6, "fail"), ("force", 3.2, "pass")]
    assert "Left out, having no value: gap." in notices
    amended = rig.amend(test.id, reason="Misread", measurements=pd.Series({"leak": "4 mL/min"}))
    assert amended.out_of_tolerance == ()
    assert rig.log(measurements={"leak": pint.Quantity(0.006, "L/min")}, article=np.nan).out_of_tolerance == ("leak",)
    assert rig.tests()[-1].article is None


@pytest.mark.parametrize("label", ["defects", "outcome", "upper", "failed", "passed"])
def test_bad_news_in_a_series_does_not_become_a_measurement(rig, label):
    with pytest.raises(tracker.InputError, match="is no measurement"):
        rig.log(measurements=pd.Series({"leak": 1, label: 1}))


def test_a_series_that_is_labelled_with_another_unit_is_not_taken_in_the_plans(rig):
    frame = pd.DataFrame({"leak": [0.009]})
    frame.attrs["units"] = {"Leak": "L/min"}
    for series in (frame["leak"], pd.Series([0.009], name="leak [L/min]")):
        with pytest.raises(tracker.InputError, match="labelled L/min"):
            rig.log(measurements={"leak": series})
    assert rig.log(measurements={"leak": (frame["leak"] * 1000).rename("leak [ml/min]")}).out_of_tolerance == ("leak",)
    assert rig.import_file(frame).failed == 1
    frame.attrs["units"] = ["L/min"]
    with pytest.raises(TypeError, match="must map names to units"):
        rig.import_file(frame)


def test_a_column_of_ids_selects_tests(rig):
    for _ in range(3):
        rig.log(measurements={"thrust": {0: 1, 1: 2}})
    assert [curve.test for curve in rig.curves("thrust", tests=rig.frame("tests")["id"][1:])] == ["T2", "T3"]


def test_pandas_is_never_loaded_unasked(tmp_path):
    script = """
import io, sys, tracker
rig = tracker.connect().create_campaign("rig")
rig.import_file(io.StringIO("test,leak [mL/min]\\nT1,3\\n"))
rig.log(measurements={"leak": 2})
rig.status()._repr_html_()
assert "pandas" not in sys.modules
sys.modules["pandas"] = None
try:
    rig.frame("tests")
except tracker.InputError as error:
    print(error)
"""
    ran = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "pip install pandas" in ran.stdout


def test_a_unit_in_a_logged_name_does_not_escape_the_limit_and_pandas_own_types_serve(rig):
    with pytest.raises(tracker.InputError, match="apart from the name"):
        rig.log(measurements={"leak [L/min]": 1})
    test = rig.log(id=np.nan, duration=pd.Timedelta("90min"), measurements={"leak": "1 L/min", "gap [mm]": 1})
    assert (test.id, test.duration, test.out_of_tolerance) == ("T1", 1.5, ("leak",))
