import sqlite3
from contextlib import closing

import pytest

import tracker


@pytest.fixture
def url(tmp_path):
    return str(tmp_path / "tracker.db")


@pytest.mark.parametrize("tampering", ["UPDATE test SET outcome = 'pass'", "DELETE FROM suspect"])
def test_nothing_to_be_signed_or_issued_comes_from_a_damaged_record(valve, url, tmp_path, tampering):
    valve.log(measurements={"pressure": 99})
    with closing(sqlite3.connect(url)) as connection, connection:
        connection.execute(tampering)
    revision, output = valve.revision(), tmp_path / "report.md"
    for write in (
        lambda: valve.report("qualification", output),
        lambda: valve.report_bytes("qualification", as_of=1),
        lambda: valve.report("progress", output, issue=True),
    ):
        with pytest.raises(tracker.StoreError, match="is damaged, so no report was written"):
            write()
    assert (output.exists(), valve.revision()) == (False, revision)
