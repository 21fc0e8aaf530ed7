"""A fitted model, written out with its numbers."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from core.document.equation import Equation
from core.model.fit import Fit, Role
from core.text import listed, subscript
from core.wording.numbers import size_text

_MOST_TERMS, _MOST_VARIANCE_TERMS = 6, 9
# In characters of the notation.
_SHARES_A_LINE = 74


def _sum(terms: Iterable[tuple[float, str]], most: int = _MOST_TERMS) -> str:
    """A long one is cut short. The table has every term."""
    words = [
        f"{'−' if value < 0 else '+'} {size_text(abs(value))} {what}".strip()
        for value, what in terms
        if value
    ]
    if len(words) > most:
        words[most - 2 : -1] = ["+ …"]
    return re.sub("^(−) ", r"\1", " ".join(words).removeprefix("+ "))


def _terms(fit: Fit, role: Role) -> list[tuple[float, str]]:
    return [(one.value, one.symbol) for one in fit.parameters.values() if one.role is role]


def _multipliers(fit: Fit) -> list[str]:
    """What multiplies the shocks: the season's factor and the long-run level."""
    present = {"f": fit.data.has_factors, "s": fit.level.changes}
    return [letter for letter, is_present in present.items() if is_present]


def _has_only_breaks(fit: Fit) -> bool:
    return not (fit.level.curve_terms or fit.level.period)


def _level(fit: Fit) -> str:
    terms = _terms(fit, Role.LEVEL)
    if _has_only_breaks(fit):
        return _sum([(math.log(fit.paths.long_run[0]), ""), *terms])
    return "c" + _sum([(1, ""), *terms]).removeprefix(size_text(1))


def equations(fit: Fit) -> list[Equation]:
    mean = " + ".join(filter(None, [_sum(_terms(fit, Role.MEAN)), "u(t)"]))
    lines = [f"y(t) = {mean},  u(t) = σ(t) ε(t)"]
    values = fit.values(Role.DYNAMICS)
    squares = " ".join(f"{letter}²(t)" for letter in _multipliers(fit))
    regressors = _terms(fit, Role.REGRESSORS)
    if squares and not (fit.has_arch or regressors):
        lines.append(f"σ²(t) = {_sum([(values[0], squares)])}")
    else:
        left, right = fit.dynamics.equation(values, *(("v", "g") if squares else ("u", "σ²")))
        both = [f"σ²(t) = {squares} g(t)"] if squares else []
        both.append(f"{left} = {_sum([*right, *regressors], _MOST_VARIANCE_TERMS)}")
        lines += [",  ".join(both)] if len(both[-1]) <= _SHARES_A_LINE else both
    if fit.level.window:
        factors = ("", "W(t−1)", "s²(t−1)")
        lines.append(f"s²(t) = {_sum(zip(fit.values(Role.LEVEL).tolist(), factors, strict=True))}")
    elif fit.level.changes:
        lines.append(f"log s²(t) = {_level(fit)}")
    return list(map(Equation, lines))


def symbols_text(fit: Fit, is_adjusted: bool) -> str:
    """What the letters of the equations stand for."""
    multipliers = _multipliers(fit)
    meanings = [f"the errors ε are {fit.error_law.equation(fit.values(Role.ERRORS))}"]
    if is_adjusted:
        meanings.insert(0, "y is the adjusted series")
    if fit.level.window:
        meanings.append("s is the long-run level")
        meanings.append(f"W is the mean of the last {fit.level.window} values of u²/g")
    elif fit.level.changes:
        meanings.append("s is the relative long-run level")
    if not _has_only_breaks(fit):
        meanings.append("c gives log s² a mean of 0")
    if fit.data.has_factors:
        meanings.append("f is the season’s relative deviation, taken as known")
    if fit.has_arch and multipliers:
        meanings.append(f"v is u divided by {listed(multipliers)}")
    if fit.level.curve_terms:
        meanings.append("r runs from 0 to 1 over the sample")
    for letter, regressors in (
        ("x", fit.data.mean.regressors),
        ("w", fit.data.variance_regressors),
    ):
        meanings += (
            f"{letter}{subscript(number)} is {regressor.label}"
            for number, regressor in enumerate(regressors, 1)
        )
    if any("[" in equation.notation for equation in equations(fit)):
        meanings.append("I is 1 where its condition holds, and else 0")
    return f"Here {'; '.join(meanings)}."
