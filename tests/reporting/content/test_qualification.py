"""What the qualification report says."""

import hashlib
import re
from html import unescape

import pytest
from PIL import Image

import tracker
from tracker.domain.estimate import format_reliability

DEMONSTRATION = 'reliability = 0.9\nbasis = "demonstration"'
GROWTH = 'reliability = 0.9\nbasis = "growth"'


@pytest.fixture
def html(tmp_path, monkeypatch):
    monkeypatch.setattr("tracker.reporting.charts.canvas.Canvas.picture", lambda *_: b"chart")

    def html(campaign, kind="qualification", **options):
        return campaign.report(kind, tmp_path / "report.html", **options).read_text(encoding="utf-8")

    return html


@pytest.fixture
def asking(db, write):
    def asking(*requirements):
        tables = (f'[[requirement]]\nid = "R{n}"\ntext = "Asked"\n{r}\n' for n, r in enumerate(requirements, 1))
        return db.apply(write('[campaign]\nname = "rig"\n' + "".join(tables), "plan.toml"))

    return asking


def plain(markup):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def cover(page):
    return plain(page.partition('<section class="cover">')[2].partition("</section>")[0])


def table(page, caption):
    body = page.partition(f"</b> {caption}")[2].partition("</table>")[0].partition("<tbody>")[2]
    return [[plain(cell) for cell in re.findall(r"<td.*?</td>", row, re.DOTALL)] for row in body.split("<tr")[1:]]


def matrix(page):
    """By id: the limit, the worst value, the margin, the tests and the verdict."""
    return {row[0]: row[3:8] for row in table(page, "Every requirement")}


def test_21_passes_are_not_qualified_and_22_are(asking, load, html):
    asking(DEMONSTRATION)
    rig = load("test,outcome", *(f"{n},pass" for n in range(21)))
    page = html(rig)
    assert "Not qualified" in cover(page)
    assert "It needs 1 more test without failure." in cover(page)
    assert matrix(page) == {"R1": ["≥ 0.9", "0.896", "-0.004", "21", "not shown"]}  # 0.1^(1/21)
    rig.log(outcome="pass")
    page = html(rig)
    assert 'class="verdict good"' in page
    assert "stands in the way" not in page
    assert "not fixed in advance" in page


def test_reliability_is_the_one_judged_which_counts_repeats(valve, html):
    valve.link_defect("D1", "T4")
    judged = next(result for result in valve.check().requirements if result.kind == "growth").reliability.lower
    shown = float(next(row[1] for row in matrix(html(valve)).values() if row[0] == "≥ 0.9"))
    assert judged - 0.001 < shown <= judged < valve.growth().reliability.lower - 0.01


def test_both_reports_ask_for_the_tests_that_the_requirement_needs(asking, load, html):
    asking(DEMONSTRATION)
    rig = load("test,defects,fixed", "1,1,1", "2,0,0", "3,0,0")
    for kind in ("progress", "qualification"):
        assert "It needs 39 more tests without failure." in html(rig, kind)  # the sequential evidence reaches 10 at 42


def test_corrections_waivers_and_files_are_listed_with_names_and_reasons(valve, write, html):
    valve.log(id="V", outcome="fail")
    valve.void("V", reason="Rig fault")
    valve.log(id="W", outcome="fail")
    valve.amend("W", reason="Misread <gauge>", outcome="pass")
    valve.log(id="X", defect="Scuff")
    valve.approve(by="quality", reason="Rig log seen", accept="test:V")
    valve.approve(by="design", reason="Cosmetic", waive_defect="Scuff")
    unmet = next(result.id for result in valve.check().requirements if result.verdict != "met")
    valve.approve(by="customer", reason="Deferred", waive=unmet)
    valve.add_evidence(write(b"photo", "seat.jpg"), defect="D1")
    page = html(valve)
    concerns = [(row[0].split()[-1], row[2].split(" 2")[0], row[3]) for row in table(page, "Concerns,")]
    assert concerns == [("test:W", "not accepted", "–"), ("test:V", "quality", "Rig log seen")]
    assert [(row[0], row[2], row[4]) for row in table(page, "Amendments")] == [("W", "outcome", "Misread <gauge>")]
    assert table(page, "Tests that do not count")[0][2:] == ["voided failure", "Rig fault"]
    for caption, signed in (("Waivers of", ("customer", "Deferred")), ("Waived defects", ("design", "Cosmetic"))):
        assert [(row[-2].split()[0], row[-1]) for row in table(page, caption)] == [signed]
    assert table(page, "Files stored") == [["Defect D1", f"seat.jpg {hashlib.sha256(b'photo').hexdigest()}", "5"]]
    for said in ("requirement waived customer", "Scuff (severity not rated) defect waived design", "Rig log seen"):
        assert said in cover(page)
    assert "Correction of test W not accepted" in cover(page)


def test_the_demos_first_page_gives_the_verdict_the_worst_risk_the_next_step_and_the_signatures(actuator, html):
    page = html(actuator)
    worst = "D13, “Capacitor lead breaks under vibration” (critical)"
    for said in (
        "Document EMA-40-QR-001 Issue A",
        "Do not sign",
        f"The fix of {worst}",
        f"Next. Verify the fix of {worst}",
    ):
        assert said in cover(page)
    assert "Approved Chief engineer" in cover(page)
    assert re.search("Hash of the revision [0-9a-f]{64}", cover(page))
    assert page.count("Signatures") == 1
    least = min(m.value for m in actuator.measurements("stall force") if actuator.test(m.test).configuration == "D")
    rows = matrix(page)
    assert rows["R1"] == ["≥ 4 kN", f"{least} kN", f"+{least - 4:.2f} kN", "16", "met"]
    assert rows["R4"] == ["≥ 100 %", "80 %", "-20 %", "27", "not shown"]  # 40,000 cycles of 50,000
    assert [rows["R7"][1], rows["R7"][4]] == ["above 0.9999", "met, but in doubt"]
    assert "No test was voided or amended." in page
    assert not re.search(r"0\.99999|\.toml", plain(re.sub("<style>.*</style>", "", page, flags=re.DOTALL)))


@pytest.mark.parametrize(
    ("limits", "values", "expected"),
    [
        ("lower = 2, upper = 10", [3, 9.5], ["≥ 2 and ≤ 10 mm", "9.5 mm", "+0.5 mm", "2", "met"]),
        ("upper = 10", [12, "0.02 m", 3], ["≤ 10 mm", "20 mm", "-10 mm", "3", "not met"]),
        ("upper = 10", ["<9", 3], ["≤ 10 mm", "<9 mm", "+1 mm", "2", "met"]),
        ("upper = 10", [">2", 11], ["≤ 10 mm", ">2 mm", "–", "2", "not met"]),
        ("upper = 10", [{n: n / 100 for n in range(900)}], ["≤ 10 mm", "8.99 mm", "+1.01 mm", "1", "met"]),
        (
            "positions = [0, 899], upper = [1, 20]",
            [dict.fromkeys(range(900), 0.75)],
            ["≤ 1 mm", "0.75 mm", "+0.25 mm", "1", "met"],
        ),
        ("upper = 10", [], ["≤ 10 mm", "–", "–", "0", "not shown"]),
    ],
)
def test_the_matrix_gives_the_value_nearest_its_limit(db, write, html, limits, values, expected):
    asked = 'requirement = [{ id = "R1", text = "Narrow", characteristic = "gap" }]'
    plan = f'campaign.name = "rig"\ncharacteristic = [{{ name = "gap", unit = "mm", {limits} }}]\n{asked}'
    rig = db.apply(write(plan, "plan.toml"))
    for value in values:
        rig.log(measurements={"gap": value})
    assert matrix(html(rig)) == {"R1": expected}


def test_no_list_of_articles_is_cut_short_and_a_photograph_is_shown(asking, load, html, tmp_path):
    asking(DEMONSTRATION)
    rig = load("test,article,duration,outcome", *(f"T{n},SN{n},1,pass" for n in range(230)))
    rig.add_defect("Crack", test="T0")
    Image.new("RGB", (30, 60)).save(tmp_path / "crack.png")
    rig.add_evidence(tmp_path / "crack.png", defect="Crack", note="At the weld")
    page = html(rig)
    assert len(table(page, "Articles,")) == len(table(page, "The hours of each")) == 230
    assert re.search(r'src="data:image/jpeg[^>]*width="115".*Crack[^<]*: At the weld', page, re.DOTALL)


def test_coverage_credits_only_successes(valve, html):
    before = table(html(valve), "Levels reached")
    valve.log(outcome="fail", measurements={"cycles": 10**6})
    assert table(html(valve), "Levels reached") == before != []


def test_a_revision_gives_the_same_report_after_later_corrections(valve, html):
    revision, page = valve.status().revision, html(valve)
    valve.void("T1", reason="Rig fault")
    valve.amend("T4", reason="Misread", measurements={"leak": 1.5})
    assert html(valve, as_of=revision) == page != html(valve)


def test_caps_say_how_much_they_leave_out(asking, load, html):
    asking(*[""] * 40)
    page = html(load("test,outcome", *(f"T{n},pass" for n in range(150))))
    assert re.search(r"as the conclusions explain: R7, .*, R18 … \(\+22\)\.", cover(page))
    assert len(table(page, "Every requirement")) == 40
    assert len(table(page, "The latest counted tests")) == 30
    assert "120 more are not shown" in page


def test_empty_campaign_is_not_qualified(db, html):
    assert "Not qualified The plan has no requirements" in cover(html(db.create_campaign("rig")))


def test_campaign_without_growth_gets_the_present_reliability_and_no_other_model(asking, load, html):
    asking(GROWTH)
    rig = load("test,defects", "1,0", "2,1", "3,1", "4,2", "5,3", "6,0")
    page = html(rig)
    assert matrix(page)["R1"][1::3] == [format_reliability(rig.growth().present.lower, "lower"), "not met"]
    assert "Weibull" not in page


@pytest.mark.parametrize(("options", "message"), [({"since": 1}, "whole campaign"), ({"confidence": 0.6}, "0.9, not")])
def test_options_that_would_change_the_verdict_are_refused(valve, html, options, message):
    with pytest.raises(tracker.InputError, match=message):
        html(valve, **options)


def test_a_waived_requirement_is_a_worse_risk_than_a_minor_defect_and_page_one_says_what_is_next(asking, html):
    rig = asking(DEMONSTRATION)
    rig.log(outcome="fail", defect="Paint blisters")
    rig.edit_defect("D1", severity="minor")
    rig.approve(waive="R1", by="Chief engineer", reason="Agreed")
    page = html(rig)
    assert "Worst risk. R1 is waived, not met: Asked." in cover(page)
    assert "Next. Sign below, if you accept the concessions. Defects still to close: D1." in cover(page)
    assert "That rests on the concessions listed on page one." in page


def test_page_one_names_every_requirement_in_the_way(asking, html):
    assert "as the conclusions explain: R7, R8." in cover(html(asking(*[DEMONSTRATION] * 8)))


def test_with_no_requirements_page_one_still_has_a_risk_and_a_next_step(load, html):
    page = cover(html(load("test,outcome", "T1,fail")))
    assert "The product still has the unexplained failure of test T1. Next. Add the requirements to the plan." in page


def test_the_tests_as_run_account_for_every_hour(load, html):
    page = html(load("test,article,duration,outcome", "T1,S1,100,pass", "T2,S2,40,running"))
    assert table(page, "Tests still running") == [["T2", "S2", "–", "40"]]
