"""An analysis as plain text, for the terminal and for Python."""

from __future__ import annotations

from collections.abc import Iterable

from core.analysis.result import Analysis
from core.presentation.analysis_tables import describe
from core.presentation.break_test import break_test_table
from core.presentation.preparation import (
    preparation_texts,
    set_aside_texts,
)
from core.presentation.results_table import results_table
from core.wording.sentences import headline, verdict_text
from core.writers.terminal import paragraph, table_text


def analysis_text(analysis: Analysis, warnings: Iterable[str]) -> str:
    done = (
        *preparation_texts(analysis.sample),
        *set_aside_texts(analysis.set_aside, analysis.sample),
    )
    parts = (
        describe(analysis),
        f"{headline(analysis)}\n{paragraph(verdict_text(analysis))}",
        paragraph(" ".join(done)),
        table_text(results_table(analysis)),
        table_text(break_test) if (break_test := break_test_table(analysis)) else "",
        "\n".join(warnings),
    )
    return "\n\n".join(filter(None, parts))
