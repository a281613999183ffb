"""A watched folder, by a clock that the test moves."""

import pytest

import tracker
from tracker.api.folders import Watcher

HEADER = "test,outcome,leak [mL/min]\n"
PLAN = 'campaign.name = "rig"\ncharacteristic = [{{ name = "leak", unit = "mL/min" }}]\nplanned = [{{ id = "{}" }}]'


@pytest.fixture
def url(tmp_path):
    return str(tmp_path / "test.db")


@pytest.fixture
def after(campaign, tmp_path, notices):
    """Looks at the folder now, and again so many seconds later."""
    (tmp_path / "out").mkdir()
    watcher, now = Watcher([tmp_path / "out"], campaign.import_file, notices.append), [0.0]

    def look(seconds):
        found = list(watcher.look(lambda: now[0]))
        now[0] += seconds
        return [outcome for _, outcome in (*found, *watcher.look(lambda: now[0]))]

    return look


def test_a_file_is_taken_once_it_stands_and_again_when_it_grows(campaign, write, after):
    write(HEADER + "T1,pass,1\n", "out/log.csv")
    assert after(1) == []
    assert [result.added for result in after(1)] == [1]
    assert after(1000) == []
    write(HEADER + "T1,pass,1\nT2,pass,1", "out/log.csv")
    assert after(1000) == []
    write(HEADER + "T1,pass,1\nT2,pass,12.5\n", "out/log.csv")
    assert [result.added for result in after(2)] == [1]
    assert [value.value for value in campaign.measurements("leak")] == [1, 12.5]


def test_a_last_line_with_no_end_waits_and_far_longer_at_the_edge_of_a_buffer(write, after, notices):
    write(HEADER + "T1,pass,1", "out/typed.csv")
    write((HEADER + "T2,pass,").ljust(4095) + "1", "out/buffered.csv")
    write("", "out/empty.csv")
    write('<testsuite name="a"><testcase name="b"', "out/junit.xml")
    assert after(5) == []
    assert sum("may not be whole" in notice for notice in notices) == 4
    assert [getattr(result, "added", None) for result in after(600)] == [None, 1]


def test_a_refused_file_is_told_once_holds_up_no_other_and_is_tried_again(db, campaign, write, after, notices):
    db.apply(write(PLAN.format("P0"), "plan.toml"))
    write("test,planned,outcome\nT1,P1,fail\n", "out/1.csv")
    write(HEADER + "T2,pass,1\n", "out/2.csv")
    write("", "out/photo.jpg")
    refused, stored = after(2)
    assert (type(refused), stored.added) == (tracker.FileError, 1)
    assert after(100) == []
    db.apply(write(PLAN.format("P1"), "plan.toml"))
    assert [result.failed for result in after(100)] == [1]
    assert sum("photo.jpg" in notice for notice in notices) == 1


def test_python_can_watch_and_a_misspelt_folder_is_refused(campaign, write):
    def stop(result):
        raise KeyboardInterrupt(result.added)

    folder = write(HEADER + "T1,pass,1\n", "out/log.csv").parent
    with pytest.raises(KeyboardInterrupt, match="1"):
        campaign.import_files(folder, watch=True, on_result=stop)
    with pytest.raises(tracker.InputError, match="to watch"):
        campaign.import_files(folder / "absent", watch=True)
