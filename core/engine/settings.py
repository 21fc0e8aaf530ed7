"""Everything that the user chooses about an analysis, in the order of the settings dock."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from core.data.countries import Country
from core.data.transforms import TRANSFORMS
from core.derived.regressors import REGRESSORS, Regressor
from core.engine.catalogue import (
    ALL,
    DECIDERS,
    DEFAULT_TESTS,
    RECOMMENDED,
    TESTS,
    ArchTest,
    Rule,
    all_tests,
    expanded,
    find_test,
)
from core.errors import InputError
from core.options import (
    AUTO,
    Choices,
    Kind,
    Number,
    OneOf,
    Several,
    Switch,
    SwitchOrAutomatic,
    Whole,
    option,
    options,
    require,
)

MOST_LAGS = 500
HIGHEST_ORDER = 100
MOST_DRAWS = 999_999
LARGEST_SEED = 2**31 - 1
MODEL, _TESTS = "model", "tests"

_sample, _model, _diagnosis, _testing = (
    partial(option, group=group) for group in ("sample", MODEL, "diagnosis", _TESTS)
)
_TRANSFORM = OneOf(
    {AUTO: "automatic", **{key: transform.plain_label for key, transform in TRANSFORMS.items()}}
)
_POSITIVE = Number("a positive number, such as 0.05", lambda number: number > 0)
_SHARE = Number(_POSITIVE.wanted, _POSITIVE.allows, in_per_cent="a positive number, such as 5")
_LEVEL = Number(
    "a number above 0 and up to 0.5, such as 0.05 for 5%",
    lambda level: 0 < level <= 0.5,
    in_per_cent="a number above 0 and up to 50, such as 5",
)


class Preset(NamedTuple):
    """Changes to `Settings` that go together."""

    label: str
    changes: dict[str, Any]


PLAIN_AUTOREGRESSION: dict[str, Any] = {"seasonal": False, "calendar": False}
_NO_TERMS = {"intercept": False, "trend": False, **PLAIN_AUTOREGRESSION}
AS_IN_THE_PAPER = Preset(
    "As Patilea and Raïssi did", {**_NO_TERMS, "raw_units": True, "decide_by": RECOMMENDED}
)
ALREADY_RESIDUALS = Preset(
    "These are already residuals", {**_NO_TERMS, "transform": "none", "ar_order": 0}
)
PRESETS = (AS_IN_THE_PAPER, ALREADY_RESIDUALS)
UNCALIBRATED: dict[str, Any] = {"gammas": (), "calibrated": False}
# A change to any other setting makes a calibrated γ obsolete.
_KEEP_A_CALIBRATION = {
    "lags",
    "tests",
    "decide_by",
    "bandwidth",
    "draws",
    "seed",
    *UNCALIBRATED,
}


class Gamma(NamedTuple):
    """γ for one rule-of-thumb test at one m."""

    test: str
    m: int
    value: float


class Period(Kind):
    """Only the series can tell whether the text names one of its periods."""

    metavar, needs_telling = "P", True
    wanted = "1959, 1959Q1, 1959M01, Jan 1959, 1959-01-31, or a row number where there are no dates"

    def read(self, value: Any) -> str:
        return re.sub(r"\.0+$", "", str(value))


class Lags(Kind):
    def __init__(self, most: int, metavar: str, example: str, may_be_none: bool = False) -> None:
        self._each, self.metavar, self._may_be_none = Several(Whole(1, most)), metavar, may_be_none
        self.wanted = f"whole numbers from 1 to {most}, such as {example}"

    def read(self, value: Any) -> tuple[int, ...]:
        if isinstance(value, str):
            value = re.findall(r"[^\s,;]+", value)
        lags = self._each.read(() if value is None else value)
        require(lags or self._may_be_none)
        return tuple(sorted(lags))

    def typed(self, value: tuple[int, ...]) -> list[str]:
        return [",".join(map(str, value))] if value else []

    def shown(self, value: tuple[int, ...]) -> str:
        return ", ".join(map(str, value))


class _SpecificGamma(Kind):
    metavar = "G"
    wanted = "a test, m and γ, like lm-rule-boot:3=0.05"

    def read(self, value: Any) -> Gamma:
        test, m, gamma = re.split("[:=]", value) if isinstance(value, str) else value
        return Gamma(Kind().read(test), Whole(1, MOST_LAGS).read(m), _POSITIVE.read(gamma))

    def typed(self, value: Gamma) -> list[str]:
        return [f"{value.test}:{value.m}={value.value}"]


@dataclass(frozen=True, kw_only=True)
class Settings(Choices):
    """The names are those of Python's keywords and of a project file, so none may change."""

    transform: str = _sample(
        AUTO,
        _TRANSFORM,
        "&Transform",
        "Automatic takes log changes of amounts and changes of rates",
    )
    start: str | None = _sample(
        None, Period(), "&Start", "The first period, before the transform", blank="The first period"
    )
    end: str | None = _sample(None, Period(), "E&nd", "The last period", blank="The last period")
    replaced: tuple[str, ...] = _sample(
        (),
        Several(Period()),
        "Replaced values",
        "Put the median of its neighbours in place of this period’s transformed value",
        called="--replace",
    )
    keep: tuple[str, ...] = _sample(
        (),
        Several(Period()),
        "Kept as real",
        "Keep this period’s value as it is, though it looks like a wrong value or a split",
    )
    country: str | None = _sample(
        None,
        Country(),
        "Co&untry",
        "Allow for its public holidays in monthly or quarterly data",
        blank="Not given",
    )
    ar_order: int | None = _model(
        None, Whole(0, HIGHEST_ORDER), "AR or&der", "The number of lags in the mean", called="--ar"
    )
    mean_regressor: tuple[Regressor, ...] = _model(
        (),
        REGRESSORS,
        "Mean regressors",
        "A regressor in the mean, of the tests and of the model",
        is_advanced=True,
    )
    lags: tuple[int, ...] = _testing(
        (1, 3, 5),
        Lags(MOST_LAGS, "M,M", "1, 3, 5"),
        "Lags &m",
        "How far back the tests look. The largest m decides",
    )
    tests: tuple[str, ...] = _testing(
        DEFAULT_TESTS, Several(Kind()), "Tests", f"A test’s id, or {ALL}", called="--test"
    )
    bandwidth: float | None = _testing(
        None,
        _SHARE,
        "Fi&xed window",
        "The window of the fixed tests, as a share of the sample",
        blank="Not used",
    )
    gamma: float | None = _testing(
        None,
        _POSITIVE,
        "&Gamma γ",
        "The constant of the rule of thumb",
        blank="0.2 for LM, else 0.12",
    )
    gammas: tuple[Gamma, ...] = _testing(
        (),
        Several(_SpecificGamma()),
        "γ for each m",
        "γ of the rule of thumb, or ID:M=G for one test at one m",
        called="--gamma",
    )
    calibrated: bool = _testing(False, Switch(), "γ calibrated", "Label each ID:M=G as calibrated")
    calibrate: bool = _testing(
        False, Switch(), "Calibrate γ", "Calibrate γ first, which takes seconds"
    )
    draws: int = _testing(
        499,
        Whole(1, MOST_DRAWS),
        "Draws",
        "More draws give finer p-values, and take longer",
        is_advanced=True,
    )
    level: float = _testing(0.05, _LEVEL, "Test &level", "A test rejects when p is at most this")
    decide_by: str | None = _testing(
        None,
        Kind(),
        "De&cide by",
        "The one test behind the verdict. Choose it before you look at the results",
        blank=f"{', else '.join(DECIDERS)}, else the first",
        is_advanced=True,
    )
    seed: int = _testing(
        1, Whole(0, LARGEST_SEED), "Seed", "The same seed gives the same draws", is_advanced=True
    )
    intercept: bool = _model(
        True, Switch(), "Intercept", "Fit a constant, which the paper does not"
    )
    trend: bool = _model(False, Switch(), "Trend", "Fit a linear trend in the mean")
    seasonal: bool | None = _model(
        None,
        SwitchOrAutomatic(),
        "Seasons",
        "Give the mean fixed seasonal dummies, or no seasons. By default the data decide",
    )
    calendar: bool | None = _model(
        None, SwitchOrAutomatic(), "Calendar", "Give the mean working days and moving holidays"
    )
    seasonal_variance: bool = _model(
        False,
        Switch(),
        "Standardised by season",
        "Take out variance that differs by month or quarter",
    )
    set_aside: bool = _diagnosis(
        True,
        Switch(),
        "Set outliers aside",
        "Correct wrong values, and keep outliers, shifts and cycles out of the diagnosis",
    )
    lockdowns: bool = _diagnosis(
        True, Switch(), "Set lockdowns aside", "Keep the lockdowns of 2020 out of the diagnosis"
    )
    repair: bool = _sample(
        True,
        Switch(),
        "Undo filled-in values",
        "Drop zero prices and filled-in dates, and turn year-to-date totals into flows",
    )
    raw_units: bool = _testing(
        False, Switch(), "γ in raw units", "Apply the rule of thumb as printed, in the data’s units"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        everything = all_tests(with_fixed_window=self.bandwidth is not None)
        object.__setattr__(self, "tests", expanded(self.tests, everything))
        self._check_tests()

    @property
    def deciding_test(self) -> ArchTest:
        """The test behind the verdict. It follows from the settings alone, never from a result."""
        ours = (test for test in DECIDERS if test in self.tests)
        return TESTS[self.decide_by or next(ours, self.tests[0])]

    @property
    def chosen_tests(self) -> tuple[ArchTest, ...]:
        """The tests to run, the deciding one included, in the order in which they are shown."""
        chosen = {*self.tests, self.deciding_test.id}
        return tuple(test for test in TESTS.values() if test.id in chosen)

    def has_the_fit_of(self, other: Settings) -> bool:
        """Whether the two differ at most in how the fitted model is tested."""
        fitted = (name for name, declared in SETTINGS.items() if declared.group != _TESTS)
        return all(getattr(self, name) == getattr(other, name) for name in fitted)

    @property
    def has_hand_picked_window(self) -> bool:
        """Whether the user, and no rule, has set the window behind the verdict."""
        test, m = self.deciding_test, max(self.lags)
        is_given = (self._specific_gamma(test, m) or self.gamma) and not self.is_calibrated(test, m)
        return test.rule is Rule.FIXED or (test.rule is Rule.THUMB and bool(is_given))

    def uses(self, rule: Rule) -> bool:
        return any(test.rule is rule for test in self.chosen_tests)

    def gamma_for(self, test: ArchTest, m: int) -> float:
        """The one for this test and m, or else the one for all, or else the paper's."""
        return self._specific_gamma(test, m) or self.gamma or test.gamma

    def is_calibrated(self, test: ArchTest, m: int) -> bool:
        return self.calibrated and self._specific_gamma(test, m) is not None

    def changed(self, **changes: Any) -> Settings:
        """With these changes, and without a calibration that they make obsolete."""
        is_obsolete = self.calibrated and any(
            name not in _KEEP_A_CALIBRATION and value != getattr(self, name)
            for name, value in changes.items()
        )
        return replace(self, **(UNCALIBRATED | changes if is_obsolete else changes))

    def unadjusted(self) -> Settings:
        """These settings with no seasons but the user's own dummies, and the lockdowns kept."""
        return replace(self, seasonal=bool(self.seasonal), calendar=False, lockdowns=False)

    def for_other_series(self) -> Settings:
        """Without what belongs to one series alone."""
        return replace(self, replaced=(), keep=(), **(UNCALIBRATED if self.calibrated else {}))

    def _specific_gamma(self, test: ArchTest, m: int) -> float | None:
        return {(gamma.test, gamma.m): gamma.value for gamma in self.gammas}.get((test.id, m))

    def _check_tests(self) -> None:
        if not self.tests:
            raise InputError("No test is chosen; choose at least one.")
        tests = [find_test(name) for name in (*self.tests, self.decide_by) if name is not None]
        for test in tests:
            if test.rule is Rule.KNOWN:
                raise InputError(
                    f"{test.id} needs the true variance, which only a simulation has; "
                    "run it in a simulation, or choose another test."
                )
            if test.rule is Rule.FIXED and self.bandwidth is None:
                raise InputError(f"{test.id} needs a bandwidth; give one, such as 0.05.")
        if any(test.is_resampled for test in tests) and 1 / (self.draws + 1) > self.level:
            remedy = (
                f"use at least {math.ceil(1 / self.level) - 1:,} draws"
                if self.level >= 1 / (MOST_DRAWS + 1)
                else "raise the level"
            )
            raise InputError(
                f"With {self.draws} draws no p-value can reach the level of {self.level:g}; "
                f"{remedy}."
            )
        if self.calibrate and (self.gamma or (self.gammas and not self.calibrated)):
            raise InputError("γ cannot be both given and calibrated; leave one of the two out.")
        for gamma in self.gammas:
            if find_test(gamma.test).rule is not Rule.THUMB:
                raise InputError(
                    f"{gamma.test} does not use γ; name a rule-of-thumb test, such as lm-rule-boot."
                )


SETTINGS = options(Settings)
