"""The planned growth curve: the idealised one of MIL-HDBK-189, and PM2 of MIL-HDBK-189C."""

import math
from dataclasses import dataclass

from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.growth_plan import GrowthPlan, growth_plan, idealised_gain
from tracker.domain.notes import Note
from tracker.domain.shown import Shown

_STEPS = 10


@dataclass(frozen=True, slots=True)
class PlannedPoint:
    at: float  # hours or tests from the start
    mtbf: float
    failures: float  # expected by then


@dataclass(frozen=True, slots=True)
class PlannedCurve(Shown):
    plan: GrowthPlan
    points: tuple[PlannedPoint, ...]
    notes: tuple[Note, ...]


@naming_wrong_types
def planned_curve(model: str = "idealised", axis: str = "time", **parameters: float | None) -> PlannedCurve:
    """The parameters are the keys of a plan's [growth_plan]."""
    return curve_of(growth_plan({"model": model, "axis": axis, **parameters}))


def curve_of(plan: GrowthPlan) -> PlannedCurve:
    places = [plan.length * step / _STEPS for step in range(_STEPS)]
    places = [float(round(at)) if plan.axis == "test" else at for at in places]
    places = [at for at in sorted({*places, plan.first_phase or 0.0, plan.length}) if at <= plan.length]
    points = tuple(PlannedPoint(at, mtbf_at(plan, at), failures_by(plan, at)) for at in places)
    notes = []
    if (plan.growth_rate or 0) > 0.5:
        notes.append(Note("A growth rate above 0.5 is seldom achieved."))
    if plan.growth_potential and plan.goal_mtbf > 0.8 * plan.growth_potential:
        notes.append(Note("The goal is over 80% of the growth potential, which leaves little room for weak fixes."))
    return PlannedCurve(plan, points, tuple(notes))


def mtbf_at(plan: GrowthPlan, at: float) -> float:
    """Beyond its end, a plan stays at its goal."""
    if at >= plan.length:
        return plan.goal_mtbf
    if plan.first_phase is not None:
        gain = idealised_gain(at / plan.first_phase, plan.growth_rate or 0) if at > plan.first_phase else 1
        return plan.initial_mtbf * gain
    removable, beta = _pm2(plan)
    return plan.initial_mtbf / (1 - removable + removable / (1 + beta * at))


def failures_by(plan: GrowthPlan, at: float) -> float:
    """The integral of 1/MTBF."""
    if at > plan.length:
        return failures_by(plan, plan.length) + (at - plan.length) / plan.goal_mtbf
    if plan.first_phase is not None:
        return at / plan.initial_mtbf / math.pow(max(at / plan.first_phase, 1), plan.growth_rate or 0)
    removable, beta = _pm2(plan)
    return ((1 - removable) * at + removable * math.log1p(beta * at) / beta) / plan.initial_mtbf


def _pm2(plan: GrowthPlan) -> tuple[float, float]:
    """The share of the initial failure rate that fixes can remove, and the β that meets the goal on time."""
    removable = (plan.management_strategy or 0) * (plan.fix_effectiveness or 0)
    left = plan.initial_mtbf / plan.goal_mtbf
    return removable, (1 - left) / (left - (1 - removable)) / plan.length
