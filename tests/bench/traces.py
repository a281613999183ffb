"""The speed targets for test-stand traces, and for the report that they are measured against."""

import shutil
import sys

import tracker as library
from tests.bench import campaigns
from tests.bench.timing import Line, best, run, tracker

LOADTXT = "import numpy, sys; numpy.savez(sys.argv[2], numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1))"
LIBRARIES = "import typer, sqlalchemy, scipy.special, jinja2, matplotlib.figure"


def _engine(bench, tests):
    """A database with this many traces, each with its own noise."""
    (plan := bench.folder / "engine.toml").write_text(campaigns.ENGINE)
    with library.connect(database := bench.folder / f"engine-{tests}.db", on_notice=lambda _: None) as db:
        engine = db.apply(plan)
        for test in range(1, tests + 1):
            engine.import_file(file := campaigns.write_trace(bench.folder, test), test=f"T{test}")
            file.unlink()
    return database


def import_of_a_trace(bench):
    empty, file = _engine(bench, 0), campaigns.write_trace(bench.folder, 0)
    ours, plain = best(
        7,
        lambda: run(sys.executable, "-c", LOADTXT, file, bench.folder / "trace.npz"),
        lambda: tracker(shutil.copy(empty, bench.scratch()), "import", "engine", file, "--test", "T1"),
    )[::-1]
    yield Line("import of a trace, against `numpy.loadtxt` and `savez`", ours, plain, 5)
    room = (bench.folder / "scratch.db").stat().st_size - empty.stat().st_size
    yield Line("its room in the database, against the CSV", room / 1e6, file.stat().st_size / 1e6, 1.2, "MB")


def reading_traces(bench):
    report, many = ["report", "progress", "-o", bench.folder / "report.html"], _engine(bench, 50)
    few = _engine(bench, 2)
    *ours, demo = best(
        3,
        *(lambda db=db: tracker(db, *report, "engine") for db in (few, many)),
        lambda: tracker(bench.demo, *report, "actuator"),
    )
    for tests, seconds, most in zip((2, 50), ours, (2, 4), strict=True):
        yield Line(f"`report progress` with {tests} traces, against the demo", seconds, demo, most)
    peaks = []
    for command, test, demo_test in (("status", [], []), ("check", [], []), ("test show", ["T50"], ["T01"])):

        def on_traces(command=command, test=test):
            peaks.append((taken := tracker(many, *command.split(), "engine", *test))[1])
            return taken

        ours, demo = best(5, on_traces, lambda c=command, t=demo_test: tracker(bench.demo, *c.split(), "actuator", *t))
        yield Line(f"`{command}` with 50 traces, against the demo", ours, demo, 2)
    yield Line("their peak memory", max(peaks), 300, 1, "MB")


def demo_report(bench):
    ours, plain = best(
        5,
        lambda: tracker(bench.demo, "report", "progress", "actuator", "-o", bench.folder / "report.html"),
        lambda: run(sys.executable, "-c", LIBRARIES),
    )
    yield Line("the demo's progress report, against importing its five libraries", ours, plain, 2.5)
