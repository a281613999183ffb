import pytest

from tracker import InputError


def order(campaign):
    return [test.id for test in campaign.tests()]


def test_the_outcome_follows_the_evidence_unless_stated(planned):
    assert planned.log(measurements={"pressure": "320 bar"}).outcome == "pass"
    assert planned.log(defects=1).outcome == "fail"
    assert planned.log(measurements={"leak": 5.01}).outcome == "fail"
    stated = planned.log(outcome="pass", measurements={"leak": 6})
    assert (stated.outcome, stated.success) == ("pass", False)
    assert "leak" in stated.flags[0]
    assert "T4" in planned.status().notes[-1]


def test_a_value_is_shown_in_its_characteristic_s_unit(planned):
    pressure, cycles = planned.log(measurements=["Pressure=330 bar", "cycles=5"]).measurements
    assert (pressure.name, pressure.value, pressure.unit, pressure.verdict) == ("pressure", 33, "MPa", "fail")
    assert (pressure.entered_value, pressure.entered_unit, pressure.upper) == (330, "bar", 32)
    assert cycles.verdict is None


def test_tests_follow_the_date_and_then_the_order_of_entry(campaign):
    for test, date in [("d", "2026-03-02 09:00"), ("e", "2026-03-02"), ("a", "2026-03-01"), ("b", "2026-03-01")]:
        campaign.log(id=test, date=date)
    campaign.log(id="now")
    campaign.log(id="c", date="2026-03-02T10:00+03:00")
    campaign.amend("a", note="a correction keeps its place", reason="typo")
    assert order(campaign) == ["a", "b", "c", "d", "e", "now"]


def test_aborted_and_voided_tests_stay_on_record_and_do_not_count(planned):
    planned.log(outcome="aborted", measurements={"leak": 9})
    planned.log(defects=2, measurements={"leak": 9})
    planned.log(measurements={"leak": 1})
    planned.void("T2", reason="wrong article")
    assert [test.number for test in planned.tests()] == [None, None, 1]
    status = planned.status()
    assert (status.tests, status.defects.found, status.measurements, status.out_of_tolerance) == (1, 0, 1, 0)
    assert [defect.counted for defect in planned.defects(voided=True)] == [False, False]


def test_an_amendment_replaces_only_what_it_names(valve):
    test = valve.amend("T1", measurements={"leak": 2}, drop="flow", stage="", reason="misread")
    assert {m.name: m.value for m in test.measurements} == {"pressure": 10, "leak": 2, "temperature": 20, "voltage": 27}
    assert (test.stage, test.kind) == (None, "functional")
    last = valve.audit()[-1]
    assert (last.author, last.reason) == ("bench-1", "misread")
    assert 'test T1: stage "bench" → none' in last.changes
    assert any("leak 7.5 in T1" in change for change in last.changes)


def test_counts_can_be_amended(campaign):
    campaign.log(defects=3, defect="Seal", fixed=2)
    campaign.amend("T1", fixed=1, defects=2, reason="miscounted")
    assert [(d.title, d.status) for d in campaign.defects()] == [("Seal", "fixed"), (None, "open")]
    with pytest.raises(InputError, match="1 named defect"):
        campaign.amend("T1", defects=0, reason="none after all")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"id": "t1"}, "already a test"),
        ({"defects": -1}, "whole number"),
        ({"defects": 1.5}, "whole number"),
        ({"defects": 10**9}, "whole number"),
        ({"fixed": 1}, "only 0 defects"),
        ({"duration": float("nan")}, "number of hours"),
        ({"outcome": "maybe"}, "pass, fail, aborted or running"),
        ({"date": "03/04/2026"}, "3 April or 4 March"),
        ({"date": "2026-02-30"}, "not a date"),
        ({"stag": "bench"}, 'Did you mean "stage"'),
        ({"defects": 1, "defect": ["a", "b"]}, "2 titles"),
        ({"measurements": {"pressure": "10 kg"}}, "different things"),
        ({"measurements": {"pressure": "1,234 MPa"}}, "1.234 or 1234"),
        ({"measurements": {"new": 1, "presure": 10}}, 'Did you mean "pressure"'),
        ({"measurements": ["pressure"]}, "NAME=VALUE"),
    ],
)
def test_bad_input_stores_nothing(valve, arguments, message):
    before = valve.audit()
    with pytest.raises(InputError, match=message):
        valve.log(**arguments)
    assert valve.audit() == before


def test_a_correction_needs_a_reason_and_a_change(valve):
    with pytest.raises(InputError, match="needs a reason"):
        valve.void("T1", reason=" ")
    with pytest.raises(InputError, match="Nothing about test T1"):
        valve.amend("T1", stage="bench", reason="same")


def test_a_new_characteristic_is_added_with_a_notice(planned, notices):
    planned.log(measurements={"torque": "5 Nm"})
    assert "torque [Nm]" in notices[-1]
    assert planned.log(measurements={"torque": "500 N*cm"}).measurements[0].value == 5
