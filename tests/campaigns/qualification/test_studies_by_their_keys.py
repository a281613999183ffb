"""Whether a study reads the record follows from its keys, and not from the words in its file."""

import pytest

PLAN = """
[campaign]
name = "rig"

[[characteristic]]
name = "gap"
upper = {upper}

[[requirement]]
id = "R1"
study = "study.toml"
reliability = 0.999
"""
STATED = 'kind = "tolerance"\nmean = 5\nsd = 2\nn = 30\nupper = 10\n'
LOGGED = 'kind = "tolerance"\ncharacteristic = "gap"\n'
STUDIES = {
    "a comment": (f"# The characteristic gap, from the supplier's sheet.\n{STATED}", False),
    "its own key": (LOGGED, True),
    "a part's file": ('kind = "system"\n[[part]]\nstudy = "part.toml"\n', True),
}


@pytest.mark.parametrize(("study", "reads_the_record"), STUDIES.values(), ids=STUDIES)
def test_only_a_study_of_logged_values_depends_on_the_tests_and_their_limits(db, write, study, reads_the_record):
    write(study, "study.toml")
    write(LOGGED, "part.toml")
    rig = db.apply(write(PLAN.format(upper=10), "plan.toml"))
    for gap in (3, 5, 7, 4, 6):
        rig.log(measurements={"gap": gap})
    (result,) = rig.check().requirements
    assert result.verdict != "met"
    assert any("not fixed in advance" in note for note in result.notes) == reads_the_record

    db.apply(write(PLAN.format(upper=100), "plan.toml"))
    assert [concern.id for concern in rig.check().concerns] == (["requirement:R1"] if reads_the_record else [])
