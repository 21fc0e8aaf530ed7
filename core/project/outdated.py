"""Whether this release would answer differently from results that an earlier one saved."""

from __future__ import annotations

import numpy as np

from core.analysis.result import Analysis
from core.errors import InputError
from core.jobs import Job
from core.model.conclusion import conclude
from core.model.result import ModelSet
from core.model.run import fit_models
from core.presentation.model import summary_text, title_text
from core.wording.sentences import headline, verdict_text


def answers_differently(saved: Analysis, job: Job, models: ModelSet | None = None) -> bool:
    """Whether other values would be tested, or the verdict or a model would read otherwise."""
    try:
        fresh = conclude(saved.series, saved.settings, job)
        if not np.array_equal(fresh.sample.adjusted.values, saved.sample.adjusted.values):
            return True
        if (headline(fresh), verdict_text(fresh)) != (headline(saved), verdict_text(saved)):
            return True
        if models is None:
            return False
        refitted = fit_models(saved.series, saved.settings, models.choices, job, fresh)
    except InputError:
        return False
    return _in_words(refitted) != _in_words(models)


def _in_words(models: ModelSet) -> list[tuple[str, str]]:
    return [(title_text(model), summary_text(model)) for model in models.fitted]
