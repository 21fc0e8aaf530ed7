"""An analysis whose rule-of-thumb tests calibrate γ for themselves."""

from __future__ import annotations

from dataclasses import replace

from core.analysis.result import Analysis
from core.data.series import Series
from core.engine.catalogue import Rule
from core.engine.settings import Settings
from core.jobs import Job
from core.model.conclusion import conclude
from core.studies.calibration import Calibration, calibrate


def lacks_calibration(settings: Settings) -> bool:
    """Whether a test that could be calibrated runs on the paper's γ for want of any other."""
    is_by_hand = settings.gamma or (settings.gammas and not settings.calibrated)
    return not is_by_hand and any(
        test.rule is Rule.THUMB and test.is_resampled and not settings.is_calibrated(test, m)
        for test in settings.chosen_tests
        for m in settings.lags
    )


def analyse_as_asked(
    series: Series, settings: Settings, job: Job, earlier: Analysis | None = None
) -> tuple[Analysis, Calibration | None]:
    """After a calibration, if the settings ask for one. The analysis's own settings hold its γ."""
    if not settings.calibrate:
        return conclude(series, settings, job, earlier), None
    calibration = calibrate(series, settings, job.part(0, 0.9))
    settings = calibration.applied_to(replace(settings, calibrate=False))
    return conclude(series, settings, job.part(0.9, 1), earlier), calibration
