"""The runs of a factor experiment."""

import math
import random
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice, Note
from tracker.domain.shown import Shown
from tracker.domain.text import checked_name, fold
from tracker.planning import fractions
from tracker.planning.checks import whole

_MOST_FACTORS, _MOST_RUNS = 15, 100_000


@dataclass(frozen=True, slots=True)
class Factor:
    name: str
    low: float
    high: float
    unit: str | None = None


@dataclass(frozen=True, slots=True)
class Run:
    test: str
    levels: dict[str, float]


@dataclass(frozen=True, slots=True)
class Design(Shown):
    layout: str
    tests: int
    factors: tuple[Factor, ...]
    resolution: int | None  # of a fractional factorial
    aliases: tuple[tuple[str, ...], ...]
    seed: int | None
    runs: tuple[Run, ...]
    notes: tuple[Note, ...]


@naming_wrong_types
def factor_design(
    factors: Sequence[Factor],
    layout: str = "star",
    *,
    fraction: int = 0,
    repeats: int = 1,
    centre: int | None = None,
    seed: int | None = None,
    prefix: str | None = None,
) -> Design:
    """`star` takes each factor low and high with the rest at the centre; `factorial` takes 2^(k − fraction) corners.

    A seed shuffles the runs. Without a prefix the ids get a random one, so that two designs never share an id.
    """
    _check(factors, layout, fraction)
    count, names = len(factors), [factor.name for factor in factors]
    masks = fractions.columns(count, fraction)
    centre = (3 if layout == "star" else 0) if centre is None else whole(centre, "The centre runs", 0, 1000)
    points = [(0,) * count] * centre + (_star(count) if layout == "star" else fractions.corners(masks))
    if len(points) * whole(repeats, "The repeats", 1, _MOST_RUNS) > _MOST_RUNS:
        raise InputError(f"A design may have {_MOST_RUNS:,} runs. Take a fraction, or fewer repeats.")
    points *= int(repeats)
    if seed is not None:
        draw = random.Random(seed).random  # the one method whose sequence Python keeps between releases
        points.sort(key=lambda _: draw())
    prefix = f"D{secrets.token_hex(4).upper()}" if prefix is None else checked_name(prefix, "A prefix")
    levels = [{-1: float(f.low), 0: _middle(f), 1: float(f.high)} for f in factors]
    runs = tuple(
        Run(f"{prefix}-{n:0{len(str(len(points)))}}", {names[i]: levels[i][side] for i, side in enumerate(point)})
        for n, point in enumerate(points, 1)
    )
    resolution = fractions.resolution(masks)
    notes = _notes(layout == "star" and count > 1, resolution, len(set(points)) < len(points), seed)
    return Design(layout, len(runs), tuple(factors), resolution, fractions.aliases(masks, names), seed, runs, notes)


def _check(factors: Sequence[Factor], layout: str, fraction: int) -> None:
    if layout not in ("star", "factorial"):
        raise InputError(f'A layout is star or factorial; "{layout}" is neither.')
    if fraction and layout == "star":
        raise InputError(
            Advice("Only a factorial has fractions. Add {factorial}.", factorial=Option("layout", "factorial"))
        )
    whole(len(factors), "The number of factors", 1, _MOST_FACTORS)
    names = [fold(checked_name(factor.name, "A factor's name")) for factor in factors]
    for name, factor in zip(names, factors, strict=True):
        if names.count(name) > 1:
            raise InputError(f'The factor "{factor.name}" is there twice.')
        if not -math.inf < factor.low < factor.high < math.inf:
            raise InputError(f'The factor "{factor.name}" needs two finite levels, the lower one first.')


def _star(count: int) -> list[tuple[int, ...]]:
    return [tuple(side * (i == varied) for i in range(count)) for varied in range(count) for side in (-1, 1)]


def _middle(factor: Factor) -> float:
    return float((Decimal(str(factor.low)) + Decimal(str(factor.high))) / 2)


def _notes(one_at_a_time: bool, resolution: int | None, repeated: bool, seed: int | None) -> tuple[Note, ...]:
    notes = []
    if one_at_a_time:
        notes.append(Note("One factor moves at a time, so this layout cannot show interactions. A factorial can."))
    if resolution:
        notes.append(
            Note(
                "Resolution {n}: main effects are aliased with interactions of {main} or more factors, "
                "and two-factor interactions with effects of {pair} or more.",
                n=resolution,
                main=resolution - 1,
                pair=resolution - 2,
            )
        )
    if not repeated:
        notes.append(Note("No run is repeated, so lack of fit cannot be tested. Add centre runs or repeats."))
    if seed is None:
        notes.append(
            Note("The runs are in standard order, where a drift can pass for an effect. A seed shuffles them.")
        )
    return tuple(notes)
