"""Checks an expression's dimensions, and puts in the conversions that its units need.

Each term stays in the unit that it was written in until it meets another, so one that needs none is left as it was.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, islice, product

from tracker.assess.assumed_units import doubted_margin
from tracker.assess.sampling.expression import Expression, Step
from tracker.assess.sampling.turning import Turning
from tracker.domain.dimensions import ONE, SECOND, Measure, measures
from tracker.domain.errors import InputError
from tracker.domain.notes import Caution, Note
from tracker.domain.text import listed
from tracker.domain.units import to_kelvin

_MOST_READINGS, _MOST_FACTORS = 256, 8
_DEGREE = Measure(math.pi / 180)
_PERCENT = 0.01
_LIKE_A_SUM = ("+", "-", "min", "max", "hypot")
_KEEP_THE_UNIT = ("abs", "negative", "positive", "floor", "ceil")
_LIKE_DEGREES = Caution(
    'An angle with no unit is over a full turn in radians, so it may be in degrees. Give it a unit, as in "30 deg".'
)


@dataclass(frozen=True, slots=True)
class Checked:
    expression: Expression
    notes: tuple[Note, ...]


@dataclass(frozen=True, slots=True)
class _Term:
    steps: tuple[Step, ...]
    measure: Measure = ONE
    bare: bool = False  # a number that has no unit, and so may be in any
    loose: frozenset[str] = frozenset()  # the names with no unit that it is a multiple of
    factors: tuple[float, ...] = ()  # the fixed numbers that it is a multiple of
    timed: bool = False  # it is a multiple of a load's time
    shifted: bool = False  # a temperature in it was moved to another scale
    turns: float = 0  # the power of a speed in turns that it is a multiple of

    def times(self, factor: float, offset: float = 0.0) -> "_Term":
        scaling: tuple[Step, ...] = () if math.isclose(factor, 1, rel_tol=1e-14) else (factor, ("*", 2))
        return replace(self, steps=(*self.steps, *scaling, *((offset, ("+", 2)) if offset else ())))

    @property
    def value(self) -> float | None:
        return None if any(isinstance(step, str) for step in self.steps) else float(Expression("", self.steps)())


def in_its_units(
    expression: Expression,
    units: Mapping[str, str | None],
    constants: Mapping[str, float] | None = None,
    *,
    time: str | None = None,
    result: str | None = None,
    means: Mapping[str, float] | None = None,
) -> Checked:
    """The variable named `time` is in seconds. With no `result` unit, only the sign of the expression is kept.

    The variables' `means` show where a number with no unit is likely to be in another than it is taken in.
    """
    stated = {name: unit for name, unit in units.items() if unit and name in expression.names}
    if not stated:
        return Checked(expression.with_constants(constants or {}), ())
    found: list[Checked | InputError] = []
    plain = {name: value for name, value in (constants or {}).items() if name not in stated}
    numbers = (plain.get(step) if isinstance(step, str) else step for step in expression.steps)
    turning = Turning.of(stated, (number for number in numbers if isinstance(number, int | float)))
    for *reading, wanted in islice(product(*map(measures, (*stated.values(), result or "1"))), _MOST_READINGS):
        meant = dict(zip(stated, map(turning.measure, stated, reading), strict=True))
        walk = _Walk(stated, meant, constants or {}, time, turning, {**(means or {}), **(constants or {})})
        try:
            steps = walk.through(expression.steps, wanted if result else None).steps
        except InputError as error:
            found.append(error)
            continue
        found.append(Checked(replace(expression, steps=steps).with_constants(constants or {}), tuple(walk.notes)))
    best = min(found, key=_demerit)  # a g is a gram or an acceleration, whichever fits
    if isinstance(best, InputError):
        raise best
    return best


def _turns_of(term: _Term, other: _Term) -> float:
    """A count of cycles, once it multiplies a quantity, is a plain number."""
    return term.turns if term.measure.powers or not other.measure.powers else 0


def _is_a_root(*terms: _Term) -> bool:
    """As sqrt(k / m) is, which is in radians a second."""
    return any(step == ("sqrt", 1) for term in terms if not term.turns for step in term.steps)


def _demerit(found: Checked | InputError) -> float:
    return math.inf if isinstance(found, InputError) else sum(isinstance(note, Caution) for note in found.notes)


@dataclass(slots=True)
class _Walk:
    units: Mapping[str, str]
    measures: Mapping[str, Measure]
    constants: Mapping[str, float]
    time: str | None
    turning: Turning
    typical: Mapping[str, float]
    notes: dict[Note, None] = field(default_factory=dict)

    def through(self, steps: Sequence[Step], wanted: Measure | None) -> _Term:
        stack: list[_Term] = []
        for place, step in enumerate(steps):
            if not isinstance(step, tuple):
                stack.append(self._leaf(step))
                continue
            operands = stack[-step[1] :]
            # The last action's terms are margins of their own, of which only the signs count.
            last = wanted is None and all(later == step for later in steps[place:])
            if last and step[0] in ("min", "max"):
                stack[-step[1] :] = [_Term((*(s for term in operands for s in term.steps), step), bare=True)]
            else:
                stack[-step[1] :] = [self._action(step, operands, last)]
        return stack[0] if wanted is None else self._as_result(stack[0], wanted)

    def _typical(self, term: _Term) -> float:
        """At the means. It is not a number where it changes with time."""
        expression = Expression("", term.steps)
        return float(expression(**{name: self.typical.get(name, math.nan) for name in expression.names}))

    def _leaf(self, step: float | str) -> _Term:
        if not isinstance(step, str):
            return _Term((step,), bare=True, factors=(step,))
        if step == self.time:
            return _Term((step,), SECOND, timed=True)
        if step in self.measures:
            fixed = self.constants[step] if step in self.constants and self.measures[step] == ONE else step
            return _Term((fixed,), self.measures[step], turns=self.turning.count(step))
        if step in self.constants:
            return _Term((self.constants[step],), bare=True, loose=frozenset([step]), factors=(self.constants[step],))
        return _Term((step,), bare=True, loose=frozenset([step]))

    def _action(self, step: tuple[str, int], terms: list[_Term], last: bool) -> _Term:
        action, first = step[0], terms[0]
        if action in _LIKE_A_SUM or action == "atan2":
            for term in terms[1:]:
                first = self._sum(action, first, term, last)
            return _Term(first.steps) if action == "atan2" else first
        if action in ("*", "/"):
            return self._product(action, first, terms[1])
        if action in ("**", "pow", "sqrt", "square"):
            return self._power(step, terms)
        if action in _KEEP_THE_UNIT:
            return replace(first, steps=(*first.steps, step))
        if action in ("sin", "cos", "tan") and first.turns:
            self.notes[self.turning.caution] = None
        if action in ("sin", "cos", "tan") and first.bare and abs(self._typical(first)) > math.tau:
            self.notes[_LIKE_DEGREES] = None
        if action == "radians" and not first.bare:
            first = first.times(first.measure.size / _DEGREE.size)
        elif action not in ("sign", "step"):
            first = self._plain(first, action)
        angle = action in ("degrees", "radians", "asin", "acos", "atan")
        return _Term((*first.steps, step), _DEGREE if action == "degrees" else ONE, bare=not angle)

    def _product(self, action: str, left: _Term, right: _Term) -> _Term:
        power = 1 if action == "*" else -1
        self._doubt_degrees(left, right)
        term = _Term(
            (*left.steps, *right.steps, (action, 2)),
            left.measure * right.measure**power,
            left.bare and right.bare,
            left.loose | right.loose,
            (*left.factors, *(factor**power for factor in right.factors if factor)),
            left.timed or right.timed,
            turns=_turns_of(left, right) + _turns_of(right, left) * power,
        )
        # The 1e-6 of E * strain * 1e-6 would be lost among the prefixes by the time that it met another stress.
        for share in (self.measures[step] for step in term.steps if isinstance(step, str) and step in self.measures):
            if not share.powers and share.size <= _PERCENT:
                self._refuse_a_conversion_by_hand(term.factors, share.size)
        if term.measure.powers or not left.measure.powers:
            return term
        self._refuse_a_conversion_by_hand(term.factors, term.measure.size)
        return replace(term.times(term.measure.size), measure=ONE, bare=bool(term.loose))  # kN over N is a number

    def _power(self, step: tuple[str, int], terms: list[_Term]) -> _Term:
        base, *rest = terms[0], *(self._plain(term, "**") for term in terms[1:])
        exponent = {"sqrt": 0.5, "square": 2.0}.get(step[0]) or rest[0].value
        self._doubt_degrees(base)
        if exponent is None or not abs(exponent) < 20:
            return _Term((*self._plain(base, "**").steps, *rest[0].steps, step), bare=True)
        factors = tuple(abs(factor) ** exponent for factor in base.factors if 1e-15 < abs(factor) < 1e15)
        steps = (*base.steps, *(s for term in rest for s in term.steps), step)
        return replace(base, steps=steps, measure=base.measure**exponent, factors=factors, turns=base.turns * exponent)

    def _plain(self, term: _Term, function: str) -> _Term:
        """As a number with no unit."""
        if not term.measure.powers or self._is_only_a_time(term.measure, term):
            self._refuse_a_conversion_by_hand(term.factors, term.measure.size)
            return term.times(term.measure.size)
        note = Caution(
            "The expression gives {function} a value that has a unit, so the answer depends on that unit. "
            "Divide it by a constant that has one.",
            function=function,
        )
        self.notes[note] = None
        return term

    def _sum(self, action: str, left: _Term, right: _Term, last: bool) -> _Term:
        if left.bare != right.bare:
            if last and action == "-" and (left.measure.powers or right.measure.powers):
                self.notes |= dict.fromkeys(doubted_margin(self._typical(left), self._typical(right)))
            left, right = self._beside(left, right, last), self._beside(right, left, last)
        elif left.measure.powers != right.measure.powers:
            left, right = self._unlike(left, right)
        elif right.timed and not left.timed:
            left = self._converted(left, right, action)
        else:
            right = self._converted(right, left, action)
        zeros = [term.measure.zero for term in (left, right) if term.measure.zero is not None]
        if (action == "+" and len(set(zeros)) > 1) or (left.shifted and len(zeros) == 1):
            self._doubt_degrees(left, right)
        zero = None if action == "-" and (len(zeros) == 2 or left.measure.zero is None) else max(zeros, default=None)
        return _Term(
            (*left.steps, *right.steps, (action, 2)),
            replace(left.measure, zero=zero),
            left.bare and right.bare,
            left.loose & right.loose if not left.bare else left.loose | right.loose,
            left.factors if left.factors == right.factors else (),
            left.timed or right.timed,
            left.shifted or right.shifted,
            left.turns or right.turns,
        )

    def _converted(self, term: _Term, other: _Term, action: str) -> _Term:
        """To the unit of `other`. What is added to a temperature is a rise."""
        own, wanted = term.measure, other.measure
        if term.turns != other.turns and (any(name != "second" for name, _ in own.powers) or _is_a_root(term, other)):
            self.notes[self.turning.caution] = None
        self._refuse_a_conversion_by_hand((*term.factors, *(1 / f for f in other.factors if f)), own.size / wanted.size)
        if own.zero is None or wanted.zero is None or action == "+":
            return replace(term.times(own.size / wanted.size), measure=replace(wanted, zero=own.zero))
        moved = term.times(own.size / wanted.size, (own.zero - wanted.zero) / wanted.size)
        return replace(moved, measure=wanted, shifted=own.zero != wanted.zero)

    def _beside(self, term: _Term, other: _Term, last: bool) -> _Term:
        """A number with no unit takes that of the term beside it, where that leaves no doubt."""
        number, known = (term, other) if term.bare else (other, term)
        if not known.measure.powers and number.value == 1 and not last:  # 1 + 5 %
            return replace(term if term.bare else self._plain(term, "+"), measure=ONE)
        if term.bare and term.value != 0 and known.measure != ONE:
            self.notes[self._taken_to_be_in(known)] = None
        return replace(term, measure=known.measure, bare=False)

    def _taken_to_be_in(self, known: _Term) -> Note:
        alike = {self.units[name]: m for name, m in self.measures.items() if m.powers == known.measure.powers}
        if known.timed and known.measure.size == 1:
            return Note("A number with no unit is taken to be in {unit}, like the term beside it.", unit="s")
        if alike and all(m.is_same(known.measure) and m.zero in (None, known.measure.zero) for m in alike.values()):
            return Note("A number with no unit is taken to be in {unit}, like the term beside it.", unit=min(alike))
        if not alike and math.isclose(known.measure.size, 1):
            return Note("A number with no unit is taken to be in {unit}, like the term beside it.", unit="SI")
        return Caution(
            "A number with no unit stands beside a term that mixes {units}, so its own unit is not known. "
            "Make it a constant with a unit.",
            units=listed(sorted(alike if len(alike) > 1 else set(self.units.values()))),
        )

    def _unlike(self, left: _Term, right: _Term) -> tuple[_Term, _Term]:
        if self._is_only_a_time(left.measure / right.measure, left, right):
            kept = right if left.timed and not right.timed else left
            return (
                replace(left.times(left.measure.size / kept.measure.size), measure=kept.measure),
                replace(right.times(right.measure.size / kept.measure.size), measure=kept.measure),
            )
        if not (loose := left.loose ^ right.loose):
            raise InputError(
                f"The units do not agree: the expression sets {left.measure} against {right.measure}. "
                'Check it, and give any number that has a unit as a constant, such as k = "200 N/mm".'
            )
        note = Caution(
            "The expression's units agree only if one of these has a unit, which is not given: {names}. "
            "Its numbers are taken as they stand. Give that unit.",
            names=listed(sorted(loose)),
        )
        self.notes[note] = None
        return (
            (replace(left, measure=right.measure), right)
            if left.loose
            else (left, replace(right, measure=left.measure))
        )

    def _as_result(self, term: _Term, wanted: Measure) -> _Term:
        if not term.measure.powers and wanted.powers:  # its amplitude has no unit of its own
            return self._plain(term, "")
        if term.measure.powers != wanted.powers:
            return self._unlike(_Term((), wanted), term)[1]
        return self._converted(term, _Term((), wanted), "-")

    def _is_only_a_time(self, excess: Measure, *terms: _Term) -> bool:
        """The numbers beside a load's time are for seconds: sin(pi * t) takes two of them."""
        if [name for name, _ in excess.powers] != ["second"] or not any(term.timed for term in terms):
            return False
        self.notes[Note("The time t is in seconds, and so is any rate or period that has no unit.")] = None
        return True

    def _doubt_degrees(self, *terms: _Term) -> None:
        if any(term.measure.zero for term in terms):
            note = Caution(
                "The expression uses {units} where it matters whether that is a temperature or a rise. "
                "Give a rise in ΔK or Δ°F, and a temperature in K.",
                units=listed(sorted({unit for unit in self.units.values() if (k := to_kelvin(unit)) and k.offset})),
            )
            self.notes[note] = None

    def _refuse_a_conversion_by_hand(self, factors: Sequence[float], needed: float) -> None:
        """With force * 1000 beside newtons, a force in kN would be converted twice."""
        sizes = [abs(factor) for factor in factors if abs(factor) not in (0, 1)][:_MOST_FACTORS]
        subsets = (some for count in range(1, len(sizes) + 1) for some in combinations(sizes, count))
        if abs(needed - 1) > 0.01 and any(math.isclose(math.prod(some), needed, rel_tol=2e-3) for some in subsets):
            raise InputError(
                f"The expression seems to convert units itself, by a factor of {max(needed, 1 / needed):.6g}. "
                "Units are converted for you, so leave that out. If it is no conversion, make it a constant "
                'such as n = { value = 1000, unit = "1" }.'
            )
