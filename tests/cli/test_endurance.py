import math

from pytest import approx


def test_the_demo_s_articles_add_up_to_its_hours(run, tmp_path):
    assert run("demo", "--endurance", tmp_path / "demo").status == 0
    (db,) = (tmp_path / "demo").glob("*.db")
    (name,) = (campaign["name"] for campaign in run("--db", db, "campaign", "list", "--json").json)
    articles = run("--db", db, "article", "list", name, "--json").json
    assert f"{sum(article['hours'] for article in articles):,.0f}" in run("--db", db, "status", name).out
    for command in (("list", name), ("show", name, articles[0]["article"])):
        assert articles[0]["article"] in run("--db", db, "article", *command).out
    assert f"on {len(articles)} articles" in run("--db", db, "article", "failures", name).out


def test_plan_life_trades_units_for_lives(run):
    asked = ("plan", "life", "--reliability", 0.9, "--shape", 2, "--json")
    assert run(*asked, "--units", 6).json["lives"] == approx(math.sqrt(math.log(0.1) / math.log(0.9) / 6))
    assert [run(*asked, "--lives", lives).json["units"] for lives in (1, 2)] == [22, 6]
    assert run(*asked).status == 2
