"""A simulated campaign that is qualified on an accepted concern of every kind, and whose imports were corrected."""

PLAN = """
[campaign]
name = "pump"
title = "Pump (simulated data)"

[[characteristic]]
name = "leak"
unit = "mL/min"
upper = 5

[[characteristic]]
name = "noise"
upper = 70

[[requirement]]
id = "R1"
text = "It does not leak."
characteristic = "leak"

[[requirement]]
id = "R2"
text = "It conforms to its drawing."

[[requirement]]
id = "R3"
text = "It is reliable."
reliability = 0.99
"""
DROPPED = """
[[requirement]]
id = "R4"
text = "No defect is open."
open_defects = 0
"""
FILES = {
    "tests.csv": """test,date,stage,configuration,duration,outcome,defects,leak [mL/min],noise [],rig,notes
T1,2026-03-01,bench,A,1.5,fail,0,1,60,Б-1,O'ring
T2,2026-03-02,bench,A,2,fail,0,1,60,Б-1,
T3,2026-03-03,bench,A,2,fail,0,1,60,,
T4,2026-03-04,bench,A,2,aborted,0,9,60,,
T5,2026-03-05,bench,A,2,,0,8,60,,
T6,2026-03-06,bench,A,2,fail,2,1,60,,
T7,2026-03-07,bench,A,2,fail,1,1,60,,
T8,2026-03-08,bench,A,2,fail,2,1,60,,
T9,2026-03-09,bench,B,2,,0,1,75,,
T10,2026-03-10,bench,B,2,pass,0,1,60,,
""",
    "defects.csv": """defect,test,time,title,component,severity,class,effectiveness,status
F1,T7,0.5,Shaft rubs,shaft,major,BD,0.7,open
F2,T8,1,Paint peels,,critical,,,open
F3,T8,,Label is crooked,,minor,,,waived
""",
}
CONCERNS = {f"test:T{n}" for n in range(1, 9)} | {"defect:F2", "defect:F3", "limit:noise", "requirement:R4"}


def write_files(folder):
    for name, text in FILES.items():
        (folder / name).write_text(text, "utf-8")
    return [folder / name for name in FILES]


def populate(db, folder):
    (folder / "pump.toml").write_text(PLAN + DROPPED, "utf-8")
    pump = db.apply(folder / "pump.toml")
    for file in write_files(folder):
        pump.import_file(file)
    why = {"reason": "Simulated."}
    pump.void("T1", **why)
    pump.amend("T2", outcome="pass", **why)
    pump.amend("T3", outcome="aborted", **why)
    pump.amend("T5", measurements={"leak": 2}, **why)
    pump.amend("T6", defects=1, **why)
    pump.unlink_defect("F1", "T7", **why)
    pump.link_defect("F2", "T7")
    pump.amend("T8", date="2026-03-02", **why)
    pump.edit_defect("F2", severity="minor")
    (folder / "pump.toml").write_text(PLAN.replace("upper = 70", "upper = 80"), "utf-8")
    db.apply(folder / "pump.toml")
    concerns = [concern.id for concern in pump.check().concerns]
    assert pump.approve(by="bench-1", accept=concerns, waive="R3", close="R2", reference="IR-2", **why).qualified
