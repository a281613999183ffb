"""A small simulated campaign with every kind of row, and the readings that later releases must give of it."""

import math
import shutil

from PIL import Image

from tests.support import CASES
from tracker.formats.plain import plain

PLAN = """
[campaign]
name = "valve"
title = "Shut-off valve (simulated data)"
documents = ["Specification, issue A (simulated)"]
timezone = "Europe/Berlin"

[report]
organisation = "Test department (simulated)"
number = "QR-1"
issue = "A"
logo = "logo.png"
signatories = [{ role = "Approved", position = "Chief engineer" }]

[growth_plan]
model = "pm2"
axis = "test"
initial_mtbf = 1
goal_mtbf = 5
length = 45
management_strategy = 0.98
fix_effectiveness = 0.9

[[component]]
name = "body"

[[component]]
name = "seat"
parent = "body"

[[characteristic]]
name = "pressure"
unit = "MPa"
upper = 32
norm = 0.1
required = 25

[[characteristic]]
name = "flow"
unit = "kg/s"
position_unit = "mm"
positions = [0, 10]
lower = 0
upper = [1, 5]

[[factor]]
name = "temperature"
unit = "degC"
norm = 10
required = [10, 70]

[[analog]]
name = "previous valve"
ranges = { temperature = [-50, 70] }

[[requirement]]
id = "R1"
text = "The pressure stays within its limit."
characteristic = "pressure"

[[requirement]]
id = "R2"
text = "The body conforms to its drawing."
method = "inspection"

[[requirement]]
id = "R3"
text = "The body bears its load."
study = "capacity.toml"
reliability = 0.9

[[requirement]]
id = "R4"
text = "A long flow test leaves at most nine defects open."
open_defects = 9
test_kind = "flow"
category = "development"
min_duration = 1

[[planned]]
id = "P1"
title = "Proof pressure"
requirements = ["R1"]
measures = ["pressure"]
count = 2
due = 2026-03-31
owner = "bench-1"

[[configuration]]
name = "B"
changes = "A new seal."
"""
COVER_ONLY = '{% extends "qualification.html.j2" %}{% block content %}{% endblock %}'
SIGNED = {"by": "bench-1", "reason": "Simulated."}


def populate(db, folder):
    """Writes its input files into `folder`. Returns the token that is still in use."""
    for name in ("capacity.toml", "load.csv"):
        shutil.copy(CASES / "studies" / name, folder)
    Image.new("RGB", (40, 12), "navy").save(folder / "logo.png")
    (folder / "plan.toml").write_text(PLAN.replace("upper = 32", "upper = 30"), "utf-8")
    db.apply(folder / "plan.toml")
    (folder / "plan.toml").write_text(PLAN, "utf-8")
    valve = db.apply(folder / "plan.toml", reason="The limit was mistyped.")
    _tests(valve, folder)
    _defects(valve)
    _sign_off(valve, folder)
    db.create_campaign("Клапан", title="Simulated data").log(id="T1", defects=1)
    db.create_token("bench-2", role="write")
    db.revoke_token("bench-2")
    token = db.create_token("bench-1", role="read")
    db._sign_in(db.create_token("bench-3", role="read", campaigns="valve"), 3600)
    return token


def log_once(valve):
    """It leaves a receipt, so that the same call logs nothing again."""
    return valve.log(id="T9", date="2026-03-09", duration=2, measurements={"pressure": 26}, idempotency_key="run-9")


def _tests(valve, folder):
    rows = [f"T{n},2026-03-0{n},bench,2,{defects},{20 + n},{10 * n}" for n, defects in enumerate([3, 2, 1, 0, 0], 1)]
    head = "test,date,stage,duration,defects,pressure [MPa],temperature [degC]"
    (folder / "tests.csv").write_text("\n".join([head, *rows]), "utf-8")
    valve.import_file(folder / "tests.csv")
    labels = {"kind": "flow", "category": "development", "article": "007", "configuration": "B", "operator": "bench-1"}
    values = {"flow": {0: 0.5, 5: 2.5, 10: 6}, "pressure": "150 bar", "noise": [math.nan, math.inf, -math.inf, 0.1]}
    valve.log(id="T6", date="2026-03-06", duration=2, defect="Seat leaks", fixed=2, measurements=values, **labels)
    valve.log(id="T7", date="2026-03-07", outcome="aborted", note="Стенд", attributes={"rig": "Б"})
    valve.log(id="T8", date="2026-03-08", duration=2, planned="P1", measurements={"pressure": 40})
    log_once(valve)
    (folder / "limits.csv").write_text("test,characteristic,value,unit,lower,upper\nT9,stroke,9.5,mm,9,10\n", "utf-8")
    valve.import_file(folder / "limits.csv")
    (folder / "issues.csv").write_text("Ticket,Betreff,Status,Created\nRIG-1,Cap rattles,Done,2026-03-03\n")
    valve.import_file(folder / "issues.csv", map={"defect": "Ticket", "title": "Betreff"})
    (folder / "trace.csv").write_text("time [s],ripple [mm]\n" + "".join(f"{n / 10},{n % 7}\n" for n in range(60)))
    valve.import_file(folder / "trace.csv", test="T6")
    valve.amend("T4", reason="Misread.", measurements={"pressure": 24.5}, planned="P1", configuration="A")
    valve.void("T8", reason="Rig fault.")


def _defects(valve):
    valve.edit_defect("Seat leaks", component="seat", severity="major", fix_class="BD", effectiveness=0.7)
    valve.edit_defect("D2", description="It hums.", cause="Wear", action="Harden it.", owner="bench-1")
    valve.edit_defect("D2", due="2026-03-31", link="RIG-2")
    valve.fix_defect("Seat leaks", test="T6", note="New seal.")
    valve.verify_defect("Seat leaks", test="T9")
    valve.link_defect("D4", "T3", time=0.5)
    valve.fix_defect("D3")
    valve.reopen_defect("D3", reason="The fix was not fitted.")
    valve.waive_defect("D5", **SIGNED)


def _sign_off(valve, folder):
    (folder / "trace.bin").write_bytes(bytes(range(256)))
    (folder / "inspection.txt").write_text("Simulated inspection record.", "utf-8")
    valve.add_evidence(folder / "trace.bin", test="T6", note="Simulated.")
    valve.add_evidence(folder / "trace.bin", defect="Seat leaks")
    valve.remove_evidence(2, reason="Attached twice.")
    valve.approve(close="R2", evidence=[folder / "inspection.txt"], reference="IR-1", **SIGNED)
    valve.approve(waive="R1", **SIGNED)
    valve.approve(withdraw="R1", **SIGNED)
    valve.approve(waive="R3", **SIGNED)
    (folder / "form").mkdir()
    (folder / "form" / "qualification.html.j2").write_text(COVER_ONLY, "utf-8")  # charts would fill the database
    valve.report("qualification", folder / "qualification.md", template=folder / "form", issue=True)


def readings(db):
    """Facts and figures, without the wording, which may improve."""
    return _unworded(plain({"tokens": db.tokens(), **{c.name: _read(db.campaign(c.name)) for c in db.campaigns()}}))


def _read(campaign):
    audit, check, fit = campaign.audit(), campaign.check(), campaign.growth()
    return {
        "status": [campaign.status(as_of=entry.revision) for entry in audit],
        "audit": audit,
        "plan": campaign.plan(),
        "tests": [campaign.test(test.id) for test in campaign.tests()],
        "defects": campaign.defects(voided=True),
        "evidence": campaign.evidence(),
        "reports": campaign.reports(),
        "growth": {"alpha": fit.alpha.value, "beta": fit.beta.value, "reliability": fit.reliability.value},
        "qualified": check.qualified,
        "verdicts": {row.id: row.verdict for row in check.requirements},
    }


def _unworded(value):
    if isinstance(value, list):
        return [_unworded(item) for item in value]
    if not isinstance(value, dict):
        return value
    worded = [key for key in ("notes", "flags", "changes") if not isinstance(value.get(key), str)]
    return {key: _unworded(item) for key, item in value.items() if key not in worded}
