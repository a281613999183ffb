"""Planning that reads a campaign or a file, or writes one. The numerics load on first use."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tracker.api.pictures import plotted
from tracker.api.plots import Plots
from tracker.campaigns.record import AsOf, Record
from tracker.campaigns.selection import Selection
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.errors import InputError
from tracker.domain.growth_plan import growth_plan
from tracker.domain.plan import Characteristic
from tracker.formats.output import PathLike, checked_output, write_atomically

if TYPE_CHECKING:
    from tracker.campaigns.planning.against_actual import PlanAgainstActual
    from tracker.campaigns.planning.variants import VariantComparison
    from tracker.planning import Design, PlannedCurve, Regression


class Planning(Plots):
    def regression(
        self,
        response: str,
        factors: Sequence[str] = (),
        *,
        interactions: bool = False,
        squares: bool = False,
        confidence: float | None = None,
        as_of: AsOf = None,
        **labels: str | None,
    ) -> Regression:
        """Of a characteristic on factors, by default the plan's. Labels such as `stage` select the tests."""
        from tracker.campaigns.planning.regression import response_to_factors

        if labels.get("component"):
            raise InputError("A component selects defects, and a regression reads none. Leave it out.")
        with self._reading(as_of) as record:
            level = record.plan.settings.confidence if confidence is None else confidence
            return response_to_factors(
                record,
                response,
                _several(factors),
                Selection.of(**labels),
                level,
                interactions=interactions,
                squares=squares,
            )

    def compare_variants(self, file: PathLike, *, as_of: AsOf = None) -> VariantComparison:
        """With the norms and required levels of this campaign's plan."""
        with self._reading(as_of) as record:
            return _compared(file, record.plan.characteristics)

    def plan_against_actual(
        self, *, confidence: float | None = None, as_of: AsOf = None, **parameters: Any
    ) -> PlanAgainstActual:
        """Against the plan's [growth_plan], or against another whose keys are given here."""
        with self._reading(as_of) as record:
            return _against(record, confidence, parameters)

    def plot_plan(
        self,
        output: PathLike | None = None,
        *,
        ax: object = None,
        confidence: float | None = None,
        as_of: AsOf = None,
        **parameters: Any,
    ) -> Any:
        """Draws `plan_against_actual`."""
        from tracker.reporting.plot import plan_sheet

        with self._reading(as_of) as record:
            return self._plotted(lambda: plan_sheet(record, _against(record, confidence, parameters)), output, ax)


@naming_wrong_types
def compare_variants(file: PathLike) -> VariantComparison:
    """With the norms and required levels of the file itself."""
    return _compared(file, ())


@naming_wrong_types
def plot_plan(curve: PlannedCurve, output: PathLike | None = None, *, ax: object = None) -> Any:
    """Draws a planned curve alone."""
    from tracker.reporting.plot import planned_curve_sheet

    return plotted(lambda: planned_curve_sheet(curve), output, ax)


@naming_wrong_types
def write_design(design: Design, output: PathLike, *, responses: Sequence[str] = ()) -> Path:
    """Writes the test log to be filled in. It overwrites nothing, since an earlier one may hold results by now."""
    path = checked_output(output, (".csv",), None)
    if path.exists():
        raise InputError(f"{path} exists and may hold results, so it was left as it is. Name another file.")
    write_atomically(path, design_csv(design, responses).encode("utf-8-sig"))
    return path


def design_csv(design: Design, responses: Sequence[str]) -> str:
    from tracker.formats.design import design_sheet

    runs = ((run.test, run.levels.values()) for run in design.runs)
    return design_sheet([(factor.name, factor.unit) for factor in design.factors], runs, _several(responses))


def _several(names: Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names


def _compared(file: PathLike, planned: Sequence[Characteristic]) -> VariantComparison:
    from tracker.campaigns.planning import variants
    from tracker.formats.source import Source
    from tracker.formats.toml.variants import read_variants

    return variants.compare_variants(read_variants(Source.read(file), planned))


def _against(record: Record, confidence: float | None, parameters: dict[str, Any]) -> PlanAgainstActual:
    from tracker.campaigns.planning.against_actual import plan_against_actual

    other = growth_plan(parameters) if any(value is not None for value in parameters.values()) else None
    if result := plan_against_actual(record, confidence, other):
        return result
    raise InputError(f'Campaign "{record.name}" has no [growth_plan] in its plan. Add one, or give its parameters.')
