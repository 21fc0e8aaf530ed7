"""What a fitted model says, and what is wrong with it."""

from __future__ import annotations

from collections.abc import Iterator

from core.analysis.diagnosis import account_facts, break_finding, drift_finding
from core.analysis.result import Diagnosis
from core.analysis.warnings.data import about_the_data
from core.analysis.warnings.set_aside import set_aside
from core.findings import Finding
from core.model.result import Fit, Model
from core.options import AUTO
from core.stats.garch import Dynamics

_MOST_BREAKS_TOLD, _FEW_FOR_ARCH, _CHECK_LEVEL = 2, 200, 0.01
# In Schwarz's criterion.
_CLEARLY_WORSE = 4.0
# Below this, Student's t has no third moment, and its variance is hard to pin down.
_HEAVY_TAILS = 3.0


def title(fit: Fit) -> Finding:
    return Finding(
        "model.title", account_facts(fit.scale, fit.dynamics) | {"errors": f"errors.{fit.errors}"}
    )


def summary(model: Model) -> Iterator[Finding]:
    fit, plain = model.fit, model.plain
    if len(fit.breaks) > _MOST_BREAKS_TOLD:
        sharpest = max(fit.breaks, key=lambda one: max(one.ratio, 1 / one.ratio)).last_period
        yield Finding("answer.many-breaks", {"count": len(fit.breaks), "period": sharpest})
    else:
        yield from (break_finding(one.last_period, one.ratio) for one in fit.breaks)
    if fit.scale.period:
        yield Finding("answer.wave", {"window": fit.scale.period})
    elif fit.scale.terms:
        yield drift_finding(fit.long_run, fit.data.period)
    if not fit.scale.changes:
        yield Finding("model.level", {"deviation": float(fit.long_run[0])})
    if fit.half_life:
        yield Finding("model.half-life", {"window": fit.half_life, "persistence": fit.persistence})
    if plain and plain.estimate.is_converged and plain.persistence and fit.scale.changes:
        is_near = plain.criteria["bic"] < fit.criteria["bic"] + _CLEARLY_WORSE
        if is_near or model.rival is Diagnosis.ARCH:
            yield Finding("model.plain-rival", {"persistence": plain.persistence})
        elif plain.persistence > fit.persistence + 0.01 and plain.estimate.point.reaction.any():
            yield Finding("model.plain-inflated", {"persistence": plain.persistence})


def about_its_data(model: Model) -> Iterator[Finding]:
    """What the verdict's own warnings say too."""
    yield from about_the_data(model.sample)
    yield from set_aside(model.fit.data.set_aside, model.sample)


def troubles(model: Model, keeps_oddities: bool) -> Iterator[Finding]:
    fit, choice, n = model.fit, model.choice, len(model.fit.data)
    obstacle = model.comparison and model.comparison.obstacle
    if obstacle and AUTO in (choice.scale, choice.dynamics):
        yield _trouble(f"too-{obstacle}")
    if keeps_oddities:
        yield _trouble("as-given")
    if not fit.estimate.is_converged:
        yield _trouble("not-converged")
    else:
        yield from map(_trouble, _bounds(fit))
        if fit.arch_left.p_value <= _CHECK_LEVEL:
            kind = "arch-unmodelled" if fit.dynamics is Dynamics.NONE else "arch-left"
            yield _trouble(kind, check=fit.arch_left.p_value)
        if fit.persistence >= 1:
            kind = "explosive" if fit.scale.changes else "explosive-constant"
            yield _trouble(kind, persistence=fit.persistence)
    if fit.dynamics is not Dynamics.NONE and n < _FEW_FOR_ARCH:
        yield _trouble("few", n=n)
    if fit.data.rows[-1] < len(model.sample.series) - 1:
        yield _trouble("ends-early", period=fit.data.period(-1))


def _trouble(kind: str, **facts: object) -> Finding:
    return Finding(f"trouble.{kind}", facts)


def _bounds(fit: Fit) -> Iterator[str]:
    point = fit.estimate.point
    bounded = {name for name, parameter in fit.parameters.items() if parameter.se is None}
    if fit.dynamics is not Dynamics.NONE and not point.reaction.any():
        yield "no-reaction"
    else:
        if {"alpha", "gamma"} & bounded:
            yield "only-falls" if point.coefficients.fall else "only-rises"
        if "beta" in bounded:
            yield "no-memory"
        if "omega" in bounded:
            yield "no-constant"
    if point.nu and point.nu < _HEAVY_TAILS:
        yield "heavy-tails"
    elif "nu" in bounded:
        yield "normal-tails"
