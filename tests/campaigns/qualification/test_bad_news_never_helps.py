"""Short of an approval, bad news never turns "not qualified" into "qualified"."""

from datetime import UTC, datetime, timedelta
from itertools import count

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from tests.campaigns.qualification.campaigns import Rig

# Each is met by a few tests, so that many of these small campaigns are one step from qualifying.
KINDS = [
    'characteristic = "leak"',
    "coverage = 1",
    "open_defects = 1",
    'open_defects = 0\nseverity = "major"',
    "reliability = 0.3",
    "reliability = 0.3\ntests = 4",
    'reliability = 0.3\nbasis = "growth"',
    'study = "study.toml"\nreliability = 0.6',
    'method = "inspection"',
]
LABELS = st.fixed_dictionaries(
    {
        "configuration": st.sampled_from([None, "A", "B", "Rev B"]),
        "stage": st.sampled_from([None, "bench", "flight", "flight"]),
        "date": st.sampled_from([None, None, None, -30, -1, 30]),
    }
)
NO_LABELS = {"configuration": None, "stage": None, "date": None}
NUMBERS = count()
GOOD = {"leak": 1, "torque": 900}
BAD_NEWS = st.sampled_from(
    [
        {"outcome": "fail"},
        {"outcome": "fail", "measurements": GOOD},
        {"defects": 1},
        {"defects": 1, "severity": "minor", "measurements": GOOD},
        {"defects": 1, "outcome": "aborted"},
        {"defects": 1, "outcome": "pass"},
        {"measurements": {"leak": 5.1}},
        {"measurements": {"leak": 5.1, "torque": 900}, "outcome": "pass"},
    ]
)
GOOD_NEWS = st.sampled_from([{}, {"outcome": "pass"}, {"measurements": GOOD}, {"measurements": {"leak": 2}}])
STEPS = st.one_of(
    st.tuples(st.integers(1, 4), GOOD_NEWS, LABELS),
    st.tuples(st.integers(1, 4), GOOD_NEWS, LABELS),
    st.tuples(st.just(1), BAD_NEWS, LABELS),
    st.sampled_from(["fix", "close"]),
)


@pytest.fixture
def url(tmp_path):
    return str(tmp_path / "test.db")


def log(campaign, said, labels):
    fields = {name: value for name, value in (said | labels).items() if name != "severity"}
    if labels["date"]:
        fields["date"] = (datetime.now(UTC) + timedelta(days=labels["date"])).date()
    test = campaign.log(**fields)
    if "severity" in said:
        campaign.edit_defect(test.sighted[0].id, severity=said["severity"])


def take(campaign, step):
    if step == "close":
        campaign.approve(close=f"K{len(KINDS) - 1}", by="chief", reason="Seen.", reference="IR-1")
    elif step == "fix":
        for defect in campaign.defects(status="open"):
            if not defect.unexplained and campaign.tests()[-1].id != defect.test:
                campaign.verify_defect(campaign.fix_defect(defect.id, test=defect.test).id)
    else:
        for _ in range(step[0]):
            log(campaign, *step[1:])


def closed(campaign):
    """The requirements on which, alone, the campaign would be qualified."""
    check = campaign.check()
    waiting = {concern.id for concern in check.concerns}
    return {r.id for r in check.requirements if r.verdict == "met" and f"doubt:{r.id}" not in waiting}


@settings(max_examples=30, suppress_health_check=list(HealthCheck))
@example(
    steps=[(1, {"measurements": GOOD}, NO_LABELS), (1, {"measurements": GOOD}, NO_LABELS | {"date": 30})],
    news=[({"outcome": "fail"}, NO_LABELS | {"configuration": name}) for name in (None, "B", None)],
)
@given(steps=st.lists(STEPS, max_size=4), news=st.lists(st.tuples(BAD_NEWS, LABELS), min_size=3, max_size=3))
def test_an_unfixed_failure_a_defect_or_a_value_out_of_tolerance_never_qualifies(db, write, steps, news):
    write('kind = "tolerance"\ncharacteristic = "leak"', "study.toml")
    scoped = [f'{keys}\nstage = "flight"' for keys in KINDS[:-1]]
    more = "".join(f'[[requirement]]\nid = "K{n}"\n{keys}\n' for n, keys in enumerate([*KINDS, *scoped]))
    campaign = Rig(db, write, "", more, name=f"rig {next(NUMBERS)}")
    for step in steps:
        take(campaign, step)
    before = closed(campaign)
    for said, labels in news:
        log(campaign, said, labels)
        after = closed(campaign)
        assert after <= before
        before = after


@pytest.mark.parametrize(
    "news", [{"defects": 1}, {"outcome": "fail"}, {"outcome": "pass", "measurements": {"leak": 9}}]
)
@pytest.mark.parametrize(("last", "standing"), [("A", "doubt"), ("B", "qualified")])
def test_a_failure_that_is_dated_early_does_not_make_the_newer_design_the_older(rig, news, last, standing):
    campaign = rig("open_defects = 1")
    campaign.fixed_failure(configuration="A")
    campaign.add_defect("Crack", test="T1")
    campaign.fix_defect("Crack")
    campaign.log(configuration="B", outcome="pass")
    campaign.log(configuration=last, outcome="pass")
    assert campaign.standing == standing
    campaign.log(configuration="B", date="2026-01-01", **news)
    assert campaign.standing == standing
