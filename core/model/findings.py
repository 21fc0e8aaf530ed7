"""What a fitted model says, and what is wrong with it."""

from __future__ import annotations

from collections.abc import Iterator

from core.analysis.diagnosis import break_finding, candidate_facts, drift_finding
from core.analysis.result import Diagnosis
from core.analysis.warnings.data import about_the_data
from core.analysis.warnings.model import CHECK_LEVEL
from core.analysis.warnings.set_aside import set_aside
from core.findings import Finding, trouble
from core.model.fit import Fit
from core.model.result import Model
from core.options import AUTO

_MOST_BREAKS_TOLD = 2
_FEW_FOR_ARCH = 200
# In Schwarz's criterion, and in persistence.
_CLEARLY_WORSE, _CLEARLY_MORE_PERSISTENT = 4.0, 0.01


def title(fit: Fit) -> Finding:
    """Which parts it has."""
    facts = candidate_facts(fit.level, fit.dynamics) | {"errors": f"errors.{fit.error_law.key}"}
    return Finding("model.title", facts)


def summary(model: Model) -> Iterator[Finding]:
    """How the level moved, how long a shock lasts, and what plain GARCH makes of that."""
    fit, breaks = model.fit, model.fit.breaks
    if len(breaks) > _MOST_BREAKS_TOLD:
        sharpest = max(breaks, key=lambda change: max(change.ratio, 1 / change.ratio))
        yield Finding("answer.many-breaks", {"count": len(breaks), "period": sharpest.last_period})
    else:
        yield from (break_finding(change.last_period, change.ratio) for change in breaks)
    if fit.level.period:
        yield Finding("answer.wave", {"window": fit.level.period})
    elif fit.level.curve_terms:
        yield drift_finding(fit.long_run, fit.data.period)
    if not fit.level.changes:
        yield Finding("model.level", {"deviation": float(fit.long_run[0])})
    if fit.half_life:
        yield Finding("model.half-life", {"window": fit.half_life, "persistence": fit.persistence})
    plain = model.plain
    if plain and plain.is_converged and plain.persistence and fit.level.changes:
        if plain.bic < fit.bic + _CLEARLY_WORSE or model.rival is Diagnosis.ARCH:
            yield Finding("model.plain-rival", {"persistence": plain.persistence})
        elif plain.persistence > fit.persistence + _CLEARLY_MORE_PERSISTENT and plain.reacts:
            yield Finding("model.plain-inflated", {"persistence": plain.persistence})


def about_its_data(model: Model) -> Iterator[Finding]:
    """What the verdict's own warnings say too."""
    yield from about_the_data(model.sample)
    yield from set_aside(model.fit.data.set_aside, model.sample)


def troubles(model: Model, keeps_outliers: bool) -> Iterator[Finding]:
    """`keeps_outliers` is whether the fit sees values that the diagnosis had set aside."""
    fit, choice = model.fit, model.choice
    obstacle = model.comparison.obstacle if model.comparison else None
    if obstacle and AUTO in (choice.scale, choice.dynamics):
        yield trouble(f"too-{obstacle}")
    if keeps_outliers:
        yield trouble("as-given")
    if not fit.is_converged:
        yield trouble("not-converged")
    else:
        yield from _troubles_of_the_parts(fit)
        if fit.arch_left.p_value <= CHECK_LEVEL:
            kind = "arch-left" if fit.has_arch else "arch-unmodelled"
            yield trouble(kind, check=fit.arch_left.p_value)
        if fit.persistence >= 1:
            kind = "explosive" if fit.level.changes else "explosive-constant"
            yield trouble(kind, persistence=fit.persistence)
    if fit.has_arch and len(fit.data) < _FEW_FOR_ARCH:
        yield trouble("few", n=len(fit.data))
    if fit.data.rows[-1] < len(model.sample.series) - 1:
        yield trouble("ends-early", period=fit.data.period(-1))


def _troubles_of_the_parts(fit: Fit) -> Iterator[Finding]:
    estimates = fit.parameters.items()
    values = {key: estimate.value for key, estimate in estimates}
    on_a_bound = {key for key, estimate in estimates if estimate.standard_error is None}
    if fit.has_arch and not fit.reacts:
        yield trouble("no-reaction")
    else:
        yield from fit.dynamics.troubles(values, on_a_bound)
    yield from fit.error_law.troubles(values, on_a_bound)
