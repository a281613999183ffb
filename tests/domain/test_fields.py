"""Every surface carries every field of a test and of a defect. A new field is covered by being in its table."""

import csv
import re
from html import unescape

import pytest
from fastapi.testclient import TestClient

from tracker.domain.fields import DEFECT_FIELDS, FILTER_FIELDS, LABEL_FIELDS, TEST_FIELDS
from tracker.web.app import create_app

SAMPLES = {"date": ("2026-03-04", "2026-03-05"), "hours": (1.5, 2.5), "count": (1, 2), "share": (0.25, 0.75)}
SAMPLES["day"] = SAMPLES["date"]
SAMPLES["pairs"] = {"rig": "north"}, {"rig": "south"}
SURFACES = ("python", "command", "http", "form", "import")


@pytest.fixture
def url(tmp_path):
    return str(tmp_path / "tracker.db")


def sample(fields, which):
    """Two of these differ in every field."""
    texts = {field: (f"first {field.name}", f"second {field.name}") for field in fields}
    return {field: (field.words or SAMPLES.get(field.kind) or texts[field])[which] for field in fields}


def stored(result, fields):
    return {field: getattr(result, field.name) for field in fields}


def keywords(values):
    return {field.keyword: value for field, value in values.items()}


def typed(values):
    return {f: f"rig={value['rig']}" if f.kind == "pairs" else str(value) for f, value in values.items()}


def options(values):
    return [f"--{field.option.replace('_', '-')}={text}" for field, text in typed(values).items()]


def cells(values):
    return {
        "rig" if f.kind == "pairs" else f.header: str(v["rig"] if f.kind == "pairs" else v) for f, v in values.items()
    }


def as_csv(row):
    return ",".join(row) + "\n" + ",".join(row.values())


@pytest.fixture
def web(db, campaign, write):
    """The campaign has a test T1 with two open defects, for a count of fixes to close."""
    campaign.import_file(write("id\nfirst planned\nsecond planned\n"), table="planned")
    campaign.log(date="2026-03-01", defects=2)
    client = TestClient(create_app(db), base_url="http://localhost", follow_redirects=False)
    client.headers["Authorization"] = f"Bearer {db.create_token('bench-1', role='write')}"
    return client


def submit(web, address, values, **more):
    """Only what the page has a control for can be sent."""
    controls = set(re.findall(r'<(?:input|select|textarea) [^>]*?name="([^"]+)"', web.get(address).text))
    given = {name: text for name, text in keywords(typed(values)).items() if name in controls}
    assert web.post(address, data=given | more).status_code == 303


@pytest.mark.parametrize("surface", SURFACES)
def test_a_test_is_logged_and_amended_with_every_field(campaign, web, run, write, surface):
    first, second = sample(TEST_FIELDS, 0), sample(TEST_FIELDS, 1)
    api = "/api/campaigns/rig/tests"
    {
        "python": lambda: campaign.log(id="T2", **keywords(first)),
        "command": lambda: run("log", "rig", "--id", "T2", *options(first)),
        "http": lambda: web.post(api, json={"id": "T2", **keywords(first)}),
        "form": lambda: submit(web, "/tests/log?campaign=rig", first, id="T2"),
        "import": lambda: campaign.import_file(write(as_csv({"test": "T2", **cells(first)}))),
    }[surface]()
    assert stored(campaign.test("T2"), TEST_FIELDS) == first
    {
        "python": lambda: campaign.amend("T2", reason="R", **keywords(second)),
        "command": lambda: run("test", "amend", "rig", "T2", "--reason", "R", *options(second)),
        "http": lambda: web.post(f"{api}/T2/amend", json={"reason": "R", **keywords(second)}),
        "form": lambda: submit(web, "/tests/amend?campaign=rig&id=T2", second, reason="R"),
        "import": lambda: campaign.import_file(write(as_csv({"test": "T2", **cells(second)})), update=True),
    }[surface]()
    assert stored(campaign.test("T2"), TEST_FIELDS) == second


@pytest.mark.parametrize("surface", SURFACES)
def test_a_defect_is_added_and_edited_with_every_field(campaign, web, run, write, surface):
    first, second = sample(DEFECT_FIELDS, 0), sample(DEFECT_FIELDS, 1)
    (_, title), *details = first.items()
    campaign.log(id="T2", outcome="fail")
    api, row = "/api/campaigns/rig/defects", {"defect": "D3", "test": "T2"}
    {
        "python": lambda: campaign.add_defect(test="T2", **keywords(first)),
        "command": lambda: run("defect", "add", "rig", title, "--test", "T2", *options(dict(details))),
        "http": lambda: web.post(api, json={"test": "T2", **keywords(first)}),
        "form": lambda: submit(web, "/defects/add?campaign=rig", first, test="T2"),
        "import": lambda: campaign.import_file(write(as_csv(row | cells(first)))),
    }[surface]()
    assert stored(campaign.defects()[-1], DEFECT_FIELDS) == first
    {
        "python": lambda: campaign.edit_defect("D3", **keywords(second)),
        "command": lambda: run("defect", "edit", "rig", "D3", *options(second)),
        "http": lambda: web.post(f"{api}/D3/edit", json=keywords(second)),
        "form": lambda: submit(web, "/defects/edit?campaign=rig&id=D3", second),
        "import": lambda: campaign.import_file(write(as_csv(row | cells(second))), update=True),
    }[surface]()
    assert stored(campaign.defects()[-1], DEFECT_FIELDS) == second


def test_every_field_is_shown_and_exported(db, campaign, web, run, tmp_path):
    of_test, of_defect = sample(TEST_FIELDS, 1), sample(DEFECT_FIELDS, 1)
    campaign.log(id="T2", **keywords(of_test))
    campaign.add_defect(test="T2", **keywords(of_defect))
    for values, table, page in ((of_test, "tests", "test?id=T2"), (of_defect, "defects", "defect?id=D3")):
        with campaign.export(tmp_path / "out.csv", table=table).open(encoding="utf-8-sig") as file:
            assert list(csv.DictReader(file))[-1].items() >= cells(values).items()
        shown = unescape(web.get(f"/{page}&campaign=rig").text)
        assert [text for text in cells(values).values() if text not in shown] == []
    shown = run("test", "show", "rig", "T2").out
    assert [text for text in cells(of_test).values() if text not in shown] == []
    for ending in ("xlsx", "json"):
        if ending == "xlsx":
            db.import_file(ending, campaign.export(tmp_path / "p.csv", table="planned"), table="planned", create=True)
        db.import_file(ending, campaign.export(tmp_path / f"out.{ending}"), create=True)
        assert stored(db.campaign(ending).test("T2"), TEST_FIELDS) == of_test
        assert stored(db.campaign(ending).defects()[-1], DEFECT_FIELDS) == of_defect


@pytest.mark.parametrize("field", LABEL_FIELDS, ids=lambda field: field.name)
def test_every_label_selects_tests(campaign, web, run, field):
    wanted = {field: "this"}
    campaign.log(id="chosen", outcome="pass", **keywords(wanted))
    query = keywords(wanted)
    assert field in FILTER_FIELDS
    assert (
        [test.id for test in campaign.tests(**query)]
        == [test.id for test in campaign.tests(search="this")]
        == ["chosen"]
    )
    assert [test["id"] for test in run("test", "list", "rig", *options(wanted), "--json").json] == ["chosen"]
    assert [test["id"] for test in web.get("/api/campaigns/rig/tests", params=query).json()] == ["chosen"]
    assert re.findall(r"id=(T1|chosen)", web.get("/tests", params={"campaign": "rig", **query}).text) == ["chosen"]
    assert campaign.growth(**query).tests == 1
    assert run("growth", "fit", "rig", *options(wanted), "--json").json["tests"] == 1
    assert web.get("/api/campaigns/rig/growth", params=query).json()["tests"] == 1


def test_a_misspelt_label_is_refused(campaign):
    for read in (campaign.tests, campaign.growth):
        with pytest.raises(TypeError, match="stag"):
            read(stag="bench")


def test_the_form_clears_an_attribute_whose_line_is_taken_out(campaign, web):
    campaign.log(id="T2", attributes={"rig": "north", "log": "one\ntwo", "shift": "late"})
    web.post("/tests/amend?campaign=rig&id=T2", data={"attributes": "rig=south\r\nlog=one two", "reason": "R"})
    assert campaign.test("T2").attributes == {"rig": "south", "log": "one\ntwo"}
