import hashlib

import pytest

from tracker import FileError

LOG = "test,stage,defects,fixed,x [mm]\nT1,bench,2,0,1.5\nT2,bench,1,2,\n"


def found(campaign):
    return [(test.id, test.defects) for test in campaign.tests()]


def test_a_sheet_saved_newest_first_still_shows_growth(campaign, write):
    campaign.import_file(write("test,cumulative_defects,fixed,time\n10,6,5,30\n9,5,0,12.5\n8,3,0,10\n"))
    assert found(campaign) == [("8", 3), ("9", 2), ("10", 1)]
    assert [(test.duration, test.date) for test in campaign.tests()] == [(10, None), (2.5, None), (17.5, None)]
    assert campaign.defects(status="open")[0].test == "10"


def test_trials_become_tests_with_the_failures_last(campaign, write):
    campaign.import_file(write("configuration,trials,successes\nA,3,1\nB,2,2\n"))
    assert [t.configuration + t.outcome[0] for t in campaign.tests()] == ["Ap", "Af", "Af", "Bp", "Bp"]


def test_other_columns_are_kept_and_the_source_is_known(campaign, write, notices):
    file = write("test,outcome,weather\n007,pass,rain\n")
    campaign.import_file(file)
    test = campaign.test("007")
    assert (test.attributes, test.source) == ({"weather": "rain"}, "log.csv")
    assert test.source_hash == hashlib.sha256(file.read_bytes()).hexdigest()
    assert "weather" in notices[0]


def test_a_measurement_table_creates_its_tests_and_a_log_fills_them_in(planned, write):
    table = "test,characteristic,value,unit,lower,upper\nT1,pressure,300,bar,,250\nT1,leak,1,,,\nT2,leak,2,,,\n"
    planned.import_file(write(table, "values.csv"))
    pressure = planned.test("T1").measurements[0]
    assert (pressure.value, pressure.upper, pressure.verdict) == (30, 25, "fail")
    assert planned.import_file(write("test,stage,defects\nT1,bench,2\nT2,bench,0\n")).extended == 2
    assert found(planned) == [("T1", 2), ("T2", 0)]
    assert planned.import_file(write(table, "values.csv")).revision is None


def test_the_same_rows_add_nothing_and_a_grown_log_adds_its_new_ones(campaign, write):
    campaign.import_file(write(LOG))
    campaign.amend("T1", stage="rig", reason="a correction is not a changed row")
    assert campaign.import_file(write(LOG, "copy.csv")).revision is None
    grown = campaign.import_file(write(LOG + "T3,bench,0,1,2\n"))
    assert (grown.added, grown.unchanged, campaign.status().defects.open) == (1, 2, 0)
    assert campaign.test("T1").stage == "rig"


@pytest.mark.parametrize(
    ("old", "new"),
    [("bench,2", "bench,3"), ("1.5", "1.6"), ("1.5", ""), ("1,2,", "1,1,"), ("1,2,", "1,2,7"), ("T1,bench", "T1,")],
)
def test_a_changed_row_is_refused_unless_it_amends(campaign, db, write, old, new):
    campaign.import_file(write(LOG))
    changed = write(LOG.replace(old, new))
    with pytest.raises(FileError, match="update=True"):
        campaign.import_file(changed)
    assert campaign.import_file(changed, update=True).amended == 1
    db.import_file("fresh", changed, create=True)

    def state(c):
        return c.status().defects, [(t.stage, t.defects, t.fixed, c.test(t.id).measurements) for t in c.tests()]

    assert state(campaign) == state(db.campaign("fresh"))


def test_rows_with_no_ids_are_known_by_their_file_and_place(campaign, write, notices):
    campaign.import_file(write("defects\n2\n1\n"))
    assert campaign.import_file(write("defects\n2\n1\n0\n")).added == 1
    assert campaign.import_file(write("defects\n2\n1\n0\n", "copy.csv")).added == 0
    assert "again=True" in notices[-1]
    assert campaign.import_file(write("defects\n2\n1\n0\n", "copy.csv"), again=True).added == 3


@pytest.mark.parametrize("list_first", [False, True])
def test_a_defect_list_names_what_the_log_counted(campaign, write, list_first):
    log = write("test,defects\n1,2\n2,1\n3,1\n")
    named = write("test,defect,title,status\n1,D3,Seal,fixed\n2,D3,Seal,fixed\n3,D1,Spring,open\n", "named.csv")
    for file in (named, log) if list_first else (log, named):
        campaign.import_file(file)
    assert found(campaign) == [("1", 2), ("2", 0), ("3", 1)]
    assert {d.title: (d.id, d.status) for d in campaign.defects() if d.title} == {
        "Seal": ("D3", "fixed"),
        "Spring": ("D1", "open"),
    }
    assert campaign.import_file(named).revision is None


def test_a_dry_run_stores_nothing(campaign, write):
    result = campaign.import_file(write(LOG), dry_run=True)
    assert (result.added, result.revision, campaign.status().revision) == (2, None, 1)
    assert 'column "x [mm]": values of x in mm' in result.reading


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("test,defects\nT1,1\nT1,2\n", 'row 3, column "test": the id "T1" is also in row 2'),
        ("test,defects\nT1,1\nT2,-2\n", 'row 3, column "defects"'),
        ("test,defects,fixed\nT1,1,0\nT2,0,2\n", "row 3: fixed is 2"),
        ("test,pressure [kg]\nT1,1\n", "different things"),
        ("test,weather\nT1,rain\n", "Its columns are: test, weather"),
        ("failures,cumulative_failures\n1,1\n1,3\n", "rises by 2"),
        ("cumulative_defects\n2\n1\n", "cannot fall"),
        ("trials,failures\n2,3\n", "do not fit"),
        ("test,characteristic,value\n,leak,1\n", "the test is missing"),
        ("test,defects\n", "no rows"),
    ],
)
def test_a_bad_file_stores_nothing(planned, write, text, message):
    with pytest.raises(FileError, match=message) as refusal:
        planned.import_file(write(text))
    assert str(refusal.value).endswith("Nothing was imported from this file.")
    assert planned.status().revision == 1


def test_a_bad_file_does_not_create_its_campaign(campaign, db, write):
    with pytest.raises(FileError):
        db.import_file("new", write("defects,fixed\n0,1\n"), create=True)
    assert "new" not in db


def test_a_test_logged_at_once_after_an_undated_import_follows_it(campaign, write):
    campaign.import_file(write("test,defects\n1,3\n2,2\n"))
    assert campaign.log().number == 3


def test_rows_of_trials_saved_newest_first_keep_their_order(campaign, write):
    campaign.import_file(write("test,trials,failures\n2,1,0\n1,2,1\n"))
    assert found(campaign) == [("1.1", 0), ("1.2", 1), ("2.1", 0)]


@pytest.mark.parametrize(("totals", "third"), [("continue", (1, 10)), ("restart", (6, 30))])
def test_a_running_total_in_a_second_file_is_not_guessed_at(campaign, write, totals, third):
    campaign.import_file(write("test,cumulative_defects,time\n1,3,10\n2,5,20\n"))
    second = write("test,cumulative_defects,time\n3,6,30\n4,6,40\n", "second.csv")
    with pytest.raises(FileError, match="totals="):
        campaign.import_file(second)
    campaign.import_file(second, totals=totals)
    assert (campaign.test(3).defects, campaign.test(3).duration) == third
    assert campaign.import_file(second).revision is None


def test_a_corrected_value_keeps_the_limits_that_came_with_it(campaign, write):
    campaign.import_file(write("test,characteristic,value,upper\nT1,p,5,4\n"))
    assert campaign.amend("T1", measurements={"p": 4.9}, reason="typo").outcome == "fail"


def test_an_id_that_log_gave_out_is_not_taken_for_the_same_test_unasked(campaign, write):
    campaign.log()
    with pytest.raises(FileError, match="logged by hand"):
        campaign.import_file(write(LOG))


def test_rows_with_no_ids_that_come_again_in_another_order_are_not_counted_twice(campaign, write):
    rows = [f"2026-01-{day:02},S{day},pass\n" for day in range(12, 0, -1)]
    campaign.import_file(write("date,article,outcome\n" + "".join(rows[1:]), "a.csv"))
    for added in (1, 0):
        assert campaign.import_file(write("date,article,outcome\n" + "".join(rows), "b.csv")).added == added
    assert campaign.status().tests == 12
