import json
import math

import pytest

import tracker
from tests.support import SHARED_DATA, shared_data
from tracker import InputError, growth
from tracker.formats.plain import to_json
from tracker.growth.models import MODELS


def test_a_forecast_is_dated_at_the_campaign_s_pace(campaign):
    for day in range(1, 20, 2):
        campaign.log(date=f"2026-03-{day:02}")
    result = campaign.growth_forecast(0.9)
    assert (result.bound.tests.value, result.tests_per_week, result.bound.date) == (12, 3.5, "2026-04-12")
    with pytest.raises(InputError, match="target="):
        campaign.growth_forecast()


def test_the_time_axis_runs_on_through_the_tests_and_the_power_law_counts_repeats(campaign, write):
    campaign.import_file(write("test,duration,outcome\nA,10,fail\nX,99,aborted\nB,90,fail\n"))
    campaign.import_file(write("test,defect,time\nA,D1,1\nA,D2,4\nB,D1,2\nB,D3,20\n", "defects.csv"))
    fit = campaign.growth(model="power-law")
    assert fit.shape.value == pytest.approx(4 / sum(math.log(100 / time) for time in (1, 4, 12, 30)))
    assert campaign.growth(axis="time").beta == growth.fit_times([1, 4, 30], 100, model="exponential").beta
    assert 'axis="time"' in campaign.growth().notes[-1]
    assert {line.model: line.group for line in campaign.growth_compare()}["power-law"] == "all failures"


def test_what_a_model_lacks_is_named(valve):
    with pytest.raises(InputError, match="duration"):
        valve.growth(axis="time")
    with pytest.raises(InputError, match="duration"):
        valve.growth_project()
    with pytest.raises(InputError, match='Did you mean "weibull"'):
        valve.growth(model="wiebull")


def test_components_and_their_fixes(campaign):
    for title, component in (("a", "seal"), ("b", "seal")):
        campaign.log(defect=title)
        campaign.edit_defect(title, component=component)
    campaign.fix_defect("a")
    result = campaign.growth_components()
    assert ([(c.name, c.fix_rate, c.open) for c in result.components], result.effectiveness) == (
        [("seal", 0.5, 1)],
        0.25,
    )


@pytest.fixture(scope="module")
def published():
    ends = {"crow_extended56": 400, "mil189_exact27": 300, "nist_case_study1": 1500, "musa_sys1_times": 91208}
    with tracker.connect("sqlite://", on_notice=lambda _: None) as db:
        for name in json.loads(shared_data("growth/index.json").read_text())["files"]:
            if "gompertz" not in name and "logistic" not in name:  # rates with no trials, which are no campaign
                db.import_file(name[:-4], SHARED_DATA / "growth" / name, create=True, duration=ends.get(name[:-4]))
        yield db


@pytest.mark.parametrize(
    ("name", "options", "field", "expected"),
    [
        ("ntds", {"axis": "time"}, "beta", 33.993503),
        ("musa_sys1_times", {"axis": "time"}, "beta", 141.93313),
        ("mil189_exact27", {"model": "power-law"}, "mtbf", 15.510962),
        ("mil189_grouped5", {"model": "power-law"}, "mtbf", 2.7107843),
        ("nist_case_study1", {"model": "power-law"}, "shape", 0.53722887),
        ("tohma", {"model": "power-law"}, "scale", 27.414824),
        ("mil189_discrete68", {"model": "one-shot"}, "reliability", 0.80955959),
        ("reliawiki_lloyd_lipow20", {"model": "lloyd-lipow"}, "reliability", 0.79932086),
    ],
)
def test_published_campaigns_through_the_record(published, name, options, field, expected):
    assert getattr(published.campaign(name).growth(**options), field).value == pytest.approx(expected, rel=5e-5)


def test_crow_extended_matches_mil_hdbk_189c(published):
    result = published.campaign("crow_extended56").growth_project()
    figures = result.demonstrated_mtbf.value, result.projected_mtbf.value, result.growth_potential_mtbf.value
    assert figures == pytest.approx((7.8470838, 11.294181, 14.92852), rel=5e-5)


def test_tohma_s_exponential_is_said_to_be_rejected_wherever_it_appears(published, tmp_path):
    tohma = published.campaign("tohma")
    assert tohma.growth_compare()[0].aic <= 638.6
    for result in (tohma.growth(), tohma.growth(method="lsq"), tohma.growth_history()[-1], tohma.growth_forecast(0.9)):
        assert result.adequate is False
        assert "reject" in result.notes[0]
    assert "reject" in tohma.report("progress", tmp_path / "a.md").read_text().partition("What to do next")[0]


@pytest.mark.parametrize("model", list(MODELS))
def test_each_model_answers_or_says_what_it_lacks_on_an_empty_and_a_small_campaign(model):
    with tracker.connect("sqlite://") as db:
        campaign = db.create_campaign("rig")
        for defects in (None, 2, 1, 0):
            if defects is not None:
                campaign.log(defects=defects, duration=5)
            try:
                assert json.loads(to_json(campaign.growth(model=model)))["model"] == model
                assert len(campaign.growth_history(model=model)) == campaign.status().tests
            except InputError as refusal:
                assert (model, "time of each failure" in str(refusal)) == ("duane", True)
