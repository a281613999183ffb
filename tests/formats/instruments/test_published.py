"""Other people's instruments' files, against the values in their index."""

import json

import pytest

from tests.support import shared_data
from tracker import FileError

FILES = [
    "rigol_ds1102e.csv",
    "rigol_ds1054z.csv",
    "keysight_scope.csv",
    "zwick_tensile.TRA",
    "labview_x_column.lvm",
    "tensile_logger_german.csv",
    "motor_k400.eng",
]


@pytest.mark.parametrize("name", FILES)
def test_a_published_file_gives_the_values_in_its_index(name, campaign, curves):
    right = json.loads(shared_data("instruments/index.json").read_text(encoding="utf-8"))["files"][name]["right"]
    file = shared_data(f"instruments/{name}")
    result = campaign.import_file(file, test="T1")
    found = curves()
    assert len(campaign.tests()) == right["tests"]
    assert {len(points) for points in found.values()} == {right["points"]}
    assert isinstance(right["measurements"], str) or result.measurements == right["measurements"]
    for channel, stated in right["channels"].items():
        positions, values = zip(*found[f"{channel} / {right['position_unit']}"], strict=True)
        assert (positions[0], positions[-1]) == (right["first_position"], right["last_position"])
        assert {"first": values[0], "min": min(values), "max": max(values)} == stated
    assert campaign.import_file(file, test="T1").revision is None


@pytest.mark.parametrize("name", [name for name in FILES if name not in ("rigol_ds1102e.csv", "keysight_scope.csv")])
def test_a_published_file_with_settings_needs_its_test(name, campaign):
    with pytest.raises(FileError, match='test="ID"'):
        campaign.import_file(shared_data(f"instruments/{name}"))
