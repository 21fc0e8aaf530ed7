"""What a fitted model says, and what is wrong with it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from core.analysis.diagnosis import candidate_facts
from core.analysis.movement import movement
from core.analysis.warnings.model import CHECK_LEVEL
from core.arrays import root_mean_square
from core.findings import Finding, trouble
from core.loops.model import Family
from core.model.fit import Fit, Role
from core.model.result import Model
from core.model.soundness import NEAR_THE_DATA, is_held
from core.options import AUTO
from core.parts.moving_level import MOVING

_FEW_FOR_ARCH = 200
_ALL_BUT_A_UNIT_ROOT = 0.995
SIGNIFICANT = 0.05
# In Schwarz's criterion, and in persistence.
_CLEARLY_WORSE, _CLEARLY_MORE_PERSISTENT = 4.0, 0.01
# They leave nothing to decide about dynamics that were chosen by BIC. The table's note has them.
_HARMLESS_BOUNDS = ("trouble.only-falls", "trouble.only-rises", "trouble.on-a-bound")


def title(fit: Fit) -> Finding:
    """Which parts it has."""
    names = {"dynamics": fit.dynamics.phrase, "errors": fit.error_law.phrase}
    return Finding("model.title", candidate_facts(fit.level, fit.dynamics) | names)


def movement_of(fit: Fit) -> tuple[Finding, ...]:
    """How the long-run level moved, by the model's own estimates."""
    if not fit.level.window:
        return tuple(movement(fit.fitted_level, fit.level_as_measured, fit.data.series))
    level = fit.long_run
    if not (fit.parameters["lambda1"].value and fit.long_run_of_g):
        return ()
    low, high = int(level.argmin()), int(level.argmax())
    sizes = {"least": float(level[low]), "most": float(level[high])}
    periods = {"low": fit.data.period(low), "high": fit.data.period(high)}
    return (Finding("model.wanders", sizes | periods),)


def summary(model: Model) -> Iterator[Finding]:
    """How the level moved, how long a shock lasts, and what a constant level makes of that."""
    fit = model.fit
    yield from model.movement
    if fit.long_run_of_g and not fit.level.changes:
        level, sample = float(fit.long_run[0]), root_mean_square(fit.residuals)
        # One huge shock can swell the sample's deviation, so the lower limit is without those.
        measured = model.comparison and model.comparison.measured
        usual = (
            min(root_mean_square(measured.residuals), sample)
            if measured and len(measured.rows)
            else sample
        )
        if usual / NEAR_THE_DATA <= level <= sample * NEAR_THE_DATA:
            yield Finding("model.level", {"deviation": level})
        else:
            yield Finding("model.far-level", {"deviation": level, "sample": sample})
    if not fit.long_run_of_g:
        yield Finding("model.no-level")
    if fit.half_life and not is_held(fit):
        yield Finding("model.half-life", {"window": fit.half_life, "persistence": fit.persistence})
    held = model.level_held
    if held and held.is_converged and held.persistence:
        facts = {**title(held).facts, "persistence": held.persistence}
        if held.persistence > 1:
            yield Finding("model.held-explosive", facts)
        elif held.bic < fit.bic + _CLEARLY_WORSE:
            yield Finding("model.held-rival", facts)
        elif held.persistence > fit.persistence + _CLEARLY_MORE_PERSISTENT and held.reacts:
            yield Finding("model.held-inflated", facts)


def leverage(fit: Fit) -> Finding | None:
    """Whether falls and rises differ, if the model lets them."""
    if not (test := fit.leverage):
        return None
    kind = "falls" if test.statistic > 0 else "rises"
    return Finding(
        f"leverage.{kind if test.p_value <= SIGNIFICANT else 'alike'}", {"check": test.p_value}
    )


def troubles(model: Model, keeps_outliers: bool, is_next_best: bool) -> Iterator[Finding]:
    """`keeps_outliers` is whether the fit sees values that the diagnosis had set aside.

    `is_next_best` is whether the level that it preferred gave no sound model.
    """
    fit, choice = model.fit, model.choice
    obstacle = model.comparison.obstacle if model.comparison else None
    if obstacle and AUTO in (choice.scale, choice.dynamics):
        yield trouble(f"too-{obstacle}")
    if is_next_best:
        yield trouble("next-best")
    if keeps_outliers:
        yield trouble("as-given" if choice.is_textbook else "same-rows")
    if _is_not_invertible(fit):
        yield trouble("not-invertible")
    if not fit.is_converged:
        yield trouble("not-converged")
    else:
        for one in _troubles_of_the_parts(fit):
            if not (choice.is_automatic and one.kind in _HARMLESS_BOUNDS):
                yield one
        # Where all is automatic, the other dynamics have been tried, and have done worse.
        if fit.arch_left.p_value <= CHECK_LEVEL and not choice.is_automatic:
            kind = "arch-left" if fit.has_arch else "arch-unmodelled"
            yield trouble(kind, check=fit.arch_left.p_value)
        if is_held(fit):
            yield trouble("held", persistence=fit.persistence)
        if fit.persistence >= 1 and not fit.dynamics.is_integrated:
            kind = "explosive" if fit.level.changes else "explosive-constant"
            yield trouble(kind, persistence=fit.persistence)
    if fit.has_arch and len(fit.data) < _FEW_FOR_ARCH:
        yield trouble("few", n=len(fit.data))
    if fit.data.rows[-1] < len(model.sample.series) - 1:
        is_by_a_gap = any(first > fit.data.rows[-1] for first in model.sample.after_gaps)
        kind = "ends-at-a-gap" if is_by_a_gap else "ends-early"
        if any(one.kind == "warning.regressor-dates" for one in model.warnings):
            kind = "ends-with-a-regressor"
        yield trouble(kind, period=fit.data.period(-1))


def _troubles_of_the_parts(fit: Fit) -> Iterator[Finding]:
    estimates = fit.parameters.items()
    values = {key: estimate.value for key, estimate in estimates}
    on_a_bound = {key for key, estimate in estimates if estimate.standard_error is None}
    on_a_bound -= set(fit.implied)
    if fit.has_arch and not (fit.reacts or fit.data.variance_regressors):
        yield trouble("no-reaction")
    else:
        yield from fit.dynamics.troubles(values, on_a_bound)
    yield from fit.error_law.troubles(values, on_a_bound)
    if fit.level.window:
        yield from MOVING.troubles(values, on_a_bound)
    if _could_turn_negative(fit):
        yield trouble("negative-variance")


def _could_turn_negative(fit: Fit) -> bool:
    """Whether ω and the regressors are together below 0 at any date."""
    terms = fit.data.extensions.variance_terms
    if terms is None or fit.dynamics.family is Family.LOGARITHMS:
        return False
    return bool((fit.values(Role.DYNAMICS)[0] + fit.values(Role.REGRESSORS) @ terms).min() < 0)


def _is_not_invertible(fit: Fit) -> bool:
    if not (lags := fit.data.mean.ma):
        return False
    polynomial = np.zeros(lags[-1] + 1)
    polynomial[[0, *lags]] = [1, *(fit.parameters[f"ma{lag}"].value for lag in lags)]
    return bool(np.abs(np.roots(polynomial)).max() > _ALL_BUT_A_UNIT_ROOT)
