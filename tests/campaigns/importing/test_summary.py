"""What an import says of its tests."""

import json

import pytest

LOG = "test,outcome,defects,leak,noise [dB]\nT1,pass,,,\nT2,,0,,\nT3,,,1,\nT4,,,,60\nT5,,,9,\nT6,aborted,,,\nT7,,,,\n"
PLAN = '[campaign]\nname = "rig"\n[[characteristic]]\nname = "leak"\nunit = "mL/min"\nupper = 5\n'
SAID = (
    "4 passed (1 stated, 1 with no defects, 1 in tolerance, 1 on values that have no limit), 1 failed, "
    "1 aborted or void, 1 left out as not yet run."
)


def test_every_import_says_how_many_passed_and_why(run, write):
    run("campaign", "apply", write(PLAN, "plan.toml"))
    dry, real, again = (run("import", "rig", write(LOG), *more).out for more in (["--dry-run"], [], []))
    assert all(SAID in out for out in (dry, real, again))
    assert "T5: fail, 1 defect, leak 9 mL/min (≤ 5), out of tolerance in leak" in dry
    assert "T5" not in real


@pytest.mark.parametrize(
    ("cell", "shown"),
    [
        ("1.23456789012", "leak 1.2346 mL/min (≤ 5)"),
        ("1.234567", "leak 1.234567 mL/min (≤ 5)"),
        ("5.00000012345", "leak 5.0000001 mL/min (≤ 5), out of tolerance"),
        ("4.99999987654", "leak 4.9999999 mL/min (≤ 5)"),
        ("5", "leak 5 mL/min (≤ 5)"),
        ("<0.02", "leak <0.02 mL/min (≤ 5)"),
    ],
)
def test_a_preview_rounds_a_value_but_never_onto_its_limit(run, write, cell, shown):
    run("campaign", "apply", write(PLAN, "plan.toml"))
    assert shown in run("import", "rig", write(f"test,leak\nT1,{cell}\n"), "--dry-run").out


def test_json_lists_a_refused_file_with_its_cause(run, write):
    files = write("test,outcome\nT1,fail\n", "a.csv"), write("test,date,outcome\nT2,03/04/2026,pass\n", "b.csv")
    ran = run("import", "rig", *files, "--create", "--json")
    taken, refused = json.loads(ran.out)
    assert (ran.status, taken["failed"], taken["error"]) == (2, 1, None)
    assert (refused["file"], refused["added"], refused["revision"]) == ("b.csv", 0, None)
    assert "--date-order" in refused["error"]


def test_a_row_that_was_not_yet_run_comes_in_when_it_is_filled(campaign, write):
    campaign.import_file(write("outcome,stage,rig\npass,a,1\n,b,1\nfail,c,1\n"))
    result = campaign.import_file(write("outcome,stage,rig\npass,a,1\nfail,b,1\nfail,c,1\n"))
    assert (result.added, result.unchanged, result.failed) == (1, 2, 2)


def test_such_a_row_still_describes_a_test_that_has_values(campaign, write):
    campaign.import_file(write("test,characteristic,value\nT1,leak,1\n", "values.csv"))
    result = campaign.import_file(write("test,stage,outcome\nT1,bench,\nT2,bench,\n"))
    assert (result.left_out, [(test.id, test.stage) for test in campaign.tests()]) == (1, [("T1", "bench")])
