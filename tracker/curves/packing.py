"""An array of numbers as bytes, with nothing lost. Databases hold this form, so it must never change.

docs/reference/curves.md states it.
"""

import zlib

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_DOUBLES = 255  # in place of a number of decimals
_MOST_DECIMALS = 22  # greater powers of ten are not exact
_EXACT = 2.0**53
_SAMPLE = 256


def pack(numbers: Floats) -> bytes:
    """Instruments write decimals, which take far less room as whole steps than as doubles."""
    for decimals in range(_MOST_DECIMALS + 1):
        if _as_whole(numbers[:_SAMPLE], decimals) is not None and (whole := _as_whole(numbers, decimals)) is not None:
            steps = np.diff(whole, prepend=0)
            return _deflated(decimals, ((steps << 1) ^ (steps >> 63)).astype("<i8"))
    return _deflated(_DOUBLES, numbers.astype("<f8"))


def unpack(data: bytes, count: int) -> Floats:
    """Raises ValueError on bytes that `pack` cannot have made of `count` numbers."""
    if len(data) < 2 or count < 1 or not 1 <= data[1] <= 8 or _MOST_DECIMALS < data[0] < _DOUBLES:
        raise ValueError("it is no packed array")
    decimals, width, inflater = data[0], data[1], zlib.decompressobj()
    try:
        planes = inflater.decompress(data[2:], count * width + 1)
    except zlib.error as error:
        raise ValueError(error) from None
    if len(planes) != count * width or not inflater.eof:
        raise ValueError("it has another length")
    cells = np.zeros((count, 8), np.uint8)
    for place, plane in enumerate(np.frombuffer(planes, np.uint8).reshape(width, count)):
        cells[:, place] = plane
    if decimals == _DOUBLES:
        return cells.view("<f8").ravel().astype(np.float64, copy=False)
    folded = cells.view("<i8").ravel()
    return np.asarray(np.cumsum((folded >> 1) ^ -(folded & 1)) / float(10**decimals))


def _as_whole(numbers: Floats, decimals: int) -> NDArray[np.int64] | None:
    scale = float(10**decimals)
    with np.errstate(over="ignore"):
        whole = np.rint(numbers * scale)
    exact = (np.abs(whole) < _EXACT).all() and (whole / scale == numbers).all()
    return whole.astype(np.int64) if exact else None


def _deflated(decimals: int, words: NDArray[np.generic]) -> bytes:
    """All the first bytes, then all the second, and so on. Those that are zero throughout at the end are left out."""
    width = max((int(np.bitwise_or.reduce(words.view("<u8"))).bit_length() + 7) // 8, 1)
    planes = words.view(np.uint8).reshape(-1, 8).T[:width]
    deflater = zlib.compressobj(strategy=zlib.Z_RLE)
    return bytes([decimals, width]) + deflater.compress(planes.tobytes()) + deflater.flush()
