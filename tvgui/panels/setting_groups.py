"""Under which heading of the dock each setting stands, and on which steps."""

from __future__ import annotations

from core.document.page import Step
from core.engine.settings import SETTINGS, UNCALIBRATED
from core.forecasting.choice import FORECAST_OPTIONS
from core.model.choice import MODEL_OPTIONS
from core.options import Option, Switch

_THEIRS = "Patilea and Raïssi’s tests"
_OF_THE_MODELS_MEAN = "Mean of the model"
# In the dock's order.
_STEPS = {
    "Series": tuple(Step),
    "Forecast": (Step.FORECAST,),
    "Mean": (Step.TESTS, Step.MODEL),
    "Tests": (Step.TESTS,),
    _THEIRS: (Step.TESTS,),
    "Variance": (Step.MODEL,),
    _OF_THE_MODELS_MEAN: (Step.MODEL,),
}
# By an option's name, or else by the group that it declares.
_BY_NAME = {"tests": _THEIRS, "bandwidth": _THEIRS, "gamma": _THEIRS, "horizon": "Forecast"}
_BY_GROUP = {
    "sample": "Series",
    "model": "Mean",
    "diagnosis": "Mean",
    "tests": "Tests",
    "forecast": "Forecast",
    "variance model": "Variance",
    "mean of the model": _OF_THE_MODELS_MEAN,
}
# A warning's fix, a switch of the step Data or a calibration sets these.
_WITHOUT_A_ROW = {"replaced", "keep", "lockdowns", "calibrate", *UNCALIBRATED}


def _heading(option: Option) -> str:
    return _BY_NAME.get(option.name) or _BY_GROUP[option.group]


def grouped_options() -> dict[str, list[Option]]:
    groups: dict[str, list[Option]] = {heading: [] for heading in _STEPS}
    for name, option in (SETTINGS | FORECAST_OPTIONS | MODEL_OPTIONS).items():
        if name not in _WITHOUT_A_ROW:
            groups[_heading(option)].append(option)
    return groups


def steps_of(option: Option) -> tuple[Step, ...]:
    return _STEPS[_heading(option)]


def is_folded(option: Option) -> bool:
    return option.is_advanced or isinstance(option.kind, Switch)
