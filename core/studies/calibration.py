"""Choosing γ as in the paper's section 6.2: a value that keeps false alarms near the level."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from core.arrays import Floats, Ints
from core.data.series import Series
from core.engine.catalogue import ArchTest, Rule
from core.engine.settings import Gamma, Settings
from core.errors import InputError
from core.jobs import Job
from core.options import Option, Whole
from core.preparation.prepare import prepare
from core.stats.bandwidth import rule_of_thumb
from core.stats.interpolation import pchip
from core.stats.resampling import error_in_points, simulation_error
from core.studies.false_alarms import NoArch, count_rejections

FEWEST_REPLICATIONS = 100
REPLICATIONS = Option(
    "replications", 2_000, Whole(FEWEST_REPLICATIONS, 10**6), "Replications", "Series to simulate"
)
SUBSAMPLE = Option(
    "subsample", 2_000, Whole(100), "Sub-sample", "The most values to use, evenly spaced"
)
# Five to a decade, with the paper's 0.12 and 0.2 among them.
_ROUND_NUMBERS = (1.2, 2, 3, 5, 8)
_NARROWEST_WINDOW = 1.5
_FIRST_LOOK = 150
# The shares of the series after which some γ are dropped.
_LOOKS = (1 / 16, 1 / 6, 1 / 2)
_VALUES_PER_TASK = 100_000


@dataclass(frozen=True)
class CurvePoint:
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
    points: tuple[CurvePoint, ...]
    gamma: float
    # Whether the curve meets the level, within the margin of `choose`.
    reached: bool

    @property
    def chosen(self) -> CurvePoint:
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
    window_at_one = float(rule_of_thumb(engine.squares, 1, unit))
    grid = _grid(window_at_one, engine.n, len(kept))
    # In small raw units the paper's γ is a window too narrow to have any power.
    widening = max(1, float(rule_of_thumb(engine.squares, 1, None)) / window_at_one)
    # The fewest draws with which a test has exactly the level, and rejects on more than one.
    draws = math.ceil(round(2 / level, 6)) - 1
    curves: list[Curve] = []
    for index, test in enumerate(tests):
        step = job.part(index / len(tests), (index + 1) / len(tests))
        usual = test.gamma * widening
        by_lag = _false_alarms(source, test, grid, usual, settings, draws, replications, step)
        curves += [
            Curve(test.id, m, points, *choose(points, level, usual))
            for m, points in zip(settings.lags, by_lag, strict=True)
        ]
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
    usual: float,
    settings: Settings,
    draws: int,
    replications: int,
    job: Job,
) -> list[tuple[CurvePoint, ...]]:
    """A curve for each m. The later series go only to the γ on which a choice hangs."""
    lags, level = settings.lags, settings.level
    largest = max(1, _VALUES_PER_TASK // len(source.deviation))

    def count(numbers: range, gammas: Floats, job: Job) -> Ints:
        def run(part: range, job: Job) -> Ints:
            return count_rejections(source, part, test, gammas, lags, level, draws, job)

        # Eight even parts at least, so that the workers finish together.
        size = min(largest, math.ceil(len(numbers) / 8))
        parts = [numbers[first : first + size] for first in range(0, len(numbers), size)]
        return np.sum(job.map(run, parts), axis=0)

    looks = {min(replications, max(_FIRST_LOOK, round(share * replications))) for share in _LOOKS}
    ends = sorted({0, *looks, replications})
    counts, totals = np.zeros((len(grid), len(lags)), np.intp), np.zeros(len(grid), np.intp)
    wanted = np.ones(len(grid), bool)
    for look, (start, end) in enumerate(pairwise(ends)):
        step = job.part(look / (len(ends) - 1), (look + 1) / (len(ends) - 1))
        counts[wanted] += count(range(start, end), grid[wanted], step)
        totals[wanted] += end - start
        curves = [
            tuple(map(CurvePoint, grid.tolist(), own, totals.tolist())) for own in counts.T.tolist()
        ]
        if look:
            wanted = np.any([_in_question(points, level, usual) for points in curves], axis=0)
        else:
            # A γ that is plainly too large needs no more series, and would take the most draws.
            rates = counts / end
            bound = np.maximum(level, rates.min(axis=0)) + 6 * simulation_error(level, end)
            wanted = (rates <= bound).any(axis=1)
    return curves


def _in_question(points: tuple[CurvePoint, ...], level: float, usual: float) -> list[bool]:
    """Which γ lie from the present choice to the one that more series might still allow."""
    least, most = sorted(_pick(points, level, usual, doubt).gamma for doubt in (0, 3))
    return [least <= point.gamma <= most for point in points]


def choose(points: tuple[CurvePoint, ...], level: float, usual: float) -> tuple[float, bool]:
    """The γ to use, and whether the curve reaches the level.

    Counting up, take the first stretch of γ whose rates are at most a margin above the level, or
    above the lowest rate if that is higher. In it take the γ nearest the paper's `usual` value,
    passing over those before the curve first reaches half the level.
    """
    chosen, margin = _pick(points, level, usual), _margin(points, level)
    highest = max(point.rate for point in points)
    return chosen.gamma, chosen.rate - margin <= level <= highest + margin


def _margin(points: tuple[CurvePoint, ...], level: float) -> float:
    """1.9 points at 5%, where curves are steep. It does not shrink, so more series steady γ."""
    most = max(point.replications for point in points)
    return max(3 * simulation_error(level, 1_200), 2 * simulation_error(level, most))


def _pick(
    points: tuple[CurvePoint, ...], level: float, usual: float, doubt: float = 0
) -> CurvePoint:
    """The rule of `choose`, with `doubt` simulation errors counted in favour of each rate."""
    margin = _margin(points, level)
    ceiling = max(level, min(point.rate for point in points)) + margin
    stretch: list[CurvePoint] = []
    rejects = False
    for point in points:
        slack = doubt * simulation_error(level, point.replications)
        if point.rate - slack <= ceiling:
            # The narrowest windows hardly ever reject, with ARCH or without.
            if not rejects:
                stretch.clear()
            stretch.append(point)
        elif stretch and point.rate - slack > ceiling + margin:
            # A later dip is not safe: real variance moves faster than the curve simulated from.
            break
        rejects = rejects or point.rate + slack >= level / 2
    return min(stretch, key=lambda point: abs(math.log(point.gamma / usual)))
