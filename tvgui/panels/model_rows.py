"""What the dock's rows for a model need beyond their declarations."""

from __future__ import annotations

from collections.abc import Iterator

from PySide6.QtWidgets import QWidget

from core.errors import InputError
from core.model.choice import LAGS, MODEL_OPTIONS, ModelChoice
from core.options import OneOf
from core.parts.garch import GARCH
from core.parts.level import LevelForm
from core.presentation.model_names import choice_name, names_of
from core.project.items import AnalysisItem
from tvgui.option_form import OptionForm


def model_names(item: AnalysisItem) -> list[str]:
    """Those of the fits, once they are there."""
    if models := item.current_models:
        return names_of(models.outcomes)
    return [choice_name(choice) for choice in item.choices]


def unused_rows(form: OptionForm, choice: ModelChoice) -> Iterator[QWidget]:
    """Lags belong to some dynamics only, and breaks to a level that has them."""
    dynamics = choice.given_dynamics
    yield from (form.widgets[name] for name in LAGS[dynamics.open_lags if dynamics else 0 :])
    if choice.scale != LevelForm.BREAKS:
        yield from (form.widgets["breaks"], form.widgets["break_after"])


def show_choice(form: OptionForm, choice: ModelChoice) -> None:
    """With each combination that makes no sense disabled, and its reason as a tooltip."""
    form.show_values(choice)
    for name, count in zip(LAGS, (choice.given_dynamics or GARCH).lags, strict=True):
        form.widgets[name].set_number(count)
    for name, option in MODEL_OPTIONS.items():
        if isinstance(option.kind, OneOf):
            reasons = {value: objection(choice, **{name: value}) for value in option.kind.labels}
            form.widgets[name].rule_out(reasons)


def objection(choice: ModelChoice, **changes: str) -> str:
    """Why these changes cannot be made, or nothing."""
    try:
        choice.changed(**changes)
    except InputError as error:
        return str(error)
    return ""
