"""What the user chooses about a forecast. Its horizon is among the choices of a model."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from core.engine.settings import Period
from core.options import AUTO, Choices, Number, OneOf, option, options

# The keys of the methods. A second model of the user's is “model2”, and so on.
AVERAGE, PLAIN, WEIGHTED, CONSTANT, MODEL = "average", "garch", "ewma", "constant", "model"

_option = partial(option, group="forecast")
_RISK_LEVEL = Number(
    "a number from 0.001 to 0.25, such as 0.01 for 1%",
    lambda level: 0.001 <= level <= 0.25,
    in_per_cent="a number from 0.1 to 25, such as 1",
)


def model_key(place: int) -> str:
    return f"{MODEL}{place + 1}" if place else MODEL


@dataclass(frozen=True, kw_only=True)
class ForecastChoice(Choices):
    """The names are those of Python's keywords and of a project file, so none may change."""

    method: str = _option(
        AUTO,
        OneOf({AUTO: "the average, unless a model is named", AVERAGE: "average", MODEL: "model"}),
        "Forecast &by",
        "The average of several methods, or one of your models",
    )
    backtest_from: str | None = _option(
        None,
        Period(),
        "Backtest &from",
        "The first period that the backtest forecasts",
        called="--from",
    )
    risk_level: float = _option(
        0.01, _RISK_LEVEL, "Risk &level", "The chance of a loss beyond the value at risk"
    )


FORECAST_OPTIONS = options(ForecastChoice)
