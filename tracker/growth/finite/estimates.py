"""The figures of a fitted finite curve, each with its bounds."""

import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from tracker.domain.estimate import Estimate
from tracker.growth import wording
from tracker.growth.finite.family import LARGEST_LOG, log_share
from tracker.growth.finite.profile import Figure, Region
from tracker.growth.finite.search import Peak
from tracker.growth.finite.surface import Surface
from tracker.growth.inputs import Floats
from tracker.growth.results import GrowthFit, short_of_certain

_ROUNDING = 1e-9


class Figures:
    """Each takes places (a point, then ln(μ/N)) and gives a logarithm, in the units of the data."""

    def __init__(self, surface: Surface) -> None:
        self._surface, self._family = surface, surface.family

    def form(self, places: Floats) -> Floats:
        return self._family.parameters(places[:, :-1])[1]

    def alpha(self, places: Floats) -> Floats:
        log_alpha, form = self._family.parameters(places[:, :-1])
        return log_alpha - self._family.power(form) * math.log(self._surface.unit)

    def beta(self, places: Floats) -> Floats:
        return math.log(self._surface.events) + places[:, -1] - log_share(self._hazard(places))

    def remaining(self, places: Floats) -> Floats:
        return self.beta(places) - self._hazard(places)

    def next_test(self, places: Floats) -> Floats:
        """λ = m(K + 1) − m(K)."""
        return self.remaining(places) + log_share(self._hazard(places, 1 / self._surface.unit) - self._hazard(places))

    def rate(self, places: Floats, later: float = 0.0) -> Floats:
        slope = self._family.log_slope(np.array([self._surface.end + later]), *self._family.parameters(places[:, :-1]))
        return self.beta(places) - self._hazard(places, later) + slope - math.log(self._surface.unit)

    def _hazard(self, places: Floats, later: float = 0.0) -> Floats:
        return self._family.hazard(np.array([self._surface.end + later]), *self._family.parameters(places[:, :-1]))


def with_bound(blank: GrowthFit, surface: Surface, peak: Peak) -> GrowthFit:
    return _with_bound(blank, _region(blank, surface, peak), Figures(surface))


def with_estimates(blank: GrowthFit, surface: Surface, peak: Peak) -> GrowthFit:
    region, figures = _region(blank, surface, peak), Figures(surface)
    beta = _estimate(region, figures.beta, endless=region.endless)
    centre = region.centre[None]
    rising = figures.rate(centre, 1e-4)[0] > figures.rate(centre)[0]
    caveats = [(wording.STILL_RISING, rising), (wording.NO_UPPER_LIMIT, beta.upper is None)]
    log_likelihood = surface.events * peak.height + surface.constant
    return replace(
        _with_bound(blank, region, figures),
        notes=(*(note for note, applies in caveats if applies), wording.APPROXIMATE_BOUNDS),
        alpha=_estimate(region, figures.alpha),
        beta=Estimate(max(beta.value or 0, surface.events), max(beta.lower or 0, surface.events), beta.upper),
        remaining=_estimate(region, figures.remaining, endless=beta.upper is None),
        shape=_shape(region, figures, surface),
        log_likelihood=log_likelihood,
        aic=2 * len(region.centre) - 2 * log_likelihood,
    )


def _region(blank: GrowthFit, surface: Surface, peak: Peak) -> Region:
    on_counts, on_times = surface.family.widening
    widening = (on_times if surface.starts is None else on_counts) / math.sqrt(surface.events)
    return Region(surface, peak, NormalDist().inv_cdf(blank.confidence) + widening)


def _with_bound(blank: GrowthFit, region: Region, figures: Figures) -> GrowthFit:
    if blank.axis == "test":
        return replace(blank, reliability=_reliability(region, figures))
    return replace(blank, mtbf=_estimate(region, lambda places: -figures.rate(places)))


def _estimate(region: Region, figure: Figure, *, endless: bool = False) -> Estimate:
    value = float(figure(region.centre[None])[0])
    upper = None if endless else _exp(region.extreme(figure, 1))
    return Estimate(_exp(value), _exp(region.extreme(figure, -1)), upper)


def _reliability(region: Region, figures: Figures) -> Estimate:
    logs = np.array([figures.next_test(region.centre[None])[0], region.extreme(figures.next_test, 1)])
    return Estimate(*map(short_of_certain, np.exp(-np.exp(logs)).tolist()))


def _shape(region: Region, figures: Figures, surface: Surface) -> Estimate:
    shape_of = surface.family.shape_of
    if shape_of is None:
        return Estimate()
    lower, upper = region.extreme(figures.form, -1), region.extreme(figures.form, 1)
    value = float(figures.form(region.centre[None])[0])
    return Estimate(
        shape_of(value), shape_of(lower) if lower > _ROUNDING else 0.0, shape_of(upper) if upper < LARGEST_LOG else None
    )


def _exp(log: float) -> float | None:
    return math.exp(log) if log < LARGEST_LOG else None
