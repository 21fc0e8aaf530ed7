"""What an analysis finds. It holds all that the first screen needs, so views compute nothing."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum

from core.analysis.checks import Checks
from core.analysis.comparison import Comparison
from core.analysis.set_aside import SetAside
from core.arrays import Floats, Times
from core.data.periods import Frequency
from core.data.series import Series
from core.engine.engine import Engine
from core.engine.settings import Settings
from core.findings import Finding
from core.preparation.prepare import Prepared
from core.preparation.sample import Sample

# How the kinds of those headlines end.
_UNDECIDED = ("changing-or-arch", "-simpler", "-too-short", "-too-coarse")


@dataclass(frozen=True)
class Result:
    """One test at one m. `bandwidth` is b and `window` is nb; a standard test has neither."""

    test: str
    m: int
    statistic: float
    p_value: float
    bandwidth: float | None = None
    window: float | None = None
    draws: int | None = None
    gamma: float | None = None
    calibrated: bool = False
    # A rule-of-thumb window far wider than the cross-validated one.
    unreliable: bool = False
    # For the diagnostic test: the p-value of its clustering part.
    clustering_p: float | None = None
    # The resampled statistics. A result read from a project file has none.
    null: Floats | None = field(default=None, compare=False, repr=False)

    @property
    def remark(self) -> str | None:
        """The kind of remark that a rule-of-thumb result needs."""
        if self.gamma is None:
            return None
        if self.calibrated:
            return "result.calibrated"
        return "result.unreliable" if self.unreliable else "result.uncalibrated"


class Diagnosis(StrEnum):
    """Whether the variance changes, and whether there is ARCH beyond that."""

    STEADY = "steady"
    CHANGING = "changing"
    ARCH = "arch"
    BOTH = "both"

    @classmethod
    def of(cls, changes: bool, has_arch: bool) -> Diagnosis:
        if has_arch:
            return cls.BOTH if changes else cls.ARCH
        return cls.CHANGING if changes else cls.STEADY

    @property
    def changes(self) -> bool:
        return self in (Diagnosis.CHANGING, Diagnosis.BOTH)

    @property
    def has_arch(self) -> bool:
        return self in (Diagnosis.ARCH, Diagnosis.BOTH)


@dataclass(frozen=True)
class Verdict:
    """The conclusion. `arch` is whether the deciding `test` rejects at its largest `m`."""

    arch: bool
    test: str
    m: int
    headline: Finding
    reasons: tuple[Finding, ...]
    # The p-value is within simulation error of the level.
    borderline: bool = False
    # Another window nearby, or one or two observations, would reverse it; or it has a rival.
    fragile: bool = False
    # Only where the diagnostic test decides. The rival is a diagnosis that fits about as well.
    diagnosis: Diagnosis | None = None
    rival: Diagnosis | None = None
    reasoning: tuple[Finding, ...] = ()

    @property
    def is_decided(self) -> bool:
        """False where the data cannot tell, or are too short or too coarse to."""
        return not self.headline.kind.endswith(_UNDECIDED)

    @property
    def rests_on_leverage(self) -> bool:
        """Whether ARCH would not have been found without that test."""
        return any(reason.kind == "answer.leverage" for reason in self.reasons)

    @property
    def prefers_arch_alone(self) -> bool:
        """Whether the default model has that, although the diagnosis is another."""
        return Finding("answer.simplest-arch") in self.reasons


@dataclass(frozen=True, eq=False)
class VarianceFit:
    """ALS residuals and their estimated variance at one window, in the data's units."""

    window: float
    residuals: Floats
    variance: Floats


@dataclass(frozen=True, eq=False)
class ModelledLevel:
    """The default model's long-run level, of which the verdict speaks."""

    # At each residual, in the data's units.
    deviations: Floats
    # In the transformed series.
    rows_before_breaks: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Analysis:
    """A series tested under some settings. While it runs, `results` grows and has no verdict."""

    series: Series = field(repr=False)
    settings: Settings
    prepared: Prepared = field(repr=False)
    checks: Checks
    # At the deciding test's window first, then at each other window in use.
    fits: tuple[VarianceFit, ...] = field(repr=False)
    # If the diagnostic test is among those chosen.
    comparison: Comparison | None = field(default=None, repr=False)
    results: tuple[Result, ...] = ()
    verdict: Verdict | None = None
    warnings: tuple[Finding, ...] = ()
    # With nothing set aside, if that was needed. It is kept only to save fitting it again.
    comparison_as_given: Comparison | None = field(default=None, repr=False)
    # Only where the default model has a level that changes.
    modelled_level: ModelledLevel | None = field(default=None, repr=False)
    # Whether it is from a project that a release saved before series were prepared as they are now.
    is_of_an_earlier_release: bool = False

    @property
    def settings_as_applied(self) -> Settings:
        """An earlier release had no automatic seasons or calendar, and knew no lockdowns."""
        return self.settings.unadjusted() if self.is_of_an_earlier_release else self.settings

    @property
    def sample(self) -> Sample:
        return self.prepared.sample

    @property
    def set_aside(self) -> SetAside:
        return self.comparison.set_aside if self.comparison else SetAside()

    @property
    def engine(self) -> Engine:
        return self.prepared.engine

    @property
    def ar_order(self) -> int:
        return self.engine.autoregression.order

    @property
    def n(self) -> int:
        """The number of residuals."""
        return self.engine.n

    @property
    def frequency(self) -> Frequency:
        """That of the values that are tested."""
        return self.sample.series.frequency

    @property
    def transform(self) -> str:
        return self.sample.transform.id

    @property
    def times(self) -> Times:
        """The time of each residual."""
        return self.sample.series.times[self.engine.rows]

    def result(self, test: str, m: int | None = None) -> Result | None:
        """The result of a test at `m`, by default the largest; None if it was not run."""
        m = max(self.settings.lags) if m is None else m
        matches = (result for result in self.results if (result.test, result.m) == (test, m))
        return next(matches, None)

    @property
    def decided(self) -> Result:
        """The result behind the verdict, once all the tests have run."""
        result = self.result(self.settings.deciding_test.id)
        assert result is not None
        return result

    def rejects(self, result: Result) -> bool:
        return result.p_value <= self.settings.level
