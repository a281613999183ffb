from tests.released.interface import current, documented, recorded


def test_the_public_interface_is_as_recorded():
    now, promised = current(), recorded()
    assert sorted(promised - now) == [], "These were public, and must keep working."
    new = documented(now) - promised
    assert sorted(new) == [], "The manual lists these, so they are kept for ever: python -m tests.released.interface"


def test_only_what_the_manual_lists_is_recorded():
    listed = {
        "python tracker.Campaign.log",
        "json tracker status .tests",
        "command tracker log --outcome may be left out",
    }
    others = {
        "python tracker.assess.Enclosure.check_has",
        "python tracker.Campaign.log(unheard_of=)",
        "json tracker campaign show .analogs[].ranges.temperature",
    }
    assert documented(listed | others) == listed
