"""Every test, declared once. The table, reports, lab and command line all read `TESTS`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from itertools import product
from typing import NamedTuple

from core.about import NAME, PAPER
from core.arrays import Floats
from core.errors import InputError
from core.stats import arch_statistics as statistics
from core.stats.arch_statistics import Lags
from core.stats.leverage import leverage
from core.stats.regression import AdaptiveFit

LEVERAGE = "leverage"


class Rule(StrEnum):
    """Where a test's variance comes from."""

    CV = "cv"
    THUMB = "rule"
    FIXED = "fixed"
    LIKELIHOOD = "likelihood"
    CONSTANT = "standard"
    KNOWN = "known"
    # The statistic allows for a changing variance by itself.
    OWN = "own"


class Method(StrEnum):
    """Where a test's p-value comes from."""

    BOOTSTRAP = "boot"
    MONTE_CARLO = "mc"
    CHI2 = "chi2"
    # The lower tail of the normal law.
    NORMAL = "normal"

    @property
    def label(self) -> str:
        return {"boot": "bootstrap", "mc": "Monte Carlo", "chi2": "χ²", "normal": "normal"}[self]

    @property
    def cost(self) -> int:
        """Its time, roughly, relative to the others."""
        return {"boot": 4, "mc": 1, "chi2": 0, "normal": 0}[self]


class Sampler(NamedTuple):
    """Tests with the same sampler and the same window can share their draws."""

    method: Method
    pilot: float


@dataclass(frozen=True, kw_only=True)
class ArchTest:
    """A statistic, with the source of its variance and that of its p-value."""

    id: str
    label: str
    # Whose it is: `PAPER`, `NAME` for our own, or any other citation.
    source: str
    statistic: Callable[[AdaptiveFit, Lags], Floats]
    rule: Rule
    method: Method
    # For Monte Carlo: the statistic with its terms multiplied by random numbers.
    perturbed: Callable[[AdaptiveFit, Floats, Lags], Floats] | None = None
    # For the bootstrap: the window of the variance to draw from, as a share of the test's own.
    pilot: float = 1.0
    # For the rule of thumb: γ until the user gives or calibrates one.
    gamma: float = 0.2
    # The values whose autocorrelation it measures, from which the influential ones are found.
    terms: Callable[[AdaptiveFit], Floats] = statistics.centred_ratios
    # Whether its p-value is joined with a comparison of candidate models, which gives a diagnosis.
    compares_candidates: bool = False
    is_default: bool = False
    # Whether it runs when the user picks its rule and leaves the method to us.
    is_usual: bool = True
    # For a narrow column, if the label is too long.
    short: str = ""
    # The paper's symbol, as rich text.
    notation: str = ""
    # For a report's paragraph on methods, if it is not the paper's. It follows “it is”.
    about: str = "a test on the standardised residuals"

    @property
    def name(self) -> str:
        """The label as it reads inside a sentence."""
        is_proper = self.is_standard or self.label[:2].isupper()
        return self.label if is_proper else self.label[0].lower() + self.label[1:]

    def __post_init__(self) -> None:
        assert self.perturbed or self.method is not Method.MONTE_CARLO, "give its perturbed form"
        assert self.is_adaptive or not self.is_resampled, "only an adaptive test can be resampled"

    @property
    def family(self) -> str:
        """The name without the rule and method that follow its first comma."""
        return self.name.partition(",")[0]

    @property
    def is_standard(self) -> bool:
        return self.rule is Rule.CONSTANT

    @property
    def is_adaptive(self) -> bool:
        return self.rule not in (Rule.CONSTANT, Rule.KNOWN, Rule.OWN)

    @property
    def is_resampled(self) -> bool:
        return self.method in (Method.BOOTSTRAP, Method.MONTE_CARLO)

    @property
    def is_diagnostic(self) -> bool:
        """Whether it sees the residuals that are left once outliers and the like are set aside."""
        return self.compares_candidates or self.id == LEVERAGE

    @property
    def sampler(self) -> Sampler:
        return Sampler(self.method, self.pilot)

    @property
    def without_candidates(self) -> ArchTest:
        """The resampled part of the diagnostic test, as a test of its own."""
        return self._with_rule(self.rule)

    @property
    def at_fixed_window(self) -> ArchTest:
        """The same adaptive test at a window that the user gives."""
        return self._with_rule(Rule.FIXED)

    def _with_rule(self, rule: Rule) -> ArchTest:
        wanted = (self.statistic, self.sampler, rule)
        return next(
            test
            for test in TESTS.values()
            if (test.statistic, test.sampler, test.rule) == wanted and not test.compares_candidates
        )


def _by_id(*tests: ArchTest) -> dict[str, ArchTest]:
    """Each adaptive test gets a twin at a fixed window, to show how much its window matters."""
    fixed = {(test.statistic, test.sampler) for test in tests if test.rule is Rule.FIXED}
    by_id = {}
    for test in tests:
        by_id[test.id] = test
        if (
            test.is_adaptive
            and not test.compares_candidates
            and (test.statistic, test.sampler) not in fixed
        ):
            twin = replace(test, id=f"{test.id}-fixed", label=f"{test.label}, fixed window")
            by_id[twin.id] = replace(twin, rule=Rule.FIXED, is_default=False, short="")
    return by_id


def _papers_tests() -> Iterator[ArchTest]:
    """Its two statistics under each rule and method (sections 4 and 6), and its benchmarks (3)."""
    lm = ArchTest(
        id="lm",
        label="LM",
        source=PAPER,
        statistic=statistics.lm_plain,
        perturbed=statistics.lm_perturbed,
        rule=Rule.THUMB,
        method=Method.BOOTSTRAP,
    )
    lb = replace(
        lm,
        id="lb",
        label="Portmanteau",
        statistic=statistics.lb_plain,
        perturbed=statistics.lb_perturbed,
        terms=statistics.excess_squares,
        method=Method.MONTE_CARLO,
        gamma=0.12,
    )
    normalised = {lm: statistics.lm_normalised, lb: statistics.lb_normalised}
    default = {
        "lb-cv-mc": "Patilea-Raïssi",
        "lm-rule-boot": "Rule-of-thumb LM",
        "lb-rule-mc": "Rule-of-thumb portmanteau",
    }
    rules = {
        Rule.CV: ("cross-validated", "cv,"),
        Rule.THUMB: ("rule of thumb", "γ,"),
        Rule.FIXED: ("fixed window", ""),
    }
    marks = {Method.BOOTSTRAP: "b", Method.MONTE_CARLO: "mc", Method.CHI2: ""}
    for rule, base, method in product(rules, (lm, lb), marks):
        test_id, (words, subscript) = f"{base.id}-{rule}-{method}", rules[rule]
        yield replace(
            base,
            id=test_id,
            label=f"{base.label}, {words}, {method.label}",
            statistic=normalised[base] if method is Method.CHI2 else base.statistic,
            rule=rule,
            method=method,
            is_default=test_id in default,
            is_usual=method is base.method,
            short=default.get(test_id, ""),
            notation=f"{base.id.upper()}<sub>{subscript}ALS</sub><sup>{marks[method]}</sup>",
        )
    for base in (lm, lb):
        yield replace(
            base,
            id=f"{base.id}-known",
            label=f"{base.label}, known variance",
            statistic=normalised[base],
            rule=Rule.KNOWN,
            method=Method.CHI2,
            notation=f"{base.id.upper()}<sub>GLS</sub>",
        )


_CLUSTERING = ArchTest(
    id="clustering",
    label="Clustering test",
    source=NAME,
    statistic=statistics.clustering,
    rule=Rule.LIKELIHOOD,
    method=Method.BOOTSTRAP,
    # It keeps the edges of a break sharp in the draws, as they are in the data.
    pilot=0.8,
    is_default=True,
    short="Clustering",
    about="a one-sided bootstrap test on a weighted sum of the autocorrelations of "
    "the squared standardised residuals",
)
_standard = partial(ArchTest, rule=Rule.CONSTANT, method=Method.CHI2, is_default=True)

# In the order in which results are shown.
TESTS = _by_id(
    replace(
        _CLUSTERING,
        id="diagnosis",
        label="Diagnostic test",
        compares_candidates=True,
        short="Diagnostic",
        about="a comparison of penalised likelihoods, with and without ARCH around a constant or "
        "changing long-run level, joined with the clustering and leverage tests and referred to a "
        "simulated table",
    ),
    _CLUSTERING,
    ArchTest(
        id=LEVERAGE,
        label="Leverage test",
        source=NAME,
        statistic=leverage,
        rule=Rule.OWN,
        method=Method.NORMAL,
        is_default=True,
        short="Leverage",
        about="a one-sided test of whether shocks grow more after a fall than after a rise",
    ),
    *_papers_tests(),
    _standard(
        id="lm-standard",
        label="Engle’s LM",
        source="Engle (1982)",
        statistic=statistics.engle,
        short="Engle",
        notation="LM<sub>S</sub>",
    ),
    _standard(
        id="lb-standard",
        label="McLeod-Li portmanteau",
        source="McLeod and Li (1983)",
        statistic=statistics.mcleod_li,
        short="McLeod-Li",
        notation="LB<sub>S</sub>",
    ),
)

# The tests that a verdict speaks of.
DECIDING = "diagnosis"
# The first of these that runs decides, unless the user names another.
DECIDERS = (DECIDING, "clustering")
RECOMMENDED = "lb-cv-mc"
STANDARD = ("lm-standard", "lb-standard")

DEFAULT_TESTS = tuple(test.id for test in TESTS.values() if test.is_default)
KNOWN = tuple(test.id for test in TESTS.values() if test.rule is Rule.KNOWN)
ALL = "all"


def find_test(test_id: str) -> ArchTest:
    """It raises `InputError` for an id that is not in the catalogue."""
    if test_id not in TESTS:
        raise InputError(f"There is no test called “{test_id}”; choose from {', '.join(TESTS)}.")
    return TESTS[test_id]


def all_tests(with_fixed_window: bool) -> tuple[str, ...]:
    """Each test that can run on real data. Of those at a fixed window, only the paper's."""
    return tuple(
        test.id
        for test in TESTS.values()
        if test.rule is not Rule.KNOWN
        and (test.rule is not Rule.FIXED or (with_fixed_window and test.source == PAPER))
    )


def expanded(names: Iterable[str], everything: Iterable[str]) -> tuple[str, ...]:
    """The ids without repeats, and with `everything` in the place of “all”."""
    ids: list[str] = []
    for name in names:
        ids += everything if name == ALL else [name]
    return tuple(dict.fromkeys(ids))
