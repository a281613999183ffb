import re
from html import unescape

import pytest

from tracker.domain.estimate import format_reliability

ODD = "a/b ?&#%<i>é"
PAGES = ("/campaign", "/tests", "/defects", "/requirements", "/characteristics", "/reports", "/audit")


def get(client, path, campaign="rig", **query):
    response = client.get(path, params={"campaign": campaign, **query})
    assert response.status_code == 200, response.text
    return response.text


def links(page):
    return {unescape(link) for link in re.findall(r'(?:href|src)="(/[^"]*)"', page)}


def test_an_empty_campaign_reads_well(reader):
    pages = {path: get(reader, path) for path in PAGES}
    assert "No test counts yet" in pages["/campaign"]
    assert "No tests yet" in pages["/tests"]
    assert not any("None" in page for page in pages.values())


def test_every_link_works_with_odd_names_which_stay_text(db, client_as, tmp_path):
    odd = db.create_campaign(ODD, title=ODD)
    odd.log(id=ODD, defect=ODD, stage=ODD, note=ODD, measurements={"a/b <i>": [1, 2]})
    odd.log(id="..", outcome="fail")
    (file := tmp_path / "rig.txt").write_text("seen")
    odd.add_evidence(file, test=ODD)
    odd.report("progress", tmp_path / "issued.md", issue=True)
    client, seen, waiting = client_as("approve"), set(), {"/"}
    while waiting:
        seen.add(link := waiting.pop())
        response = client.get(link)
        assert response.status_code == 200, link
        if response.headers["content-type"].startswith("text/html"):
            assert "<i>" not in response.text, link
            waiting |= {a for a in links(response.text) - seen if not re.search(r"as_of|/download", a) or "c.svg" in a}
    assert {"/defect", "/evidence", "/reports/issued", "/charts/characteristic.svg"} <= {a.split("?")[0] for a in seen}


def test_the_past_is_marked_kept_and_read_only(campaign, approver):
    campaign.log(id="early", defects=1)
    campaign.log(id="late")
    for path in PAGES:
        page = get(approver, path, as_of=2)
        assert "As of revision 2" in page
        assert not re.search(r">late<|/tests/log|/upload|/defects/add", page)
        assert [a for a in links(page) if "campaign=" in a and "as_of=" not in a] == [f"{path}?campaign=rig"]
    assert approver.post("/tests/log?campaign=rig&as_of=2", data={"id": "x"}).is_client_error
    assert len(campaign.tests()) == 2


def test_a_rejected_curve_is_said_to_be_so_with_every_caveat(campaign, reader):
    for defects in [0, 0, 30, 0, 0, 0, 0, 25, *[0] * 14]:
        campaign.log(defects=defects)
    fit, page = campaign.growth(), unescape(get(reader, "/campaign"))
    assert fit.adequate is False
    assert "The data reject the curve" in page
    assert f"<b>{format_reliability(fit.present.lower, 'lower')}</b>reliability now" in reader.get("/").text
    assert all(note in page for note in fit.notes)
    assert f"<b>{format_reliability(fit.present.lower, 'lower')}</b>lower bound" in page


def test_filters_search_and_paging(campaign, reader, tmp_path):
    rows = (f"N{n},0,{'hot' if n % 2 else 'cold'}" for n in range(1, 121))
    (file := tmp_path / "log.csv").write_text("\n".join(["test,defects,stage", *rows]))
    campaign.import_file(file)
    page = get(reader, "/tests", stage="hot", page=2)
    assert re.findall(r">N(\d+)<", page) == [str(n) for n in range(19, 0, -2)]
    assert "/tests?campaign=rig&stage=hot&page=1" in links(page)
    assert re.findall(r">N(\d+)<", get(reader, "/tests", search="COLD n12")) == ["120", "12"]
    assert "No tests match" in get(reader, "/tests", stage="damp")


def test_defects_are_searched_for_every_word(campaign):
    campaign.log(defect=["Seal leaks", "Seal torn", "Течь клапана"])
    assert [d.title for d in campaign.defects(search="leak SEAL")] == ["Seal leaks"]
    assert [d.title for d in campaign.defects(search="течь")] == ["Течь клапана"]


@pytest.mark.parametrize(("role", "logs", "waives"), [("read", 0, 0), ("write", 1, 0), ("approve", 1, 1)])
def test_controls_follow_the_role(planned, client_as, role, logs, waives):
    client = client_as(role)
    assert ("/tests/log" in get(client, "/tests", planned.name)) == logs
    assert ("/approve" in get(client, "/requirements", planned.name)) == waives


def test_a_report_downloads_in_the_format_and_language_asked_for(reader):
    offered = [link for link in links(get(reader, "/reports")) if "/download" in link]
    assert len(offered) == 2 * 4 * 2
    response = reader.get(next(link for link in offered if "kind=qualification&format=md&lang=ru" in link))
    assert "rig-qualification-r1-ru.md" in response.headers["content-disposition"]
    assert re.search("[а-я]{5}", response.content.decode())
