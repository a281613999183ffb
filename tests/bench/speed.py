"""The speed targets for single values, and for the numerics."""

import os
import shutil
import sys
import time
import warnings
from importlib.util import find_spec

import numpy as np

from tests.bench import campaigns
from tests.bench.timing import Line, best, new_postgres, run, skipped, tracker
from tracker import growth

LARGE = 10_000  # tests, with a million measurements

RAW_SQLITE = """
import csv, sqlite3, sys
db = sqlite3.connect(sys.argv[2])
db.execute("CREATE TABLE measurement (test TEXT, characteristic TEXT, value REAL, unit TEXT)")
db.execute("CREATE INDEX by_test ON measurement (test)")
rows = csv.reader(open(sys.argv[1], newline=""))
next(rows)
db.executemany("INSERT INTO measurement VALUES (?, ?, ?, ?)", ((t, c, float(v), u) for t, c, v, u in rows))
db.commit()
"""
RAW_COPY = """
import psycopg, sys
with psycopg.connect(sys.argv[2]) as db, open(sys.argv[1], "rb") as file:
    db.execute("CREATE TABLE measurement (test text, characteristic text, value float8, unit text)")
    db.execute("CREATE INDEX by_test ON measurement (test)")
    with db.cursor().copy("COPY measurement FROM STDIN (FORMAT csv, HEADER)") as copy:
        while block := file.read(1 << 20):
            copy.write(block)
"""


def start_up(bench):
    database = shutil.copy(bench.demo, bench.scratch())
    ours, plain = best(
        15,
        lambda: tracker(database, "log", "actuator", "--defects", 1, "-m", "speed=52 mm/s"),
        lambda: run(sys.executable, "-c", "import typer, sqlalchemy"),
    )
    yield Line("`log`, against importing typer and sqlalchemy", ours, plain, 1.5)


def _import_into(bench, database, peaks):
    tracker(database, "campaign", "apply", bench.plan)
    seconds, peak = tracker(database, "import", "rig", bench.measurements(LARGE))
    peaks.append(peak)
    return seconds, peak


def import_sqlite(bench):
    peaks, file = [], bench.measurements(LARGE)
    ours, plain = best(
        3,
        lambda: _import_into(bench, bench.scratch(), peaks),
        lambda: run(sys.executable, "-c", RAW_SQLITE, file, bench.scratch()),
    )
    yield Line("import of a million measurements, against csv and sqlite3", ours, plain, 2.5)
    yield Line("its peak memory", max(peaks), 300, 1, "MB")


def import_postgres(bench):
    work, server = "the same on PostgreSQL, against COPY", os.environ.get("TRACKER_TEST_POSTGRES")
    if not server:
        yield skipped(work, "TRACKER_TEST_POSTGRES is not set")
        return

    def in_new_database(job):
        with new_postgres(server) as url:
            return job(url)

    ours, plain = best(
        3,
        lambda: in_new_database(lambda url: _import_into(bench, url, [])),
        lambda: in_new_database(lambda url: run(sys.executable, "-c", RAW_COPY, bench.measurements(LARGE), url)),
    )
    yield Line(work, ours, plain, 3)


def history(_):
    work = "`growth.history` of 1,000 tests, against SurPyval"
    if not find_spec("surpyval"):
        yield skipped(work, 'install ".[bench]"')
        return
    from surpyval.recurrent import GoelOkumoto

    counts = campaigns.defect_counts(1000, 200)
    times = np.repeat(np.arange(1000) + 0.5, counts)

    def theirs():
        for tests in range(1, 1001):
            seen = times[times < tests]
            try:
                fit = GoelOkumoto.fit(np.append(seen, tests), c=np.append(np.zeros(len(seen)), 1))
                fit.iif_cb(tests, alpha_ci=0.2)
                for name in fit.parameter_names:
                    fit.param_cb(name, alpha_ci=0.2)
            except (ValueError, ArithmeticError):  # too few defects for it
                continue

    def timed(job):
        start = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            job()
        return time.perf_counter() - start

    yield Line(work, min(timed(lambda: growth.history(counts)) for _ in range(5)), timed(theirs), 0.02)


def at_size(bench):
    large, demo = (
        shutil.copy(bench.campaign(LARGE), bench.scratch()),
        shutil.copy(bench.demo, bench.folder / "small.db"),
    )
    for command, options in (
        (["status"], []),
        (["growth", "fit"], []),
        (["log"], ["--defects", 1, "-m", "speed=52 mm/s"]),
    ):
        ours, small = best(
            7,
            lambda command=command, options=options: tracker(large, *command, "rig", *options),
            lambda command=command, options=options: tracker(demo, *command, "actuator", *options),
        )
        yield Line(f"`{' '.join(command)}` at 10,000 tests, against the demo", ours, small, 2)


def scaling(bench):
    report = bench.folder / "report.html"
    for command in (
        ["coverage"],
        ["check"],
        ["report", "progress", "-o", report],
        ["report", "qualification", "-o", report],
    ):
        tenth, ours = best(
            1, *(lambda c=command, n=tests: tracker(bench.campaign(n), *c, "rig") for tests in (LARGE // 10, LARGE))
        )
        yield Line(f"`{' '.join(command[:2])}` at 10,000 tests, against 1,000", ours, tenth, 12)
        if report in command:
            yield Line("its HTML", report.stat().st_size / 1e6, 5, 1, "MB")


def studies(_):
    from tests.bench import modes, sampling

    yield Line("a million samples of RP22, against plain numpy", *sampling.measure(), 1.5)
    yield Line("ten modes of a 2,200-element box, against pyfe3d and eigsh", *modes.measure(), 1.5)


def life(_):
    work = (
        "`fit_life` of 50 units with all its calibrated bounds, against SurPyval's fit with one likelihood-ratio bound"
    )
    if not find_spec("surpyval"):
        yield skipped(work, 'install ".[bench]"')
        return
    from surpyval import Weibull

    from tracker.assess import fit_life

    lives = 1000 * np.random.default_rng(1).weibull(2, 50)
    ages, survived = np.minimum(lives, 900), lives > 900

    def timed(job):
        start = time.perf_counter()
        job()
        return (time.perf_counter() - start,)

    def theirs():
        Weibull.fit(ages, c=survived.astype(int)).cb(300, on="sf", alpha_ci=0.1, bound="lower", method="lr")

    yield Line(work, *best(5, lambda: timed(lambda: fit_life(ages, ~survived, at=300)), lambda: timed(theirs)), 1)
