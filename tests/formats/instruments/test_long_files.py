"""The quick reader of long files gives what the ordinary one does, or stands aside."""

import numpy as np
import pytest

from tracker import InputError
from tracker.domain.plan import Plan
from tracker.formats import results
from tracker.formats.instruments import long_files
from tracker.formats.source import ReadOptions, Source

ROWS = [f"{n / 1000:.3f},{a:.4f},{b:.1f}" for n, (a, b) in enumerate(np.random.default_rng(1).normal(0, 50, (2000, 2)))]
PLAIN = "\n".join(["time [s],thrust [N],heat [W]", *ROWS]) + "\n"


def with_row(text, row=1800):
    return PLAIN.replace(ROWS[row], text)


@pytest.mark.parametrize(
    ("text", "quick"),
    [
        (PLAIN, True),
        (PLAIN.replace("\n", "\r\n"), True),
        (PLAIN.replace("\n", ",\n"), True),
        (PLAIN.replace(",", "\t"), True),
        (PLAIN.replace(",", "\t").replace(".", ","), True),
        ("Model,X1\nResult,FAIL\n" + PLAIN.replace("time [s],thrust [N],heat [W]", "time,thrust,heat\ns,N,W"), True),
        (with_row("1.8,9.9E+37,1"), False),
        (with_row("1.8,OVLD,1"), False),
        (with_row("1.8,nan,1"), False),
        (with_row("1.8,,1"), False),
        (with_row("1.8,1,2,3"), False),
        (with_row("0.1,1,2"), False),
        (with_row("1.8,1 kN,2"), False),
        (with_row("1.8,-50,2").replace("[N]", "[K]"), False),
        (PLAIN + "Max,170,170\n", False),
        ("Upper limit thrust,5\n" + PLAIN, False),
        ("\n".join(["No,time [s],thrust [N],heat [W]", *(f"{n},{row}" for n, row in enumerate(ROWS, 1))]), False),
    ],
    ids=lambda value: "" if isinstance(value, str) else None,
)
def test_both_readers_agree(monkeypatch, text, quick):
    def read():
        try:
            (batch,) = results.read_results(Source("a.csv", text.encode()), Plan("p"), ReadOptions(test="T1"))
        except InputError as error:
            return str(error)
        return repr(list(batch.entries[0].measurements)), batch.entries[0].fields, batch.notices, batch.position_units

    ordinary, taken = read(), []
    monkeypatch.setattr(long_files, "_LONG", 0)
    monkeypatch.setattr(
        results, "read_long_file", lambda *given: taken.append(long_files.read_long_file(*given)) or taken[0]
    )
    assert read() == ordinary
    assert (taken[0] is not None) == quick
