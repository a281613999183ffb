"""What the terminal says under a fit."""

from tracker import growth
from tracker.cli.growth.text import print_fit
from tracker.domain.notes import Caution, Note, foremost


def test_growth_is_claimed_only_where_the_trend_test_confirms_it():
    clear, slight = growth.fit([9, 6, 5, 2, 2, 1, 0, 1]), growth.fit([2, 1, 2, 1, 1, 1])
    assert (clear.trend.direction, "getting rarer" in clear.explanation) == ("growth", True)
    assert (slight.status, slight.trend.direction) == ("ok", "none")
    assert "getting rarer" not in " ".join((slight.explanation, *slight.notes))


def test_vanishing_numbers_are_given_in_words(capsys):
    print_fit(growth.fit([3, 1] + [0] * 20, adequacy=False))
    out = capsys.readouterr().out
    assert ("above 0.9999" in out, "under 0.01" in out, "e-" in out) == (True, True, False)


def test_no_caution_is_left_out_and_no_aside_is_shown():
    aside, plain, grave = Note("a").aside(), [Note("b"), Note("c")], [Caution(name) for name in "def"]
    assert foremost([aside, *plain]) == plain
    assert foremost([aside, *plain, grave[0]]) == [grave[0], plain[0]]
    assert foremost([*plain, *grave]) == grave


def test_the_other_caveats_come_with_verbose_and_in_json(run):
    run("campaign", "create", "rig")
    for article, defects in (("A", 1), ("B", 0), ("B", 0)):
        run("log", "rig", "--article", article, "--defects", defects)
    brief, said = run("growth", "fit", "rig").out, "The fit treats all 2 articles as alike."
    assert ("1 defect is still open" in brief, said in brief, "--verbose" in brief) == (True, False, True)
    assert said in run("growth", "fit", "rig", "--verbose").out
    assert said in run("growth", "fit", "rig", "--json").json["notes"]
