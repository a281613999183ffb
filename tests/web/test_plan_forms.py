import re
from io import BytesIO

import pytest
from PIL import Image

import tracker
from tests.web.test_forms import inputs, submit

PLAN = """
[campaign]
name = "rig"

[[characteristic]]
name = "leak"
unit = "mL/min"
upper = 5

[[requirement]]
id = "R1"
text = "Tight."
characteristic = "leak"

[[planned]]
id = "P1"
measures = ["leak"]
stage = "cold"
"""
LEAK = "/plan/edit?campaign=rig&table=characteristics&id=leak"


@pytest.fixture
def rig(db, write):
    rig = db.apply(write(PLAN, "plan.toml"))
    rig.log(id="T1", defect="Leaks", measurements={"leak": 7.78098837297})
    return rig


@pytest.fixture
def chief(rig, client_as):
    return client_as("approve", cookie=True)


def sealed(response):
    return inputs(response) | {"store": re.search(r'name="store" value="([^"]+)"', response.text)[1]}


def picture():
    Image.new("RGB", (30, 20), "red").save(out := BytesIO(), "PNG")
    return out.getvalue()


def test_a_loosened_limit_is_a_revision_with_its_concern(rig, chief):
    target = submit(chief, LEAK, {"upper": "0.01 L/min", "reason": "Too tight."}).headers["location"]
    assert rig.plan().characteristics[0].upper == 10 and rig.audit()[-1].author == "approve-1"
    assert "limit:leak" in [concern.id for concern in rig.check().concerns]
    assert "limit:leak" in chief.get(target).text


def test_what_the_plan_still_names_cannot_be_removed(rig, chief):
    refused = submit(chief, LEAK.replace("edit", "remove"), {"reason": "No."})
    assert refused.status_code == 422 and "requirement R1, planned test P1" in refused.text


@pytest.mark.parametrize(
    ("address", "typed"),
    [
        ("/start", {"name": "other"}),
        ("/tests/log?campaign=rig&planned=P1", {"outcome": "pass"}),
        ("/tests/amend?campaign=rig&id=T1", {"article": "A7", "reason": "R"}),
        ("/tests/void?campaign=rig&id=T1", {"reason": "R"}),
        ("/defects/add?campaign=rig", {"title": "Hums"}),
        ("/defects/edit?campaign=rig&id=D1", {"cause": "Wear"}),
        ("/defects/move?campaign=rig&id=D1&step=fix", {}),
        ("/defects/move?campaign=rig&id=D1&step=link", {"test": "T2", "time": "0.5"}),
        ("/approve?campaign=rig&decision=waive&id=R1", {"reason": "R"}),
        ("/approve?campaign=rig&decision=waive_defect&id=D1", {"reason": "R"}),
        ("/evidence/add?campaign=rig&subject=test&id=T1", {}),
        ("/plan/edit?campaign=rig&table=planned", {"id": "P2"}),
        (LEAK, {"upper": "4"}),
        ("/plan/remove?campaign=rig&table=planned&id=P1", {"reason": "R"}),
        ("/plan/settings?campaign=rig", {"title": "Rig"}),
        ("/reports/issue?campaign=rig&kind=progress", {"format": "html"}),
    ],
)
def test_a_double_click_stores_once(db, rig, chief, address, typed):
    rig.log(id="T2", duration=1)
    form, before = inputs(chief.get(address)) | typed, rig.revision()
    files = {"files": ("a.txt", b"a")} if "evidence" in address else None
    assert [chief.post(address, data=form, files=files).status_code for _ in range(2)] == [303, 303]
    assert sum(status.revision for status in db.campaigns()) == before + 1


def test_a_double_click_on_an_upload_stores_once(rig, chief):
    address = "/upload?campaign=rig"
    form = sealed(submit(chief, address, {}, files={"file": ("log.csv", b"outcome\npass\n")}))
    assert [chief.post(address, data=form).status_code for _ in range(2)] == [303, 303]
    assert len(rig.tests()) == 2


@pytest.mark.parametrize(
    ("address", "typed"),
    [
        ("/tests/amend?campaign=rig&id=T1", {"article": "A7", "reason": "R"}),
        ("/tests/void?campaign=rig&id=T1", {"reason": "R"}),
        ("/defects/edit?campaign=rig&id=D1", {"cause": "Wear"}),
        ("/approve?campaign=rig&decision=waive&id=R1", {"reason": "R"}),
        ("/approve?campaign=rig&decision=waive_defect&id=D1", {"reason": "R"}),
        ("/reports/issue?campaign=rig&kind=qualification", {"format": "html"}),
        (LEAK, {"upper": "4"}),
    ],
)
def test_a_stale_form_stores_nothing(db, write, rig, chief, address, typed):
    form = inputs(chief.get(address)) | typed
    rig.amend("T1", reason="Misread.", measurements={"leak": 70}, article="B1")
    rig.edit_defect("D1", severity="critical")
    db.apply(write(PLAN.replace("upper = 5", "upper = 3"), "plan.toml"))
    before = rig.revision()
    assert chief.post(address, data=form).status_code == 409 and rig.revision() == before


@pytest.mark.parametrize("decision", [{"waive": "R1"}, {"waive_defect": "D1"}])
def test_a_value_further_out_is_not_signed_unseen(rig, decision):
    seen = rig.seen_at(rig.revision())
    rig.amend("T1", reason="Misread.", measurements={"leak": 70})
    with pytest.raises(tracker.ConflictError, match="has changed"):
        seen.approve(by="chief", reason="Only just out.", **decision)


def test_a_change_to_something_else_does_not_make_a_form_stale(rig, chief):
    form = inputs(chief.get(LEAK)) | {"upper": "4"}
    rig.log(outcome="pass")
    assert chief.post(LEAK, data=form).status_code == 303


def test_the_plan_is_downloaded_and_uploaded(rig, chief):
    text = chief.get("/export?campaign=rig&format=toml").text.replace("upper = 5", "upper = 4")
    preview = submit(chief, "/plan/upload?campaign=rig", {}, files={"files": ("plan.toml", text.encode())})
    assert rig.plan().characteristics[0].upper == 5
    assert chief.post("/plan/upload?campaign=rig", data=sealed(preview)).status_code == 303
    assert rig.plan().characteristics[0].upper == 4


@pytest.mark.parametrize("absolute", [True, False])
def test_no_form_or_upload_reads_a_file_of_the_server(rig, chief, write, monkeypatch, absolute):
    study = write('kind = "characteristic"\ncharacteristic = "leak"\n', "own.toml")
    data = write("value\n1\n2\n3\n", "own.csv")
    monkeypatch.chdir(study.parent)
    name, data = (file.as_posix() if absolute else file.name for file in (study, data))
    plan = f'{PLAN}[[requirement]]\nid = "R2"\ntext = "Sure."\nreliability = 0.9\nstudy = "%s"\n'
    sent = ("sent.toml", f'kind = "life"\ndata = "{data}"\n')
    form = {"id": "R2", "text": "Sure.", "reliability": "0.9", "study": name}
    sheet = ("r.csv", f"id,text,reliability,study\nR2,Sure.,0.9,{name}\n")
    before = rig.revision()
    answers = [
        submit(chief, "/plan/upload?campaign=rig", {}, files={"files": ("plan.toml", plan % name)}),
        submit(chief, "/start/plan", {"name": "new"}, files={"files": ("plan.toml", plan % name)}),
        submit(chief, "/plan/upload?campaign=rig", {}, files=[("files", ("p.toml", plan % sent[0])), ("files", sent)]),
        submit(chief, "/plan/edit?campaign=rig&table=requirements", form),
        submit(chief, "/upload?campaign=rig", {}, files={"file": sheet}),
    ]
    assert [answer.status_code for answer in answers] == [422] * 5 and rig.revision() == before
    assert all("own." in answer.text for answer in answers)


def test_verifying_needs_a_retest_that_can_show_the_fix_or_a_reason(rig, chief):
    rig.fix_defect("D1")
    rig.log(id="T2", outcome="pass")
    rig.log(id="T3", measurements={"leak": 1})
    address = "/defects/move?campaign=rig&id=D1&step=verify"
    assert re.findall(r'<option value="(T\d)"', chief.get(address).text) == ["T3"]
    assert [submit(chief, address, typed).status_code for typed in ({}, {"test": "T1"}, {"test": "T2"})] == [422] * 3
    submit(chief, address, {"test": "T3"})
    assert rig.defect("D1").status == "verified"


def test_only_a_real_picture_is_shown_and_never_as_it_came(rig, chief, write):
    rig.add_evidence(write("<script>alert(1)</script>", "fake.png"), defect="D1")
    (real := write("", "real.png")).write_bytes(picture() + b"<script>alert(1)</script>")
    rig.add_evidence(real, defect="D1")
    shown = re.findall(r'<img [^>]*src="/photograph[^"]*number=(\d)', chief.get("/defect?campaign=rig&id=D1").text)
    assert shown == ["2"] and chief.get("/photograph?campaign=rig&number=1").status_code == 404
    served = chief.get("/photograph?campaign=rig&number=2")
    assert served.headers["content-type"] == "image/jpeg" and b"script" not in served.content
    assert Image.open(BytesIO(served.content)).size == (30, 20)


def test_a_link_to_another_tracker_is_followed_only_if_it_is_a_web_address(rig, chief):
    for link, followed in (("https://tracker.example/RIG-4", True), ("javascript:alert(1)", False)):
        rig.edit_defect("D1", link=link)
        assert (f'href="{link}"' in chief.get("/defect?campaign=rig&id=D1").text) == followed


def test_the_bench_form_with_a_thousand_characteristics(rig, chief, write):
    rig.import_file(write("name,upper\n" + "".join(f"channel {n:04},5\n" for n in range(1000)), "many.csv"))
    address = "/tests/log?campaign=rig"
    form = inputs(chief.get(address))
    assert chief.post(address, data=form).status_code == 422 and len(rig.tests()) == 1
    (field,) = (name for name in form if name.endswith("channel 0999"))
    assert chief.post(address, data=form | {field: "6"}).status_code == 303
    assert rig.tests()[-1].out_of_tolerance == ("channel 0999",)


def test_values_show_sensible_digits(chief):
    text = chief.get("/test?campaign=rig&id=T1").text
    assert "7.78" in text and "7.7809883" not in text


def test_a_number_is_never_stored_in_a_unit_that_the_form_did_not_show(rig, chief):
    address = "/tests/log?campaign=rig"
    form = inputs(chief.get(address)) | {"value:leak": "9"}
    assert submit(chief, LEAK, {"unit": "L/h"}).status_code == 422
    assert submit(chief, LEAK, {"unit": "L/h", "upper": "5 mL/min"}).status_code == 303
    assert rig.plan().characteristics[0].upper == 0.3
    assert chief.post(address, data=form).status_code == 409 and len(rig.tests()) == 1


@pytest.mark.parametrize("title", ["D1", "leaks"])
def test_a_known_defect_explains_another_failure(rig, chief, title):
    rig.log(id="T2", outcome="fail")
    submit(chief, "/defects/add?campaign=rig&test=T2", {"title": title})
    assert [[seen.test for seen in defect.sightings] for defect in rig.defects()] == [["T1", "T2"]]


def test_the_form_does_not_offer_a_configuration_that_a_colleague_has_left(rig, chief):
    rig.log(outcome="pass", configuration="A", operator="approve-1")
    assert inputs(chief.get("/tests/log?campaign=rig"))["configuration"] == ["A"]
    rig.log(outcome="pass", configuration="B")
    assert inputs(chief.get("/tests/log?campaign=rig"))["configuration"] == [""]
