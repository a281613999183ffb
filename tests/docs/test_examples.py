"""The manual's examples work as they are written."""

import shutil
from pathlib import Path

import pytest

from tests.docs.manual import PAGES, follow, tokens
from tests.support import CASES, ROOT

# Their blocks show how to measure or change the program, not how to use it.
FOR_DEVELOPERS = {"architecture", "speed"}
NEEDS_A_SERVER = {"connect-a-station", "server"}
# tests/assess runs these, and checks their figures.
TESTED_ELSEWHERE = {
    "characteristics": {"toml"},
    "enclosures": {"toml", "sh"},
    "loads": {"toml"},
    "strength": {"toml", "text"},
    "vibration": {"toml", "python"},
}
# These speak of a campaign "valve" that already has a plan and tests.
ABOUT_THE_VALVE = {
    "export",
    "forecasts",
    "integrity",
    "record",
    "reports",
    "studies",
}
# These need only its plan, which is quicker.
ABOUT_ITS_PLAN = {"planning", "programme", "set-up-a-team", "templates"}
# Files that a page takes the reader to have.
AT_HAND = {
    "README": {"tests.csv": CASES / "valve" / "tests.csv"},
    "integrity": {"seat.png": ROOT / "docs" / "web.png"},
    "planning": {"plan.toml": CASES / "valve" / "plan.toml"},
    "programme": {"plan.toml": CASES / "valve" / "plan.toml"},
    "sign-off": {"inspection.png": ROOT / "docs" / "web.png"},
    "studies": {"plan.toml": CASES / "valve" / "plan.toml"},
    "templates": {"our-form/logo.png": ROOT / "docs" / "web.png"},
}


def has_examples(page):
    elsewhere = TESTED_ELSEWHERE.get(page.stem, ())
    blocks = [token for token in tokens(page) if token.type == "fence" and token.info not in elsewhere]
    return bool(blocks) and page.stem not in FOR_DEVELOPERS | NEEDS_A_SERVER


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.stem)
def test_a_page_can_be_followed(page, run):
    if page.stem in ABOUT_THE_VALVE | ABOUT_ITS_PLAN:
        assert run("campaign", "apply", CASES / "valve" / "plan.toml").status == 0
    if page.stem in ABOUT_THE_VALVE:
        assert run("import", "valve", CASES / "valve" / "tests.csv").status == 0
    for name, source in AT_HAND.get(page.stem, {}).items():
        Path(name).parent.mkdir(exist_ok=True)
        shutil.copy(source, name)
    assert follow(page, run, TESTED_ELSEWHERE.get(page.stem, ())) > 0
    if page.stem == "tutorial":
        assert Path("qualification.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("block", "fault"),
    [
        ("```sh\ntracker status absent\n```", "status absent"),
        ("```console\n$ tracker plan tests --reliability 0.9\n…21 tests…\n```", "The page shows"),
        ("```toml\nname = 1\n```", "Nothing runs this block"),
    ],
)
def test_a_wrong_example_is_caught(block, fault, run, write):
    with pytest.raises(AssertionError, match=fault):
        follow(write(block, "page.md"), run)
