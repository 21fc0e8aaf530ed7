"""Sets of tests, chosen by a bandwidth rule and a resampling method. None means the default."""

from __future__ import annotations

from itertools import product

from core.engine.catalogue import (
    ALL,
    DECIDING,
    DEFAULT_TESTS,
    RECOMMENDED,
    TESTS,
    Method,
    Rule,
    all_tests,
)

RULES = {
    None: "Automatic",
    Rule.CV: "Cross-validated",
    Rule.THUMB: "Rule of thumb",
    Rule.FIXED: "Fixed",
}
METHODS = {
    None: "Automatic",
    Method.BOOTSTRAP: "Bootstrap",
    Method.MONTE_CARLO: "Monte Carlo",
    Method.CHI2: "χ² (no resampling)",
    ALL: "All",
}


def tests_for(rule: str | None, method: str | None) -> tuple[str, ...]:
    """The tests asked for, with those of the default set that need no γ."""
    if not (rule or method):
        return DEFAULT_TESTS
    kept = [
        TESTS[test] for test in (DECIDING, *DEFAULT_TESTS) if TESTS[test].rule is not Rule.THUMB
    ]
    if rule == Rule.FIXED:
        kept = [
            test.at_fixed_window if test.is_adaptive and test.id != RECOMMENDED else test
            for test in kept
        ]
    asked = []
    for test_id in all_tests(with_fixed_window=rule == Rule.FIXED):
        test = TESTS[test_id]
        has_the_method = method in (test.method, ALL) if method else test.is_usual
        if rule in (None, test.rule) and has_the_method:
            asked.append(test)
    return tuple(dict.fromkeys(test.id for test in (*kept, *asked)))


def selections_of(tests: tuple[str, ...]) -> list[tuple[str | None, str | None]]:
    """Each rule and method that give these tests."""
    return [pair for pair in product(RULES, METHODS) if set(tests_for(*pair)) == set(tests)]
