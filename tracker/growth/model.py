"""The one interface of every growth model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from tracker.growth.data import Data, prefix
from tracker.growth.inputs import Floats
from tracker.growth.results import GrowthFit

Events = Literal["defects", "failures", "trials"]  # first sightings; every sighting; tests that passed or failed


@dataclass(frozen=True, slots=True)
class Model:
    """Each function that takes data takes the kinds in `accepts`."""

    name: str
    events: Events
    accepts: tuple[type, ...]
    # (data, confidence, method): too little data, no growth and no convergence are statuses, never errors.
    fit: Callable[[Any, float, str], GrowthFit]
    # (a fit whose status is ok, x): the expected running total at x; for `Stages`, the success rate.
    curve: Callable[[Any, Floats], Floats]
    # (data, that fit, samples): what the refitted model expects of each simulated sample, for the bootstrap.
    #   Counts: samples and result are (sample, interval) counts.
    #   Stages: samples and result are (sample, stage) numbers of failures.
    #   Times: samples are (sample, event) sorted times, as many as the data has; the result is curve(t)/curve(end).
    refit: Callable[[Any, Any, Floats], np.ndarray[Any, Any]] | None = None
    methods: tuple[str, ...] = ("mle",)  # the first is the default
    # (data, sizes, confidence, method): the fit to each prefix, from a model that does many faster than one by one.
    fit_prefixes: Callable[[Any, Sequence[int], float, str], list[GrowthFit]] | None = None
    # As `fit`, from a model whose other figures cost as much each as its bound on reliability or MTBF.
    fit_bound: Callable[[Any, float, str], GrowthFit] | None = None

    def bounds_after(self, data: Data, sizes: Sequence[int], confidence: float, method: str) -> list[GrowthFit]:
        """As `fits_after`, for one who reads only the bound on reliability or MTBF."""
        if self.fit_bound:
            return [self.fit_bound(prefix(data, size), confidence, method) for size in sizes]
        return self.fits_after(data, sizes, confidence, method)

    def fits_after(self, data: Data, sizes: Sequence[int], confidence: float, method: str) -> list[GrowthFit]:
        if self.fit_prefixes:
            return self.fit_prefixes(data, sizes, confidence, method)
        return [self.fit(prefix(data, size), confidence, method) for size in sizes]
