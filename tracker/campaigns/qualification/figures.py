"""The figures that a verdict rests on, as sentences."""

from tracker.domain.estimate import (
    FOUR_NINES,
    Estimate,
    format_figure,
    format_number,
    format_reliability,
    is_past_four_nines,
)
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic
from tracker.domain.readings import in_full, reading
from tracker.domain.verdicts import Margin


def of_reliability(found: Estimate, needed: float) -> Note:
    """It must have a value or a lower bound. Nines past the fourth matter only where they are `needed`."""
    value, lower = None if found.value == 1 else found.value, found.lower
    if needed > FOUR_NINES and is_past_four_nines(value or lower):
        return _of_failure(value, lower)
    if lower is None:
        if is_past_four_nines(value):
            return Note("The reliability is estimated to be above 0.9999, with no confidence bound.")
        return Note(
            "The reliability is estimated at {value}, with no confidence bound.", value=format_reliability(found.value)
        )
    if is_past_four_nines(lower):
        return Note("The reliability is above 0.9999, even by its lower bound.")
    if value is None:
        return Note("The lower bound on the reliability is {lower}.", lower=format_reliability(lower, "lower"))
    if is_past_four_nines(value):
        return Note(
            "The reliability is estimated to be above 0.9999, and its lower bound is {lower}.",
            lower=format_reliability(lower, "lower"),
        )
    return Note(
        "The reliability is estimated at {value}, and its lower bound is {lower}.",
        value=format_reliability(value),
        lower=format_reliability(lower, "lower"),
    )


def _of_failure(value: float | None, lower: float | None) -> Note:
    if lower is None:
        return Note(
            "The chance of failure is estimated at {value}, with no confidence bound.",
            value=format_figure(1 - (value or 0)),
        )
    if value is None:
        return Note("The upper bound on the chance of failure is {upper}.", upper=format_figure(1 - lower, "upper"))
    return Note(
        "The chance of failure is estimated at {value}, and its upper bound is {upper}.",
        value=format_figure(1 - value),
        upper=format_figure(1 - lower, "upper"),
    )


def of_level(name: str, ratio: float) -> Note:
    """Of one that falls short, which never prints as 100%."""
    first = name.split()[0]
    is_a_word = first.isalpha() and first.islower() and len(first) > 3  # and no symbol, whose case matters
    return Note(
        "{name} reached {percent}% of its required level.",
        name=name[0].upper() + name[1:] if is_a_word else name,
        percent=format_number(min(round(100 * ratio, 9), 99), "lower", 2),
    )


def of_values(worst: Margin, count: int, known: Characteristic, configuration: str | None) -> Note:
    """Where all of `count` values are in tolerance."""
    where = Note("configuration {name}", name=configuration) if configuration else Note("the current configuration")
    if worst.limit is None:
        return Note("Every value on {where} is recorded as a pass ({n:,} in all).", where=where, n=count)
    said = {
        "where": where,
        "value": _value(worst),
        "test": worst.test,
        "limit": _amount(in_full(worst.limit), worst.unit),
    }
    if count == 1:
        return Note("The only value on {where} is {value} in test {test}, against a limit of {limit}.", **said)
    if known.profile or worst.limits != known.tolerance() or known.tolerance().outside:
        return Note(
            "Nearest to its limit of {n:,} values on {where}: {value} in test {test}, against a limit of {limit}.",
            n=count,
            **said,
        )
    if worst.limit == known.tolerance().lower:
        return Note(
            "Lowest of {n:,} values on {where}: {value} in test {test}, against a limit of {limit}.", n=count, **said
        )
    return Note(
        "Highest of {n:,} values on {where}: {value} in test {test}, against a limit of {limit}.", n=count, **said
    )


def of_worst_value(worst: Margin) -> Note:
    """Where it is out of tolerance."""
    if worst.limit is None and worst.worst is None:
        return Note("A reading that failed in test {test} is no plain number.", test=worst.test)
    if worst.limit is None:
        return Note("The value that failed is {value} in test {test}.", value=_value(worst), test=worst.test)
    return Note(
        "The worst value is {value} in test {test}, against a limit of {limit}.",
        value=_value(worst),
        test=worst.test,
        limit=_amount(in_full(worst.limit), worst.unit),
    )


def _value(worst: Margin) -> str:
    value = _amount(worst.text or reading(worst.worst, worst.limits), worst.unit)
    if worst.position is None:
        return value
    return Note("{value} at {position}", value=value, position=_amount(reading(worst.position), worst.position_unit))


def _amount(number: str, unit: str | None) -> Note:
    return Note("{number} {unit}", number=number, unit=unit) if unit else Note("{number}", number=number)
