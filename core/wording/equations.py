"""A fitted model, written out with its numbers."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from core.model.result import Fit
from core.wording.numbers import size_text

_MOST_TERMS = 6


def _sum(terms: Iterable[tuple[float, str]]) -> str:
    """A long one is cut short. The table has every term."""
    words = [
        f"{'−+'[value >= 0]} {size_text(abs(value))} {what}".strip()
        for value, what in terms
        if value
    ]
    if len(words) > _MOST_TERMS:
        words[_MOST_TERMS - 2 : -1] = ["+ …"]
    return re.sub("^(−) ", r"\1", " ".join(words).removeprefix("+ "))


def _mean(fit: Fit) -> Iterator[tuple[float, str]]:
    for key, label in fit.data.terms:
        what = {"mu": "", "trend": "t"}.get(key, f"[{label}]")
        yield fit.parameters[key].value, f"y(t−{key[2:]})" if key[2:].isdigit() else what


def _level(fit: Fit) -> Iterator[tuple[float, str]]:
    after = {f"break{k}": f"[after {one.last_period}]" for k, one in enumerate(fit.breaks, 1)}
    curves = {
        f"curve{j}": f"sin({j if j > 1 else ''}πr)" if j else "(2r − 1)"
        for j in range(fit.scale.terms)
    }
    wave = {f"wave_{f}": f"{f}(2πt/{fit.scale.period:.4g})" for f in ("sin", "cos")}
    for key, what in (after | curves | wave).items():
        if key in fit.parameters:
            yield fit.parameters[key].value, what


def equations(fit: Fit) -> list[str]:
    nu, has_scale = fit.estimate.point.nu, fit.scale.changes
    errors = f"Student’s t({nu:.3g}) with variance 1" if nu else "N(0, 1)"
    season = " f(t)" * bool(fit.data.calendars or fit.data.set_aside.period)
    last = "u²(t−1)" + "/s²(t−1)" * has_scale + "/f²(t−1)" * bool(season)
    factors = {"omega": "", "alpha": last, "gamma": f"{last} [u(t−1) < 0]", "beta": "g(t−1)"}
    swings = ((fit.parameters[k].value, what) for k, what in factors.items() if k in fit.parameters)
    lines = [
        f"y(t) = {_sum(_mean(fit))} + u(t)".replace("=  + ", "= "),
        f"u(t) ={season}{' s(t)' * has_scale} √g(t) ε(t), where ε is {errors}",
        f"g(t) = {_sum(swings)}",
    ]
    if has_scale:
        level = _sum([(1, ""), *_level(fit)]).removeprefix(size_text(1))
        share = ", with r = t/n" * bool(fit.scale.terms)
        lines.append(f"log s²(t) = c{level}{share}; c gives it a mean of 0")
    return lines + ["f(t) is the relative deviation of the season, taken as known"] * bool(season)
