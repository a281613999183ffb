import math
from gettext import NullTranslations
from pathlib import Path

import pytest
from scipy import integrate, stats

import tracker
from tracker import InputError, planning
from tracker.planning.curve import failures_by, mtbf_at
from tracker.reporting.html.templates import render

IDEALISED = {"initial_mtbf": 50, "first_phase": 1000, "growth_rate": 0.23, "length": 10000}
PM2 = {"initial_mtbf": 100, "goal_mtbf": 200, "length": 5000, "management_strategy": 0.95, "fix_effectiveness": 0.7}
PLAN = (
    '[campaign]\nname = "rig"\n[growth_plan]\ninitial_mtbf = 10\nfirst_phase = 100\ngrowth_rate = 0.5\nlength = 900\n'
)
NORMS = """
[[characteristic]]
name = "pressure"
norm = 1
required = 100
[[characteristic]]
name = "heat"
unit = "degC"
norm = -243.15
required = 26.85
"""


def variant(name, levels, duration=10, cost=10):
    return f'[[variant]]\nname = "{name}"\n[[variant.stage]]\nduration = {duration}\ncost = {cost}\nlevels = {levels}\n'


def test_idealised_curve_solves_for_any_of_its_three():
    goal = planning.planned_curve(**IDEALISED).plan.goal_mtbf
    assert goal == pytest.approx(50 * 10**0.23 / 0.77)
    for key in ("length", "growth_rate"):
        solved = planning.planned_curve(**IDEALISED | {key: None, "goal_mtbf": goal}).plan
        assert getattr(solved, key) == pytest.approx(IDEALISED[key])


def test_pm2_is_the_mean_over_modes_with_gamma_rates():
    plan = planning.planned_curve("pm2", **PM2).plan
    beta = 0.5 / (0.665 - 0.5) / 5000
    # In the limit of many modes, the initial failure rate is spread over their rates as an exponential of mean β.
    unseen = integrate.quad(lambda u: math.exp(-u) * math.exp(-u * beta * 1200), 0, math.inf)[0]
    assert 1 / mtbf_at(plan, 1200) == pytest.approx(0.0005 + 0.0095 * (unseen + 0.3 * (1 - unseen)))
    assert (mtbf_at(plan, 0), mtbf_at(plan, 5000 - 1e-6)) == pytest.approx((100, 200))


@pytest.mark.parametrize(("model", "given"), [("idealised", IDEALISED), ("pm2", PM2)])
def test_planned_failures_are_the_integral_of_the_rate(model, given):
    plan = planning.planned_curve(model, **given).plan
    area = integrate.quad(lambda at: 1 / mtbf_at(plan, at), 0, 12000, points=[1000, plan.length])[0]
    assert failures_by(plan, 12000) == pytest.approx(area)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (PM2 | {"model": "pm2", "goal_mtbf": 300}, "growth potential is 298.5"),
        (IDEALISED | {"goal_mtbf": 110}, "two of"),
        (IDEALISED | {"fix_effectiveness": 0.7}, "has no fix_effectiveness"),
        (IDEALISED | {"length": None, "goal_mtbf": 1e6, "growth_rate": 0.001}, "out of reach"),
        (IDEALISED | {"initial_mtbf": math.nan}, "above zero"),
    ],
)
def test_an_impossible_curve_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        planning.planned_curve(**given)


def test_stages_are_set_against_the_stored_plan(db, write, tmp_path):
    rig = db.apply(write(PLAN, "plan.toml"))
    assert db.apply(tmp_path / "plan.toml").status().revision == 1
    assert rig.plan_against_actual().standing == "unknown"
    rig.log(stage="<b>", duration=100, defects=2)
    rig.log(stage="field", duration=290, defects=19)
    rig.log(stage="field", duration=10, defects=1, outcome="aborted")
    rig.log(id="slip", duration=999, defects=5)
    rig.void("slip", reason="wrong campaign")
    result = rig.plan_against_actual()
    first, second = result.intervals
    assert (first.standing, second.standing, result.standing) == ("ahead", "behind", "behind")
    assert (second.failures, second.planned_mtbf, result.planned_mtbf) == pytest.approx((20, 30, 40))
    assert (second.mtbf.lower, second.mtbf.upper) == pytest.approx(600 / stats.chi2.ppf([0.9, 0.1], [42, 40]))
    assert rig.plan_against_actual(as_of=2).standing == "ahead"
    page = render("sections/growth_plan.html.j2", {"growth_plan": result, "charts": {"plan": None}}, NullTranslations())
    assert "Behind the plan" in page
    assert "&lt;b&gt;" in page
    with tracker.connect(tmp_path / "copy.db") as other:
        other.import_file("copy", rig.export(tmp_path / "rig.json"), create=True)
        assert other.campaign("copy").plan_against_actual() == result
    rig.log(id="untimed")
    assert rig.plan_against_actual().standing == "unknown"
    assert "untimed" in rig.plan_against_actual().notes[0]


def test_a_continuous_test_is_cut_by_the_failures_times(run, write):
    run("campaign", "apply", write(PLAN, "plan.toml"))
    run("import", "rig", write("time,defect\n5,A\n50,B\n150,A\n390,C\n"), "--duration", 400)
    result = run("plan", "growth", "rig", "--json", "--plot", "plan.svg").json
    assert [interval["failures"] for interval in result["intervals"]] == [2, 1, 0, 1]
    assert "no failure" in Path("plan.svg").read_text()
    assert "Consistent with the plan" in run("plan", "growth", "rig").out


def test_a_curve_needs_no_database(run):
    options = [part for key, value in IDEALISED.items() for part in ("--" + key.replace("_", "-"), value)]
    assert "from 50 to 110.3 hours" in run("plan", "growth", *options, "--plot", "plan.png").out
    assert run("plan", "growth", *options, "--csv").out.startswith("at,mtbf,failures\n0.0,50.0,0.0\n")
    assert [path.name for path in Path().iterdir()] == ["plan.png"]


def test_variants_by_hand(run, write):
    full = "{ pressure = 100, heat = 26.85 }"
    text = variant("full", full) + variant("twin", full) + variant("dear", full, cost=11)
    file = write(NORMS + text + variant("cheap", "{ pressure = 10 }", cost=1), "variants.toml")
    found = run("plan", "variants", file, "--json").json["variants"]
    assert [v["kc"] for v in found] == pytest.approx([1, 1, 1, 0.4])
    assert [v["units"] for v in found] == pytest.approx([5, 5, 5, 2])
    assert [v["beaten_by"] for v in found] == [[], [], ["full", "twin"], []]
    assert "full, twin" in run("plan", "variants", file).out


def test_variants_take_norms_from_a_campaign(planned, write):
    file = write(variant("a", "{ pressure = 10, temperature = [-40, 60] }"), "variants.toml")
    (only,) = planned.compare_variants(file).variants
    assert (only.units, only.missing, only.short) == (pytest.approx(5), ("flow", "cycles"), ("pressure",))
    with pytest.raises(InputError, match="has no norm"):
        tracker.compare_variants(file)


def test_a_missing_cost_is_not_free(write):
    text = NORMS + variant("a", "{}") + variant("b", "{}").replace("cost = 10\n", "")
    with pytest.raises(InputError, match="cost for every stage"):
        tracker.compare_variants(write(text, "variants.toml"))
