"""However a log's columns are named, ordered and spelt, it gives the same failures or is refused."""

from itertools import count

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tracker import FileError

PLAN = '[campaign]\nname = "{}"\n[[characteristic]]\nname = "force"\nunit = "kN"\nupper = 10\n'
UNKNOWN = st.sampled_from(["Wynik", "tulos", "結果", "Q7", "remark 2", "col", "Bewertung", "note", "type", "state"])
WORDS = [("pass", "fail"), ("OK", "NOK"), ("P", "F"), ("✓", "✗"), ("годен", "брак"), ("i.O.", "n.i.O."), ("", "FAILED")]
FOREIGN = [("hyvä", "huono"), ("dobry", "zły"), ("A", "R"), ("", "E17"), ("", "x")]
ANSWERS = [("yes", "no"), ("1", "0"), ("TRUE", "FALSE"), ("ja", "nein")]
NUMBERS = count()


def column(headers, cells):
    return st.tuples(st.sampled_from(headers) if isinstance(headers, list) else headers, st.sampled_from(cells))


# Each way to tell of a failure is some columns, each with a header and its cells for a pass and for a failure.
VALUE = column(["gap [mm]", "Spalt (mm)", "gap, mm"], [("4", "6")])
LIMITS = ["max", "Upper Limit", "HiLimit", "USL", "gap max", "OGW", "spec max", "верхний предел", "Grenze", "yläraja"]
FORCES = ["force", "force_kN", "Force/kN", "FORCE KN", "force (kN)", "force in kN", "force peak", "Force-kN"]
TELLING = st.one_of(
    st.tuples(column(["outcome", "Result", "P/F", "TestResult", "status", "Disposition"], WORDS + FOREIGN + ANSWERS)),
    st.tuples(column(UNKNOWN, WORDS)),
    st.tuples(column(["Wynik", "tulos", "結果", "Q7", "flag"], FOREIGN + ANSWERS + [pair[::-1] for pair in ANSWERS])),
    st.tuples(column(["passed", "OK?", "Conforms", "годен"], ANSWERS)),
    st.tuples(column(["failed", "Is broken", "отказ", "NG", "ausgefallen"], [pair[::-1] for pair in ANSWERS])),
    st.tuples(column(["defects", "Failures", "No. of defects", "failed", "virheet"], [("0", "1"), ("0", "2")])),
    st.tuples(column(FORCES, [("9", "11")])),
    st.tuples(VALUE, column(LIMITS, [("5", "5")])),
    st.tuples(
        VALUE, column(["spec", "limit", "tolerance", "норма"], [("≤5", "≤5"), ("3 to 5", "3 to 5"), ("4±1", "4±1")])
    ),
)
OTHERS = st.lists(
    st.sampled_from(
        [("serial", "SN{}"), ("date", "2026-03-{:02}"), ("mass [kg]", "{}.5"), ("rig", "north"), ("operator", "op{}")]
    ),
    unique=True,
    max_size=3,
)


@pytest.fixture
def url():
    return "sqlite://"


@settings(max_examples=120, suppress_health_check=list(HealthCheck))
@given(
    failed=st.lists(st.booleans(), min_size=1, max_size=7).filter(any),
    telling=TELLING,
    ids=st.sampled_from(["test", "Run #", "Lauf", "ID", None]),
    others=OTHERS,
    order=st.randoms(use_true_random=False),
    case=st.sampled_from([str, str.upper, str.lower, str.title]),
    delimiter=st.sampled_from(";\t"),
)
def test_a_log_never_imports_with_fewer_failures(db, write, failed, telling, ids, others, order, case, delimiter):
    groups = [[[case(header), *(cells[bad] for bad in failed)] for header, cells in telling]]
    for header, cell in [*others, *([(ids, "T{}")] if ids else [])]:
        groups.append([[header, *(cell.format(row + 1) for row in range(len(failed)))]])
    order.shuffle(groups)
    rows = zip(*(cells for group in groups for cells in group), strict=True)
    campaign = db.apply(write(PLAN.format(f"rig {next(NUMBERS)}"), "plan.toml"))
    try:
        result = campaign.import_file(write("".join(delimiter.join(row) + "\n" for row in rows)))
    except FileError:
        assert campaign.status().tests == 0
    else:
        assert (campaign.status().failed, result.failed) == (sum(failed), sum(failed))
