"""Every test: its id, its words, the paper's notation, and how it is computed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from core.arrays import Floats
from core.errors import InputError
from core.stats import arch_statistics as statistics
from core.stats.fit import AdaptiveFit

Statistic = Callable[[AdaptiveFit, int], Floats]


@dataclass(frozen=True)
class Family:
    """One statistic in each of the forms that the methods need."""

    id: str
    label: str
    plain: Statistic
    normalised: Statistic | None = None
    perturbed: Callable[[AdaptiveFit, Floats, int], Floats] | None = None
    standard: Callable[[Floats, int], Floats] | None = None
    # The window of the variance that the bootstrap draws from, as a share of the test's own.
    pilot: float = 1.0


LM = Family(
    "lm",
    "LM",
    statistics.lm_plain,
    statistics.lm_normalised,
    statistics.lm_perturbed,
    statistics.engle,
)
LB = Family(
    "lb",
    "Portmanteau",
    statistics.lb_plain,
    statistics.lb_normalised,
    statistics.lb_perturbed,
    statistics.mcleod_li,
)
# Its narrower pilot keeps the edges of a break sharp in the draws, as they are in the data.
CLUSTERING = Family("clustering", "Clustering test", statistics.clustering, pilot=0.8)

# The values that suited the paper's simulations. On real data they are only a start.
DEFAULT_GAMMA = {LM.id: 0.2, LB.id: 0.12}


class Rule(StrEnum):
    """Where a test's variance comes from."""

    CV = "cv"
    THUMB = "rule"
    FIXED = "fixed"
    LIKELIHOOD = "likelihood"
    CONSTANT = "standard"
    KNOWN = "known"


class Method(StrEnum):
    """Where a test's p-value comes from."""

    CHI2 = "chi2"
    BOOTSTRAP = "boot"
    MONTE_CARLO = "mc"


class Sampler(NamedTuple):
    """Tests with the same sampler and the same window can share their draws."""

    method: Method
    pilot: float


RULE_LABELS = {Rule.CV: "cross-validated", Rule.THUMB: "rule of thumb", Rule.FIXED: "fixed window"}
METHOD_LABELS = {
    Method.CHI2: "χ²",
    Method.BOOTSTRAP: "bootstrap",
    Method.MONTE_CARLO: "Monte Carlo",
}


@dataclass(frozen=True)
class ArchTest:
    id: str
    label: str
    # As rich text. Empty for a test that is not in the paper.
    notation: str
    family: Family
    rule: Rule
    method: Method

    @property
    def is_standard(self) -> bool:
        return self.rule is Rule.CONSTANT

    @property
    def is_adaptive(self) -> bool:
        return self.rule not in (Rule.CONSTANT, Rule.KNOWN)

    @property
    def is_resampled(self) -> bool:
        return self.method is not Method.CHI2

    @property
    def is_ours(self) -> bool:
        return self.family is CLUSTERING

    @property
    def sampler(self) -> Sampler:
        return Sampler(self.method, self.family.pilot)

    @property
    def at_fixed_window(self) -> ArchTest:
        """The same adaptive test at a window that the user gives."""
        return next(
            test
            for test in TESTS.values()
            if (test.family, test.rule, test.method) == (self.family, Rule.FIXED, self.method)
        )


def _adaptive(family: Family, rule: Rule, method: Method) -> ArchTest:
    subscript = {Rule.CV: "cv,", Rule.THUMB: "γ,", Rule.FIXED: ""}[rule]
    superscript = {Method.CHI2: "", Method.BOOTSTRAP: "b", Method.MONTE_CARLO: "mc"}[method]
    return ArchTest(
        f"{family.id}-{rule}-{method}",
        f"{family.label}, {RULE_LABELS[rule]}, {METHOD_LABELS[method]}",
        f"{family.id.upper()}<sub>{subscript}ALS</sub><sup>{superscript}</sup>",
        family,
        rule,
        method,
    )


def _benchmark(family: Family, rule: Rule, label: str, subscript: str) -> ArchTest:
    notation = f"{family.id.upper()}<sub>{subscript}</sub>"
    return ArchTest(f"{family.id}-{rule}", label, notation, family, rule, Method.CHI2)


_CLUSTERING = ArchTest(
    "clustering", "Clustering test", "", CLUSTERING, Rule.LIKELIHOOD, Method.BOOTSTRAP
)

# In the order in which results are shown.
TESTS: dict[str, ArchTest] = {
    test.id: test
    for test in (
        _CLUSTERING,
        replace(
            _CLUSTERING,
            id="clustering-fixed",
            label="Clustering test, fixed window",
            rule=Rule.FIXED,
        ),
        *(
            _adaptive(family, rule, method)
            for rule in RULE_LABELS
            for family in (LM, LB)
            for method in (Method.BOOTSTRAP, Method.MONTE_CARLO, Method.CHI2)
        ),
        _benchmark(LM, Rule.KNOWN, "LM, known variance", "GLS"),
        _benchmark(LB, Rule.KNOWN, "Portmanteau, known variance", "GLS"),
        _benchmark(LM, Rule.CONSTANT, "Engle’s LM", "S"),
        _benchmark(LB, Rule.CONSTANT, "McLeod-Li portmanteau", "S"),
    )
}

DECIDING = "clustering"
RECOMMENDED = "lb-cv-mc"
STANDARD = ("lm-standard", "lb-standard")
KNOWN = ("lm-known", "lb-known")
DEFAULT_TESTS = (DECIDING, RECOMMENDED, "lm-rule-boot", "lb-rule-mc", *STANDARD)


def find_test(test_id: str) -> ArchTest:
    if test_id not in TESTS:
        raise InputError(f"There is no test called “{test_id}”; choose from {', '.join(TESTS)}.")
    return TESTS[test_id]


def all_tests(with_fixed_window: bool) -> tuple[str, ...]:
    """The clustering test, and each of the paper's tests that can run on real data."""
    return tuple(
        test.id
        for test in TESTS.values()
        if test.rule is not Rule.KNOWN
        and (test.rule is not Rule.FIXED or (with_fixed_window and not test.is_ours))
    )
