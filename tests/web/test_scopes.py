import pytest
from fastapi.testclient import TestClient

import tracker
from tests.web.test_forms import inputs


@pytest.fixture
def limited(db, campaign, app):
    db.create_campaign("secret", title="Hidden work").log(defect="Hidden fault")
    client = TestClient(app, base_url="http://localhost", follow_redirects=False)
    client.headers["Authorization"] = f"Bearer {db.create_token('guest', role='approve', campaigns='RIG')}"
    return client


def test_a_limited_token_lists_only_its_own(db, limited):
    assert [row["name"] for row in limited.get("/api/campaigns").json()] == ["rig"]
    assert limited.get("/api/campaigns").headers["x-total-count"] == "1"
    assert "secret" not in limited.get("/").text
    assert limited.post("/api/campaigns/rig/tests", json={"outcome": "pass"}).status_code == 201
    assert db.tokens()[0].campaigns == ("rig",)


@pytest.mark.parametrize(
    "address", ["/api/campaigns/%s/status", "/campaign?campaign=%s", "/export?format=json&campaign=%s"]
)
def test_another_campaign_answers_as_one_that_does_not_exist(limited, address):
    hidden, absent = (limited.get(address % name) for name in ("secret", "secrex"))
    assert hidden.status_code == absent.status_code == 404
    assert hidden.text.replace("secret", "secrex") == absent.text and "secret" not in absent.text


def test_it_writes_to_no_other_and_creates_none(db, limited):
    assert limited.post("/api/campaigns/secret/tests", json={"outcome": "pass"}).status_code == 404
    for name in ("secret", "new"):
        assert limited.post("/api/campaigns", json={"name": name}).status_code == 403
        file = {"file": ("log.csv", "outcome\npass\n")}
        assert limited.post(f"/api/campaigns/{name}/import", files=file, data={"create": "true"}).status_code in (
            403,
            404,
        )
    assert [(row.name, row.tests) for row in db.campaigns()] == [("rig", 0), ("secret", 1)]


@pytest.mark.parametrize("campaigns", [[], ["rog"], [""]])
def test_a_limit_that_names_nothing_makes_no_token(db, campaign, campaigns):
    with pytest.raises(tracker.InputError):
        db.create_token("guest", role="read", campaigns=campaigns)
    assert db.tokens() == []


def test_the_cookie_is_no_token_and_dies_on_signing_out(campaign, client_as, stranger):
    browser = client_as("read", cookie=True)
    ((name, secret),) = browser.cookies.items()
    assert browser.token not in secret
    assert stranger.get("/api/campaigns", headers={"Authorization": f"Bearer {secret}"}).status_code == 401
    copied = {"Cookie": f"{name}={secret}"}
    assert stranger.get("/api/campaigns", headers=copied).status_code == 200
    assert browser.post("/sign-out", data={"csrf": inputs(browser.get("/"))["csrf"]}).status_code == 303
    assert stranger.get("/api/campaigns", headers=copied).status_code == 401
    assert stranger.get("/api/campaigns", headers={"Cookie": f"{name}={browser.token}"}).status_code == 401
