import numpy as np
import pandas as pd
import pytest

import tracker

TABLES = ("tests", "measurements", "defects", "history")


def test_the_frames_say_what_the_lists_do(actuator):
    tests, values, defects, history = map(actuator.frame, TABLES)
    assert tests["id"].tolist() == [test.id for test in actuator.tests()]
    assert tests["success"].sum() == actuator.status().successes
    assert defects["title"].tolist() == [defect.title for defect in actuator.defects()]
    assert history["present_lower"].iloc[-1] == actuator.growth().present.lower
    assert history["test"].tolist() == tests["id"][tests["number"].notna()].tolist()
    name = values["name"].iloc[0]
    rows = values[(values["name"] == name) & values["number"].notna()]
    assert list(zip(rows["test"], rows["value"], strict=True)) == [
        (m.test, m.value) for m in actuator.measurements(name)
    ]


def test_the_columns_have_their_types_even_with_no_rows(actuator, campaign):
    for table in TABLES:
        empty, full = campaign.frame(table), actuator.frame(table)
        assert len(empty) == 0
        kinds = {name: full[name].dtype.kind for name in empty}
        assert {name: empty[name].dtype.kind for name in empty} == kinds
    types = actuator.frame("tests").dtypes.astype(str)
    assert types[["number", "id", "defects", "duration", "voided"]].tolist() == [
        "Int64",
        "string",
        "int64",
        "float64",
        "bool",
    ]


def test_a_value_comes_with_its_test_and_its_verdict(db, write):
    rig = db.apply(
        write(
            'campaign = { name = "rig", timezone = "Europe/Berlin" }\ncharacteristic = [{ name = "leak", upper = 5 }, '
            '{ name = "thrust", upper = 9 }, { name = "peak", from = "thrust", take = "max" }]',
            "plan.toml",
        )
    )
    rig.log(id="007", date="2026-03-02", article="0012", configuration="B", measurements={"leak": [6, "<0.02"]})
    rig.log(id="008", date="2026-07-02 14:30", measurements={"thrust": {n: n / 100 for n in range(1000)}})
    before = rig.revision()
    rig.void("007", reason="The rig leaked")
    values = rig.frame("measurements", as_of=before)
    first = values.iloc[0]
    assert first[["test", "article", "configuration", "value", "upper"]].tolist() == ["007", "0012", "B", 6, 5]
    assert (first["verdict"], first["outcome"]) == ("fail", "fail")
    assert first["date"] == pd.Timestamp("2026-03-02", tz="Europe/Berlin")
    assert (np.isnan(values["value"][1]), values["text"][1], values["verdict"][1]) == (True, "<0.02", "pass")
    curve = values[values["name"] == "thrust"]
    assert (len(curve), (curve["verdict"] == "fail").sum(), curve["position"].iloc[-1]) == (1000, 99, 999)
    assert values["value"][values["name"] == "peak"].tolist() == [9.99]
    assert set(rig.frame("measurements")["test"]) == {"008"}
    with pytest.raises(tracker.InputError, match="measurements"):
        rig.frame("measurement s!")
