"""Commands are timed as whole processes, in turn with their yardsticks, and the best turn counts."""

import subprocess
import sys
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property

from tests.bench import campaigns


@dataclass
class Line:
    work: str
    ours: float
    yardstick: float
    most: float  # the ratio that is allowed
    unit: str = "s"

    @property
    def holds(self):
        return self.ours <= self.most * self.yardstick

    def __str__(self):
        figures = f"{self.ours:.3g} {self.unit} | {self.yardstick:.3g} {self.unit} | {self.ours / self.yardstick:.3g}"
        return f"| {self.work} | {figures} | {self.most:g} | {'yes' if self.holds else 'NO'} |"


def skipped(work, why):
    return f"| {work} | not measured: {why} | | | | |"


def run(*command):
    """Seconds, and the peak memory in MB. A small process in between keeps this one's memory out of the child's."""
    timer = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode;"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, status)"
    )
    ran = subprocess.run([sys.executable, "-Sc", timer, *map(str, command)], capture_output=True, text=True, check=True)
    seconds, peak, status = ran.stdout.split()
    assert status in ("0", "1") and "Traceback" not in ran.stderr, ran.stderr
    return float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10)


def tracker(database, *arguments):
    return run(sys.executable, "-m", "tracker", "--db", database, *arguments)


def best(turns, *works):
    return [min(times) for times in zip(*([work()[0] for work in works] for _ in range(turns)), strict=True)]


class Bench:
    def __init__(self, folder):
        self.folder, self.plan = folder, campaigns.write_plan(folder)
        self.measurements = cache(lambda tests: campaigns.write_measurements(folder, tests))
        self.campaign = cache(self._campaign)

    @cached_property
    def demo(self):
        run(sys.executable, "-m", "tracker", "demo", self.folder / "demo")
        return self.folder / "demo" / "tracker.db"

    def scratch(self):
        (path := self.folder / "scratch.db").unlink(missing_ok=True)
        return path

    def _campaign(self, tests):
        database = self.folder / f"rig-{tests}.db"
        tracker(database, "campaign", "apply", self.plan)
        tracker(database, "import", "rig", campaigns.write_log(self.folder, tests), self.measurements(tests))
        return database


@contextmanager
def new_postgres(server):
    import psycopg

    name = f"bench_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{server.rpartition('/')[0]}/{name}"
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
