"""All that belongs to one piece of work."""

from __future__ import annotations

from dataclasses import dataclass, field

from core.analysis.result import Analysis
from core.analysis.settings import Settings
from core.data.series import Series
from core.model.choice import ModelChoice
from core.reading.dataset import Dataset
from core.studies.calibration import Calibration


@dataclass(frozen=True, eq=False)
class Project:
    dataset: Dataset
    series: Series
    settings: Settings
    # Finished, and of this series under these settings.
    analysis: Analysis | None = None
    # The one that the settings' calibrated γ came from.
    calibration: Calibration | None = None
    model: ModelChoice = field(default_factory=ModelChoice)
