"""The record of an analysis in a project, and of the models that it holds."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

from core.analysis.result import Analysis
from core.model.choice import ModelChoice
from core.model.result import Model, ModelSet, Unfitted
from core.project.stored import schema
from core.project.stored.analyses import Fields
from core.project.stored.codecs import SWITCH, TEXT, WHOLE, optional, or_absent, record, several
from core.project.stored.models import model_fields, restored_model

_LATER_MODEL = record(
    dict, choice=schema.MODEL_CHOICE, model=optional(schema.MODEL), error=optional(TEXT)
)
ANALYSIS_ITEM = record(
    dict,
    series=TEXT,
    name=TEXT,
    settings=schema.SETTINGS,
    is_self_calibrated=SWITCH,
    calibration=optional(schema.CALIBRATION),
    choice=schema.MODEL_CHOICE,
    analysis=optional(schema.ANALYSIS),
    model=optional(schema.MODEL),
    error=or_absent(optional(TEXT)),
    later_models=or_absent(several(_LATER_MODEL)),
    shown=or_absent(WHOLE),
    # The ranking itself is made again, since it is quick and its fits would fill the file.
    compares=or_absent(SWITCH),
    forecast_choice=or_absent(schema.FORECAST_CHOICE),
    outlook=or_absent(optional(schema.OUTLOOK)),
    backtest=or_absent(optional(schema.BACKTEST)),
)


def models_fields(
    choices: Sequence[ModelChoice], models: ModelSet | None, analysis: Analysis | None
) -> Fields:
    """The first model's fields are the item's own, as in the files that could hold only one."""
    first, *later = (
        {
            "choice": choice,
            "model": model_fields(one, analysis) if analysis and isinstance(one, Model) else None,
            "error": one.error if isinstance(one, Unfitted) else None,
        }
        for choice, one in zip_longest(choices, models.outcomes if models else ())
    )
    return first | {"later_models": later}


def take_models(fields: Fields) -> list[Fields]:
    """Those of each model, which are removed from the item's `fields`."""
    first = {key: fields.pop(key, None) for key in ("choice", "model", "error")}
    return [first, *fields.pop("later_models", ())]


def restored_models(
    each: Sequence[Fields], choices: Sequence[ModelChoice], analysis: Analysis
) -> ModelSet | None:
    if not any(one["model"] for one in each):
        return None
    outcomes = (
        restored_model(one["model"], analysis, choice)
        if one["model"]
        else Unfitted(choice, TEXT.read(one["error"]))
        for one, choice in zip(each, choices, strict=True)
    )
    return ModelSet(tuple(outcomes))
