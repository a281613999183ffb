import re

import pytest

RIG = "/api/campaigns/rig"


@pytest.fixture
def rig(db):
    campaign = db.create_campaign("rig")
    for article, hours, outcome in (("<G/1>", 300, "fail"), ("G2", 900, "running"), ("G3", 100, "pass")):
        campaign.log(article=article, duration=hours, outcome=outcome)
    return campaign


def test_the_api_gives_articles_and_their_failures_by_age(rig, client_as):
    reader = client_as("read")
    listed = reader.get(f"{RIG}/articles").json()
    assert {a["article"]: (a["hours"], a["running"]) for a in listed} == {
        "<G/1>": (300, False),
        "G2": (900, True),
        "G3": (100, False),
    }
    assert reader.get(f"{RIG}/articles/%3CG%2F1%3E").json()["failures"] == 1
    assert reader.get(f"{RIG}/articles/G9").status_code == 404
    assert [(p["age"], p["mean"]["value"]) for p in reader.get(f"{RIG}/failures-by-age").json()["points"]] == [
        (300, 0.5)
    ]


def test_the_life_page_takes_an_age_and_gives_each_figure_once(rig, client_as):
    for article, hours in (("G4", 500), ("G5", 700)):
        rig.log(article=article, duration=hours, outcome="fail")
    reader = client_as("read")
    assert "must be a plain number of hours" in reader.get("/life?campaign=rig&at=long").text
    page = reader.get("/life?campaign=rig&at=100").text
    assert (page.count("Median life"), page.count("<td>Reliability at 100 hours")) == (1, 1)


def test_the_life_page_says_that_it_takes_all_configurations(rig, client_as):
    for article, configuration in (("G4", "A"), ("G5", "B")):
        rig.log(article=article, duration=500, outcome="fail", configuration=configuration)
    page = client_as("read").get("/life?campaign=rig").text
    assert "pool configurations" in page and 'name="configuration"><option value="">all<' in page


def test_a_test_condition_is_not_shown_as_ageing(rig, client_as, write):
    rig.import_file(write("name,upper,factor\nplay,9,\nvoltage,,yes\n", "limits.csv"))
    for value in (1, 2):
        rig.log(article="G3", duration=10, measurements={"play": value, "voltage": value})
    page = client_as("read").get("/article?campaign=rig&id=G3").text
    assert ">play<" in page and "voltage" not in page


def test_the_pages_link_each_article_and_keep_its_name_as_text(rig, client_as):
    reader = client_as("read", cookie=True)
    page = reader.get("/articles", params={"campaign": "rig"}).text
    links = re.findall(r'href="(/article\?[^"]+)"', page)
    shown = [reader.get(link.replace("&amp;", "&")) for link in links]
    assert [answer.status_code for answer in shown] == [200] * 3
    assert not any("<G/1>" in text for text in (page, *(answer.text for answer in shown)))
    assert "<svg" in reader.get(re.search(r'src="(/charts/[^"]+)"', page)[1].replace("&amp;", "&")).text
