"""What `fit` returns."""

from __future__ import annotations

from typing import Any

from core.api.results import Summary
from core.model.fit import Break
from core.model.result import ModelSet
from core.presentation import model as shown
from core.presentation.forecast_steps import steps_document
from core.presentation.model_ranking import ranking_table
from core.presentation.preparation import (
    preparation_entries,
)
from core.writers.terminal import table_text


class ModelResults:
    """A fitted model of the variance, in the data's own units.

    Attributes
    ----------
    scale, dynamics, errors : str
        What was fitted, in the words of the keywords.
    params, std_errors, p_values : dict
        By name: `mu`, `omega`, `alpha`, `gamma`, `beta`, `nu`, and those of the mean and the
        scale. A standard error is the sandwich. It or a p-value is None where it means nothing.
    loglik, aic, bic, persistence : float
        For GJR-GARCH with symmetric errors, the persistence is α + γ/2 + β.
    half_life : float or None
        Of a shock's effect on the variance, in observations.
    comparison : pandas.DataFrame or None
        With ``compare=True``: the usual models on the same rows, the best sound one first.
    n : int
        The number of observations that were fitted.
    breaks : tuple
        Each with `last_period`, its 95% range from `earliest` to `latest`, and the `ratio` of the
        long-run deviation after it to that before.
    preparation : tuple
        What was done to the series, each with its `kind` and `text`.
    warnings : tuple of str
        Whatever is wrong with the fit, and what to do about it.
    """

    def __init__(self, models: ModelSet) -> None:
        model = self._model = models.fitted[0]
        fit, self._ranking = model.fit, models.ranking
        self.aic, self.bic, self.half_life = fit.aic, fit.bic, fit.half_life
        self.scale = fit.level.form.value
        self.dynamics, self.errors = fit.dynamics.key, fit.error_law.key
        self.params = {key: one.value for key, one in fit.parameters.items()}
        self.std_errors = {key: one.standard_error for key, one in fit.parameters.items()}
        self.loglik, self.persistence, self.n = fit.log_likelihood, fit.persistence, len(fit.data)
        self.breaks: tuple[Break, ...] = fit.breaks
        self.preparation = preparation_entries(model.sample)
        self.warnings = (*shown.warning_texts(model), *model.series.remarks)

    @property
    def p_values(self) -> dict[str, float | None]:
        return dict(self._model.fit.p_values)

    @property
    def comparison(self) -> Any:
        import pandas as pd

        if not self._ranking:
            return None
        return pd.DataFrame(shown.ranking_document(self._ranking, self._model)).set_index("name")

    def __repr__(self) -> str:
        what = f"scale={self.scale}, dynamics={self.dynamics}, errors={self.errors}"
        warned = f", warnings={len(self.warnings)}" * bool(self.warnings)
        return f"<ModelResults {self._model.series.name[:40]!r}: {what} (n={self.n}{warned})>"

    def summary(self) -> Summary:
        """The model in words and equations, and all its tables, as text."""
        text = shown.model_text(self._model)
        if self._ranking:
            table = ranking_table(self._ranking, self._model)
            text += f"\n\n{table.title}\n{table_text(table)}"
        return Summary(text)

    def forecast(self) -> Any:
        """The variance of the shocks to come. A level that does not move keeps its last value.

        Returns
        -------
        pandas.DataFrame
            By step: the `period`, the `variance`, and its 95% range from `lower` to `upper`.
        """
        import pandas as pd

        return pd.DataFrame(steps_document(self._model.forecast)).set_index("step")

    def to_frame(self) -> Any:
        """The fit at each observation.

        Returns
        -------
        pandas.DataFrame
            By date or row: the `residual`, its `volatility` (a standard deviation), and the
            `long_run` level of that.
        """
        import pandas as pd

        fit = self._model.fit
        columns = {
            "residual": fit.residuals,
            "volatility": fit.volatility,
            "long_run": fit.long_run,
        }
        return pd.DataFrame(columns, fit.data.times)
