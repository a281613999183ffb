"""What follows from the facts: a test's success, and a defect's status."""

from dataclasses import replace

import pytest

from tracker.domain import records
from tracker.domain.ledger import Ledger
from tracker.domain.records import Defect, Sighting, Step

EARLY, LATE = "2026-04-01T00:00:00", "2026-04-02T00:00:00"
VOID = {"void_reason": "logged twice"}


def ledger(seen="", steps=(), **changes):
    """The passes A to E, on 1 to 5 March, with one defect that was seen in those of `seen`."""
    tests = [records.Test(id, n, EARLY, f"2026-03-0{n}", outcome="pass") for n, id in enumerate("ABCDE", 1)]
    return Ledger(
        [replace(test, **changes.get(test.id, {})) for test in tests],
        [Defect(1, "D1")],
        [Sighting(1, test) for test in seen],
        [replace(step, order=order) for order, step in enumerate(steps)],
        {},
    )


def step(state, test=None, **fields):
    return Step(1, 0, state, **{"test": test, "after": test, **fields})


def status(*arguments, **changes):
    return ledger(*arguments, **changes).by_number[1].status


def test_a_stated_pass_is_no_success_with_a_defect_new_or_seen_again():
    assert [test.success for test in ledger("BD").tests] == [True, False, True, False, True]


def test_a_failed_aborted_or_voided_test_is_no_success():
    tests = ledger(A={"outcome": "fail"}, B={"outcome": "aborted"}, C=VOID).tests
    assert [test.success for test in tests] == [False, False, False, True, True]


def test_a_failure_with_no_defect_stands_for_an_open_one_seen_there():
    found = ledger("A", B={"outcome": "fail"})
    defect = found.defects[-1]
    assert (defect.status, defect.test, defect.date) == ("open", "B", "2026-03-02")
    assert ([seen.test for seen in defect.sightings], found.tests[1].defects) == (["B"], 1)


def test_a_defect_is_first_seen_in_a_test_that_stands():
    found = ledger("AC", A=VOID)
    assert (found.by_number[1].test, found.tests[2].defects, found.open_since(1)) == ("C", 1, 2)


def test_sightings_in_one_test_go_by_their_hours():
    sightings = [Sighting(1, "A", time) for time in (2, 0.5, None)]
    (defect,) = Ledger([records.Test("A", 1, EARLY)], [Defect(1, "D1")], sightings, [], {}).defects
    assert [seen.time for seen in defect.sightings] == [None, 0.5, 2]


@pytest.mark.parametrize(
    ("seen", "steps", "expected"),
    [
        ("AC", [step("fixed", "B")], "open"),
        ("AB", [step("fixed", "B")], "fixed"),
        ("AC", [step("waived", "B")], "waived"),
        ("AD", [step("fixed", "B"), step("waived", "C")], "waived"),
        ("AC", [step("fixed", "B"), step("verified", "D")], "open"),
        ("AC", [step("fixed", "B"), step("fixed", "C"), step("verified", "D")], "verified"),
        ("AC", [step("verified", "B")], "open"),
        ("A", [step("verified", "B")], "verified"),
        ("AC", [step("fixed", after="B")], "open"),
    ],
)
def test_a_sighting_after_the_last_fix_reopens_a_defect_unless_it_is_waived(seen, steps, expected):
    assert status(seen, steps) == expected


@pytest.mark.parametrize(
    ("fix", "sighted", "expected"),
    [
        (step("fixed", "C", entered=EARLY), {"entered": LATE}, "fixed"),
        (step("fixed", after="A", date="2026-03-03"), {}, "fixed"),
        (step("fixed", after="C", date="2026-03-01"), {}, "open"),
        (step("fixed", after="A", date="2026-03-02"), {}, "open"),
        (step("fixed", after="A", date="2026-03-02T12:00"), {}, "open"),
        (step("fixed", after="B", date="2026-03-02"), {"date": "2026-03-02T12:00"}, "fixed"),
        (step("fixed", after="A", date="2026-03-03"), {"date": None}, "open"),
        (step("fixed", after="C", entered=EARLY), {"entered": LATE}, "open"),
        (step("fixed", after="C", entered=EARLY), {}, "fixed"),
    ],
)
def test_a_repeat_follows_a_fix_by_its_test_or_else_its_day_or_else_the_order_of_entry(fix, sighted, expected):
    assert status("AB", [fix], B=sighted) == expected


def test_a_discovery_that_is_logged_after_its_fix_does_not_reopen_it():
    assert status("B", [step("fixed", after="C", entered=EARLY)], B={"entered": LATE}) == "fixed"


@pytest.mark.parametrize(
    ("seen", "fixes", "verifying", "expected"),
    [
        ("A", [step("fixed", "C")], {}, "verified"),
        ("A", [step("fixed", "D")], {}, "fixed"),
        ("A", [step("fixed", "B")], VOID, "fixed"),
        ("A", [step("fixed", "B")], {"outcome": "aborted"}, "fixed"),
        ("", [step("fixed", "B")], {}, "verified"),
        ("C", [step("fixed", "C")], {}, "fixed"),
        ("D", [step("fixed", after="D")], {}, "fixed"),
        ("A", [step("fixed", "A"), step("open", "B"), step("fixed", "D")], {}, "fixed"),
        ("A", [step("fixed", "D"), step("waived")], {}, "waived"),
        ("A", [step("fixed", after="A", date="2026-03-02")], {}, "verified"),
        ("A", [step("fixed", after="A", date="2026-03-03T12:00")], {}, "verified"),
        ("A", [step("fixed", after="A", date="2026-03-04")], {}, "fixed"),
        ("A", [step("fixed", after="A", date="2026-03-04")], {"date": None}, "verified"),
    ],
)
def test_a_test_verifies_only_if_it_counts_follows_the_discovery_and_does_not_precede_the_fix(
    seen, fixes, verifying, expected
):
    assert status(seen, [*fixes, step("verified", "C")], C=verifying) == expected


def test_a_reopened_defect_is_open_from_the_test_before_its_reopening():
    steps = [step("fixed", "A"), step("verified", "B"), step("open", after="D")]
    assert ledger("A", steps).open_since(1) == 3


def test_the_next_sighting_is_beyond_the_place_that_is_asked_about():
    assert [ledger("BD").seen_after(1, place) for place in (0, 1, 3)] == [1, 3, None]


@pytest.mark.parametrize(
    ("seen", "steps", "places"),
    [
        ("A", [step("fixed", "B")], {"D1": 1}),
        ("A", [step("fixed", "A"), step("fixed", "B"), step("fixed", "C"), step("verified", "D")], {"D1": 2}),
        ("C", [step("fixed", after="A", date="2026-03-09")], {"D1": 2}),
        ("AC", [step("fixed", "B")], {}),
        ("A", [step("verified", "B")], {}),
    ],
)
def test_a_fix_that_holds_is_placed_at_its_test_and_never_before_the_discovery(seen, steps, places):
    assert ledger(seen, steps).fix_places() == places
