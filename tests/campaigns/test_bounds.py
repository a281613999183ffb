"""Readings such as <0.02, from their entry to the report."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tracker
from tracker.domain.bounds import Bound, extreme
from tracker.domain.errors import InputError
from tracker.domain.plan import Characteristic
from tracker.domain.records import Measurement
from tracker.domain.tolerance import Tolerance
from tracker.formats.values.arguments import split_point

LEAK = 'name = "leak"\nunit = "mL/min"\n'
SMALL = st.integers(-2, 2).map(float)


@pytest.fixture
def plan(db, write):
    def apply(*characteristics, more=""):
        parts = "".join(f"[[characteristic]]\n{part}\n" for part in characteristics)
        return db.apply(write(f'[campaign]\nname = "c"\n{parts}{more}', "plan.toml"))

    return apply


@given(
    st.builds(Bound, st.sampled_from("<≤>≥"), SMALL),
    st.sampled_from([(0, None), (None, 0), (-1, 1)]),
    st.sampled_from([None, "lower", "upper", "both"]),
    st.booleans(),
)
def test_a_bound_is_judged_as_all_the_values_it_allows(bound, band, exclusive, outside):
    limits, side = Tolerance(*band, exclusive, outside), -1 if bound.below else 1
    verdicts = {limits.verdict(bound.number + side * step / 2) for step in range(bound.strict, 20)}
    assert (limits.verdict(bound) == "pass") == (verdicts == {"pass"})
    assert limits.rules_out(bound) == (verdicts == {"fail"})


@pytest.mark.parametrize(
    ("typed", "text", "verdict", "told"),
    [
        ("<0.02", "<0.02", "pass", False),
        ("<= 5", "≤5", "pass", False),
        ("<0.02 L/min", "<20", "fail", True),
        (">1", ">1", "fail", True),
        (">5", ">5", "fail", False),
    ],
)
def test_a_logged_bound(plan, notices, typed, text, verdict, told):
    campaign = plan(LEAK + "upper = 5")
    (m,) = campaign.log(measurements=[f"leak={typed}"]).measurements
    assert (m.value, m.text, m.verdict, campaign.tests()[0].outcome) == (None, text, verdict, verdict)
    assert any("cannot be told to pass" in notice for notice in notices) == told


def test_a_sign_before_the_equals_makes_no_exact_value(campaign):
    with pytest.raises(InputError, match="after the equals sign"):
        campaign.log(measurements=["leak<=0.02"])


def test_a_form_parts_a_position_from_a_bound():
    assert list(map(split_point, ["<=2", "1 = >=2", "1=2", "2"])) == [
        (None, "<=2"),
        ("1", ">=2"),
        ("1", "2"),
        (None, "2"),
    ]


def test_a_bound_follows_the_plan_into_another_unit_and_limit(plan, notices):
    plan(LEAK + "upper = 5").log(id="T", measurements={"leak": Bound("<", 2)})
    (m,) = plan('name = "leak"\nunit = "L/min"\nupper = 0.001').test("T").measurements
    assert (m.text, m.entered_value, m.entered_unit, m.verdict) == ("<0.002", 2, "mL/min", "fail")
    assert "cannot be told to pass" in notices[-1]
    assert plan(LEAK + "upper = 5").amend("T", reason="r", measurements="leak=<3").measurements[0].text == "<3"


def test_a_bound_is_judged_at_its_position(plan):
    test = plan(LEAK + "positions = [0, 10]\nupper = [1, 3]").log(measurements=["leak@0=<2", "leak@5=<2"])
    assert [m.verdict for m in test.measurements] == ["fail", "pass"]


def test_a_text_that_was_stored_unconverted_is_judged_in_its_own_unit():
    assert Measurement("T", "v", math.nan, "mV", text=">2000").verdict(Characteristic("v", "V", lower=10)) == "fail"


@pytest.mark.parametrize(
    ("basis", "values", "level"),
    [
        ("max", [">2000", 5], 2000),
        ("max", ["<2000", 5], 5),
        ("max", ["<2000"], None),
        ("min", ["<2", 5], 2),
        ("min", [">2"], None),
        ("mean", ["<2", 100], None),
        ("mean", [">2", 100], 51),
        ("range", ["<2", ">10"], 8),
        ("range", ["<10", ">2"], None),
    ],
)
def test_coverage_counts_only_what_a_bound_proves(plan, basis, values, level):
    campaign = plan(LEAK + f'norm = 1\nrequired = 3\nbasis = "{basis}"')
    campaign.log(measurements={"leak": values})
    found = campaign.coverage()
    assert found.characteristics[0].level == level
    assert any("are bounds" in note for note in found.notes)


def test_the_extremes_of_readings():
    def both(numbers, *texts):
        return [str(extreme(numbers, list(map(Bound.stored_as, texts)), least=least)) for least in (True, False)]

    assert both([1], "<0.02") == ["<0.02", "1"]
    assert both([1], "<2") == ["≤1", "<2"]
    assert both([], ">5", ">7") == [">5", ">7"]


def test_a_study_and_a_regression_refuse_a_bound(plan, db, write):
    campaign = plan(LEAK + "upper = 5", more='[[factor]]\nname = "p"')
    for p, leak in enumerate([1, 2, 1.5, 1.2, "<0.02"]):
        campaign.log(measurements={"leak": leak, "p": p})
    with pytest.raises(InputError, match=r"only bounds: <0\.02 in T5"):
        tracker.assess_study(
            write('kind = "tolerance"\ncampaign = "c"\ncharacteristic = "leak"', "study.toml"), database=db
        )
    with pytest.raises(InputError, match=r"leak <0\.02 in T5"):
        campaign.regression("leak")


def test_a_report_and_a_chart_show_a_bound(plan, tmp_path):
    campaign = plan(LEAK + "upper = 5")
    for leak in ("<0.02", ">7"):
        campaign.log(measurements={"leak": leak})
    assert campaign.characteristic_chart("leak")
    campaign.report("progress", tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text("utf-8")
    assert "&lt;\xa00.02" in text and "&gt;\xa07" in text


@pytest.mark.parametrize(("name", "options"), [("e.json", {}), ("e.xlsx", {}), ("e.csv", {"table": "measurements"})])
def test_an_export_reads_back_the_same(plan, db, tmp_path, name, options):
    campaign = plan(LEAK + "upper = 5")
    campaign.log(id="T", measurements={"leak": ["<0.002 L/min", ">=7", 1]})
    campaign.export(tmp_path / name, **options)
    db.import_file("copy", tmp_path / name, create=True)
    assert [(m.value, m.text) for m in db.campaign("copy").measurements("leak")] == [
        (None, "<2"),
        (None, "≥7"),
        (1, None),
    ]
    if name != "e.json":
        assert campaign.import_file(tmp_path / name).revision is None


@pytest.mark.parametrize("values", [(1.797e308, 1.797e308), (1.797e308, -1.797e308), (5e-324, 1e-310)])
def test_the_largest_and_smallest_numbers_break_nothing(plan, tmp_path, values):
    more = '[[factor]]\nname = "p"\nnorm = 1\nrequired = 2\n[[factor]]\nname = "q"\nnorm = 1\n'
    more += '[[analog]]\nname = "a"\nranges = { p = [0, 1], q = [0, 1] }\n'
    more += '[[requirement]]\nid = "R"\ntext = "t"\ncoverage = 1\n'
    campaign = plan(LEAK + 'lower = 0\nnorm = 1\nrequired = 2\nbasis = "mean"', more=more)
    for _ in range(2):
        campaign.log(measurements={"leak": values, "p": [0, *values], "q": [0, *values]})
    found = campaign.coverage()
    assert found.characteristics[0].level == pytest.approx(values[0] / 2 + values[1] / 2, abs=1e-300)
    assert found.analogs[0].kc is None or math.isfinite(found.analogs[0].kc)
    assert campaign.check() and campaign.status() and campaign.characteristic_chart("leak")
    for kind in ("progress", "qualification"):
        campaign.report(kind, tmp_path / f"{kind}.html")
