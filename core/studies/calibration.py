"""Choosing γ as in the paper's section 6.2: the value with false alarms nearest the level."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from core.analysis.catalogue import TESTS, ArchTest, Rule
from core.analysis.prepare import prepare
from core.analysis.settings import Gamma, Settings
from core.arrays import Floats, Ints
from core.data.series import Series
from core.errors import InputError
from core.jobs import Job
from core.options import Option, Whole
from core.stats.bandwidth import rule_of_thumb
from core.stats.interpolation import pchip
from core.stats.resampling import error_in_points, simulation_error
from core.studies.false_alarms import NoArch, count_rejections

FEWEST_REPLICATIONS = 100
REPLICATIONS = Option(
    "replications", 1_200, Whole(FEWEST_REPLICATIONS, 10**6), "Replications", "Series to simulate"
)
SUBSAMPLE = Option(
    "subsample", 2_000, Whole(100), "Sub-sample", "The most values to use, evenly spaced"
)
# Five to a decade, with the paper's 0.12 and 0.2 among them.
_ROUND_NUMBERS = (1.2, 2, 3, 5, 8)
_NARROWEST_WINDOW = 1.5
_FIRST_LOOK = 150
_VALUES_PER_TASK = 100_000


@dataclass(frozen=True)
class Point:
    gamma: float
    rejections: int
    replications: int

    @property
    def rate(self) -> float:
        return self.rejections / self.replications

    @property
    def error(self) -> float:
        return error_in_points(self.rejections, self.replications)


@dataclass(frozen=True)
class Curve:
    """The false alarms of one test at one m, and the γ chosen from them."""

    test: str
    m: int
    points: tuple[Point, ...]
    gamma: float
    # Whether the chosen γ has the nominal rate, within simulation error.
    reached: bool

    @property
    def chosen(self) -> Point:
        return next(point for point in self.points if point.gamma == self.gamma)


@dataclass(frozen=True, eq=False)
class Calibration:
    curves: tuple[Curve, ...]
    level: float
    seed: int
    draws: int
    replications: int
    # That of the simulated series, which is less than n for a sub-sample.
    length: int
    # For each residual: the cross-validated variance, and the curve that was simulated from.
    estimated: Floats = field(repr=False)
    smoothed: Floats = field(repr=False)

    def applied_to(self, settings: Settings) -> Settings:
        gammas = tuple(Gamma(curve.test, curve.m, curve.gamma) for curve in self.curves)
        return replace(settings, gammas=gammas, calibrated=True)


def calibrated_tests(settings: Settings) -> list[ArchTest]:
    tests = [t for t in settings.chosen_tests if t.rule is Rule.THUMB and t.is_resampled]
    if not tests:
        raise InputError(
            "Only a rule-of-thumb test with bootstrap or Monte Carlo p-values can be calibrated; "
            "choose one, such as lm-rule-boot."
        )
    return tests


def calibrate(
    series: Series,
    settings: Settings,
    job: Job,
    replications: int = REPLICATIONS.default,
    subsample: int = SUBSAMPLE.default,
) -> Calibration:
    """Choose γ for each of the settings' resampled rule-of-thumb tests, at each m."""
    tests, level = calibrated_tests(settings), settings.level
    if subsample < 4 * max(settings.lags):
        raise InputError("A sub-sample needs four values for each lag; raise it.")
    engine = prepare(series, settings, job).engine
    fit = engine.fit(engine.search(Rule.CV, job).best)
    kept = evenly_spaced(engine.n, min(engine.n, subsample))
    smoothed = smooth_curve(fit.variance, knot_count(len(kept)))
    unit = engine.unit if settings.raw_units else None
    errors = fit.residuals / np.sqrt(smoothed)
    source = NoArch(np.sqrt(smoothed[kept]), errors, unit, settings.seed)
    grid = _grid(float(rule_of_thumb(engine.squares, 1, unit)), engine.n, len(kept))
    # The fewest draws with which a test has exactly the level, and rejects on more than one.
    draws = math.ceil(round(2 / level, 6)) - 1
    curves: list[Curve] = []
    for index, test in enumerate(tests):
        step = job.part(index / len(tests), (index + 1) / len(tests))
        by_lag = _false_alarms(source, test, grid, settings, draws, replications, step)
        curves += [_curve(test.id, m, points, level) for m, points in by_lag.items()]
    scale = engine.unit**2
    return Calibration(
        tuple(curves),
        level,
        settings.seed,
        draws,
        replications,
        len(kept),
        fit.variance * scale,
        smoothed * scale,
    )


def evenly_spaced(length: int, count: int) -> Ints:
    return np.linspace(0, length - 1, count).round().astype(np.intp)


def knot_count(length: int) -> int:
    """Ten suit 200 values: five miss a burst, and twenty absorb ARCH. Longer series need more."""
    return max(10, length // 20)


def smooth_curve(variance: Floats, count: int) -> Floats:
    """A curve through a few points of the variance. In logs, so that it cannot turn negative."""
    knots = evenly_spaced(len(variance), count)
    positions = np.interp(np.arange(len(variance)), knots, np.arange(count))
    return np.exp(pchip(np.log(variance[knots]), positions))


def _grid(window_at_one: float, n: int, length: int) -> Floats:
    """Every round γ from a window of a value or two up to the whole sample."""
    least = _NARROWEST_WINDOW * (n / length) ** 0.8 / window_at_one
    most = n / window_at_one
    decades = range(math.floor(math.log10(least)) - 1, math.ceil(math.log10(most)))
    gammas = (float(f"{number}e{decade}") for decade in decades for number in _ROUND_NUMBERS)
    return np.array([gamma for gamma in gammas if least <= gamma <= most])


def _false_alarms(
    source: NoArch,
    test: ArchTest,
    grid: Floats,
    settings: Settings,
    draws: int,
    replications: int,
    job: Job,
) -> dict[int, tuple[Point, ...]]:
    lags, level = settings.lags, settings.level
    largest = max(1, _VALUES_PER_TASK // len(source.deviation))

    def count(numbers: range, gammas: Floats, job: Job) -> Ints:
        def run(part: range, job: Job) -> Ints:
            return count_rejections(source, part, test, gammas, lags, level, draws, job)

        # Eight even parts at least, so that the workers finish together.
        size = min(largest, math.ceil(len(numbers) / 8))
        parts = [numbers[first : first + size] for first in range(0, len(numbers), size)]
        return np.sum(job.map(run, parts), axis=0)

    first = min(_FIRST_LOOK, replications)
    counts, totals = count(range(first), grid, job.part(0, 0.2)), np.full(len(grid), first)
    # A γ that is plainly too large needs no more series, and would take the most draws.
    rates = counts / first
    hopeful = (
        rates <= np.maximum(level, rates.min(axis=0)) + 6 * simulation_error(level, first)
    ).any(axis=1)
    if replications > first:
        counts[hopeful] += count(range(first, replications), grid[hopeful], job.part(0.2, 1))
        totals[hopeful] = replications
    return {
        m: tuple(map(Point, grid.tolist(), counts[:, column].tolist(), totals.tolist()))
        for column, m in enumerate(lags)
    }


def _curve(test: str, m: int, points: tuple[Point, ...], level: float) -> Curve:
    return Curve(test, m, points, *choose(points, level, TESTS[test].gamma))


def choose(points: tuple[Point, ...], level: float, usual: float) -> tuple[float, bool]:
    """The γ to use, and whether it reaches the level.

    Rates within two simulation errors of the closest are as good as it. The curve may meet the
    level more than once, and the first stretch is the safest, as real variance moves faster than
    the curve simulated from. In it the γ nearest the paper's `usual` value is taken, so that noise
    along a flat curve moves nothing.
    """
    most = max(point.replications for point in points)
    error = simulation_error(level, most)
    least = min(abs(point.rate - level) for point in points if point.replications == most)
    ties: list[float] = []
    for point in points:
        excess = abs(point.rate - level) - least
        if point.replications == most and excess <= 2 * error:
            ties.append(point.gamma)
        elif ties and excess > 6 * error:
            break
    rates = [point.rate for point in points]
    reached = min(rates) - 2 * error <= level <= max(rates) + 2 * error
    return min(ties, key=lambda gamma: abs(math.log(gamma / usual))), reached
