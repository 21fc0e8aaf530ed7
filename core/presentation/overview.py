"""The answers of several analyses in a report's summary, a row each."""

from __future__ import annotations

from collections.abc import Sequence

from core.analysis.result import Analysis
from core.document.report import Block, Text
from core.document.table import Cell, Row, Table
from core.engine.catalogue import RECOMMENDED, STANDARD
from core.presentation.compared_volatility import sizes_in_words, usual_deviation, volatility_figure
from core.presentation.model_tables import size_cell
from core.presentation.names import certainty_words
from core.presentation.results_table import p_cell


def overview(analyses: Sequence[tuple[str, Analysis]]) -> list[Block]:
    """From the name of each. Samples in one unit have their volatility compared too."""
    blocks: list[Block] = [_table(analyses)]
    if (sizes := sizes_in_words(analyses)) and (figure := volatility_figure(analyses)):
        blocks += [Text(sizes), figure]
    return blocks


def _table(analyses: Sequence[tuple[str, Analysis]]) -> Table:
    rows = []
    for name, analysis in analyses:
        results = analysis.decided, analysis.result(RECOMMENDED), analysis.result(STANDARD[0])
        p_values = (p_cell(one, analysis.settings.level) if one else "" for one in results)
        rows.append(
            Row.of(
                name,
                Cell.number(analysis.n, ",d"),
                size_cell(usual_deviation(analysis), 3),
                *certainty_words(analysis),
                *p_values,
            )
        )
    tests = ("Deciding test", "Patilea and Raïssi", "Engle")
    note = (
        "The size is a standard deviation, without outliers. p-values are at each analysis’s "
        "largest m, and * rejects “no ARCH” at its level."
    )
    columns = ("Analysis", "n", "Size of shocks", "Variance changed", "ARCH", *tests)
    return Table("The analyses in brief", columns, tuple(rows), (note,))
