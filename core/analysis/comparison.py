"""The diagnosis's test: the competing accounts of a series, joined with the clustering test."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from core.analysis.catalogue import ArchTest
from core.analysis.engine import Engine, Outcome
from core.analysis.set_aside import FEWEST_KEPT, Context, Remainder, SetAside, remainder, vanish
from core.analysis.smoothing_windows import checking_fit, checking_window
from core.arrays import Floats, Ints
from core.jobs import Job
from core.stats.accounts import Account, fit_accounts
from core.stats.arch_statistics import Lags
from core.stats.autoregression import Autoregression
from core.stats.disturbances import local_deviation, rounded
from core.stats.evidence import joint_p_value, joint_statistic

# The shares of equal values from which they are taken for rounding, and from which no density fits.
_COARSE, _TOO_COARSE = 0.05, 0.5
_FEWEST_TO_FIT = 40


@dataclass(frozen=True, eq=False)
class Comparison:
    set_aside: SetAside
    # The index, in the transformed series, of each residual that the accounts are of.
    kept: Ints
    # The AR order of those residuals, and the relative deviation that a cycle gives each.
    order: int
    factors: Floats | float
    # The best first. If there are none, the obstacle is "short" or "coarse".
    accounts: tuple[Account, ...]
    obstacle: str | None
    # For the clustering test: on the series as given, unless something is set aside. None if that
    # leaves nothing to test.
    engine: Engine | None

    def best(self, has_arch: bool, changes: bool | None = None) -> Account:
        return next(
            account
            for account in self.accounts
            if account.has_arch == has_arch and changes in (None, account.scale.changes)
        )

    def finalist(self, has_arch: bool) -> Account:
        """The account that stands for its side in the test of ARCH."""
        own = (account for account in self.accounts if account.has_arch == has_arch)
        return max(own, key=lambda account: account.lenient_score)

    @property
    def evidence(self) -> float:
        """How much better the best account with ARCH is than the best without."""
        return self.finalist(True).lenient_score - self.finalist(False).lenient_score

    def clustering(self, test: ArchTest, lags: Lags, draws: int, seed: int, job: Job) -> Outcome:
        if self.engine is None:
            return Outcome(np.zeros(len(lags)), np.ones(len(lags)))
        window = checking_window(self.engine, job)
        return self.engine.run([test.without_accounts], window, lags, draws, seed, job)[0]

    def joined(self, clustering: Outcome) -> Outcome:
        """Without accounts, the clustering test stands alone."""
        if not self.accounts:
            return Outcome(clustering.statistics, clustering.p_values)
        statistics = joint_statistic(self.evidence, clustering.p_values)
        return Outcome(statistics, joint_p_value(statistics, len(self.kept)))


def compare(engine: Engine, context: Context | None, job: Job) -> Comparison:
    """Without a `context`, nothing is set aside."""
    residuals, order = checking_fit(engine, job).residuals, engine.model.order
    left = Remainder(SetAside(), np.arange(order, len(engine.values)), residuals, order)
    if context:
        left = remainder(engine, residuals, context, job)
    found = partial(Comparison, left.set_aside, left.kept, left.order, left.factors)
    if len(left.kept) < FEWEST_KEPT:
        return found((), "short", None)
    if vanish(left.residuals, engine):
        return found((), "coarse", None)
    values = engine.values[left.kept]
    residuals, floor = for_accounts(values, left.residuals)
    if left.set_aside.has_any:
        engine = Engine(residuals, Autoregression.plain(len(residuals)))
    if np.unique(rounded(values), return_counts=True)[1].max() > _TOO_COARSE * len(values):
        return found((), "coarse", engine)
    if len(values) < _FEWEST_TO_FIT:
        return found((), "short", engine)
    return found(tuple(fit_accounts(residuals, floor, job)), None, engine)


def for_accounts(values: Floats, residuals: Floats) -> tuple[Floats, float]:
    """The residuals in units near 1, and the least variance that their rounding leaves."""
    unit = np.median(local_deviation(residuals))
    floor = 1e-6 * local_deviation(residuals / unit).min() ** 2
    distinct, counts = np.unique(rounded(values), return_counts=True)
    if counts.max() > max(3, _COARSE * len(values)) and len(distinct) > 1:
        # That of rounding to the step between the commonest value and its neighbour.
        floor += (np.sort(np.abs(distinct - distinct[counts.argmax()]))[1] / unit) ** 2 / 12
    return residuals / unit, floor
