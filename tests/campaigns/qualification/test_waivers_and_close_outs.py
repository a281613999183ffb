"""An approval holds for its own requirement, and on the evidence that its approver saw."""

import pytest

from tests.campaigns.qualification.reading import MANUAL, NONE_OPEN, SIGNED, result, verdict, verdicts
from tracker import InputError


def test_a_reference_is_evidence_enough_for_a_close_out(plan):
    rig = plan(R1=MANUAL)
    assert rig.approve(close="R1", reference="Memo 7", **SIGNED).qualified
    signature = result(rig).close_out
    assert (signature.reason, signature.reference, signature.time) == ("reviewed", "Memo 7", rig.audit()[-1].time)


def test_evidence_of_something_else_closes_nothing(plan, write):
    rig = plan(R1=MANUAL, R2=MANUAL)
    rig.log(id="R1", outcome="pass")
    rig.add_evidence(write("a", "of-the-test.txt"), test="R1")
    rig.add_evidence(write("b", "of-another.txt"), requirement="R2")
    with pytest.raises(InputError):
        rig.approve(close="R1", **SIGNED)
    assert (verdict(rig), result(rig).files) == ("not-shown", ())


def test_a_close_out_outlives_the_evidence_of_other_things(plan, write):
    rig = plan(R1=MANUAL, R2=MANUAL)
    rig.log(id="R1", outcome="pass")
    others = rig.add_evidence(write("a", "a.txt"), test="R1") + rig.add_evidence(write("b", "b.txt"), requirement="R2")
    rig.approve(close="R1", reference="Memo 7", **SIGNED)
    for file in others:
        rig.remove_evidence(file.number, reason="r")
    assert verdict(rig) == "met"


def test_a_close_out_lapses_with_any_of_its_files_and_no_other_approval_renews_it(plan, write):
    rig = plan(R1=MANUAL, R2=MANUAL)
    rig.approve(close="R1", evidence=[write("a", "a.txt"), write("b", "b.txt")], **SIGNED)
    rig.remove_evidence(1, reason="r")
    assert verdict(rig) == "not-shown"
    rig.approve(close="R2", reference="Memo 7", **SIGNED)
    assert verdicts(rig) == ["not-shown", "met"]
    rig.approve(waive="R1", **SIGNED)
    assert verdict(rig) == "waived"


def test_a_waiver_shows_only_while_its_requirement_is_not_met(plan):
    rig = plan(R1=MANUAL)
    rig.log(outcome="pass", configuration="A")
    rig.approve(waive="R1", **SIGNED)
    rig.approve(close="R1", reference="Memo 7", **SIGNED)
    assert verdict(rig) == "met"
    rig.log(outcome="pass", configuration="B")
    assert verdict(rig) == "waived"


def test_each_waiver_is_given_and_withdrawn_by_itself(plan):
    rig = plan(R1=NONE_OPEN, R2=MANUAL)
    assert not rig.approve(waive="R1", **SIGNED).qualified
    assert rig.approve(waive="R2", **SIGNED).qualified
    with pytest.raises(InputError):
        rig.approve(withdraw="R3", **SIGNED)
    assert not rig.approve(withdraw="r1", **SIGNED).qualified
    assert verdicts(rig) == ["not-shown", "waived"]
