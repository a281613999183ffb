import socket
import subprocess
import sys
from contextlib import suppress
from threading import Thread

import httpx
import pytest
from sqlalchemy import make_url

import tracker
from tests.web.serving import free_port


class Relay:
    """Passes loopback connections on to the tests' PostgreSQL while it is up."""

    def __init__(self, url):
        self.target, self.up, self.ends = (url.host, url.port or 5432), False, []
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = url.set(host="127.0.0.1", port=self.listener.getsockname()[1])
        Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while near := self.listener.accept()[0]:
                if not self.up:
                    near.close()
                    continue
                far = socket.create_connection(self.target)
                self.ends += [near, far]
                for pair in ((near, far), (far, near)):
                    Thread(target=self._pass_on, args=pair, daemon=True).start()

    def _pass_on(self, source, sink):
        with suppress(OSError):
            while data := source.recv(2**16):
                sink.sendall(data)

    def cut(self):
        self.up = False
        while self.ends:
            with self.ends.pop() as end, suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)


def test_it_starts_without_its_database_and_recovers(postgres_url, serve):
    url = make_url(postgres_url)
    if not url.host:
        pytest.skip("the relay needs a PostgreSQL on TCP")
    with tracker.connect(postgres_url) as db:
        db.create_campaign("rig")
        headers = {"Authorization": f"Bearer {db.create_token('bench-1', role='write')}"}
    relay = Relay(url)
    server = serve(relay.url.render_as_string(hide_password=False))
    with relay.listener, httpx.Client(base_url=server.url, headers=headers, trust_env=False) as client:
        for number in (1, 2):
            down = client.post("/api/campaigns/rig/tests", json={})
            assert [down.status_code, client.get("/health").status_code, client.get("/").status_code] == [503] * 3
            assert url.database not in down.text
            relay.up = True
            assert client.post("/api/campaigns/rig/tests", json={}).json()["number"] == number
            relay.cut()


def test_the_link_makes_a_database_and_signs_in_until_its_server_is_killed(tmp_path, serve):
    with httpx.Client(trust_env=False, timeout=60) as browser:
        server = serve(tmp_path / "a.db")
        assert browser.get(server.link).headers["location"] == "/"
        assert "Start a campaign" in browser.get(server.url, follow_redirects=True).text
        assert browser.post(f"{server.url}/sign-in", data={"token": "trk_wrong"}).status_code == 401
        server.process.kill()
        server.process.wait(60)
        assert "/sign-in" in server.log.read_text() and "trk_" not in server.log.read_text()
        later, secret = serve(tmp_path / "a.db", "--allow-host", "tracker.test"), server.link.partition("token=")[2]
        assert later.link is None and browser.cookies
        assert browser.get(f"{later.url}/api/campaigns").status_code == 401
        by_token = browser.get(f"{later.url}/api/campaigns", headers={"Authorization": f"Bearer {secret}"})
        assert by_token.status_code == 401
    with tracker.connect(tmp_path / "a.db") as db:
        assert db.tokens() == []


def test_the_link_serves_every_worker_and_the_server_stops_cleanly(tmp_path, serve):
    with tracker.connect(tmp_path / "a.db") as db, httpx.Client(trust_env=False, timeout=60) as browser:
        db.create_campaign("a/b")
        server = serve(tmp_path / "a.db", "--workers", "2")
        browser.get(server.link)
        for _ in range(8):
            status = browser.get(f"{server.url}/api/campaigns/a%2Fb/status", headers={"Connection": "close"})
            assert status.json()["name"] == "a/b"
        server.process.terminate()
        assert server.process.wait(60) == 0


def test_what_stops_it_from_starting(run, monkeypatch):
    absent = run("serve", "--no-link", "--port", free_port())
    assert absent.status == 2 and "no database" in absent.err
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another --port" in run("serve", "--port", taken.getsockname()[1]).err
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert 'pip install ".[web]"' in run("serve").err


def test_other_commands_load_nothing_of_the_web():
    code = "import sys, tracker.cli.app; print({'tracker.web', 'fastapi', 'uvicorn'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
