from importlib.metadata import version

import pytest

import tracker
from tests.support import CASES
from tracker.campaigns.attachments.issued_reports import issue_report


def test_an_issued_report_comes_back_byte_for_byte(valve, tmp_path):
    data = b"%PDF\r\n\0\xff"
    with valve._writing("report issue") as draft:
        report = issue_report(
            draft, kind="progress", revision=2, name="a/b.pdf", language="ru", data=data, qualified=None
        )
    valve.void("T1", reason="Wrong article")
    assert (valve.reports(), valve.reports(as_of=2)) == ([report], [])
    assert (report.number, report.name, report.version) == (1, "b.pdf", version("campaign-tracker"))
    valve.fetch_report(1, tmp_path / "again.pdf")
    assert (tmp_path / "again.pdf").read_bytes() == data
    assert "the progress report of revision 2" in valve.audit()[2].changes[0]
    with pytest.raises(tracker.NotFoundError, match="no issued report 2"):
        valve.fetch_report(2)


def test_a_diff_says_what_changed_and_what_followed(db, valve, write):
    valve.log(id="T7", defect="Seat leaks", configuration="C", measurements={"leak": 9})
    valve.amend("T2", reason="Misread", measurements={"leak": 3.3}, stage="system")
    valve.void("T5", reason="Wrong article")
    db.apply(write((CASES / "valve" / "plan.toml").read_text("utf-8").replace("upper = 32", "upper = 22"), "p.toml"))
    valve.approve(by="chief", reason="Flight trial only", waive="R2")
    result = valve.diff(2)
    assert [change.text for change in result.changes] == [
        "added 1 test (fail): T7",
        'amended T2: stage "bench" → "system"',
        "voided T5 (fail): Wrong article",
        "T6 now counts as fail, not pass",
        "leak in T2: 3.1 mL/min → 3.3 mL/min",
        "added 1 value in T7",
        "found unexplained:T6 in T6, now open",
        'found D5 "Seat leaks" in T7, now open',
        "characteristic pressure: upper 32 → 22",
        "waiver of R2 by chief: Flight trial only",
    ]
    assert (result.before.open_defects, result.after.open_defects) == (0, 2)
    assert result.before.reliability_lower == valve.growth(as_of=2).reliability.lower
    assert [(r.before, r.after) for r in result.requirements if r.id == "R4"] == [("met", "not-met")]
    assert valve.diff(4, valve.audit()[-1].time[:10]).after == result.after
    assert valve.diff(4, 4).changes == ()
    assert valve.diff(1, 2).before.reliability is None
    with pytest.raises(tracker.InputError, match="earlier one first"):
        valve.diff(4, 2)
