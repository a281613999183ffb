"""The Weibull-shaped curve β(1 − exp(−αx^c)): testing gets more searching with time where c > 1."""

import numpy as np

from tracker.growth.finite.family import FAR, LARGEST_LOG, Family
from tracker.growth.finite.model import model_of
from tracker.growth.inputs import Floats


def _hazard(x: Floats, log_alpha: Floats, shape: Floats) -> Floats:
    return np.exp(np.minimum(log_alpha + shape * np.log(x), LARGEST_LOG))


def _log_slope(x: Floats, log_alpha: Floats, shape: Floats) -> Floats:
    return log_alpha + np.log(shape) + (shape - 1) * np.log(x)


def _parameters(point: Floats) -> tuple[Floats, Floats]:
    """ln α grows with c along the likelihood's ridge. The root keeps α within a float at the limits."""
    shape = np.exp(point[..., 0])
    return point[..., 1] * np.sqrt(1 + shape), shape


MODEL = model_of(
    Family(
        name="weibull",
        hazard=_hazard,
        log_slope=_log_slope,
        grid=(
            np.array([-6, -3, -1.5, -0.8, -0.3, 0.2, 0.7, 1.3, 2, 3, 5.5]),
            np.array([-FAR, -6, -4, -3, -2, -1.5, -1, -0.6, -0.3, 0, 0.3, 0.6, 1, 2, FAR]),
        ),
        parameters=_parameters,
        shape_of=float,
        form_of=float,
        power=lambda shape: shape,
        widening=(1.0, 2.0),
    )
)
