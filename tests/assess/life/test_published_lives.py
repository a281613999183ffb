"""Every answer for the published data sets. A two-sided 95% bound is a one-sided one at 97.5%."""

import json
import math

import pytest
from pytest import approx

from tests.support import shared_data


def answers(name):
    return json.loads(shared_data("life/index.json").read_text())["files"][f"{name}.csv"]["answers"]


def table(name):
    return shared_data(f"life/{name}.csv").read_text()


def three(estimate):
    return [estimate.value, estimate.lower, estimate.upper]


def agree(found, name):
    assert found == approx(list(answers(name).values()), rel=1e-6)


def test_shock_absorbers_of_meeker_and_escobar(life):
    both, *modes = (
        life(keys, table("shock_absorber"), confidence=0.975) for keys in ("", 'mode = "Mode1"', 'mode = "Mode2"')
    )
    wald = [number for found in (both, *modes) for number in three(found.alternatives["wald"].b10)]
    agree([both.shape.value, both.scale.value, *wald], "shock_absorber")


def test_the_same_from_the_record(life, db):
    db.create_campaign("rig").import_file(shared_data("life/shock_absorber.csv"))
    assert life('defect = "Mode2"').b10.value == approx(answers("shock_absorber")["mode 2 B10 estimate"])


def test_ball_bearings_of_lieblein_and_zelen(life):
    whole = life("", table("ball_bearings"), confidence=0.95)
    ages = [
        float(row.split(",")[0]) for row in table("ball_bearings").split()[1:] for _ in range(int(row.split(",")[2]))
    ]
    cut = life("", "time,failed\n" + "\n".join(f"{min(age, 110)},{int(age < 110)}" for age in ages))
    bounds = [*three(whole.alternatives["wald"].b10), *three(whole.alternatives["likelihood-ratio"].b10)[1:]]
    agree([whole.shape.value, whole.scale.value, *bounds, cut.shape.value, cut.scale.value], "ball_bearings")


def test_turbine_cracks_found_at_inspections(life):
    found = life("", table("turbine_cracks"))
    agree(
        [math.log(found.scale.value), -math.log(found.shape.value), found.log_likelihood, found.b10.value],
        "turbine_cracks",
    )


def test_device_a_under_heat(life):
    keys = 'distribution = "lognormal"\nstress = { name = "celsius", law = "arrhenius", use = 10 }'
    found = life(keys, table("device_a"), confidence=0.975)
    rest = [found.median.value, found.activation_energy.value, found.log_likelihood]
    agree([*three(found.alternatives["wald"].b10), *rest], "device_a")


@pytest.fixture(params=[1, -1], ids=["as given", "reversed"])
def imported(request, db, write):
    def imported(name, **options):
        header, *rows = table(name).split()
        campaign = db.create_campaign("rig")
        campaign.import_file(write("\n".join([header, *rows[:: request.param]])), **options)
        return campaign

    return imported


def test_two_prototypes_of_mil_hdbk_189(imported):
    fit = imported("two_prototypes", duration=300).growth(model="power-law")
    agree([fit.shape.value, fit.scale.value, fit.mtbf.value], "two_prototypes")


def test_crow_s_three_systems(imported):
    campaign = imported("crow_1974")
    by_age = campaign.failures_by_age()
    agree([by_age.shape, by_age.scale], "crow_1974")
    assert campaign.growth(model="power-law").shape.value == approx(by_age.shape)


def test_valve_seats_of_nelson(imported):
    """The standard error that is listed is that at 653 days."""
    means = {point.age: point.mean for point in imported("valve_seats").failures_by_age().points}
    agree([means[377].value, means[653].sd, means[653].value], "valve_seats")
