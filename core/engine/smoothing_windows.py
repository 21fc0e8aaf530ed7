"""The window that the settings give each test."""

from __future__ import annotations

from core.engine.catalogue import ArchTest, Rule
from core.engine.engine import Engine
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.stats.regression import AdaptiveFit

# A rule-of-thumb window this many times the cross-validated one smooths over real movement.
_FAR_WIDER = 5
_WIDEST = 1e100
# A fixed window of one observation may fall short by rounding, and one that is advised must not.
_ROUNDING, _ADVISED_WINDOW = 1e-9, 1.05


def window_for(
    engine: Engine, test: ArchTest, m: int, settings: Settings, job: Job
) -> float | None:
    """nb, in observations; None for a test that does not estimate the variance."""
    if not test.is_adaptive:
        return None
    if test.rule is Rule.THUMB:
        gamma = settings.gamma_for(test, m)
        window = engine.thumb_window(gamma, settings.raw_units)
        if window < 1:
            remedy = "raise γ or turn raw units off" if settings.raw_units else "raise γ"
            raise InputError(
                f"With γ = {gamma:g} the rule of thumb gives a window of {window:.2g} "
                f"observations, and it must be at least 1; {remedy}."
            )
    elif test.rule is Rule.FIXED:
        assert settings.bandwidth is not None
        window = settings.bandwidth * engine.n
        if window < 1 - _ROUNDING:
            advised = _ADVISED_WINDOW / engine.n
            raise InputError(
                f"The fixed window holds {window:.2g} observations, and must hold at least 1; make "
                f"it {100 * advised:.2g}% of the sample ({advised:.2g}) or more."
            )
    else:
        window = engine.search(test.rule, job).best
    if window > _WIDEST:
        raise InputError("That window is too wide to compute with; lower γ or the fixed window.")
    return window


def main_window(engine: Engine, settings: Settings, job: Job) -> float:
    """The window of the variance that is shown first: the deciding test's, if it has one."""
    window = window_for(engine, settings.deciding_test, max(settings.lags), settings, job)
    return window or checking_window(engine, job)


def checking_window(engine: Engine, job: Job) -> float:
    """The window behind the checks, which must not depend on the tests that were chosen."""
    return engine.search(Rule.LIKELIHOOD, job).best


def checking_fit(engine: Engine, job: Job) -> AdaptiveFit:
    """The fit behind the checks and the diagnosis."""
    return engine.fit(checking_window(engine, job))


def is_far_too_wide(engine: Engine, window: float, job: Job) -> bool:
    """Whether a window smooths over movement that cross-validation would follow."""
    return window > _FAR_WIDER * engine.search(Rule.CV, job).best
