"""A fitted model, written out with its numbers."""

from __future__ import annotations

import re
from collections.abc import Iterable

from core.model.fit import Fit, Role
from core.wording.numbers import size_text

_MOST_TERMS = 6


def _sum(terms: Iterable[tuple[float, str]]) -> str:
    """A long one is cut short. The table has every term."""
    words = [
        f"{'−' if value < 0 else '+'} {size_text(abs(value))} {what}".strip()
        for value, what in terms
        if value
    ]
    if len(words) > _MOST_TERMS:
        words[_MOST_TERMS - 2 : -1] = ["+ …"]
    return re.sub("^(−) ", r"\1", " ".join(words).removeprefix("+ "))


def _terms(fit: Fit, role: Role) -> list[tuple[float, str]]:
    return [(one.value, one.symbol) for one in fit.parameters.values() if one.role is role]


def equations(fit: Fit) -> list[str]:
    # What multiplies the shocks: the season's factor and the long-run level.
    multipliers = ["f"] if fit.data.has_factors else []
    if fit.level.changes:
        multipliers.append("s")

    def last_shock(power: str) -> str:
        return "/".join(f"{letter}{power}(t−1)" for letter in ("u", *reversed(multipliers)))

    mean = " + ".join(filter(None, [_sum(_terms(fit, Role.MEAN)), "u(t)"]))
    factors = "".join(f"{letter}(t) " for letter in multipliers)
    errors = fit.error_law.equation(fit.values(Role.ERRORS))
    dynamics = fit.dynamics.equation(fit.values(Role.DYNAMICS), last_shock)
    lines = [
        f"y(t) = {mean}",
        f"u(t) = {factors}√g(t) ε(t), where ε is {errors}",
        f"{dynamics.left} = {_sum(dynamics.right)}",
    ]
    if fit.level.changes:
        level = _sum([(1, ""), *_terms(fit, Role.LEVEL)]).removeprefix(size_text(1))
        share = ", with r = t/n" if fit.level.curve_terms else ""
        lines.append(f"log s²(t) = c{level}{share}; c gives it a mean of 0")
    if fit.data.has_factors:
        lines.append("f(t) is the relative deviation of the season, taken as known")
    return lines
