"""Files that the release of schema 0007 read wrongly, or only in part, when they are imported again.

kept/0007/misread.db was made by that release. It has a campaign for each of these files, named like it.
"""

import shutil
from pathlib import Path

import pytest

import tracker
from tests.formats.test_ordinary_files import FOLDER, INDEX
from tracker import FileError

KEPT = Path(__file__).parent / "kept" / "0007" / "misread.db"
WRONG = [
    "verdict-column", "failed-flag", "limit-columns", "nominal-and-tolerance", "limit-rows-as-tests",
    "limit-rows-dropped", "statistic-row", "same-header", "over-24-hours", "no-position", "units-row-lost",
    "defect-id-as-test", "test-time-per-unit", "coupon-failure-mode", "blank-value-passes", "not-yet-run", "ditto",
    "end-of-test-row", "overload-code", "logger-as-tests", "chinese-code-page",
]  # fmt: skip


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    with tracker.connect(shutil.copy(KEPT, tmp_path_factory.mktemp("kept"))) as db:
        yield db


def standing(campaign):
    status = campaign.status()
    tests = [test.id for test in campaign.tests() if not test.voided]
    values = {
        (m.test, m.position, repr(m.value), m.lower, m.upper)
        for c in campaign.plan().characteristics
        for m in campaign.measurements(c.name)
        if m.test in tests
    }
    return tests, status.passed, status.failed, status.defects.found, values


@pytest.mark.parametrize("name", WRONG)
def test_the_import_says_what_differs_and_update_mends_it(kept, name):
    file, campaign = FOLDER / f"{name}.csv", kept.campaign(name)
    options = {"test": "T1"} if "options" in INDEX[file.name] or name == "logger-as-tests" else {}
    with pytest.raises(FileError, match="update=True"):
        campaign.import_file(file, **options)
    assert campaign.import_file(file, update=True, **options).changes
    kept.import_file(f"fresh {name}", file, create=True, **options)
    assert standing(campaign) == standing(kept.campaign(f"fresh {name}"))
    assert campaign.import_file(file, **options).revision is None


def test_a_row_that_was_voided_as_not_yet_run_comes_back_when_it_is_filled(kept, write):
    campaign, text = kept.campaign("grown"), (FOLDER / "not-yet-run.csv").read_text()
    campaign.import_file(write(text.replace("T4,,,", "T4,,,\nT5,,,"), "not-yet-run.csv"), update=True)
    assert campaign.status().tests == 2
    campaign.import_file(write(text.replace("T3,,,", "T3,2026-04-09,fail,2.2"), "not-yet-run.csv"))
    assert (campaign.status().tests, campaign.test("T3").outcome) == (3, "fail")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("labels", "SerialNumber,TestResult,x [V],elapsed\nB1,PASS,1,2m\nB2,PASS,2,3m\n"),
        ("shades", "test,x [V],shade\nT1,1,dark\nT2,2,light\n"),
    ],
)
def test_a_file_whose_tests_were_right_adds_nothing(kept, write, name, content):
    assert kept.campaign(name).import_file(write(content)).revision is None


def test_a_value_that_was_taken_for_a_retried_one_decides_again(kept):
    campaign, file = kept.campaign("phase twice"), FOLDER / "phase-twice.json"
    assert campaign.status().out_of_tolerance == 0
    with pytest.raises(FileError, match="taken for a retried one"):
        campaign.import_file(file)
    campaign.import_file(file, update=True)
    assert campaign.status().out_of_tolerance == 1


def test_a_count_of_no_defects_is_stored_only_on_request(kept, write):
    campaign, file = kept.campaign("counts"), write("test,defects\nT1,0\n")
    result = campaign.import_file(file)
    assert (result.revision, result.passed_because, "update=True" in result.notices[-1]) == (
        None,
        {"unsupported": 1},
        True,
    )
    assert campaign.import_file(file, update=True).passed_because == {"no_defects": 1}


def test_a_prefix_that_was_taken_for_the_unit_is_mended(kept, write):
    kept.import_file("prefix", write("test,R12 [k]\nE1,4.7\nE2,4.6\n", "prefix-in-cell.csv"), create=True)
    campaign, file = kept.campaign("prefix"), FOLDER / "prefix-in-cell.csv"
    with pytest.raises(FileError, match="update=True"):
        campaign.import_file(file)
    assert campaign.import_file(file, update=True).changes
    assert [(m.value, m.unit) for m in campaign.measurements("R12")] == [(4700, "Ω"), (4600, "Ω")]
    assert campaign.import_file(file).revision is None


def test_a_temperature_below_absolute_zero_is_mended_once_its_cell_is(kept, write, monkeypatch):
    file = FOLDER / "below-absolute-zero.csv"
    with monkeypatch.context() as earlier:  # that release stored it unchecked
        earlier.setattr("tracker.formats.shapes.cell_units.temperature_fault", lambda *_: None)
        earlier.setattr("tracker.campaigns.logbook.conversion.temperature_fault", lambda *_: None)
        kept.import_file("cold", file, create=True)
    campaign = kept.campaign("cold")
    with pytest.raises(FileError, match="below absolute zero"):
        campaign.import_file(file, update=True)
    corrected = write(file.read_text(encoding="utf-8").replace("-300", "-31"), file.name)
    with pytest.raises(FileError, match="update=True"):
        campaign.import_file(corrected)
    campaign.import_file(corrected, update=True)
    assert sorted(m.value for m in campaign.measurements("soak")) == [-31, -30]
