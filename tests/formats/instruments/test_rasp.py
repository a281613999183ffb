import pytest

from tracker import FileError

MOTOR = "; made up\nG40 29 124 4-7 .05 .12 LAB\n  0.02\t40.125 ; ignition\n\n1.5 38\n1.6 0\n;\n"


def test_a_motor_gives_exactly_its_points(take, curves):
    assert "motor = G40" in " ".join(take(MOTOR).reading)
    assert curves() == {"thrust [N] / s": [(0.02, 40.125), (1.5, 38), (1.6, 0)]}


@pytest.mark.parametrize(("content", "message"), [(MOTOR * 2, "second motor"), (MOTOR + "1.7\n", "line 8")])
def test_a_bad_file_is_refused(take, content, message):
    with pytest.raises(FileError, match=message):
        take(content)


def test_it_needs_its_test(campaign, write):
    with pytest.raises(FileError, match='test="ID"'):
        campaign.import_file(write(MOTOR))
