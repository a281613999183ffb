"""Where the tests find their inputs."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "cases"
EXAMPLES = ROOT / "tracker" / "examples"
SHARED_DATA = ROOT.parent / "shared" / "data"


def shared_data(name):
    """A file of other people's data, which the project may not hold. Skips the test where there are none."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the published data sets are not beside the checkout, in ../shared/data")
    path = SHARED_DATA / name
    assert path.exists(), f"{name} is not among the published data sets"
    return path


def assert_holds(actual, expected, rel=1e-9):
    """`expected` lists some of the fields of `actual`."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(actual[key], value, rel)
    elif isinstance(expected, list):
        for item, wanted in zip(actual, expected, strict=True):
            assert_holds(item, wanted, rel)
    else:
        assert actual == (pytest.approx(expected, rel=rel, abs=0) if isinstance(expected, float) else expected)
