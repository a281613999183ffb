"""The equivalent single system."""

import random
from datetime import UTC

import pytest
from pytest import approx

import tracker
from tracker import InputError, growth
from tracker.domain import records
from tracker.domain.timeline import Timeline


def timeline(*rows):
    fields = ("date", "article", "duration", "together")
    return Timeline(
        [records.Test(f"T{n}", n, "", **dict(zip(fields, row, strict=False))) for n, row in enumerate(rows, 1)], UTC
    )


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([("2026-01-01", "A", 100), ("2026-01-01", "B", 30)], [20, 20]),
        ([("2026-01-01", "A", 100), ("2026-01-02", "B", 30)], [10, 44]),
        ([("2026-01-01", "A", 100), ("2026-01-02", "A", 30)], [10, 110]),
        ([("2026-01-01", "A", 100), ("2026-03-01", "B", 30)], [10, 110]),
        ([("2026-01-01", None, 100), ("2026-01-01", None, 30)], [10, 110]),
        ([(None, "A", 100), (None, "B", 30)], [10, 110]),
        ([(None, "A", 100, "x"), ("2026-05-01", "B", 30, "x")], [20, 20]),
        ([("2026-01-01T00:00:00+00:00", "A", 100), ("2026-01-01T06:00:00+00:00", "B", 30)], [14, 26]),
    ],
)
def test_ten_hours_into_a_test_are_the_hours_of_all_at_that_moment(rows, expected):
    line = timeline(*rows)
    assert ([line.at(test, 10) for test in ("T1", "T2")], line.hours) == (approx(expected), 130)


def test_against_counting_hour_by_hour():
    chance = random.Random(3)
    rows = sorted((f"2026-01-{chance.randint(1, 20):02}", f"A{n}", chance.randint(1, 200)) for n in range(30))
    line, starts = timeline(*rows), [24 * int(date[-2:]) for date, _, _ in rows]
    for n, (_, _, duration) in enumerate(rows):
        moment = starts[n] + (hours := chance.randint(0, duration))
        running = sum(
            start <= hour < start + row[2] for hour in range(moment) for start, row in zip(starts, rows, strict=True)
        )
        assert line.at(f"T{n + 1}", hours) == approx(running)


TESTS = [
    "T1,2026-01-05,A,400,fail",
    "T2,2026-01-05,B,500,fail",
    "T3,2026-01-05,C,900,running",
    "T4,2026-01-05,A,300,fail",
]
DEFECTS = "test,time,defect,class,effectiveness\n"
DEFECTS += "T1,20,D1,BD,0.7\nT2,60,D2,BD,0.7\nT3,150,D3,A,\nT4,50,D4,BD,0.7\nT2,10,D1,BD,0.7"
TIMES, END = [30, 60, 180, 450, 1350], 2100


@pytest.mark.parametrize("way", [1, -1])
def test_every_model_and_the_projection_follow_it_in_any_order_of_rows(rig, load, way):
    load("\n".join(["test,date,article,hours,outcome", *TESTS[::way]]))
    load(DEFECTS, "defects.csv")
    for model, times in (("power-law", TIMES), ("duane", TIMES), ("exponential", [30, *TIMES[2:]])):
        found, expected = rig.growth(model=model, axis="time"), growth.fit_times(times, END, model=model)
        assert (found.mtbf.value, found.mtbf.lower) == approx((expected.mtbf.value, expected.mtbf.lower))
    failures = zip(
        TIMES, ("D1", "D1", "D2", "D3", "D4"), ("BD", "BD", "BD", "A", "BD"), (0.7, 0.7, 0.7, None, 0.7), strict=True
    )
    assert rig.growth_project().projected_mtbf.value == approx(growth.project(list(failures), END).projected_mtbf.value)


def test_without_times_the_tests_that_overlap_make_one_interval(rig, load):
    days = ("2026-01-05", "2026-03-02", "2026-05-04")
    load(
        "date,article,hours,defects | "
        + " | ".join(f"{day},{a},100,{n}" for day, n in zip(days, (4, 2, 1), strict=True) for a in "AB")
    )
    expected = growth.fit([8, 4, 2], model="power-law", ends=[200, 400, 600])
    assert rig.growth(model="power-law").mtbf == expected.mtbf


@pytest.mark.parametrize(
    "table",
    [
        "article,time,failed | A,10,1 | B,30,1 | A,50,1 | A,80,0 | B,60,0",
        "Unit,Age (min),Status | B,3600,S | A,600,F | B,1800,F | A,3000,F | A,4800,S",
        "failed_article,hours_A,hours_B | A,10,10 | B,30,30 | A,50,50 | ,80,60",
        "Failed unit;Unit A (h);Unit B (h) | end;80;60 | Unit A;50,0;50 | Unit B;30;30 | Unit A;10;10",
    ],
)
def test_the_usual_tables_give_one_test_for_each_article(rig, load, table):
    load(table)
    assert {(a.hours, a.failures) for a in rig.articles()} == {(80, 2), (60, 1)}
    assert rig.growth(model="power-law").mtbf == growth.fit_times([20, 60, 100], 140).mtbf
    assert load(table).revision is None


def test_an_article_s_number_may_be_saved_with_a_point(rig, load):
    load("failed_article,hours_1,hours_2 | 1.0,10,10 | 2.0,30,30 | ,80,60")
    assert {a.article: a.hours for a in rig.articles()} == {"1": 80, "2": 60}


def test_articles_that_run_at_different_paces_keep_their_stated_hours_through_an_export(rig, load, tmp_path):
    load("failed article,hours 1,hours 2,hours 3 | 1,5,0,0 | 2,40,3,1 | 1,50,30,2", duration=100)
    expected = growth.fit_times([5, 44, 82], 100).mtbf
    assert [(a.article, a.hours) for a in rig.articles()] == [("1", 50), ("2", 30), ("3", 2)]
    with tracker.connect("sqlite://") as other:
        other.import_file("rig", rig.export(tmp_path / "rig.json"), create=True)
        assert other.campaign("rig").growth(model="power-law").mtbf == rig.growth(model="power-law").mtbf == expected


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("failed_article,hours_1,hours_2 | 1,5,9 | 2,40,3", "cannot fall"),
        ("failed_article,hours_1,hours_2 | 1,5,1 | 2,6,3 | 3,7,4", 'no column has the hours of "3"'),
        ("failed_article,hours_1,hours_2 | 1,5, | 2,6,3", "hours are missing"),
        ("article,time,failed | A,-5,1 | B,7,0", "negative"),
    ],
)
def test_a_table_that_cannot_be_true_is_refused(load, table, cause):
    with pytest.raises(InputError, match=cause):
        load(table)
