import re

import pytest

RIG = "/api/campaigns/rig"


@pytest.fixture
def curves(db, write):
    plan = (
        '[campaign]\nname = "rig"\n[[characteristic]]\nname = "thrust"\nunit = "N"\nposition_unit = "s"\nupper = 1000\n'
    )
    campaign = db.apply(write(plan + '[[characteristic]]\nname = "peak"\nfrom = "thrust"\ntake = "max"', "plan.toml"))
    for test, step in (("A", 1), ("<B>", 2), ("C", 1.5)):
        campaign.log(id=test, measurements={"thrust": {n / 100: step * n for n in range(600)}})
    return campaign


def test_the_api_gives_every_point_a_summary_or_the_arrays(curves, client_as):
    reader = client_as("read")
    assert [len(reader.get(f"{RIG}/tests/A{query}").json()["measurements"]) for query in ("", "?points=false")] == [
        601,
        1,
    ]
    listed = reader.get(f"{RIG}/curves/thrust", params={"tests": ["C", "<B>"]}).json()
    assert [(curve["test"], curve["excursions"]) for curve in listed] == [("<B>", [[5.01, 5.99]]), ("C", [])]
    assert reader.get(f"{RIG}/tests/C/curves/thrust").json()["values"][:3] == [0, 1.5, 3]
    assert reader.get(f"{RIG}/tests/C/curves/peak").status_code == 404


def test_a_page_gives_a_curve_one_row_and_lays_chosen_ones_over_each_other(curves, client_as):
    reader = client_as("read", cookie=True)
    page = reader.get("/test", params={"campaign": "rig", "id": "<B>"}).text
    assert ("99 points out, at 5.01 to 5.99 s" in page, page.count("<tr") < 10, "<B>" in page) == (True, True, False)
    page = reader.get("/characteristic", params={"campaign": "rig", "id": "thrust", "test": ["A", "C"]}).text
    chart = reader.get(re.search(r'src="(/charts/[^"]+)"', page)[1].replace("&amp;", "&")).text
    assert re.findall("<!-- \u200b(.+) -->", chart) == ["A", "C"]


def test_the_form_that_amends_a_test_leaves_a_long_curve_alone(curves, client_as):
    writer = client_as("write", cookie=True)
    page = writer.get("/tests/amend", params={"campaign": "rig", "id": "A"}).text
    fields = dict(re.findall(r'<input[^>]* name="([^"]+)"[^>]* value="([^"]*)"', page))
    assert "600 points" in fields.values()
    sent = writer.post("/tests/amend?campaign=rig&id=A", data=fields | {"reason": "Typo", "article": "S1"})
    assert (sent.status_code, curves.test("A").article, curves.curve("A", "thrust").points) == (303, "S1", 600)
