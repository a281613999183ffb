"""A form that approves or amends is refused, with what changed, where its subject has changed since it was shown."""

from html import unescape

import pytest

from tests.web.test_forms import inputs

FORMS = {
    "amend": (
        "/tests/amend?id=T2",
        {"stage": "rig"},
        lambda c: c.amend("T2", measurements={"leak": 9}, reason="R"),
        "leak",
    ),
    "void": ("/tests/void?id=T2", {}, lambda c: c.add_defect("Crack", test="T2"), "none → D4"),
    "edit": ("/defects/edit?id=D1", {"title": "Drip"}, lambda c: c.edit_defect("D1", severity="critical"), "critical"),
    "fix": ("/defects/move?id=D1&step=fix", {}, lambda c: c.link_defect("D1", "T6"), "seen in"),
    "waive a defect": ("/approve?id=D1&decision=waive_defect", {}, lambda c: c.edit_defect("D1", title="Fire"), "Fire"),
    "waive": ("/approve?id=R1&decision=waive", {}, lambda c: c.log(id="T9", measurements={"leak": 99}), "it now reads"),
    "accept": (
        "/approve?id=test:T1&decision=accept",
        {},
        lambda c: c.amend("T1", defects=2, reason="R"),
        "from 3 to 2",
    ),
}
PLAN = """
campaign = { name = "rig" }
characteristic = [{ name = "leak", upper = 5 }]
requirement = [{ id = "R1", characteristic = "leak" }]
"""


@pytest.fixture
def rig(db, write):
    campaign = db.apply(write(PLAN, "plan.toml"))
    campaign.log(defects=3)
    campaign.amend("T1", outcome="pass", reason="R")
    for test in ("T2", "T6"):
        campaign.log(id=test, outcome="pass", stage="bench")
    return campaign


@pytest.mark.parametrize(("address", "typed", "change", "said"), FORMS.values(), ids=FORMS)
def test_it_is_refused_once_and_then_goes_through(rig, client_as, address, typed, change, said):
    browser, address = client_as("approve", cookie=True), f"{address}&campaign=rig"
    form = inputs(browser.get(address)) | typed | {"reason": "R"}
    change(rig)
    revision = rig.revision()
    refused = browser.post(address, data=form)
    assert (refused.status_code, rig.revision()) == (409, revision)
    assert said in unescape(refused.text).partition("since you were shown it:")[2].partition("Nothing was stored")[0]
    assert browser.post(address, data=inputs(refused) | {"reason": "R"}).status_code == 303
    assert rig.revision() == revision + 1


@pytest.mark.parametrize(("address", "typed"), [form[:2] for form in FORMS.values()], ids=FORMS)
def test_a_change_to_something_else_is_no_hindrance(rig, client_as, address, typed):
    browser, address = client_as("approve", cookie=True), f"{address}&campaign=rig"
    form = inputs(browser.get(address)) | typed | {"reason": "R"}
    rig.log(defect="Another")
    assert browser.post(address, data=form).status_code == 303


def test_the_form_comes_back_with_both_people_s_changes(rig, client_as):
    browser, address = client_as("write", cookie=True), "/tests/amend?campaign=rig&id=T2"
    form = inputs(browser.get(address)) | {"stage": "rig", "reason": "R"}
    rig.amend("T2", article="SN1", reason="R")
    browser.post(address, data=inputs(browser.post(address, data=form)) | {"reason": "R"})
    assert (rig.test("T2").stage, rig.test("T2").article) == ("rig", "SN1")
