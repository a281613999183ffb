"""The inflection S-shaped curve β(1 − e^(−αx))/(1 + c e^(−αx)): defects hide behind others. Its form is ln(1 + c)."""

import math

import numpy as np

from tracker.growth.finite.family import FAR, Family, log_share
from tracker.growth.finite.model import model_of
from tracker.growth.inputs import Floats


def _hazard(x: Floats, log_alpha: Floats, form: Floats) -> Floats:
    span = np.exp(log_alpha) * x
    return np.logaddexp(0, span + log_share(span) - form)


def _log_slope(x: Floats, log_alpha: Floats, form: Floats) -> Floats:
    return log_alpha + np.exp(log_alpha) * x - form - _hazard(x, log_alpha, form)


def _parameters(point: Floats) -> tuple[Floats, Floats]:
    """On a steep curve the second coordinate is minus the place of the inflection, which keeps the ridge straight."""
    return point[..., 0], 0.0 - point[..., 1] * (1 + np.exp(point[..., 0]))


MODEL = model_of(
    Family(
        name="inflection-s",
        hazard=_hazard,
        log_slope=_log_slope,
        grid=(
            np.array([-FAR, -4, -2.5, -1.5, -0.75, 0, 0.75, 1.5, 2.5, 4, 7]),
            -np.array([FAR, 6, 4, 3, 2.4, 1.9, 1.5, 1.25, 1.1, 1, 0.9, 0.75, 0.6, 0.4, 0.2, 0]),
        ),
        parameters=_parameters,
        shape_of=math.expm1,
        form_of=math.log1p,
        top_is_a_curve=True,  # c = 0 is the exponential
        widening=(1.0, 1.0),
    )
)
