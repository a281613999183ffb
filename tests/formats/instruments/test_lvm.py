import pytest

from tracker import FileError

END = "***End_of_Header***"


def lvm(*segments, x="One", mark="."):
    head = f"LabVIEW Measurement|\nSeparator|Tab\nDecimal_Separator|{mark}\nX_Columns|{x}\nOperator|Kim\n{END}|\n"
    return (head + "".join(segments)).replace("|", "\t").replace("\n", "\r\n")


def segment(rows, x0="0", step="0.5", at="08:00:00", unit="Newtons", samples=2, name="F"):
    tags = f"Channels|1\nSamples|{samples}\nDate|2026/04/07\nTime|{at}\nY_Unit_Label|{unit}\nX_Dimension|Time\n"
    return f"|\n{tags}X0|{x0}\nDelta_X|{step}\n{END}\nX_Value|{name}|Comment\n{rows}"


SAME = {
    "one X": lvm(segment("0|1.125\n0.5|2\n1|3\n", name="F (N)")),
    "no X": lvm(segment("|1.125\n|2\n|3\n"), x="No"),
    "decimal comma": lvm(segment("|1,125\n|2,000\n|3,000\n", step="0,500"), x="No", mark=","),
    "commas": lvm(segment("0|1.125\n0.5|2\n1|3\n")).replace("\t", ",").replace("Tab", "Comma"),
    "segments that go on": lvm(segment("|1.125\n|2\n"), segment("|3\n", x0="1", samples=1), x="No"),
    "segments by the clock": lvm(segment("0|1.125\n0.5|2\n"), segment("0|3\n", at="08:00:01", samples=1)),
    "a special block": lvm("***Start_Special***\n7|7\n***End_Special***\n", segment("0|1.125\n0.5|2\n1|3\n")),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_the_same_samples_however_labview_saves_them(take, curves, content):
    take(content)
    assert curves() == {"F [N] / s": [(0, 1.125), (0.5, 2), (1, 3)]}


@pytest.mark.parametrize(
    ("x", "table"),
    [
        ("Multi", "X0|0||0\nDelta_X|1||2\nX_Value|a|X_Value|Position|Comment\n0|1|0|3\n1|2|2|4\n2|5||\n"),
        ("One", "X0|0|0\nDelta_X|1|2\nX_Value|a|Position|Comment\n0|1|3\n1|2|4\n2|5|\n"),
    ],
)
def test_channels_keep_their_own_rates(take, curves, x, table):
    take(lvm(table, x=x))
    assert curves() == {"a [] / s": [(0, 1), (1, 2), (2, 5)], "Position [] / s": [(0, 3), (2, 4)]}


def test_comments_settings_and_overloads_are_told(take, curves):
    result = take(lvm(segment("0|1|door\\2C open\n0.5|Inf\n", samples=3)))
    assert curves() == {"F [N] / s": [(0, 1), (0.5, None)]}
    for text in ("door, open", "no reading at sample 2", "2 of the 3 samples"):
        assert text in " ".join(result.notices)
    assert "Operator = Kim" in " ".join(result.reading)


def test_a_channel_can_be_mapped(take, curves):
    take(SAME["no X"], map={"thrust [N]": "F"})
    assert list(curves()) == ["thrust [N] / s"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lvm(segment("0|1\n0.5|two\n")), 'row 19, column "F"'),
        (lvm(segment("0|1\n|2\n")), "row 19.*missing"),
        (lvm(segment("0|1\n"), segment("1|2\n", unit="kN")), "differ in their units"),
        (lvm(segment("0|1\n"), "Channels|1\n"), "cut short"),
        (lvm(segment("")), "no values"),
    ],
)
def test_a_bad_file_is_refused(take, content, message):
    with pytest.raises(FileError, match=message):
        take(content)


def test_it_needs_its_test(campaign, write):
    with pytest.raises(FileError, match='test="ID"'):
        campaign.import_file(write(SAME["one X"]))
