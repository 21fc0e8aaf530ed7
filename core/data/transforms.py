"""Transforms of a series."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats, Ints, rows_with_lags
from core.data.series import Series
from core.errors import InputError


def _difference(values: Floats, lag: int = 1) -> Floats:
    return values[lag:] - values[:-lag]


def _percent_change(values: Floats) -> Floats:
    return 100 * _difference(values) / values[:-1]


@dataclass(frozen=True)
class Transform:
    id: str
    label: str
    # Takes the values (their logs, if `logs`) and the number of seasons in a year.
    formula: Callable[[Floats, int], Floats]
    logs: bool = False
    divides: bool = False
    seasonal: bool = False
    # The transform that differences this one once more.
    differenced: str | None = None
    # What economists call it, where that is not the label.
    known_as: str = ""

    @property
    def plain_label(self) -> str:
        return f"{self.known_as} ({self.label})" if self.known_as else self.label

    @property
    def is_in_per_cent(self) -> bool:
        """Whether its values are rates of growth, times 100."""
        return self.id in ("logdiff", "pct", "seasonal-logdiff")

    def footprint(self, seasons: int) -> Floats:
        """What a small error in one value does to the transformed ones, relative to the first."""
        values = np.ones(2 * seasons + 5)
        values[seasons + 2] += 1e-6
        effect = (1e6 * (self.of(values, seasons) - self.of(np.ones_like(values), seasons))).round(
            1
        )
        return np.trim_zeros(effect) / np.trim_zeros(effect)[0]

    def reach(self, seasons: int) -> int:
        """How many earlier values a transformed one uses."""
        enough = seasons + 3
        return enough - len(self.of(np.ones(enough), seasons))

    def of(self, values: Floats, seasons: int) -> Floats:
        return self.formula(np.log(values) if self.logs else values, seasons)

    def undone(self, past: Floats, paths: Floats, seasons: int) -> Floats:
        """The values after `past` that would be transformed into each path."""
        reach = self.reach(seasons)
        start = past[len(past) - reach :]
        if self.divides:
            rates = paths
            if reach > 1:
                rates = _percent_change(start)[-1] + np.cumsum(paths, axis=-1)
            return start[-1] * np.cumprod(1 + rates / 100, axis=-1)
        # The formula is linear in the values or their logs, and these are its weights.
        weights = self.formula(np.eye(reach + 1), seasons)[-1]
        levels = np.zeros((*paths.shape[:-1], reach + paths.shape[-1]))
        levels[..., :reach] = np.log(start) if self.logs else start
        for step in range(paths.shape[-1]):
            earlier = levels[..., step : step + reach] @ weights[:-1]
            levels[..., reach + step] = (paths[..., step] - earlier) / weights[-1]
        return np.exp(levels[..., reach:]) if self.logs else levels[..., reach:]


TRANSFORMS = {
    transform.id: transform
    for transform in (
        Transform("none", "no transform", lambda x, _: x, differenced="diff"),
        Transform("diff", "first difference", lambda x, _: _difference(x), differenced="diff2"),
        Transform("log", "logarithm", lambda x, _: x, logs=True, differenced="logdiff"),
        Transform(
            "logdiff",
            "100 × log difference",
            lambda x, _: 100 * _difference(x),
            logs=True,
            differenced="logdiff2",
            known_as="returns or growth",
        ),
        Transform(
            "pct",
            "percentage change",
            lambda x, _: _percent_change(x),
            divides=True,
            differenced="pct-diff",
        ),
        Transform("diff2", "second difference", lambda x, _: _difference(_difference(x))),
        Transform(
            "logdiff2",
            "100 × second log difference",
            lambda x, _: 100 * _difference(_difference(x)),
            logs=True,
        ),
        Transform(
            "pct-diff",
            "change in percentage change",
            lambda x, _: _difference(_percent_change(x)),
            divides=True,
        ),
        Transform("seasonal-diff", "seasonal difference", _difference, seasonal=True),
        Transform(
            "seasonal-logdiff",
            "100 × seasonal log difference",
            lambda x, seasons: 100 * _difference(x, seasons),
            logs=True,
            seasonal=True,
        ),
    )
}


def transformed_rows(series: Series, transform: Transform, after_gaps: Sequence[int]) -> Ints:
    """The index of each value that can be transformed without reaching across a gap."""
    return rows_with_lags(len(series), after_gaps, transform.reach(series.frequency.seasons or 1))


def apply_transform(series: Series, transform: Transform, after_gaps: Sequence[int] = ()) -> Series:
    """The transformed series. Each value keeps the time of the latest one that it uses."""
    if transform.seasonal and not series.frequency.seasons:
        raise InputError(
            f"A {transform.label} needs monthly or quarterly dates, and this series is "
            f"{series.frequency}; choose another transform."
        )
    if transform.logs and (bad := np.flatnonzero(series.values <= 0)).size:
        raise InputError(
            f"A logarithm needs positive values, but the value at {series.place(bad[0])} is "
            f"{series.values[bad[0]]:g}; choose the first difference or another sample."
        )
    if transform.divides and (bad := np.flatnonzero(series.values[:-1] == 0)).size:
        raise InputError(
            f"A percentage change cannot start from the zero at {series.place(bad[0])}; "
            "choose the first difference or another sample."
        )
    values = transform.of(series.values, series.frequency.seasons or 1)
    rows = transformed_rows(series, transform, after_gaps)
    return replace(series[rows], values=values[rows - (len(series) - len(values))])


def rounding_noise(series: Series, transform: Transform) -> float:
    """How far the last binary digits of the data can move a transformed value."""
    seasons = series.frequency.seasons or 1
    jitter = 4 * np.finfo(float).eps * np.random.default_rng(0).choice([-1, 1], len(series))
    exact = transform.of(series.values, seasons)
    return float(np.abs(transform.of(series.values * (1 + jitter), seasons) - exact).max())
