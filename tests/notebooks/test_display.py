"""Results at a prompt and in a notebook, charts as figures, and arguments of the wrong type."""

import copy
import pickle

import pytest
from matplotlib.figure import Figure

import tracker
from tests.support import CASES
from tracker import assess, growth, planning

HOSTILE = "<script>alert(1)</script> $x$"


@pytest.fixture
def url(tmp_path):
    return str(tmp_path / "test.db")


def results(rig):
    lives = assess.fit_life([10, 20, 35, 50], [True, True, True, False])
    lists = [rig.tests(), rig.defects(), rig.growth_history(), rig.audit(), rig.programme(), rig.articles()]
    lists += [rig.configurations(), rig.rank_defects(), rig.growth_compare(), rig.evidence()]
    single = [rig.status(), rig.growth(), rig.check(), rig.coverage(), rig.plan(), rig.test(rig.tests()[0].id)]
    single += [rig.growth_forecast(), rig.growth_components(), rig.diff(1), planning.demonstration_tests(0.9)]
    return lists, [*single, lives, tracker.assess_study(CASES / "studies" / "capacity.toml")]


def test_every_result_is_brief_and_has_a_table_in_which_users_text_is_text(actuator):
    actuator.log(id=HOSTILE, article=HOSTILE, defect=HOSTILE, configuration=HOSTILE, attributes={HOSTILE: HOSTILE})
    lists, single = results(actuator)
    assert max(len(repr(result)) for result in single) < 260
    assert max(len(repr(result)) for result in lists) < 1500
    pages = [result._repr_html_() for result in (*lists, *single, actuator)]
    assert all("<script" not in page and "mathjax_ignore" in page for page in pages)
    assert "&lt;script&gt;" in pages[0]
    assert ["<img" in page for page in pages[-3:]] == [True, True, True]
    assert f"… {len(lists[0]) - 20} more …" in pages[0]


def test_a_shown_bound_is_rounded_to_the_safe_side_and_caveats_are_shown():
    fit = growth.fit([3, 2, 1, 0, 1, 0, 0, 0])
    shown = float(repr(fit).split("reliability=")[1].split("≥ ")[1].split(",")[0].split(")")[0])
    assert fit.reliability.lower - 1e-3 < shown <= fit.reliability.lower
    study = tracker.assess_study(CASES / "studies" / "capacity.toml")
    assert study._repr_html_().count("<li>") == len(study.notes) > 0


def test_results_are_still_lists_bytes_and_frozen_objects(valve):
    tests, chart = valve.tests(), valve.growth_chart()
    assert tests == list(tests) == pickle.loads(pickle.dumps(tests)) == copy.deepcopy(tests)
    assert tests[-3:]._repr_html_().count("<tr>") == 4
    assert isinstance(chart, bytes)
    assert "<svg" in chart._repr_svg_()
    assert pickle.loads(pickle.dumps(growth.fit)) is growth.fit


def test_a_plot_is_a_file_a_figure_or_drawn_on_given_axes(valve, tmp_path):
    figure = valve.plot_growth()
    assert (len(figure.axes), figure._repr_png_()[:4]) == (2, b"\x89PNG")
    own = Figure()
    left, right = own.subplots(1, 2)
    assert valve.plot_growth(ax=left) is valve.plot_characteristic("pressure", ax=right) is own
    drawn = {line.get_label(): line.get_ydata() for axes in own.axes for line in axes.lines}
    assert drawn["Reliability now"][-1] == valve.growth().present.value
    assert list(drawn["Value"]) == [m.value for m in valve.measurements("pressure") if m.verdict != "fail"]
    assert right.get_ylabel() == "pressure, MPa"
    study = assess.fit_life([10, 20, 35, 50], [True, True, True, False])
    assert tracker.plot_study(study, ax=Figure().subplots()).axes[0].lines
    assert valve.plot_characteristic("pressure", tmp_path / "p.svg").read_text().count("<svg") == 1
    with pytest.raises(tracker.InputError, match="3 axes"):
        valve.plot_growth(ax=Figure().subplots(3))


WRONG = {
    "a path, an open file or a DataFrame, not of the type list": lambda c: c.import_file([1]),
    "io.BytesIO": lambda c: c.import_file(b"test\nT1"),
    "A confidence is a number": lambda c: c.growth(confidence="0.9"),
    "`confidence` must be a number, not '0.9'": lambda c: c.life(confidence="0.9"),
    "`attributes` must be a mapping, not 5": lambda c: c.log(attributes=5),
    "`measurements` must be a mapping or a list with a text in each place, not 3.1": lambda c: c.log(measurements=3.1),
    "must be a number, not '2'": lambda c: c.log(duration="2"),
    "`output` must be a text or a path, not None": lambda c: c.report("progress", None),
    "`characteristic` must be a text, not 5": lambda c: c.measurements(5),
    "`ax` must be a matplotlib Axes": lambda c: c.plot_growth(ax=Figure()),
    "`result` must be of the type Assessment": lambda c: tracker.plot_study("study.toml"),
    "`reliability` must be a number, not None": lambda c: planning.demonstration_tests(None),
    "`database` must be a text or a path, not 5": lambda c: tracker.connect(5),
}


@pytest.mark.parametrize(("message", "call"), WRONG.items(), ids=range(len(WRONG)))
def test_a_wrong_type_is_named_and_is_still_a_type_error(valve, message, call):
    before = valve.revision()
    with pytest.raises(TypeError) as refusal:
        call(valve)
    assert message in str(refusal.value)
    assert isinstance(refusal.value, tracker.InputError)
    assert valve.revision() == before
