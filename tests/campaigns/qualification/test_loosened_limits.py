"""A wider limit is a concern where values had broken it, or where a study that was not met reads it."""

import pytest

from tests.campaigns.qualification.reading import concerns

STUDY = 'study = "study.toml"\nreliability = 0.999'
BAND = "lower = 1\nupper = 5"
CURVE = "positions = [0, 10]\nupper = [5, {}]"


@pytest.mark.parametrize(
    ("old", "new"), [("upper = 5", "upper = 10"), ("lower = 10", "lower = 5"), (CURVE.format(6), CURVE.format(20))]
)
def test_a_limit_of_any_kind_cannot_be_moved_past_a_value_that_broke_it(plan, old, new):
    plan(leak=old).log(measurements={"Leak@5": 9})
    assert "limit:Leak" in concerns(plan(leak=new))


def test_a_limit_that_cleared_no_value_is_not_blamed_for_a_later_correction(plan):
    plan().log(measurements={"Leak": 9})
    rig = plan(leak="upper = 6")
    rig.amend("T1", measurements={"Leak": 1}, reason="r")
    assert "limit:Leak" not in concerns(rig)


@pytest.mark.parametrize(
    ("old", "new", "raised"),
    [
        (BAND, "lower = 1\nupper = 6", True),
        (BAND, "lower = 0\nupper = 5", True),
        (BAND, "lower = 1", True),
        (BAND, "upper = 5", True),
        (BAND, None, True),
        (BAND, BAND, False),
        ("upper = 5", BAND, False),
        ("", None, False),
        (BAND, f'{BAND}\nunit = "L"', False),
        (f'{BAND}\nunit = "L"', 'lower = 1000\nupper = 5000\nunit = "mL"', False),
        ('upper = 5000\nunit = "mL"', 'upper = 6\nunit = "L"', True),
        (CURVE.format(6), CURVE.format(7), True),
        (CURVE.format(6), CURVE.format(6), False),
    ],
)
def test_a_study_is_made_easier_by_a_wider_limit_on_what_it_reads(plan, write, old, new, raised):
    write('kind = "tolerance"\ncharacteristic = "Leak"\n', "study.toml")
    plan(R1=STUDY, leak=old).log(outcome="pass")
    assert ("requirement:R1" in concerns(plan(R1=STUDY, leak=new, title="Renamed"))) == raised
