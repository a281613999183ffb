"""The mean and scatter of measured values or curves, and how many separate specimens they amount to."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from tracker.assess.margin import Floats, checked_specimens
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.domain.tolerance import Tolerance

# Generous, since missing a real difference between groups makes a bound too good.
_DIFFERENT = 0.2


@dataclass(frozen=True, slots=True)
class Specimens:
    n: int
    mean: Floats
    sd: Floats
    factor: Floats  # a unit row for each position; times its transpose, the correlation matrix
    notes: tuple[Note, ...]


def specimens(rows: Floats, sources: Sequence[Hashable] | None = None) -> Specimens:
    """`sources` names the article or test of each row. Where they differ, each counts once."""
    count = len(rows)
    checked_specimens(count)
    if (flat := np.flatnonzero(np.ptp(rows, axis=0) == 0)).size:
        place = f" at position number {flat[0] + 1}" if rows.shape[1] > 1 else ""
        raise InputError(f"The values have zero scatter{place}. Equal values need a finer instrument.")
    if sources is not None and len(sources) != count:
        raise InputError(f"There are {len(sources)} labels for {count} specimens.")
    labels = range(count) if sources is None else sources
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    codes, groups = np.array([numbers[label] for label in labels]), len(numbers)
    n, weights, notes = count, np.full(count, 1 / count), []
    if 1 < groups < count and _differ(rows, codes):
        n, weights = groups, 1 / (groups * np.bincount(codes)[codes])
        notes.append(
            Note(
                "The {count} results come from {groups} articles or tests that differ from one another, "
                "so each of those counts as one specimen.",
                count=count,
                groups=groups,
            )
        )
    elif groups < count:
        notes.append(
            Note(
                "The {count} results are counted as independent specimens, but share articles or tests, {groups} in "
                "all. If they are repeat measurements, the bound is too good.",
                count=count,
                groups=groups,
            )
        )
    mean = weights @ rows
    deviations = (rows - mean) * np.sqrt(weights * n / (n - 1))[:, None]
    sd = np.linalg.norm(deviations, axis=0)
    narrow = np.linalg.qr(deviations, mode="r") if count > rows.shape[1] else deviations
    return Specimens(n, mean, sd, (narrow / sd).T, tuple(notes))


def _differ(rows: Floats, codes: np.typing.NDArray[np.intp]) -> bool:
    """By a one-way analysis of variance, at the median position."""
    sizes, centred = np.bincount(codes), rows - rows.mean(axis=0)
    sums = np.zeros((sizes.size, rows.shape[1]))
    np.add.at(sums, codes, centred)
    between = np.median((sums**2 / sizes[:, None]).sum(axis=0) / (centred**2).sum(axis=0))
    chance = special.betainc((len(rows) - sizes.size) / 2, (sizes.size - 1) / 2, max(1 - between, 0))
    return bool(chance < _DIFFERENT)


def observed_outside(rows: Floats, lower: Floats, upper: Floats, failure: float) -> tuple[bool, list[Note]]:
    """Whether the specimens that are out of their limits agree with `failure`, and what to say of them."""
    band = Tolerance(lower, upper)  # type: ignore[arg-type]  # a limit for each position
    out = len(rows) - int(band.holds(rows).all(axis=1).sum())
    if not out:
        return True, []
    notes = [Note("The limits are broken by {out} of the {count} measured results.", out=out, count=len(rows))]
    agrees = bool(special.bdtrc(out - 1, len(rows), failure) >= 0.01)
    if not agrees:
        notes.append(Note("That is more than the model allows, so its figures cannot be relied on."))
    return agrees, notes
