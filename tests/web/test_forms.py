import re
from html import unescape

import pytest

LOG = "/tests/log?campaign=rig"


def inputs(response):
    """What a browser would post from the page's text and hidden fields."""
    found = {}
    for name, value in re.findall(r'<input [^>]*?name="([^"]+)"[^>]*? value="([^"]*)"', response.text):
        found.setdefault(unescape(name), []).append(unescape(value))
    return found | {"csrf": found["csrf"][0]}


def submit(client, address, typed, **more):
    return client.post(address, data=inputs(client.get(address)) | typed, **more)


@pytest.fixture
def bench(campaign, client_as):
    return client_as("write", cookie=True)


def test_a_double_click_logs_once_and_the_bench_is_remembered(campaign, bench):
    form = inputs(bench.get(LOG)) | {"outcome": "pass", "stage": "hot", "article": "A7"}
    first, second = bench.post(LOG, data=form), bench.post(LOG, data=form)
    assert (first.status_code, first.headers["location"]) == (303, second.headers["location"])
    assert len(campaign.tests()) == 1
    campaign.log(stage="cold", operator="bench-2")
    assert inputs(bench.get(LOG))["stage"] == ["hot"]


def test_notices_show_once_after_the_redirect(campaign, bench):
    campaign.log(defect="Leak")
    target = submit(bench, LOG, {"defect": "leak"}).headers["location"]
    assert "this is a repeat sighting" in bench.get(target).text
    assert "this is a repeat sighting" not in bench.get(target).text


def test_a_refusal_keeps_what_was_typed(campaign, bench):
    response = submit(bench, LOG, {"duration": "long", "article": '"><b>'})
    assert response.status_code == 422
    assert "Duration must be a plain number" in response.text
    assert inputs(response)["article"] == ['"><b>']
    assert campaign.tests() == []


def test_values_take_units_and_positions(campaign, bench):
    campaign.log(measurements={"force": "1 kN", "thrust": {0: 1}})
    submit(bench, LOG, {"value:force": "500 N; 2", "value:thrust": "0 = 10; 0.5 = 820"})
    found = {(m.name, m.position, m.value) for m in campaign.test("T2").measurements}
    assert found == {("force", None, 0.5), ("force", None, 2), ("thrust", 0, 10), ("thrust", 0.5, 820)}


def test_amending_stores_only_what_changed(campaign, bench):
    campaign.log(stage="hot", article="A1", duration=2, defects=1, measurements={"gap": 0.1, "force": 3, "leak": 1})
    address = "/tests/amend?campaign=rig&id=T1"
    form = inputs(bench.get(address))
    assert "Nothing about test T1 would change" in bench.post(address, data=form | {"reason": "none"}).text
    typed = {"stage": "cold", "duration": "", "value:force": "4", "value:leak": "", "reason": "misread"}
    assert bench.post(address, data=form | typed).status_code == 303
    test = campaign.test("T1")
    assert (test.stage, test.article, test.duration, test.defects) == ("cold", "A1", None, 1)
    assert {m.name: m.value for m in test.measurements} == {"gap": 0.1, "force": 4}


def test_voiding_needs_a_reason(campaign, bench):
    campaign.log()
    assert submit(bench, "/tests/void?campaign=rig&id=T1", {"reason": " "}).status_code == 422
    submit(bench, "/tests/void?campaign=rig&id=T1", {"reason": "Rig fault"})
    assert campaign.test("T1").void_reason == "Rig fault"


def test_a_defect_is_added_edited_and_moved_on(campaign, bench):
    campaign.log()
    submit(bench, "/defects/add?campaign=rig&test=T1", {"title": "Leak"})
    submit(bench, "/defects/edit?campaign=rig&id=D1", {"severity": "major", "effectiveness": "0.7"})
    for step, status in (("fix", "fixed"), ("verify", "verified"), ("reopen", "open")):
        submit(bench, f"/defects/move?campaign=rig&id=D1&step={step}", {"reason": "Back again"})
        assert campaign.defects()[0].status == status
    submit(bench, "/evidence/add?campaign=rig&subject=defect&id=D1", {}, files={"files": ("seal.txt", b"torn")})
    (defect,) = campaign.defects()
    assert (defect.title, defect.test, defect.severity, defect.effectiveness) == ("Leak", "T1", "major", 0.7)
    assert campaign.fetch_evidence(1) == b"torn"


def test_the_approver_is_whoever_is_signed_in(planned, client_as):
    address = f"/approve?campaign={planned.name}&decision=waive&id=R1"
    assert client_as("write").post(address, data={"reason": "Agreed"}).status_code == 403
    submit(client_as("approve", cookie=True), address, {"reason": "Agreed", "by": "another"})
    assert planned.check().requirements[0].waiver.approver == "approve-1"


def test_an_upload_is_stored_only_as_it_was_previewed(campaign, bench):
    address = "/upload?campaign=rig"
    refused = submit(bench, address, {}, files={"file": ("log.csv", b"test,date,defects\nA,03/04/2026,2\n")})
    assert refused.status_code == 422
    assert "“Order of dates”" in re.search(r'role="alert">(.*?)</div>', refused.text, re.S)[1]
    preview = bench.post(address, data=inputs(refused) | {"date_order": "dmy"})
    store = inputs(preview) | {"store": re.search(r'name="store" value="(\w+)"', preview.text)[1]}
    assert "Preview of log.csv" in bench.post(address, data=store | {"date_order": "mdy"}).text
    assert campaign.tests() == []
    assert bench.post(address, data=store | {"date_order": "dmy"}).status_code == 303
    assert [(t.date, t.defects, t.source) for t in campaign.tests()] == [("2026-04-03", 2, "log.csv")]


def test_a_refused_upload_names_the_entry_of_a_drop_down(campaign, bench, write):
    campaign.import_file(write("name,unit,upper\nslip,mm,2\n", "limits.csv"))
    files = {"file": ("log.csv", b"test,outcome,Brake slip [mm]\nA,pass,3.4\n")}
    refused = submit(bench, "/upload?campaign=rig", {}, files=files)
    said = re.search(r'role="alert">(.*?)</div>', refused.text, re.S)[1]
    assert "“slip” in the drop-down “Brake slip [mm]”" in said and "=" not in said
    preview = bench.post("/upload?campaign=rig", data=inputs(refused) | {"column:Brake slip [mm]": "slip"})
    assert "out of tolerance in slip" in preview.text


def test_a_form_sent_after_signing_out_says_that_nothing_was_stored(campaign, bench):
    form = inputs(bench.get(LOG)) | {"outcome": "pass"}
    bench.post("/sign-out", data=form)
    refused = bench.post(LOG, data=form)
    assert refused.status_code == 401 and "nothing was stored" in refused.text
    assert f'name="next" value="{LOG}"' in refused.text and campaign.tests() == []
    assert not any("nothing was stored" in page.text for page in (bench.get(LOG), bench.post("/sign-out")))


def test_a_wrong_file_or_sighting_is_removed_once_and_with_a_reason(campaign, bench, write):
    campaign.log(defect="Leak")
    campaign.log(defect="Leak")
    campaign.add_evidence(write("Another seal", "seal.txt"), defect="D1")
    for address in ("/evidence/remove?campaign=rig&number=1", "/defects/unlink?campaign=rig&id=D1"):
        assert address in unescape(bench.get("/defect?campaign=rig&id=D1").text)
        form, before = inputs(bench.get(address)) | {"test": "T2"}, campaign.revision()
        assert bench.post(address, data=form).status_code == 422
        assert [bench.post(address, data=form | {"reason": "Mixed up"}).status_code for _ in range(2)] == [303, 303]
        assert campaign.revision() == before + 1
    assert campaign.evidence() == []
    assert [seen.test for seen in campaign.defect("D1").sightings] == ["T1"]
    assert campaign.test("T2").outcome == "fail"


def test_restoring_an_export_needs_the_approve_role(campaign, bench, client_as, tmp_path):
    campaign.log()
    files = {"file": ("rig.json", campaign.export(tmp_path / "rig.json").read_bytes())}
    assert submit(bench, "/upload?campaign=rig", {}, files=files).status_code == 403
    assert "Preview of" in submit(client_as("approve", cookie=True), "/upload?campaign=rig", {}, files=files).text
