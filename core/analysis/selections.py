"""Sets of tests, chosen by a bandwidth rule and a resampling method. None means the default."""

from __future__ import annotations

from itertools import product

from core.analysis.catalogue import ALL, DECIDING, DEFAULT_TESTS, TESTS, Method, Rule, all_tests

RULES = {
    None: "Default set",
    Rule.CV: "Cross-validated",
    Rule.THUMB: "Rule of thumb",
    Rule.FIXED: "Fixed",
}
METHODS = {
    None: "Default set",
    Method.BOOTSTRAP: "Bootstrap",
    Method.MONTE_CARLO: "Monte Carlo",
    Method.CHI2: "χ² (no resampling)",
    ALL: "All",
}


def tests_for(rule: str | None, method: str | None) -> tuple[str, ...]:
    """The tests asked for, with those of the default set that need no γ."""
    if not (rule or method):
        return DEFAULT_TESTS
    deciding = TESTS[DECIDING].at_fixed_window.id if rule == Rule.FIXED else DECIDING
    chosen = [
        test.id
        for test in map(TESTS.__getitem__, all_tests(with_fixed_window=rule == Rule.FIXED))
        if (test.is_default and test.rule is not Rule.THUMB)
        or (
            rule in (None, test.rule)
            and (method in (test.method, ALL) if method else test.is_usual)
        )
    ]
    return (deciding, *(test for test in chosen if test != DECIDING))


def selections_of(tests: tuple[str, ...]) -> list[tuple[str | None, str | None]]:
    """Each rule and method that give these tests."""
    return [pair for pair in product(RULES, METHODS) if set(tests_for(*pair)) == set(tests)]
