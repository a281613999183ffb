"""A write that reads only its neighbourhood does what one that reads the whole campaign would, at a steady cost."""

import itertools
import random
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import event

import tracker
from tracker import InputError
from tracker.campaigns.draft import Draft
from tracker.campaigns.logbook import nearby, oldest_open
from tracker.formats.source import Source

DATES = [
    None,
    None,
    "2026-03-01",
    "2026-03-02",
    "2026-03-02 08:00",
    "2026-03-02T09:00+05:00",
    "2026-03-03 23:30",
    "2026-03-04",
]


def some_write(draw, step):
    """As the name of a method, with its arguments."""
    test, defect = draw.choice(["T1", "T2", "T3", "T5", "T8", "7", "3", f"T{step}"]), f"D{draw.randint(1, 6)}"
    counts = {"defects": draw.choice([0, 1, 1, 2]), "fixed": draw.choice([None, 1, 1, 2])}
    row = f"test,defects,fixed\n{draw.randint(1, 30)},{counts['defects']},{counts['fixed'] or 0}\n"
    return draw.choice(
        [
            *[("log", (), {"date": draw.choice(DATES), "configuration": draw.choice([None, "A", "B"]), **counts})] * 5,
            ("log", (), {"date": draw.choice(DATES), "outcome": draw.choice(["fail", "aborted"])}),
            ("log", (), {"date": draw.choice(DATES), "defect": defect}),
            ("import_file", (Source(f"{step}.csv", row.encode()),), {}),
            ("amend", (test,), {"reason": "typo", "date": draw.choice(DATES[2:])}),
            ("void", (test,), {"reason": "rig"}),
            ("fix_defect", (defect,), {}),
            ("verify_defect", (defect,), {"test": test}),
            ("reopen_defect", (defect,), {}),
            ("link_defect", (defect, test), {}),
            ("add_defect", (f"Found in review {step}",), {}),
        ]
    )


def history(seed, monkeypatch):
    ticks, said, draw = itertools.count(), [], random.Random(seed)
    start = datetime(2026, 3, 3, 12, tzinfo=UTC)
    monkeypatch.setattr("tracker.store.clock.now", lambda *_: start + timedelta(seconds=next(ticks) / 2))
    with tracker.connect("sqlite://", on_notice=said.append) as db:
        campaign = db.create_campaign("rig", timezone="Asia/Tokyo")
        for step in range(40):
            method, arguments, keywords = some_write(draw, step)
            try:
                said.append(getattr(campaign, method)(*arguments, **keywords))
            except InputError as error:
                said.append(str(error))
        return [*said, campaign.tests(), campaign.defects()]


@pytest.mark.parametrize("seed", range(12))
def test_it_answers_and_stores_what_the_whole_ledger_would(seed, monkeypatch):
    near = history(seed, monkeypatch)
    monkeypatch.setattr(nearby, "_ledger_of", lambda *_: None)
    monkeypatch.setattr(oldest_open, "MANY", 0)
    monkeypatch.setattr(Draft, "has_read_all", property(lambda draft: bool(draft.ledger)))
    assert near == history(seed, monkeypatch)


def test_a_request_that_is_sent_again_gets_the_first_answer(campaign):
    first = campaign.log(defects=1, fixed=1, idempotency_key="a")
    campaign.log(date="2026-01-05")
    assert campaign.log(defects=1, fixed=1, idempotency_key="a") == first


WRITES = {
    "log": lambda c: c.log(defect="Seat leaks", fixed=1, article="SN-x", configuration="B", measurements={"x": 1}),
    "defect": lambda c: (c.add_defect("Rattles", test="T20"), c.fix_defect("Rattles"), c.verify_defect("Rattles")),
    "amend": lambda c: (c.amend("T40", reason="Typo", measurements={"x": 2}), c.void("T40", reason="Rig")),
    "import": lambda c: c.import_file(Source("new.csv", b"test,outcome,defect,x [V]\nN1,fail,Seat leaks,1\n")),
    "no ids": lambda c: c.import_file(Source("run.csv", b"serial,outcome,x [V]\nSN-7,pass,1\n")),
    "curve": lambda c: c.import_file(Source("trace.csv", b"time [s],y [V]\n0,1\n1,2\n"), test="N1"),
}


@pytest.mark.parametrize("write", WRITES)
def test_a_write_takes_no_more_of_the_database_s_work_in_a_large_campaign(write):
    """Counted in steps of SQLite's own machine, which do not vary from run to run."""

    def steps(tests):
        rows = [
            f"T{n},2026-01-01T00:00:{(tests - n) // 50:02}.{(tests - n) % 50:02}Z,SN-{n},A,{n % 2},{n % 2},1"
            for n in range(tests, 0, -1)
        ]
        log = "\n".join(["test,date,article,configuration,defects,fixed,x [V]", *rows])
        taken = []
        with tracker.connect("sqlite://", on_notice=lambda _: None) as db:
            db.import_file("rig", Source("log.csv", log.encode()), create=True)
            engine = db._session.store.backend.engine
            event.listen(
                engine, "checkout", lambda driver, *_: driver.set_progress_handler(lambda: taken.append(1), 20)
            )
            WRITES[write](db.campaign("rig"))
        return len(taken)

    assert steps(1500) < 1.3 * steps(300)
