"""Units, names and limits that are easily taken for something else."""

import pytest
from sqlalchemy import event
from sqlalchemy.engine import Engine

from tracker.campaigns.logbook import misspelt_names
from tracker.domain.errors import InputError


@pytest.fixture
def url():
    return "sqlite://"


@pytest.fixture
def plan(db, write):
    def apply(unit, more="", name="x"):
        text = f'[campaign]\nname = "c"\n[[characteristic]]\nname = "{name}"\nunit = "{unit}"\n{more}'
        return db.apply(write(text, "plan.toml"))

    return apply


def values(campaign, name="x"):
    return [m.value for m in campaign.measurements(name)]


IN_CAPITALS = ["TEST,X [{}]\nT1,500\n", "TEST,X\nT1,500 {}\n", "TEST,CHARACTERISTIC,VALUE,UNIT\nT1,X,500,{}\n"]


@pytest.mark.parametrize("text", IN_CAPITALS)
@pytest.mark.parametrize(
    ("written", "unit", "right"),
    [
        ("ML/MIN", "L/min", 0.5),
        ("MA", "µA", 5e5),
        ("MV", "V", 0.5),
        ("MV", "MV", 500),
        ("MW", "kW", 5e5),
        ("MS", "s", 0.5),
    ],
)
def test_the_plan_settles_a_capital_m(plan, write, text, written, unit, right):
    campaign = plan(unit)
    campaign.import_file(write(text.format(written)))
    assert values(campaign) == [right]


@pytest.mark.parametrize("text", IN_CAPITALS)
@pytest.mark.parametrize(("written", "unit"), [("MV", "kV"), ("MW", "W"), ("MA", None)])
def test_a_capital_m_that_nothing_settles_is_refused(db, plan, write, text, written, unit):
    campaign = plan(unit) if unit else db.create_campaign("c")
    with pytest.raises(InputError, match=f'"{written}" may be milli or mega'):
        campaign.import_file(write(text.format(written) if unit else IN_CAPITALS[0].format(written)))


def test_a_limit_in_capitals_is_in_milli_too(plan, write):
    campaign = plan("A")
    campaign.import_file(write("TEST,CHARACTERISTIC,VALUE [MA],UPPER [MA]\nT1,X,500,400\n"))
    assert [(m.value, m.upper, m.verdict) for m in campaign.measurements("x")] == [(0.5, 0.4, "fail")]


@pytest.mark.parametrize(
    ("typed", "unit", "right"),
    [("5 ML/MIN", "L/min", 0.005), ("5 MA", "mA", 5), ("5 MΩ", "Ω", 5e6), ("5 MV", "kV", 5000), ("5 MW", "W", 5e6)],
)
def test_a_logged_capital_m(plan, typed, unit, right):
    assert plan(unit).log(measurements={"x": typed}).measurements[0].value == right


def test_a_logged_megampere_is_refused(plan):
    with pytest.raises(InputError, match='"MA" may be milli or mega'):
        plan("A").log(measurements={"x": "20 MA"})


@pytest.mark.parametrize(
    ("cell", "unit", "right"),
    [("4.7k", "Ω", 4700), ("4.7K", "Ω", 4700), ("2M", "Ω", 2e6), ("5m", "V", 0.005), ("2m", "mm", 2000),
     ("300K", "°C", 26.85), ("10k", "cycles", 10_000), ("4.7k", "kΩ", None), ("5m", "s", None), ("4k7", "Ω", None)],
)  # fmt: skip
def test_a_bare_prefix_in_a_cell(plan, write, cell, unit, right):
    campaign, file = plan(unit), write(f"test,x [{unit}]\nT1,{cell}\n")
    if right is None:
        with pytest.raises(InputError, match=r"row 2.*may be a unit"):
            campaign.import_file(file)
    else:
        campaign.import_file(file)
        assert values(campaign) == [right]


def test_a_prefix_leaves_the_row_s_limits_in_their_unit(campaign, write):
    campaign.import_file(write("test,characteristic,value,unit,lower,upper\nT1,x,4.7k,Ω,4500,4.6k\n"))
    assert [(m.value, m.lower, m.upper, m.unit) for m in campaign.measurements("x")] == [(4700, 4500, 4600, "Ω")]


def test_a_plan_mends_a_prefix_that_was_taken_for_the_unit(db, plan):
    db.create_campaign("c").log(measurements={"x": "4.7k"})
    assert values(plan("Ω")) == [4700]


@pytest.mark.parametrize(
    "text",
    [
        "test,x [°C]\nT1,-273.15\nT2,-300\n",
        "test,characteristic,value,unit\nT1,x,5,K\nT1,x,-1,K\n",
        "test,position,x [°F]\nT1,0,-400\nT1,1,-460\n",
    ],
)
def test_below_absolute_zero_is_refused_by_its_row(campaign, write, text):
    with pytest.raises(InputError, match=r"^\S+, row 3.*below absolute zero"):
        campaign.import_file(write(text))


@pytest.mark.parametrize(("name", "typed"), [("x", -300), ("x", "-1 K"), ("x", "<-300"), ("offset", "-0.5 K")])
def test_below_absolute_zero_is_not_logged(plan, name, typed):
    with pytest.raises(InputError, match="below absolute zero"):
        plan("°C", name=name).log(measurements={name: typed})


@pytest.mark.parametrize(
    ("name", "unit", "more", "typed", "right"),
    [("x", "Δ°C", "", "-300 °C", -300), ("x", "ΔK", "", "-9 °F", -5), ("x", "delta K", "", "-9 Δ°F", -5),
     ("x", "K", "lower = -1", -2, -2), ("sensor_offset", "K", "", -2, -2)],
)  # fmt: skip
def test_a_difference_of_temperatures_may_be_any_size(plan, name, unit, more, typed, right):
    assert plan(unit, more, name).log(measurements={name: typed}).measurements[0].value == right


def test_an_at_sign_may_be_part_of_a_name(plan):
    campaign = plan("Nm", "lower = 5", name="torque@3000")
    test = campaign.log(measurements=["torque@3000=4", "Torque @ 3000=6", "torque@3000@2=6"])
    assert [(m.name, m.position, m.verdict) for m in test.measurements] == [
        ("torque@3000", None, "fail"), ("torque@3000", None, "pass"), ("torque@3000", 2, "pass"),
    ]  # fmt: skip
    with pytest.raises(InputError, match='Did you mean "torque@3000"'):
        campaign.log(measurements=["torque@300=4"])


def test_equal_limits_get_a_notice(plan, write, notices):
    campaign = plan("V", "lower = 5\nupper = 5")
    assert "lower limit equals the upper" in notices[-1]
    result = campaign.import_file(write("test,characteristic,value,lower,upper\nT1,y,1,2,2\nT1,z,1,0,2\n"))
    assert any(notice.endswith("meant: y.") for notice in result.notices)


def test_new_characteristics_take_no_statement_or_comparison_each(db, write, monkeypatch):
    def work(size):
        campaign, done = db.create_campaign(f"c{size}"), []
        monkeypatch.setattr(misspelt_names, "nearest", lambda _, others, cutoff: compared.extend(others))
        compared = []

        def count(*_):
            done.append(1)

        event.listen(Engine, "before_cursor_execute", count)
        for word in ("pin", "pad"):
            rows = "".join(f"{word},{word} {n},1,2\n" for n in range(size))
            campaign.import_file(write(f"test,characteristic,value,position [s]\n{rows}", f"{word}.csv"))
        event.remove(Engine, "before_cursor_execute", count)
        assert len(compared) <= 5 * size
        return len(done)

    assert work(1000) <= work(250) + 4


def test_a_slip_is_found_among_many_names():
    planned = [*(f"pin {n}" for n in range(500)), "pressure"]
    assert misspelt_names.likely_meant([*(f"pin {n}" for n in range(500, 999)), "presure"], planned) == {
        "presure": "pressure"
    }
