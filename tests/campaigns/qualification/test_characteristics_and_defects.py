"""Which values and defects a requirement is judged on."""

import pytest

from tests.campaigns.qualification.reading import LEAK, NONE_OPEN, verdict, verdicts


def test_the_values_of_another_characteristic_show_nothing(plan):
    rig = plan(R1=LEAK)
    rig.log(outcome="pass", measurements={"Flow": 2})
    assert verdict(rig) == "not-shown"


def test_a_verified_fix_mends_an_earlier_excursion(plan):
    rig = plan(R1=LEAK)
    rig.log(configuration="A", defects=1, fixed=1, measurements={"Leak": 9})
    rig.log(configuration="B", outcome="pass", measurements={"Leak": 1})
    rig.verify_defect("D1", test="T2")
    assert verdict(rig) == "met"


@pytest.mark.parametrize(("severity", "rank"), [("minor", 1), ("high", 3), (None, 4)])
def test_an_open_defect_counts_at_its_own_severity_and_below(plan, severity, rank):
    least = enumerate(("low", "medium", "major", "critical"), 1)
    rig = plan(**{f"R{n}": f'{NONE_OPEN}\nseverity = "{name}"' for n, name in least})
    rig.log(outcome="pass")
    rig.add_defect("Burst", severity=severity)
    assert verdicts(rig) == ["not-met"] * rank + ["met"] * (4 - rank)
