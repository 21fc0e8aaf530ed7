"""The usual models, fitted to the same rows and ranked by Schwarz's criterion."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from core.errors import InputError
from core.jobs import Job
from core.model.best_fit import moving_fit
from core.model.choice import ModelChoice
from core.model.fit import Fit
from core.model.fitting import fit_parts, with_break_ranges
from core.model.footing import Footing
from core.model.result import Model, Ranked, Ranking
from core.model.selection import selections
from core.model.soundness import is_degenerate
from core.parts.aparch import APARCH
from core.parts.dynamics import Dynamics
from core.parts.egarch import EGARCH
from core.parts.garch import ARCH, GARCH, GJR, NO_ARCH
from core.parts.level import Level, LevelForm
from core.parts.moving_level import windows_to_try
from core.parts.normal import NORMAL
from core.parts.student_t import STUDENT_T

_ON_A_CONSTANT_LEVEL = (NO_ARCH, ARCH, GARCH, GJR, EGARCH, APARCH)
_ON_THE_DIAGNOSED_LEVEL = (NO_ARCH, GARCH, GJR)
_LAWS = (NORMAL, STUDENT_T)


def usual_models(footing: Footing, own: Sequence[Model], job: Job) -> Ranking:
    """With the analysis's `own` among them. The others have the mean of the tests, and no more."""
    assert footing.analysis
    data = footing.data
    diagnosed = next(selections(data, ModelChoice(), footing.analysis, job))

    def fitted(choice: ModelChoice, job: Job) -> Ranked | None:
        dynamics, law = choice.given_dynamics, {one.key: one for one in _LAWS}[choice.errors]
        assert dynamics
        try:
            if choice.scale == LevelForm.MOVING:
                return Ranked(choice, moving_fit(data, dynamics, law, job))
            if choice.scale == LevelForm.CONSTANT:
                return Ranked(choice, fit_parts(data, Level(), dynamics, law, job))
            fit = fit_parts(data, diagnosed.level, dynamics, law, job, diagnosed.long_run)
        except InputError:  # The sample is too short for this one.
            return None
        return Ranked(_asking_for(choice, fit), with_break_ranges(fit))

    can_move = bool(windows_to_try(data.series.frequency, len(data)))
    usual = filter(None, job.map(fitted, list(_choices(diagnosed.level, can_move))))
    by_parts = {_parts(one.fit): one for one in usual}
    by_parts |= {_parts(model.fit): Ranked(model.choice, model.fit) for model in own}
    sound = [
        one for one in by_parts.values() if one.fit.is_converged and not is_degenerate(one.fit)
    ]
    failed = tuple(one.fit for one in by_parts.values() if not any(one is other for other in sound))
    return Ranking(tuple(sorted(sound, key=lambda one: one.fit.bic)), failed)


def _choices(diagnosed: Level, can_move: bool) -> Iterator[ModelChoice]:
    """The slowest first."""
    kinds: list[tuple[LevelForm, Dynamics]] = [(LevelForm.MOVING, GJR)] if can_move else []
    if diagnosed.changes:
        kinds += [(diagnosed.form, dynamics) for dynamics in _ON_THE_DIAGNOSED_LEVEL]
    kinds += [(LevelForm.CONSTANT, dynamics) for dynamics in reversed(_ON_A_CONSTANT_LEVEL)]
    for form, dynamics in kinds:
        for law in _LAWS:
            yield ModelChoice(scale=form.value, dynamics=dynamics.key, errors=law.key)


def _asking_for(choice: ModelChoice, fit: Fit) -> ModelChoice:
    return replace(choice, breaks=len(fit.level.breaks) or None)


def _parts(fit: Fit) -> tuple[object, ...]:
    data = fit.data
    return fit.level, fit.dynamics.phrase, fit.error_law.key, data.mean, data.variance_regressors
