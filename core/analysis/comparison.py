"""The diagnostic test: candidate models of a series compared, joined with the clustering test."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from functools import partial
from itertools import product

import numpy as np

from core.analysis.movement import FittedLevel, MeasuredResiduals
from core.analysis.set_aside import (
    FEWEST_KEPT,
    CleanResiduals,
    SeriesContext,
    SetAside,
    are_all_alike,
    clean_residuals,
)
from core.arrays import Floats, Ints, Mask, root_mean_square
from core.engine.catalogue import ArchTest
from core.engine.engine import Engine, Outcome
from core.engine.smoothing_windows import checking_fit, checking_window
from core.jobs import Job
from core.parts.level import Level
from core.stats.arch_statistics import Lags
from core.stats.autoregression import Autoregression
from core.stats.candidate_search import by_lenient_criterion, fit_candidates
from core.stats.candidates import Candidate
from core.stats.disturbances import are_mostly_equal, local_deviation, rounded
from core.stats.evidence import joined_with_leverage, joint_p_value, joint_statistic
from core.stats.leverage import leverage_p_value, leverage_statistic

# The share of equal values from which they are taken for rounding.
_COARSE = 0.05
# In any sample, this many values may be equal by chance.
_EQUAL_BY_CHANCE = 3
_FEWEST_TO_FIT = 40
# Of the smallest local variance.
_FLOOR_SHARE = 1e-6
# The residuals on each side that tell a fall from a rise. No regime has fewer.
_BESIDE_A_BREAK = 10


class Obstacle(StrEnum):
    """Why no candidate could be fitted."""

    SHORT = "short"
    COARSE = "coarse"


@dataclass(frozen=True, eq=False)
class Comparison:
    """The candidates, and the residuals that they were fitted to."""

    set_aside: SetAside
    # The index of each of those residuals in the transformed series.
    kept: Ints
    # Their AR order, and the relative deviation that a cycle gives each.
    order: int
    factors: Floats | float
    # The best first. There are none exactly if there is an obstacle.
    candidates: tuple[Candidate, ...]
    obstacle: Obstacle | None
    # For the clustering test: on the series as given, unless something is set aside. None if that
    # leaves nothing to test.
    engine: Engine | None
    # In the data's units, with any cycle left in. A project of format 2 has none.
    residuals: Floats | None = field(default=None, repr=False)
    # The statistic of the test for leverage.
    leverage: float = 0.0
    # The rows that are not kept only because of an outlier or the lockdowns. A model has them.
    shock_rows: Ints = field(default_factory=lambda: np.zeros(0, np.intp), repr=False)

    def best(self, has_arch: bool, changes: bool) -> Candidate:
        """The best with or without ARCH, around a level that changes or is constant."""
        return next(
            candidate
            for candidate in self.candidates
            if (candidate.has_arch, candidate.level.changes) == (has_arch, changes)
            and not candidate.is_only_a_guard
        )

    @property
    def best_of_each_kind(self) -> list[Candidate]:
        kinds = product((False, True), repeat=2) if self.candidates else ()
        return [self.best(has_arch, changes) for has_arch, changes in kinds]

    @property
    def measured(self) -> MeasuredResiduals | None:
        """Every deviation that is quoted for a part of the sample is of these."""
        return None if self.residuals is None else MeasuredResiduals(self.kept, self.residuals)

    def rows_before_breaks(self, level: Level) -> list[int]:
        """The last row before each. Real shocks at a break belong to its louder side."""
        last_rows = []
        for first in level.breaks:
            before, after = self.kept[[first - 1, first]].tolist()
            shocks = [row for row in self.shock_rows.tolist() if before < row < after]
            last_rows.append(shocks[-1] if shocks and self._falls_at(first) else before)
        return last_rows

    def _falls_at(self, first: int) -> bool:
        assert self.residuals is not None
        before = self.residuals[:first][-_BESIDE_A_BREAK:]
        after = self.residuals[first:][:_BESIDE_A_BREAK]
        return root_mean_square(after) < root_mean_square(before)

    def fitted_level(self, candidate: Candidate) -> FittedLevel:
        level = candidate.level
        return FittedLevel(
            level,
            self.kept,
            self.rows_before_breaks(level),
            candidate.long_run_variances,
            candidate.break_ratios,
        )

    def finalist(self, has_arch: bool) -> Candidate:
        """The candidate that stands for its side in the test of ARCH."""
        side = (candidate for candidate in self.candidates if candidate.has_arch == has_arch)
        return max(side, key=by_lenient_criterion)

    @property
    def evidence(self) -> float:
        """How much better the best candidate with ARCH is than the best without."""
        with_arch, without = self.finalist(has_arch=True), self.finalist(has_arch=False)
        return with_arch.lenient_criterion - without.lenient_criterion

    def gain_from_change(self, has_arch: bool) -> float:
        """How much better a changing level is than a constant one, with or without ARCH."""
        changing, constant = self.best(has_arch, changes=True), self.best(has_arch, changes=False)
        return changing.criterion - constant.criterion

    def clustering(self, test: ArchTest, lags: Lags, draws: int, seed: int, job: Job) -> Outcome:
        """The clustering part of the diagnostic `test`."""
        if self.engine is None:
            return Outcome(np.zeros(len(lags)), np.ones(len(lags)))
        window = checking_window(self.engine, job)
        return self.engine.run([test.without_candidates], window, lags, draws, seed, job)[0]

    def joined(self, clustering: Outcome) -> Outcome:
        """The whole test. Without candidates, the clustering test stands alone."""
        if not self.candidates:
            return Outcome(clustering.statistics, clustering.p_values)
        p_values = self.p_values_without_leverage(clustering.p_values)
        leverage_p = leverage_p_value(self.leverage)
        return Outcome(*joined_with_leverage(p_values, leverage_p, len(self.kept)))

    def rejects(
        self, test: ArchTest, lags: Lags, draws: int, seed: int, level: float, job: Job
    ) -> Mask:
        """Whether the whole test rejects at each m. Mostly the candidates settle that alone."""
        if self.candidates:
            extremes = np.array([1, 1 / (draws + 1)])
            at_worst, at_best = self.joined(Outcome(extremes, extremes)).p_values <= level
            if at_worst == at_best:
                return np.full(len(lags), at_worst)
        return self.joined(self.clustering(test, lags, draws, seed, job)).p_values <= level

    def p_values_without_leverage(self, clustering_p: Floats) -> Floats:
        """Those of the candidates' evidence joined with the clustering test."""
        return joint_p_value(joint_statistic(self.evidence, clustering_p), len(self.kept))


def compare(engine: Engine, context: SeriesContext | None, job: Job) -> Comparison:
    """Fit the candidates to the engine's residuals. Without a `context`, nothing is set aside."""
    residuals = checking_fit(engine, job).residuals
    if context:
        clean = clean_residuals(engine, residuals, context, job)
    else:
        clean = CleanResiduals(SetAside(), engine.rows, residuals, engine.autoregression.order)
    comparison = partial(
        Comparison,
        clean.set_aside,
        clean.kept,
        clean.order,
        clean.factors,
        residuals=engine.unit * (clean.residuals if clean.reweighted is None else clean.reweighted),
        shock_rows=clean.shock_rows,
    )
    if len(clean.kept) < FEWEST_KEPT:
        return comparison((), Obstacle.SHORT, None)
    if are_all_alike(clean.residuals, engine):
        return comparison((), Obstacle.COARSE, None)
    values = engine.values[clean.kept]
    residuals, floor = scaled_for_candidates(values, clean.residuals)
    comparison = partial(comparison, leverage=leverage_statistic(residuals, clean.order))
    if clean.set_aside.has_any:
        engine = Engine(residuals, Autoregression.plain(len(residuals)))
    if are_mostly_equal(values):
        return comparison((), Obstacle.COARSE, engine)
    if len(values) < _FEWEST_TO_FIT:
        return comparison((), Obstacle.SHORT, engine)
    return comparison(tuple(fit_candidates(residuals, floor, job)), None, engine)


def scaled_for_candidates(values: Floats, residuals: Floats) -> tuple[Floats, float]:
    """The residuals in units near 1, and the least variance that their rounding leaves."""
    deviation = local_deviation(residuals)
    unit = np.median(deviation)
    floor = _FLOOR_SHARE * (deviation.min() / unit) ** 2
    distinct, counts = np.unique(rounded(values), return_counts=True)
    if counts.max() > max(_EQUAL_BY_CHANCE, _COARSE * len(values)) and len(distinct) > 1:
        # Rounding to a step adds a uniform error. The step is from the commonest value to the next.
        step = np.sort(np.abs(distinct - distinct[counts.argmax()]))[1]
        floor += (step / unit) ** 2 / 12
    return residuals / unit, floor
