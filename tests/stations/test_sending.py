"""`tracker send`, against a real server on loopback."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

import tracker
from tests.web.serving import free_port, serving


@pytest.fixture
def url(tmp_path):
    return str(tmp_path / "test.db")


@pytest.fixture
def token(db, campaign, monkeypatch):
    monkeypatch.setenv("TRACKER_TOKEN", secret := db.create_token("bench-2", role="write"))
    return secret


def until(done):
    for _ in range(3000):
        if done():
            return
        time.sleep(0.1)
    raise AssertionError("It did not happen.")


@contextmanager
def watching(address, folder, log):
    command = [sys.executable, "-m", "tracker", "send", address, "rig", folder, "--watch", "--json"]
    with log.open("a") as output, subprocess.Popen(command, stdout=output, stderr=output, env=os.environ) as station:
        try:
            yield
            assert station.poll() is None, log.read_text()
        finally:
            station.kill()


def test_200_files_are_stored_once_though_the_server_and_the_station_are_killed(
    campaign, db, url, token, write, tmp_path
):
    def make(numbers):
        for n in numbers:  # half of them have no ids
            write(
                f"serial,leak [mL/min]\nS{n},{n}\n" if n % 2 else f"test,leak [mL/min]\nT{n},{n}\n", f"out/run{n}.csv"
            )

    port, log, folder = free_port(), tmp_path / "station.log", write("test,outcome\nX,so-so\n", "out/run0.csv").parent
    make(range(1, 101))
    with watching(f"http://127.0.0.1:{port}", folder, log):
        with serving(url, tmp_path, "--no-link", port=port) as server:
            until(lambda: campaign.revision() > 30)
            server.process.kill()
        make(range(101, 201))
        until(lambda: "The files wait in their folder" in log.read_text())
        assert campaign.status().tests < 200
        with serving(url, tmp_path, "--no-link", port=port):
            until(lambda: campaign.revision() > 130)
    log.write_text("")
    with serving(url, tmp_path, "--no-link", port=port), watching(f"http://127.0.0.1:{port}", folder, log):
        until(lambda: "run200.csv" in log.read_text())
    assert sorted(value.value for value in campaign.measurements("leak")) == list(range(1, 201))
    assert (campaign.status().tests, campaign.revision(), db.verify().intact) == (200, 201, True)
    results = [json.loads(line) for line in log.read_text().splitlines() if line.startswith("{")]
    assert [result["file"] for result in results if result["error"]] == ["run0.csv"]


def test_it_says_what_an_import_would(campaign, url, token, write, run, tmp_path, monkeypatch):
    good, changed = write("Lauf,outcome\nT1,fail\n", "журнал.csv"), write("test,outcome\nT1,pass\n", "again.csv")
    large = write("test,outcome\n" + "T9,pass\n" * 400_000, "large.csv")
    with serving(url, tmp_path, "--no-link", "--max-upload", "1") as server:
        sent = run("send", server.url + "/", "rig", large, good, "--map", "test=Lauf")
        assert (sent.status, "large.csv" in sent.err) == (2, True)
        assert "журнал.csv (test log): added 1 test. Revision 2." in sent.out
        assert "--update amends it" in run("send", server.url, "rig", changed).err
        assert run("send", server.url, "rig", changed, "--update", "--dry-run", "--json").json[0]["amended"] == 1
        twins = [write("outcome\nfail\n", name) for name in ("first.csv", "second.csv")]
        assert "use --again" in run("send", server.url, "twins", *twins, "--create").err
        (result,) = tracker.send(server.url, "A/b", good, create=True, map={"test": "Lauf"})
        assert (result.failed, type(result.notices)) == (1, tuple)
        assert 'Did you mean "rig"' in run("send", server.url, "rgi", good, "--watch").err
        assert "not as a tracker does" in run("send", f"{server.url}/static", "rig", good).err
        for wrong in ("", "unknown"):
            monkeypatch.setenv("TRACKER_TOKEN", wrong)
            refused = run("send", server.url, "rig", good)
            assert (refused.status, "TRACKER_TOKEN" in refused.err) == (2, True)
    assert run("send", server.url, "rig", good).status == 3
    assert run("send", "127.0.0.1:8000", "rig", good).status == 2
    assert [test.outcome for test in campaign.tests()] == ["fail"]
