"""The speed targets for single writes, and for a database of many campaigns."""

import http.client
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import tracker
from tests.bench import campaigns
from tests.bench.timing import Line, new_postgres, skipped
from tests.web.serving import free_port, serving, wait_for

CLIENTS, POSTS = 8, 1000


def _connect(target):
    return tracker.connect(target, on_notice=lambda _: None)


def _seconds(job, clock=time.perf_counter):
    start = clock()
    job()
    return clock() - start


def logging(bench):
    def median_at(tests):
        with _connect(bench.scratch()) as db:
            rig = db.apply(bench.plan)
            rig.import_file(campaigns.write_log(bench.folder, tests))
            labels = {"article": "S1", "configuration": "C3", "measurements": {"gap 0": 10}}
            return sorted(_seconds(lambda n=n: rig.log(defect=f"Leak {n}", fixed=1, **labels)) for n in range(51))[25]

    large, small = median_at(10_000), median_at(100)
    yield Line(
        "`log` with a defect and a fix at 10,000 tests, in process, against 100", 1000 * large, 1000 * small, 2, "ms"
    )


def listing(bench):
    def cpu_for(count):
        with _connect(bench.folder / f"campaigns-{count}.db") as db:
            file = campaigns.write_log(bench.folder, 20)
            for number in range(count):
                db.import_file(f"rig {number}", file, create=True)
            return min(_seconds(db.campaigns, time.process_time) for _ in range(5))

    many, few = cpu_for(500), cpu_for(50)
    yield Line("listing 500 campaigns of 20 tests, against 50, in CPU time", many, few, 10)
    yield Line("the same, against 2 s", many, 2, 1)


def _milliseconds_a_test(address, token):
    def station(count):
        with closing(http.client.HTTPConnection(address.removeprefix("http://"))) as connection:
            for n in range(count):
                body = json.dumps({"measurements": {"gap 0": 10 + n % 3, "gap 1": 10}})
                headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
                connection.request("POST", "/api/campaigns/rig/tests", body, headers)
                response = connection.getresponse()
                assert (response.status, response.read())[0] == 201

    with ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(station, [10] * CLIENTS))
        return 1000 * _seconds(lambda: list(pool.map(station, [POSTS // CLIENTS] * CLIENTS))) / POSTS


@contextmanager
def _bare_server(url, folder):
    port, log = free_port(), folder / "bare.log"
    command = [
        sys.executable,
        "-m",
        "uvicorn",
        "tests.bench.bare_server:app",
        "--host",
        "127.0.0.1",
        "--port",
        str(port),
    ]
    with (
        log.open("w") as file,
        subprocess.Popen(command, env=os.environ | {"TRACKER_DB": url}, stdout=file, stderr=file) as process,
    ):
        try:
            wait_for(address := f"http://127.0.0.1:{port}", process, log)
            yield address
        finally:
            process.terminate()


def posting(bench):
    work, server = "a test posted to PostgreSQL, against a bare route", os.environ.get("TRACKER_TEST_POSTGRES")
    if not server:
        yield skipped(work, "TRACKER_TEST_POSTGRES is not set")
        return
    with new_postgres(server) as url, new_postgres(server) as other, _connect(url) as db, _connect(other) as bare:
        for database in (db, bare):
            database.apply(bench.plan).import_file(campaigns.write_log(bench.folder, 1000))
        token = db.create_token("bench-1", role="write")
        with serving(url, bench.folder) as ours, _bare_server(other, bench.folder) as plain:
            turns = [[_milliseconds_a_test(address, token) for address in (ours.url, plain)] for _ in range(3)]
    yield Line(work, *map(min, zip(*turns, strict=True)), 4, "ms")
