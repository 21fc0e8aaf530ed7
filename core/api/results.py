"""What `analyse` returns: plain values and finished sentences, whatever the engine's own shape."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from core.analysis.result import Analysis, Result
from core.engine.catalogue import Rule
from core.presentation.analysis_json import result_document
from core.presentation.analysis_text import analysis_text
from core.presentation.break_test import DatedBreakTest, dated_break_test
from core.presentation.preparation import (
    PreparationEntry,
    preparation_entries,
)
from core.wording.sentences import headline, sentence, verdict_text, warning_texts
from core.writers.terminal import paragraph

# The keywords that only tests with this rule use.
_NEEDED = {
    "gamma": Rule.THUMB,
    "gammas": Rule.THUMB,
    "raw_units": Rule.THUMB,
    "bandwidth": Rule.FIXED,
}


class Summary(str):
    """Text that shows itself without `print`, at a prompt or in a notebook."""

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True)
class Conclusion:
    """`arch` is whether `test` rejects at `m` lags. `text` gives the reasons."""

    arch: bool
    test: str
    m: int
    diagnosis: str | None
    rival: str | None
    headline: str
    text: str = field(repr=False)
    borderline: bool = field(repr=False)
    fragile: bool = field(repr=False)
    decided: bool = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False)
class ArchResults:
    """The tests of one series.

    Attributes
    ----------
    verdict
        The conclusion, with `arch`, `test`, `m`, `diagnosis`, `rival`, `headline` and `text`.
        `decided` is False where the data cannot tell, or are too short.
    break_test
        The sup-Wald test for a break in the size of shocks, with `statistic`, `p_value`,
        `last_period`, `earliest`, `latest`, `sd_before` and `sd_after`; or None.
    results : tuple
        One for each test and m, with `test`, `m`, `statistic`, `p_value` and `bandwidth`.
    preparation : tuple
        What was done to the series, each with its `kind` and `text`.
    warnings : tuple of str
        Whatever could make the conclusion wrong.
    n, ar_order : int
        The number of residuals, and the order of the autoregression.
    transform : str
        The transform that was used.
    """

    verdict: Conclusion
    results: tuple[Result, ...]
    warnings: tuple[str, ...]
    n: int
    ar_order: int
    transform: str
    break_test: DatedBreakTest | None
    preparation: tuple[PreparationEntry, ...]
    _name: str
    _summary: str

    @classmethod
    def of(cls, analysis: Analysis) -> ArchResults:
        found, settings = analysis.verdict, analysis.settings
        assert found
        conclusion = Conclusion(
            found.arch,
            found.test,
            found.m,
            found.diagnosis.value if found.diagnosis else None,
            found.rival.value if found.rival else None,
            headline(analysis),
            verdict_text(analysis),
            found.borderline,
            found.fragile,
            found.is_decided,
        )
        warnings = warning_texts(analysis) + [
            sentence(f"python.no-{rule}-test", keyword=keyword)
            for keyword, rule in _NEEDED.items()
            if getattr(settings, keyword) and not settings.uses(rule)
        ]
        return cls(
            conclusion,
            tuple(replace(result, null=None) for result in analysis.results),
            (*warnings, *analysis.series.remarks),
            analysis.n,
            analysis.ar_order,
            analysis.transform,
            dated_break_test(analysis),
            preparation_entries(analysis.sample),
            analysis.series.name,
            analysis_text(analysis, (paragraph(text, "Warning: ") for text in warnings)),
        )

    def __repr__(self) -> str:
        warned = f", warnings={len(self.warnings)}" * bool(self.warnings)
        return f"<ArchResults {self._name[:40]!r}: {self.verdict.headline} (n={self.n}{warned})>"

    def result(self, test: str, m: int | None = None) -> Result | None:
        """The result of one test, or None if it was not run.

        Parameters
        ----------
        test : str
            Its id, such as ``"lb-cv-mc"``.
        m : int, optional
            The number of lags. The default is the largest that was run.
        """
        wanted = (test, self.verdict.m if m is None else m)
        return next((one for one in self.results if (one.test, one.m) == wanted), None)

    def summary(self) -> Summary:
        """The verdict, the table of p-values and the warnings, as text.

        Examples
        --------
        >>> import numpy as np, tvgui
        >>> found = tvgui.analyse(np.random.default_rng(0).standard_normal(200), ar_order=0)
        >>> print(found.summary().splitlines()[0])
        Series · no transform (auto: not a level) · AR(0) · 200 residuals, rows 1 to 200
        """
        return Summary(self._summary)

    def to_frame(self) -> Any:
        """The results as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each test and m, with the columns of the command line's JSON.

        Examples
        --------
        >>> import numpy as np, tvgui
        >>> found = tvgui.analyse(np.random.default_rng(0).standard_normal(200))
        >>> found.to_frame().pivot(index="test", columns="m", values="p_value").shape
        (8, 3)
        """
        import pandas as pd

        frame = pd.DataFrame(map(result_document, self.results))
        return frame.astype({"bandwidth": float, "gamma": float, "draws": "Int64"})
