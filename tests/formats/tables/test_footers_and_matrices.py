"""Tallies and breaks below the results, everyday remarks, checks by serial number, and exports of issues."""

import pytest

from tracker import InputError

FORCES = "Sample,Force (N) | 1,10 | 2,11 | 3,12"
BURST = "Time (s),Pressure (bar) | 0,1 | 1,100 | 2,200 | 3,2 |  | Sample burst at 2.4 s"


@pytest.fixture
def url():
    return "sqlite://"


@pytest.mark.parametrize("footer", ["Passed,3 | Failed,0 | Failure rate,0%", "No. of failures:,0", "OK,3 | NG,0"])
def test_a_tally_is_no_test(outcomes, footer):
    assert outcomes(f"{FORCES} |  | {footer}") == "ppp"


def test_a_tally_of_failures_that_no_row_shows_refuses_the_file(outcomes):
    with pytest.raises(InputError, match='says "Failed 1"'):
        outcomes(f"{FORCES} |  | Passed,2 | Failed,1")


def test_verdicts_in_the_first_column_are_no_tally(outcomes):
    assert outcomes("Check,Force (N) | OK,10 | OK,11 | NG,0") == "ppf"


@pytest.mark.parametrize("remark", ["Does not boot", "won't start", "swollen; vented", "too loud", "exceeds limit"])
def test_a_remark_of_harm_stops_a_file_with_no_outcome(outcomes, remark):
    with pytest.raises(InputError, match="may be bad news"):
        outcomes(f"Serial,Mass (g),Notes | A1,1, | A2,2,{remark}")


@pytest.mark.parametrize(
    "remark", ["0 failures", "checked for cracks - none found", "crack pressure checked", "no swelling", "burned in"]
)
def test_another_remark_is_only_shown(outcomes, notices, remark):
    assert outcomes(f"Serial,Mass (g),Notes | A1,1, | A2,2,{remark}") == "pp"
    assert any(remark in notice for notice in notices)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (BURST, "f"),
        (f"Result: PASS | {BURST}", "p"),
        (f"{BURST} | Result: PASS", "p"),
        (f"Self test: PASS | {BURST}", "f"),
        (f"Result: PASS | {BURST} and the seal leaked", "f"),
        ("Serial,Pressure (bar),Result | A1,200,PASS |  | Sample burst at 2.4 s", "p"),
    ],
)
def test_a_break_fails_its_test_unless_the_file_states_a_pass(outcomes, table, expected):
    assert outcomes(table, test="T1") == expected


def test_a_break_that_was_amended_to_a_pass_stays_one_when_its_file_comes_again(outcomes):
    outcomes(BURST, test="T1")
    outcomes.campaign.amend("T1", outcome="pass", reason="It was meant to burst")
    revision = outcomes.campaign.revision()
    assert (outcomes(BURST, test="T1"), outcomes.campaign.revision()) == ("p", revision)


def test_a_break_contradicts_a_pass_that_was_logged_before_it(outcomes):
    test = outcomes.campaign.log(outcome="pass")
    with pytest.raises(InputError, match="other values"):
        outcomes(BURST, test=test.id)


@pytest.mark.parametrize(
    "table",
    [
        "Test,SN1,SN2,SN3 | Visual,P,P,P | Hipot,P,F,P | Function,P,P,N/A",
        "No,Check,A001,A002,A003 | 1,Visual,OK,OK,OK | 2,Hipot,OK,NOK,OK",
        "Check,Unit 1,Unit 2,Unit 3 | Visual,✓,✓,✓ | Drop 1,✓,✗,✓",
    ],
)
def test_a_matrix_of_checks_has_a_test_for_each_serial_number(outcomes, table):
    assert outcomes(table) == "pfp"
    assert [test.article[-1] for test in outcomes.campaign.tests()] == ["1", "2", "3"]


def test_a_word_in_a_matrix_that_is_not_understood_refuses_it(outcomes):
    with pytest.raises(InputError, match="Marginal"):
        outcomes("Test,SN1,SN2,SN3 | Visual,Pass,Pass,Pass | Hipot,Pass,Marginal,Pass")


def test_numbered_checks_of_each_test_are_not_turned(outcomes):
    assert outcomes("Test,Check 1,Check 2,Check 3 | T1,OK,OK,OK | T2,OK,NOK,OK") == "pf"


@pytest.mark.parametrize(("assay", "expected"), [("99.6", "p"), ("97.1", "f")])
def test_a_certificate_may_have_more_words_than_numbers(outcomes, assay, expected):
    table = f"Parameter,Specification,Result | Appearance,Clear,Conforms | Odour,None,Conforms | Assay,98-102,{assay}"
    assert outcomes(table, test="T1") == expected


@pytest.mark.parametrize(
    "table",
    [
        "number,title,state | 12,Motor stalls,OPEN | 13,Belt slips,CLOSED",
        "id,number,title,state | I_kwA,12,Motor stalls,OPEN | I_kwB,13,Belt slips,CLOSED",
    ],
)
def test_an_issue_s_number_is_its_id(outcomes, table):
    assert outcomes(table) == ""
    assert {defect.id: defect.status for defect in outcomes.campaign.defects()} == {"12": "open", "13": "fixed"}


def test_a_date_that_is_on_record_as_an_attribute_is_named_and_mended(outcomes):
    table, campaign = "ID,Result,Tested On | T1,pass,2026-03-14", outcomes.campaign
    outcomes("ID,Result | T1,pass")
    campaign.amend("T1", attributes={"Tested On": "2026-03-14"}, reason="As an earlier release kept it")
    with pytest.raises(InputError, match=r'kept "Tested On" as an attribute.*update=True dates'):
        outcomes(table)
    outcomes(table, update=True)
    assert campaign.test("T1").date == "2026-03-14"


@pytest.mark.parametrize("database", [["--db", "other.db"], ["--db=other.db"]])
def test_the_database_may_be_named_among_the_options_of_an_import(run, write, tmp_path, database):
    assert run("import", "c", write(BURST.replace(" | ", "\n")), *database, "--test", "T1", "--create").status == 0
    assert [path.name for path in tmp_path.glob("*.db")] == ["other.db"]
