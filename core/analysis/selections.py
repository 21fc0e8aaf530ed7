"""Sets of tests, chosen by a bandwidth rule and a resampling method. None means the default."""

from __future__ import annotations

from itertools import product

from core.analysis.catalogue import DECIDING, RECOMMENDED, STANDARD, TESTS, Method, Rule

EVERY_METHOD = "all"
RULES = (None, Rule.CV, Rule.THUMB, Rule.FIXED)
METHODS = (None, Method.BOOTSTRAP, Method.MONTE_CARLO, Method.CHI2, EVERY_METHOD)

# The paper's pairing of each statistic with a method.
_USUAL_METHOD = {"lm": Method.BOOTSTRAP, "lb": Method.MONTE_CARLO}


def tests_for(rule: str | None, method: str | None) -> tuple[str, ...]:
    """The tests asked for, around those that every verdict speaks of."""
    rules = [rule] if rule else [Rule.THUMB] if method is None else [Rule.CV, Rule.THUMB]
    asked = (
        test.id
        for test in TESTS.values()
        if test.rule in rules
        and not test.is_ours
        and (method or _USUAL_METHOD[test.family.id]) in (test.method, EVERY_METHOD)
    )
    deciding = TESTS[DECIDING].at_fixed_window.id if rule == Rule.FIXED else DECIDING
    return tuple(dict.fromkeys((deciding, RECOMMENDED, *asked, *STANDARD)))


def selections_of(tests: tuple[str, ...]) -> list[tuple[str | None, str | None]]:
    """Each rule and method that give these tests."""
    return [pair for pair in product(RULES, METHODS) if set(tests_for(*pair)) == set(tests)]
