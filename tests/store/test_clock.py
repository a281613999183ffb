"""One machine's wrong clock stamps only its own writes."""

from datetime import UTC, datetime, timedelta

import pytest

from tracker import NotFoundError
from tracker.store import clock

NOW = datetime.now(UTC)


@pytest.fixture
def at(monkeypatch):
    def write(moment, action):
        with monkeypatch.context() as patch:
            patch.setattr(clock, "now", lambda *_: moment)
            return action()

    return write


def days(number):
    return NOW + timedelta(days=number)


def test_a_clock_years_ahead_does_not_date_later_tests(db, at, notices, tmp_path):
    rig = at(days(-9), lambda: db.create_campaign("rig"))
    at(days(1600), lambda: rig.log(id="ahead", outcome="pass"))
    assert rig.revision(as_of=days(1)) == 2
    later = at(days(-5), lambda: rig.log(outcome="pass"))
    assert later.date[:10] == rig.audit()[-1].time[:10] == days(-5).date().isoformat()
    assert "Revision 2 is stamped" in notices[-1]
    assert rig.status().notes[-1].endswith("later than the latest one: 2.")
    rig.log(outcome="pass")
    assert len(notices) == 1
    assert [rig.revision(as_of=days(n)) for n in (-7, -3, 1)] == [1, 3, 4]
    db.import_file("copy", rig.export(tmp_path / "rig.json"), create=True)
    assert db.campaign("copy").audit() == rig.audit()
    assert db.verify().intact


def test_a_time_out_of_step_is_not_believed_once_it_has_passed(db, at):
    rig = at(days(-50), lambda: db.create_campaign("rig"))
    for day in (-5, -40, -30, -20):
        at(days(day), lambda: rig.log(outcome="pass"))
    assert [rig.revision(as_of=days(n)) for n in (-45, -35, -25, -10)] == [1, 3, 4, 5]
    with pytest.raises(NotFoundError):
        rig.revision(as_of=days(-60))


@pytest.mark.parametrize(
    ("moment", "told"), [(datetime(2001, 1, 1, tzinfo=UTC), True), (NOW - timedelta(minutes=2), False)]
)
def test_a_clock_that_was_reset_or_is_a_little_slow_takes_the_last_time(db, at, notices, moment, told):
    rig = at(NOW, lambda: db.create_campaign("rig"))
    at(moment, lambda: rig.log(outcome="pass"))
    assert [entry.time for entry in rig.audit()] == [clock.timestamp(NOW)] * 2
    assert bool(notices) == told


def test_postgresql_keeps_its_own_time(db, url, monkeypatch):
    class Ahead(datetime):
        @classmethod
        def now(cls, tz=None):
            return days(1600)

    monkeypatch.setattr(clock, "datetime", Ahead)
    stamped = datetime.fromisoformat(db.create_campaign("rig").audit()[0].time)
    assert (stamped < days(1)) == url.startswith("postgresql")
