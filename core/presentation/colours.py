"""The colour of each test and of each answer, which is the same in every figure."""

from __future__ import annotations

from core.analysis.result import Analysis
from core.document.figure import GREY, KERNEL, OBSERVED
from core.engine.catalogue import DECIDING, RECOMMENDED, STANDARD, TESTS
from core.presentation.names import certainties

CHANGE_FOUND, ARCH_FOUND = KERNEL, OBSERVED

# Those that are drawn most often get the colours that differ most.
_FIRST = (DECIDING, RECOMMENDED, "clustering", *STANDARD, "lm-rule-boot", "lb-rule-mc")


def colour_of(test: str) -> int:
    return list(dict.fromkeys([*_FIRST, *TESTS])).index(test)


def colour_of_the_answer(analysis: Analysis) -> int:
    change, arch = certainties(analysis)
    if arch.is_found:
        return ARCH_FOUND
    return CHANGE_FOUND if change and change.is_found else GREY
