import json
import math
from datetime import UTC, date, datetime, timedelta
from types import SimpleNamespace

import pytest

import tracker
from tests.support import SHARED_DATA, shared_data
from tracker import InputError, growth
from tracker.api import analysis
from tracker.campaigns.growth import forecasts
from tracker.cli.growth import text
from tracker.formats.plain import to_json
from tracker.growth.models import MODELS


def clean_tests_in(year, campaign):
    for day in range(1, 20, 2):
        campaign.log(date=f"{year}-03-{day:02}")


def test_a_forecast_is_dated_from_today_at_the_campaign_s_pace(campaign):
    clean_tests_in(2020, campaign)
    before, result, after = datetime.now(UTC).date(), campaign.growth_forecast(0.9), datetime.now(UTC).date()
    start = date.fromisoformat(result.dates_from)
    assert before <= start <= after
    assert (result.bound.tests.value, result.tests_per_week) == (12, 3.5)
    assert date.fromisoformat(result.bound.date) == start + timedelta(days=24)
    with pytest.raises(InputError, match="target="):
        campaign.growth_forecast()


@pytest.mark.parametrize(("today", "expected"), [((2020, 3, 1), "2020-04-12"), ((2021, 1, 1), "2021-01-25")])
def test_dates_run_from_the_later_of_the_last_test_and_today(campaign, today, expected):
    clean_tests_in(2020, campaign)
    with campaign._reading() as record:
        assert forecasts.forecast(record, 0.9, now=datetime(*today, tzinfo=UTC)).bound.date == expected


def test_a_past_revision_is_forecast_from_its_own_day(campaign, monkeypatch):
    clean_tests_in(2020, campaign)
    monkeypatch.setattr(analysis, "datetime", SimpleNamespace(now=lambda zone: datetime(2999, 1, 1, tzinfo=zone)))
    assert campaign.growth_forecast(0.9).dates_from == "2999-01-01"
    then = campaign.growth_forecast(0.9, as_of=campaign.revision())
    assert then.dates_from == max(entry.time for entry in campaign.audit())[:10]


def test_the_headline_of_a_forecast_counts_repeats(campaign):
    for defect in ("leak", "leak", "leak", (), "leak", ()):
        campaign.log(defect=defect)
    result = campaign.growth_forecast(0.9)
    assert result.present == campaign.growth().present == growth.present([1, 1, 1, 0, 1, 0])
    assert result.present_clean_tests == growth.forecast([1, 1, 1, 0, 1, 0], 0.9).present_clean_tests


def test_the_report_and_the_terminal_say_where_only_the_curve_has_reached_the_goal(db, write, tmp_path, capsys):
    plan = '[campaign]\nname = "rig"\n[[requirement]]\nid = "R1"\nreliability = 0.8\nbasis = "growth"\n'
    campaign = db.apply(write(plan, "plan.toml"))
    for defects in [3, 2, 2, 1, 1, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0]:
        campaign.log(defects=defects)
    text.print_forecast(campaign.growth_forecast())
    for shown in (capsys.readouterr().out, campaign.report("progress", tmp_path / "a.md").read_text("utf-8")):
        assert "is still short" in shown


def test_the_terminal_gives_rough_bounds_no_confidence(capsys):
    text.print_fit(growth.fit([9, 6, 5, 2, 2, 1, 0, 1], method="lsq"))
    sure, _, rough = capsys.readouterr().out.partition("rough lower")
    assert sure.index("present reliability") < sure.index("if the curve holds")
    assert ("defects still to find" in rough, "90%" in rough) == (True, False)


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
    assert "reject" in tohma.report("progress", tmp_path / "a.md").read_text().partition("The growth curve")[2][:300]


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
