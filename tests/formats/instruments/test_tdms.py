import io
import sys

import numpy as np
import pytest
from nptdms import ChannelObject, RootObject, TdmsWriter

from tracker import FileError

TIMED = {"unit_string": "Newtons", "wf_increment": 0.1, "wf_start_offset": 0.1}
LINEAR = {
    "NI_Number_Of_Scales": 1,
    "NI_Scale[0]_Scale_Type": "Linear",
    "NI_Scale[0]_Linear_Slope": 0.5,
    "NI_Scale[0]_Linear_Y_Intercept": 1.0,
}


def tdms(*segments):
    file = io.BytesIO()
    with TdmsWriter(file) as writer:
        for objects in segments:
            writer.write_segment(objects)
    return file.getvalue()


def channel(name, values, group="run", **properties):
    return ChannelObject(group, name, np.array(values), properties)


FORCE = channel("F", [1.5, 2.5, 4], **TIMED)
SAME = {
    "a waveform": [[FORCE]],
    "segments": [[channel("F", [1.5, 2.5], **TIMED)], [channel("F", [4.0])]],
    "scaled": [[channel("F", np.int16([1, 3, 6]), **TIMED, **LINEAR)]],
    "a time channel": [
        [
            channel("Index", [0, 1, 2]),
            channel("F [N]", [1.5, 2.5, 4]),
            channel("Zeit", np.float32([0.1, 0.2, 0.3]), unit_string="s"),
        ]
    ],
    "numbers as text": [[channel("F", ["1.5", "2.5", "4"], **TIMED)]],
}


@pytest.mark.parametrize("segments", SAME.values(), ids=SAME)
def test_the_same_samples_however_they_are_saved(take, curves, segments):
    take(tdms(*segments))
    assert curves() == {"F [N] / s": [(0.1, 1.5), (0.2, 2.5), (0.3, 4)]}


def test_time_stamps_count_from_the_first(take, curves):
    stamps = np.array(["2026-04-17T23:59:59.5", "2026-04-18T00:00:01"], dtype="datetime64[us]")
    take(tdms([channel("when", stamps), channel("F", [1.0, 2.0])]))
    assert curves() == {"F [] / s": [(0, 1), (1.5, 2)]}


def test_namesakes_go_by_their_groups(take, curves):
    take(tdms([channel("F", [1.0], "left", **TIMED), channel("F", [2.0], "right", **TIMED)]))
    assert curves() == {"left/F [N] / s": [(0.1, 1)], "right/F [N] / s": [(0.1, 2)]}


def test_namesakes_cannot_escape_their_limits(take, limit, campaign):
    limit("F", "N", upper=1.5)
    content = tdms([channel("F", [1.0], "left", **TIMED), channel("F", [2.0], "right", **TIMED)])
    with pytest.raises(FileError, match="map="):
        take(content)
    take(content, map={"F": "right/F"})
    assert campaign.test("T1").outcome == "fail"


def test_what_is_not_a_timed_reading_is_told(take, campaign):
    result = take(tdms([RootObject({"Result": "Failed"}), channel("F", [1, 9.9e37]), channel("mode", ["a", "b"])]))
    for text in ("no reading at sample 2", "no position: F", '"mode" holds text'):
        assert text in " ".join(result.notices)
    assert campaign.test("T1").outcome == "fail"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (tdms([FORCE])[:-8], "cut short"),
        (tdms([FORCE]) + tdms([FORCE])[:20], "cut short"),
        (tdms([FORCE])[:32] + b"\xff" * (len(tdms([FORCE])) - 32), "cannot be read in full"),
        (tdms([channel("F", [1.0], **LINEAR | {"NI_Scale[0]_Scale_Type": "Other"})]), "scale type"),
        (tdms([channel("F", [1j])]), "complex"),
        (tdms([RootObject({"a": 1})]), "no values"),
        (b"TDSh" + tdms([FORCE])[4:], "index"),
    ],
    ids=["data", "lead-in", "metadata", "scale", "complex", "empty", "index"],
)
def test_a_file_that_cannot_be_read_in_full_is_refused(take, content, message):
    with pytest.raises(FileError, match=message):
        take(content)


def test_it_needs_its_test(campaign, write):
    with pytest.raises(FileError, match='test="ID"'):
        campaign.import_file(write(tdms([FORCE])))


def test_it_names_the_extra_that_it_needs(take, monkeypatch):
    content = tdms([FORCE])
    monkeypatch.setitem(sys.modules, "nptdms", None)
    with pytest.raises(FileError, match=r"\.\[tdms\]"):
        take(content)
