"""What the charts draw."""

import numpy as np
from matplotlib.figure import Figure

from tracker import growth
from tracker.reporting.charts.growth import draw_curve, draw_history
from tracker.reporting.charts.thinning import outline
from tracker.reporting.content.characteristics import picture_of
from tracker.reporting.content.reliability import Growth


def lines(draw, *data):
    figure = Figure()
    draw(figure.add_subplot(), str, *data)
    return {line.get_label(): np.array(line.get_data(), dtype=float).tolist() for line in figure.axes[0].lines}


def test_growth_charts_show_the_counts_the_curve_the_bound_and_the_goal():
    counts = [3, 2, 1, 0, 1, 0]
    history = growth.history(counts)
    shown = Growth(history[-1], counts, history, 0.9)
    curve, reliability = lines(draw_curve, shown), lines(draw_history, shown)
    assert curve["Found"] == [[1, 2, 3, 4, 5, 6], [3, 5, 6, 6, 7, 7]]
    assert np.isclose(curve["Fitted curve"][1][-1], 7)  # the likelihood's curve ends at the number found
    assert reliability["Lower bound at 90%"][1][2:] == [fit.present.lower for fit in history[2:]]
    assert reliability["Goal, 0.9"][1] == [0.9, 0.9]


def drawing(campaign, name):
    with campaign._reading() as record:
        return picture_of(record, record.plan.characteristic(name)).draw


def test_values_out_of_tolerance_are_marked(valve):
    drawn = lines(drawing(valve, "leak"))
    assert drawn["Out"] == [[1], [7.5]]
    assert drawn["Value"][0] == [2, 3, 4, 5, 6]


def test_curves_are_drawn_by_position_with_their_limits(load):
    rig = load(
        "test,characteristic,value,position,upper", "1,loss,1,0,2", "1,loss,4,30,3", "2,loss,2,30,3", "2,loss,1,0,2"
    )
    assert lines(drawing(rig, "loss")) == {
        "Earlier": [[0, 30], [1, 4]],
        "Last": [[0, 30], [1, 2]],
        "Limit": [[0, 30], [2, 3]],
        "Out": [[30], [4]],
    }


def test_thinning_keeps_the_ends_the_spikes_and_the_gaps():
    values = np.zeros(100_000)
    values[[777, 4242, 90_001]] = 5, -5, np.nan
    kept = outline(values)
    assert {0, 777, 4242, 90_001, 99_999} <= set(kept)
    assert len(kept) < 500


def test_the_largest_floats_as_limits_do_not_break_a_report(load, tmp_path):
    rig = load("test,characteristic,value,lower,upper", "1,gap,1,-1.7e308,1.7e308", "2,gap,2,-1.7e308,1.7e308")
    assert "gap, by test" in rig.report("progress", tmp_path / "report.html").read_text(encoding="utf-8")
