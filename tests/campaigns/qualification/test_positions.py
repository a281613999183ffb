"""A curve shows nothing where it was not measured, nor a planned run what it left out."""

import pytest

LOSS = """
[[characteristic]]
name = "loss"
positions = [0, 30, 60]
upper = [1, 1, 2]
"""
PLANNED = '[[planned]]\nid = "P1"\ntitle = "Cold"\nmeasures = ["leak"]'


@pytest.fixture
def url():
    return "sqlite://"


def sweep(campaign, test, points):
    rows = (f"{test},{position},{value}" for position, value in points.items())
    campaign.import_file(campaign.write("\n".join(["test,position,loss", *rows]), f"{test}.csv"))


@pytest.mark.parametrize(
    ("points", "standing"),
    [({0: 0.5, 60: 1.9}, "doubt"), ({0: 0.5, 60: 1.4}, "qualified"), ({0: 0.5, 30: 0.9, 60: 1.9}, "qualified")],
)
def test_the_line_between_two_points_does_not_cut_a_corner_of_the_tolerance(rig, points, standing):
    campaign = rig('characteristic = "loss"', LOSS)
    sweep(campaign, "T1", points)
    assert campaign.standing == standing


@pytest.mark.parametrize(("points", "standing"), [({80: 9, 90: 9}, "doubt"), ({50: 1, 90: 9}, "qualified")])
def test_values_beyond_its_ends_make_no_success(rig, points, standing):
    campaign = rig("reliability = 0.05", LOSS)
    sweep(campaign, "T1", points)
    assert campaign.standing == standing


@pytest.mark.parametrize(("last", "standing"), [(10, "doubt"), (44, "qualified")])
def test_a_retest_goes_as_far_along_the_curve_as_the_failure(rig, last, standing):
    campaign = rig("open_defects = 0", LOSS)
    sweep(campaign, "T1", {0: 0.5, 45: 3})
    campaign.add_defect("Lossy", test="T1", severity="major")
    campaign.fix_defect("D1")
    sweep(campaign, "T2", {0: 0.5, last: 0.6})
    campaign.verify_all()
    assert campaign.standing == standing


@pytest.mark.parametrize(("values", "standing"), [({}, "doubt"), ({"leak": 2}, "qualified")])
def test_a_run_that_lacks_its_planned_measurement_verifies_no_major_fix(rig, values, standing):
    campaign = rig("open_defects = 0", PLANNED)
    campaign.fixed_failure(planned="P1")
    campaign.edit_defect("D1", severity="major")
    campaign.log(outcome="pass", planned="P1", measurements=values)
    campaign.verify_all()
    assert campaign.standing == standing
