import shutil

import pytest

import tracker

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
QUIET += ["--disable-background-networking", "--disable-component-update"]

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="No chromium is on PATH.")


@pytest.fixture
def page():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        yield browser.new_page(viewport={"width": 390, "height": 800})
        browser.close()


def test_a_technician_logs_a_test_sees_the_curve_change_and_takes_a_report(serve, page, tmp_path):
    with tracker.connect(tmp_path / "tracker.db") as db:
        rig = db.create_campaign("rig/2")
        for defects in (5, 3, 2, 1, 1, 0):
            rig.log(defects=defects, measurements={"force": "1 kN"})
        token = db.create_token("bench-1", role="write")
    server, requests, errors = serve(tmp_path / "tracker.db"), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))  # CSP violations too

    def follow(name):
        page.get_by_role("link", name=name, exact=True).click()
        page.wait_for_load_state()
        assert page.evaluate("document.documentElement.scrollWidth") <= 390

    def curve():
        chart = page.get_by_alt_text("Growth curve")
        assert chart.evaluate("image => image.naturalWidth") > 0
        return chart.get_attribute("src"), chart.screenshot()

    page.goto(f"{server.url}/sign-in")
    page.get_by_label("Access token").fill(token)
    page.keyboard.press("Enter")
    follow("rig/2")
    page.keyboard.press("Tab")
    assert page.locator(":focus").inner_text() == "Skip to the content"
    before = curve()

    follow("Log a test")
    page.get_by_label("force, kN").fill("1200 N")
    page.get_by_label("Defects seen").fill("2")
    page.keyboard.press("Enter")
    assert "Logged test T7: fail." in page.get_by_role("status").inner_text()
    follow("Overview")
    assert all(now != then for now, then in zip(curve(), before, strict=True))

    follow("Reports")
    with page.expect_download() as download:
        page.get_by_label("Progress report, English, HTML").click()
    assert download.value.suggested_filename == "rig_2-progress-r8-en.html"
    assert "The growth curve" in download.value.path().read_text(encoding="utf-8")

    follow("Tests")
    follow("Upload a file")
    (file := tmp_path / "log.csv").write_text("test,defects\nU1,0\n" + "\n" * 900_000)  # beyond one form field's size
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Store it").click()
    assert "Imported log.csv as revision 9." in page.get_by_role("status").inner_text()

    assert [url for url in requests if not url.startswith(f"{server.url}/")] == []
    assert errors == []


def test_from_an_empty_folder_to_an_issued_report(serve, page, tmp_path):
    server, errors = serve(tmp_path / "tracker.db"), []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))

    def press(name, role="link"):
        page.get_by_role(role, name=name, exact=True).first.click()
        page.wait_for_load_state()
        assert page.evaluate("document.documentElement.scrollWidth") <= 390

    def send(button, **typed):
        for name, value in typed.items():
            page.locator(f"main [name={name}]").fill(value)
        press(button, "button")

    page.goto(server.link)
    send("Start the campaign", name="pump")
    press("Add a characteristic")
    send("Save", name="leak", unit="mL/min", upper="5")
    press("Add a requirement")
    page.get_by_label("Characteristic", exact=True).select_option("leak")
    send("Save", id="R1", text="It leaks at most 5 mL/min.")
    press("Add a planned test")
    page.get_by_label("R1").check()
    page.get_by_label("leak").check()
    send("Save", id="P1", title="Cold leak", stage="cold")

    press("Tests")
    press("Upload a file")
    (file := tmp_path / "bench.csv").write_text("Lfd,Stand,Tropfen,Urteil\nV1,A,2.0,OK\nV2,A,7.5,NOK\n")
    page.get_by_label("File", exact=True).set_input_files(file)
    press("Preview", "button")
    for header, meaning in {"Lfd": "test", "Stand": "configuration", "Tropfen": "leak", "Urteil": "outcome"}.items():
        page.get_by_label(header, exact=True).select_option(meaning)
    press("Read it again", "button")
    assert "fail" in page.get_by_role("row", name="V2").inner_text()
    press("Store it", "button")

    press("V2")
    press("Add a defect")
    send("Add the defect", title="Seal leaks", cause="Groove too deep", action="Recut it", owner="Design")
    press("Mark as fixed")
    send("Mark as fixed")
    press("Tests")
    press("Log a test")
    press("P1 Cold leak")
    for control in (page.get_by_label("Outcome"), page.get_by_label("leak, mL/min")):
        box = control.bounding_box()
        assert box["y"] + box["height"] < 640
    page.get_by_label("leak, mL/min").fill("1.8")
    send("Log the test", configuration="B")
    press("Defects")
    press("D1")
    press("Mark as verified")
    page.get_by_label("Retest", exact=True).select_option(index=1)
    send("Mark as verified")

    press("Reports")
    press("Issue the qualification report")
    page.get_by_label("Format").select_option("html")
    send("Issue the report")
    with page.expect_download() as download:
        page.get_by_role("link", name="pump-qualification").click()
    assert "Seal leaks" in download.value.path().read_text(encoding="utf-8")
    with tracker.connect(tmp_path / "tracker.db") as db:
        pump = db.campaign("pump")
        assert [report.qualified for report in pump.reports()] == [True]
        assert (pump.defect("D1").cause, pump.programme()[0].remaining) == ("Groove too deep", 0)
    assert errors == []
