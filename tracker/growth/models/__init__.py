"""The registry of growth models. Each loads when it is first asked for, since some need scipy."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from tracker.domain.lazy import Lazy

if TYPE_CHECKING:
    from tracker.growth.model import Model

_NAMES = (
    "exponential",
    "delayed-s",
    "inflection-s",
    "weibull",
    "power-law",
    "duane",
    "one-shot",
    "lloyd-lipow",
    "gompertz",
    "logistic",
)


MODELS: Mapping[str, "Model"] = Lazy(__name__, {name: f"{name.replace('-', '_')}:MODEL" for name in _NAMES})
