import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tracker.curves.packing import pack, unpack

DECIMALS = st.builds(
    lambda whole, places: float(f"{whole}e-{places}"), st.integers(-(10**15), 10**15), st.integers(0, 9)
)


@given(st.lists(st.floats(), min_size=1) | st.lists(DECIMALS, min_size=1))
def test_nothing_is_lost(numbers):
    assert np.array_equal(unpack(pack(np.array(numbers)), len(numbers)), numbers, equal_nan=True)


def test_a_late_number_with_more_decimals_is_kept_whole():
    numbers = np.append(np.arange(1000) / 10, 0.1 + 0.2)
    assert unpack(pack(numbers), 1001).tolist() == numbers.tolist()


def test_the_form_is_the_one_in_the_manual():
    packed = pack(np.array([0.5, 0.25, 3.0]))  # steps of 50, −25 and 275 hundredths
    assert (packed[:2], zlib.decompress(packed[2:])) == (bytes([2, 2]), bytes([100, 49, 550 - 512, 0, 0, 2]))


def test_a_noisy_trace_takes_under_half_the_room_of_its_text():
    numbers = np.round(900 + np.random.default_rng(1).normal(0, 5, 10_000), 3)
    assert len(pack(numbers)) < len(",".join(map(str, numbers))) / 2


@pytest.mark.parametrize(
    "data",
    [b"", b"\x02\x09", b"\x40\x01" + zlib.compress(b"abc"), b"\0\x01xyz", b"\0\x01" + zlib.compress(bytes(10**6))],
)
def test_other_bytes_are_refused(data):
    with pytest.raises(ValueError, match=r"\w"):
        unpack(data, 3)
