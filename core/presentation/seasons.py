"""A sample's seasonal pattern as a figure, and its calendar effects as a table."""

from __future__ import annotations

import numpy as np

from core.data.periods import month_numbers
from core.document.figure import KERNEL, OBSERVED, Figure, Guide, Layer, Mark, Panel
from core.document.table import Row, Table
from core.preparation.adjustment import Adjustment
from core.preparation.calendar import PUBLIC_HOLIDAYS, WORKING_DAYS, CalendarTerm
from core.preparation.patterns import has_effects_on_the_level, seasonal_pattern
from core.preparation.sample import Sample
from core.presentation.model_tables import size_cell
from core.text import capitalised
from core.wording.sentences import sentence

_FIRST_YEAR = 1970


def seasonal_figure(sample: Sample) -> Figure | None:
    """The pattern at the end of the sample and, if it evolves, at its start too."""
    if (pattern := seasonal_pattern(sample)) is None:
        return None
    is_of_the_level = has_effects_on_the_level(sample)
    in_per_cent = sample.transform.is_in_per_cent
    if in_per_cent and is_of_the_level:
        pattern = 100 * np.expm1(pattern / 100)
    seasons, evolving = np.arange(1.0, pattern.shape[1] + 1), not np.allclose(pattern[0], pattern)
    first, last = _FIRST_YEAR + month_numbers(sample.series.times[[0, -1]]) // 12
    layers = [Layer(Mark.BARS, seasons, pattern[-1], "Effect", OBSERVED)]
    if evolving:
        layers = [
            Layer(Mark.DOTTED_LINE, seasons, pattern[0], f"In {first}", OBSERVED),
            Layer(Mark.DOTTED_LINE, seasons, pattern[-1], f"In {last}", KERNEL),
        ]
    unit = sample.series.frequency.unit
    label = "Effect, in %" if in_per_cent else "Effect"
    panel = Panel(capitalised(unit), label, tuple(layers), (Guide(0),), x_ticks=tuple(seasons))
    kind = "data.pattern-of-the-level" if is_of_the_level else "data.pattern-as-transformed"
    return Figure("Seasonal pattern", (panel,), sentence(kind, unit=unit))


def _regressor_name(term: CalendarTerm) -> str:
    if term.effect in (WORKING_DAYS, PUBLIC_HOLIDAYS):
        name = sentence(f"regressor.{term.key}")
    else:
        days = term.key.replace("-", "−")
        name = sentence("regressor.feast", feast=f"effect.{term.effect}", days=days)
    return sentence("regressor.change", name=name) if term.is_differenced else name


def calendar_table(adjustment: Adjustment) -> Table:
    rows = tuple(
        Row.of(_regressor_name(term), size_cell(coefficient, 3))
        for term, coefficient in adjustment.terms.items()
    )
    notes = [sentence("data.calendar-note")]
    if adjustment.seasons:
        notes.append(sentence("data.theta", theta=adjustment.seasons.theta))
    return Table("Calendar effects", ("Regressor", "Coefficient"), rows, (" ".join(notes),))
