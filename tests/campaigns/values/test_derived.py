"""Characteristics that are taken from a curve."""

import pytest
from pytest import approx

from tracker import InputError


def derived(name="impulse", keys='take = "integral"\nunit = "kN*s"\nlower = 1.5'):
    return f'[[characteristic]]\nname = "{name}"\nfrom = "Thrust"\n{keys}\n'


def requirement(keys):
    return f'[[requirement]]\nid = "R1"\ntext = "It holds."\n{keys}\n'


STEADY = derived("steady", 'take = "mean"\nover = [0.5, 2]\nlower = 850')


def test_one_that_is_defined_later_judges_the_curves_already_there(motor, burn):
    campaign = motor()
    campaign.import_file(burn(900), test="T1")
    campaign.log(id="T2", measurements={"thrust": {0: 0, 1: 700, 2: 700}})
    motor(derived())
    assert [(m.value, m.unit, m.verdict) for m in campaign.measurements("impulse")] == [
        (1.71, "kN*s", "pass"),
        (1.05, "kN*s", "fail"),
    ]
    assert [(test.outcome, test.out_of_tolerance) for test in campaign.tests()] == [
        ("pass", ()),
        ("fail", ("impulse",)),
    ]
    assert campaign.test("T2").measurements[-1].name == "impulse"
    assert campaign.test("T2", as_of=3).outcome == "pass"


def test_positions_and_values_in_other_units_give_the_same(motor, write):
    campaign = motor(derived() + derived("rise", 'take = "reaches"\nlevel = 450\nunit = "ms"'))
    assert campaign.import_file(write("time [ms],thrust [kN]\n0,0\n200,0.9\n2000,0.9"), test="T1").passed == 1
    assert [m.value for m in campaign.test("T1").measurements[-2:]] == [1.71, 100]


def test_the_integral_of_a_rate_is_an_amount(motor):
    campaign = motor(derived("fuel", 'take = "integral"\nunit = "g"'), unit="kg/min")
    assert campaign.log(measurements={"thrust": {0: 6, 10: 6}}).measurements[-1].value == approx(1000)


def test_the_rms_of_a_temperature_is_taken_in_its_own_scale(motor):
    campaign = motor(derived("heat", 'take = "rms"\nunit = "K"'), unit="degC")
    assert campaign.log(measurements={"thrust": {0: -10, 1: -10}}).measurements[-1].value == approx(263.15)


def test_a_time_with_no_unit_is_not_taken_for_seconds(db, write, notices):
    plan = '[campaign]\nname = "m"\n[[characteristic]]\nname = "thrust"\nunit = "N"\n' + derived()
    campaign = db.apply(write(plan, "plan.toml"))
    campaign.import_file(write("time,thrust\n0,900\n2000,900"), test="T1")
    assert (campaign.measurements("impulse"), "state them in the plan" in notices[-1]) == ([], True)


def test_a_curve_that_does_not_span_the_window_gives_no_value_and_says_so(motor, burn):
    campaign = motor(STEADY + requirement('characteristic = "steady"'))
    said = "steady has no value in test T1: its curve runs from 0 to 1, and does not span 0.5 to 2."
    assert said in campaign.import_file(burn(seconds=1), test="T1").notices
    assert (campaign.measurements("steady"), campaign.test("T1").no_value) == ([], (said,))
    assert said in campaign.status().notes
    assert campaign.check().requirements[0].verdict == "not-shown"
    assert said in campaign.report_bytes("progress", "md").decode()


@pytest.mark.parametrize("keys", ['characteristic = "steady"', "reliability = 0.3"])
def test_a_burn_that_ended_early_is_no_success_until_someone_says_so(motor, burn, keys):
    campaign = motor(STEADY + requirement(keys))
    campaign.import_file(burn(), test="T1")
    campaign.import_file(burn(seconds=1, name="short.csv"), test="T2")
    assert [concern.id for concern in campaign.check().concerns] == ["doubt:R1"]
    campaign.amend("T2", reason="An ignition test, meant to be short", outcome="pass")
    assert campaign.check().qualified


def test_a_level_that_is_never_reached_fails_a_limit_on_the_time(motor, burn):
    campaign = motor(derived("rise", 'take = "reaches"\nlevel = 900\nunit = "ms"\nupper = 300'))
    assert campaign.import_file(burn(800), test="T1").failed == 1
    assert [(m.value, m.text) for m in campaign.measurements("rise")] == [(None, ">2000")]


def test_it_serves_in_coverage_studies_and_reports(motor, burn, write):
    study = write('kind = "tolerance"\ncampaign = "motor"\ncharacteristic = "impulse"', "study.toml")
    keys = 'take = "integral"\nunit = "N*s"\nlower = 1500\nnorm = 100\nrequired = 1700'
    campaign = motor(derived(keys=keys) + requirement(f'study = "{study.name}"\nreliability = 0.99'))
    for number, peak in enumerate((890, 895, 900, 905, 910)):
        campaign.import_file(burn(peak, name=f"{number}.csv"), test=f"T{number}")
    assert campaign.coverage().characteristics[0].level == approx(910 * 1.9)
    assert campaign.check().qualified
    assert "impulse, N\\*s (integral of thrust)" in campaign.report_bytes("qualification", "md").decode()


def test_another_window_after_a_failure_is_a_concern(motor):
    campaign = motor(STEADY)
    campaign.log(measurements={"thrust": {0: 900, 1: 900, 2: 100}})
    motor(STEADY.replace("[0.5, 2]", "[0.5, 1]"))
    assert [concern.id for concern in campaign.check().concerns] == ["limit:steady"]


def test_so_is_correcting_the_curve_that_gave_it(motor):
    campaign = motor(STEADY)
    campaign.log(measurements={"thrust": {0: 900, 2: 100}})
    campaign.amend("T1", reason="Typo", measurements={"thrust": {0: 900, 2: 900}})
    assert [concern.id for concern in campaign.check().concerns] == ["test:T1"]


def test_it_cannot_be_logged(motor):
    with pytest.raises(InputError, match="is worked out from the curve"):
        motor(derived()).log(measurements={"impulse": 2})


@pytest.mark.parametrize(
    ("more", "said"),
    [
        (derived().replace("Thrust", "thrsut"), 'Did you mean "thrust"'),
        (derived(keys='take = "peak"'), "take"),
        (derived(keys=""), "take"),
        (derived(keys='take = "at"'), "at"),
        (derived(keys='take = "max"\nlevel = 3'), "level does not go"),
        (derived(keys='take = "mean"\nover = [2, 1]'), "rising"),
        (derived(keys='take = "integral"\nunit = "N"'), "different things"),
        (derived() + derived("twice").replace("Thrust", "impulse"), "itself derived"),
        ('[[characteristic]]\nname = "peak"\ntake = "max"', "from"),
    ],
)
def test_a_definition_that_cannot_be_right_is_refused(motor, more, said):
    with pytest.raises(InputError, match=said):
        motor(more)


def samples(*rows, header="time [s],thrust [N]"):
    return "\n".join([header, *rows])


@pytest.mark.parametrize(("peak", "outcome", "values"), [(5000, "fail", ["≥5000"]), (900, "pass", [])])
def test_a_curve_that_ends_early_still_fails_by_the_peak_that_it_had(motor, write, peak, outcome, values):
    campaign = motor(derived("peak", 'take = "max"\nover = [0, 3]\nupper = 1000'), limits="")
    campaign.import_file(write(samples("0,0", f"1,{peak}", "2,0")), test="T1")
    assert (campaign.test("T1").outcome, [m.text for m in campaign.measurements("peak")]) == (outcome, values)


def test_a_window_in_which_the_logger_was_blank_gives_no_value(motor, write):
    campaign = motor(STEADY)
    rows = (f"{n / 100},{'' if 100 <= n < 150 else 900}" for n in range(301))
    notices = " ".join(campaign.import_file(write(samples(*rows)), test="T1").notices)
    assert "is blank from row 102 to row 151" in notices
    assert "its curve has no readings from 0.99 to 1.5" in notices
    assert campaign.measurements("steady") == []


def test_an_overload_with_no_sign_spoils_a_trough(motor, write):
    campaign = motor(derived("trough", 'take = "min"\nlower = 5'), limits="")
    assert campaign.import_file(write(samples("0,10", "1,OL", "2,10")), test="T1").failed == 1


def test_another_run_is_not_woven_into_a_curve(motor, write):
    campaign = motor(derived(keys='take = "integral"\nupper = 400'))
    campaign.import_file(write(samples("0,0", "1,500", "2,0"), "a.csv"), test="T1")
    with pytest.raises(InputError, match="another curve of thrust over the same positions"):
        campaign.import_file(write(samples("0.5,50", "1.5,50", "2.5,0"), "b.csv"), test="T1")
    assert campaign.test("T1").outcome == "fail"


@pytest.mark.parametrize("points", [3, 60])
def test_a_corrected_part_of_a_curve_leaves_the_other(motor, write, points):
    campaign = motor()
    for name, start, value in (("a", 0, 1), ("b", points, 5), ("a", 0, 2), ("a", 0, 3)):
        part = samples(*(f"{start + n},{value}" for n in range(points)))
        campaign.import_file(write(part, f"{name}.csv"), test="T1", update=True)
    assert campaign.curve("T1", "thrust").values.tolist() == [3] * points + [5] * points


def test_a_later_file_does_not_give_earlier_times_its_unit(db, write):
    plan = '[campaign]\nname = "m"\n[[characteristic]]\nname = "thrust"\nunit = "N"\n' + derived()
    campaign = db.apply(write(plan, "plan.toml"))
    campaign.import_file(write(samples("0,0", "2,5", header="time,thrust")), test="T1")
    with pytest.raises(InputError, match="has positions with no unit on record"):
        campaign.import_file(write(samples("0,0", "2000,5", header="time [ms],thrust"), "b.csv"), test="T2")


def test_a_bare_time_is_said_to_take_the_plan_s_unit(motor, burn):
    notices = motor(derived()).import_file(burn(header="time,thrust"), test="T1").notices
    assert '"time" has no unit, and is taken to be in s, as on record.' in notices


def test_a_level_that_changes_its_unit_gets_a_notice(motor, notices):
    for unit in ("N", "kN"):
        motor(derived("rise", 'take = "reaches"\nlevel = 900'), unit=unit)
    assert 'The level of "rise" has the same number, but is now in kN and not in N.' in notices[-1]


def test_the_integral_of_a_temperature_keeps_its_scale(motor):
    with pytest.raises(InputError, match="depends on its scale"):
        motor(derived("heat", 'take = "integral"\nunit = "K*s"'), unit="degC")
    campaign = motor(derived("heat", 'take = "integral"\nunit = "degC*min"'), unit="degC")
    assert campaign.log(measurements={"thrust": {0: 100, 60: 100}}).measurements[-1].value == approx(100)


@pytest.mark.parametrize(
    ("points", "limit", "verdicts"),
    [
        ({0: 100, 5: 0, 60: 0}, "lower = 50", []),
        ({0: 0, 2: 100, 5: 0, 60: 0}, "lower = 50", []),
        ({0: 100, 60: 0}, "lower = 50", []),
        ({0: 100, 5: 0, 60: 0}, "upper = 50", ["fail"]),
        ({0: 100, 60: 95}, "lower = 50", []),
        ({0: 0, 60: 0}, "lower = 50", []),
        ({0: 0, 2: 100, 55: 100, 60: 0}, "lower = 50", ["pass"]),
        ({0: 0, 2: 100, 20: 100, 60: 0}, "lower = 50", ["fail"]),
    ],
)
def test_a_level_that_was_lost_before_the_window_does_not_pass_for_one_that_held(motor, points, limit, verdicts):
    campaign = motor(derived("hold", f'take = "reaches"\nlevel = 90\nover = [10, 60]\n{limit}'))
    campaign.log(measurements={"thrust": points})
    assert [m.verdict for m in campaign.measurements("hold")] == verdicts


@pytest.mark.parametrize(
    ("take", "limit", "points", "verdicts"),
    [
        ("falls", "lower = 50_000", {0: 100, 60: 95}, ["pass"]),
        ("falls", "lower = 50_000", {0: 100, 60: 0}, ["fail"]),
        ("falls", "lower = 50_000", {0: 100, 40: 95}, ["fail"]),
        ("falls", "lower = 50_000", {0: 0, 60: 0}, []),
        ("rises", "upper = 1000", {0: 0, 1: 100}, ["pass"]),
        ("rises", "upper = 1000", {0: 0, 1: 80}, ["fail"]),
        ("rises", "upper = 1000", {0: 100, 1: 0}, []),
    ],
)
def test_a_time_to_a_level_counts_only_in_its_direction(motor, take, limit, points, verdicts):
    campaign = motor(derived("time", f'take = "{take}"\nlevel = 90\nunit = "ms"\n{limit}'))
    campaign.log(measurements={"thrust": points})
    assert [m.verdict for m in campaign.measurements("time")] == verdicts
