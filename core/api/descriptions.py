"""What `describe` returns."""

from __future__ import annotations

from typing import Any

from core.analysis.description import Description
from core.api.results import Summary
from core.data.series import Series
from core.presentation.description_report import description_text
from core.presentation.description_tables import (
    DescriptiveTest,
    description_warnings,
    descriptive_tests,
)
from core.presentation.preparation import (
    preparation_entries,
)


class DescriptionResults:
    """What the values of a transformed series are like.

    Attributes
    ----------
    n, mean, sd, skewness, kurtosis, min, max
        `sd` divides by n − 1, and the `kurtosis` of a normal law is 3.
    transform : str
        The transform that was used.
    tests : tuple
        Each with `test`, `statistic`, `p_value` and `lags`.
    preparation : tuple
        What was done to the series, each with its `kind` and `text`.
    warnings : tuple of str
        Whatever was odd about the data.
    """

    def __init__(self, series: Series, description: Description) -> None:
        self._series, self._description = series, description
        self.n, self.mean, self.sd, self.skewness, self.kurtosis, self.min, self.max = (
            description.moments
        )
        self.transform = description.sample.transform.id
        self.tests: tuple[DescriptiveTest, ...] = tuple(descriptive_tests(description))
        self.preparation = preparation_entries(description.sample)
        self.warnings = (*description_warnings(description), *series.remarks)

    def __repr__(self) -> str:
        figures = f"mean={self.mean:.4g}, sd={self.sd:.4g} (n={self.n})"
        return f"<DescriptionResults {self._series.name[:40]!r}: {figures}>"

    def summary(self) -> Summary:
        """The answers and both tables, as text."""
        return Summary(description_text(self._series, self._description))

    def to_frame(self) -> Any:
        """The tests as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each test, with `test`, `statistic`, `p_value` and `lags`.
        """
        import pandas as pd

        return pd.DataFrame(self.tests).astype({"lags": "Int64"})
