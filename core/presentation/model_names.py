"""A model, named for what it is."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from core.model import findings
from core.model.choice import ModelChoice
from core.model.fit import Fit
from core.model.result import Model, Unfitted
from core.options import AUTO
from core.parts.catalogue import ERROR_LAWS
from core.parts.level import Level
from core.text import capitalised, listed
from core.wording.sentences import sentence

PLAIN = "Plain GARCH"
_LONGEST_REGRESSOR = 28


def model_name(fit: Fit) -> str:
    """As it reads inside a sentence."""
    if fit.has_arch:
        kind = "level-and-dynamics" if fit.level.changes else "dynamics-only"
    else:
        kind = "without-dynamics"
    return ", ".join([sentence(f"model.{kind}", **findings.title(fit).facts), *_additions(fit)])


def _additions(fit: Fit) -> Iterator[str]:
    mean, regressors = fit.data.mean, fit.data.variance_regressors
    if mean.in_mean:
        yield "with volatility in the mean" if mean.in_mean == "sd" else "with variance in the mean"
    if regressors:
        count = "a regressor" if len(regressors) == 1 else f"{len(regressors)} regressors"
        yield f"with {count} in the variance"


def short_name(fit: Fit, beside: Model) -> str:
    """For the head of a column. `beside` is any model of the same sample."""
    if beside.is_plain_garch(fit):
        return PLAIN
    mean = fit.data.mean
    words = [fit.dynamics.phrase, fit.error_law.short, *_level_words(fit.level)]
    words += _term_words(mean.ma, mean.in_mean, [one.label for one in fit.data.variance_regressors])
    return capitalised(", ".join(words))


def _level_words(level: Level) -> Iterator[str]:
    if level.window:
        yield "moving level"
    if level.curve_terms or level.period:
        yield "smooth level"
    if level.breaks:
        yield _breaks(len(level.breaks))


def _breaks(count: int) -> str:
    return "1 break" if count == 1 else f"{count} breaks"


def _term_words(ma: Sequence[int], in_mean: str | None, regressors: Sequence[str]) -> Iterator[str]:
    if ma:
        yield f"MA({', '.join(map(str, ma))})"
    if in_mean:
        yield "σ in the mean" if in_mean == "sd" else "σ² in the mean"
    if len(regressors) == 1 and len(regressors[0]) <= _LONGEST_REGRESSOR:
        yield regressors[0]
    elif regressors:
        yield "1 regressor" if len(regressors) == 1 else f"{len(regressors)} regressors"


def choice_words(choice: ModelChoice) -> list[str]:
    """Whatever of the model is not left to the diagnosis."""
    told = []
    if dynamics := choice.given_dynamics:
        told.append(dynamics.phrase)
    if choice.errors != AUTO:
        told.append(ERROR_LAWS[choice.errors].phrase)
    if choice.break_after:
        told.append(f"break after {listed(choice.break_after)}")
    elif choice.breaks:
        told.append(_breaks(choice.breaks))
    elif choice.scale != AUTO:
        told.append("breaks" if choice.scale == "breaks" else f"{choice.scale} level")
    told += _term_words(
        choice.ma, choice.in_mean, [one.formula for one in choice.variance_regressor]
    )
    if choice.horizon:
        told.append(f"horizon {choice.horizon}")
    return told


def choice_name(choice: ModelChoice) -> str:
    """For a model that has no fit."""
    return capitalised(", ".join(choice_words(choice))) or "Automatic"


def names_of(outcomes: Sequence[Model | Unfitted]) -> list[str]:
    """With a number wherever two would be the same."""
    names = [
        short_name(one.fit, one) if isinstance(one, Model) else choice_name(one.choice)
        for one in outcomes
    ]
    counts = Counter(names)
    return [f"{name} ({at})" if counts[name] > 1 else name for at, name in enumerate(names, 1)]
