"""A write that does not finish holds up only the writers of its own campaign, and those not for long."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import httpx
import pytest

import tracker
from tracker import StoreError
from tracker.domain.records import Revision
from tracker.store import Store
from tracker.store.turns import Turns


@contextmanager
def suspended(url, name="rig", **options):
    """Another program, stopped in the middle of a write."""
    with closing(Store(url)) as store, store.writing(name, Revision(0, "", "other", "import"), keep=False, **options):
        yield


def test_a_write_that_waits_too_long_is_refused_and_can_be_sent_again(db, url, writer):
    db._serve(patience=0.3, most_held_up=1)
    with suspended(url):
        refused = writer.post("/api/campaigns/rig/tests", json={})
        assert writer.get("/api/campaigns/rig/status").json()["tests"] == 0
    assert (refused.status_code, refused.headers["Retry-After"], url in refused.text) == (503, "5", False)
    assert writer.post("/api/campaigns/rig/tests", json={}).json()["number"] == 1


def test_a_write_waits_for_one_that_finishes(db, url, campaign):
    with ThreadPoolExecutor(1) as pool:
        with suspended(url):
            waiting = pool.submit(campaign.log, outcome="pass")
            time.sleep(0.6)
            assert not waiting.done()
        assert waiting.result(30).number == 1


def test_an_import_that_may_create_its_campaign_holds_up_no_other(postgres_url):
    with tracker.connect(postgres_url) as db:
        db.create_campaign("rig")
        db._serve(patience=0.3, most_held_up=1)
        with suspended(postgres_url, create=True):
            assert db.create_campaign("other").log().number == 1
        with suspended(postgres_url, "new", create=True), pytest.raises(StoreError, match="still locked"):
            db.create_campaign("third")


def test_a_crowd_of_waiting_writers_leaves_the_server_to_the_others(postgres_url, serve):
    with tracker.connect(postgres_url) as db:
        for name in ("rig", "other"):
            db.create_campaign(name)
        headers = {"Authorization": f"Bearer {db.create_token('bench-1', role='write')}"}
    server, refused = serve(postgres_url), threading.Semaphore(0)

    def post():
        response = client.post("/api/campaigns/rig/tests", json={})
        refused.release()
        return response.status_code

    client = httpx.Client(base_url=server.url, headers=headers, timeout=60, trust_env=False)
    with client, ThreadPoolExecutor(60) as pool:
        with suspended(postgres_url):
            posts = [pool.submit(post) for _ in range(60)]
            assert all(refused.acquire(timeout=30) for _ in range(48))
            answers = (
                client.get("/health"),
                client.get("/api/campaigns/rig/status"),
                client.post("/api/campaigns/other/tests", json={}),
            )
            assert [answer.status_code for answer in answers] == [200, 200, 201]
        statuses = [post.result() for post in posts]
        assert set(statuses) <= {201, 503}
        assert client.get("/api/campaigns/rig/status").json()["tests"] == statuses.count(201)


def test_a_queue_that_moves_refuses_nobody():
    turns = Turns()
    turns.most_held_up = 0

    def write(_):
        with turns.turn("rig", StoreError):
            time.sleep(0.05)
        return True

    with ThreadPoolExecutor(30) as pool:
        assert all(pool.map(write, range(30)))


def test_a_writer_that_comes_back_at_once_goes_behind_those_that_wait():
    turns, order = Turns(), []

    def write(name):
        with turns.turn("rig", StoreError):
            order.append(name)

    with ThreadPoolExecutor(1) as pool:
        with turns.turn("rig", StoreError):
            pool.submit(write, "waited")
            while len(turns._queues["rig"].writers) < 2:
                time.sleep(0.01)
        write("came back")
    assert order == ["waited", "came back"]
