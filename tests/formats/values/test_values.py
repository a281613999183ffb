from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tracker import InputError
from tracker.formats.values.dates import read_date
from tracker.formats.values.numbers import read_number, read_quantity

DAYS = st.dates(date(1970, 1, 1), date(2068, 12, 31))


@given(st.floats(allow_nan=False), st.sampled_from(".,"))
def test_any_float_comes_back_with_either_mark(value, mark):
    assert read_number(repr(value).replace(".", mark), mark) == value


@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", "\xa0,", "\u202f,", "'.", " ."]))
def test_thousands_marks_need_no_option_beside_a_decimal_one(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert read_number(text) == cents / 100


@given(st.integers(1000, 999_999), st.sampled_from(".,"))
def test_a_lone_mark_before_three_digits_is_never_guessed(number, mark):
    text = f"{number:,}".replace(",", mark)
    with pytest.raises(InputError, match="may be"):
        read_number(text)
    assert (read_number(text, mark), read_number(text, "," if mark == "." else ".")) == (number / 1000, number)


@given(st.text("0123456789.,-+eE /:–T'a", max_size=14))
def test_no_text_crashes_the_readers(text):
    for reader, kind in ((read_number, float), (lambda cell: read_date(cell, UTC), str)):
        try:
            assert isinstance(reader(text), kind)
        except InputError as refusal:
            assert text.strip()[:1] in str(refusal)


@pytest.mark.parametrize(
    "text", ["1_000", "1,2,3", "1.2.3", "<0.1", "1-2", "12,34.5", "1e999", "0x10 ", "1 5", "5e", ""]
)
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(InputError):
        read_number(text)


def test_a_unit_may_follow():
    assert [read_quantity(text) for text in ("1,5 mm", "−5°C", "2e3Hz")] == [(1.5, "mm"), (-5, "°C"), (2000, "Hz")]


@given(
    DAYS,
    st.sampled_from(["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d.%m.%y", "%d %B %Y", "%b %d, %Y", "%d-%b-%y"]),
)
def test_any_day_comes_back(day, form):
    assert read_date(day.strftime(form), UTC) == day.isoformat()
    assert read_date(str((day - date(1899, 12, 30)).days), UTC) == day.isoformat()


@given(DAYS, st.sampled_from([("%d/%m/%Y", "dmy"), ("%m/%d/%Y", "mdy")]))
def test_a_slashed_day_is_right_or_refused(day, style):
    text = day.strftime(style[0])
    assert read_date(text, UTC, style[1]) == day.isoformat()
    if day.day <= 12 and day.day != day.month:
        with pytest.raises(InputError, match="Write it like"):
            read_date(text, UTC)
    else:
        assert read_date(text, UTC) == day.isoformat()


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("2026-03-04 14:30", "2026-03-04T14:30:00+03:00"),
        ("2026-03-04T14:30:00Z", "2026-03-04T14:30:00+00:00"),
        ("2026-03-04T14:30:00.250-0500", "2026-03-04T14:30:00.250000-05:00"),
        ("Wed, March 4th, 2026 12:05 AM", "2026-03-04T00:05:00+03:00"),
        ("4 марта 2026 г.", "2026-03-04"),
        ("46085.5", "2026-03-04T12:00:00+03:00"),
        (datetime.fromisoformat("2026-03-04"), "2026-03-04"),
    ],
)
def test_a_time_with_no_zone_is_in_the_campaign_s(text, moment):
    assert read_date(text, ZoneInfo("Europe/Moscow")) == moment
