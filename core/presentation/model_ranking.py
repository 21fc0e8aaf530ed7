"""Which of several models fits best."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from core.document.table import Cell, Row, Table
from core.model.fit import Fit
from core.model.result import Model, Ranking
from core.presentation.model_names import short_name
from core.presentation.model_tables import BLANK, check_cell
from core.wording.numbers import persistence_text
from core.wording.sentences import sentence

# In BIC. A smaller lead is hardly worth a mention, on Kass and Raftery's scale.
_CLEAR_LEAD = 2.0
_ROWS_IN_VIEW = 6


def best_in_words(fits: Sequence[Fit], beside: Model, among: str) -> str:
    """`among` is “own” or “usual”."""
    ranked = sorted((fit for fit in fits if fit.is_converged), key=lambda fit: fit.bic)
    if len(ranked) < 2:
        return ""
    best, second = ranked[:2]
    kind = "best" if second.bic - best.bic >= _CLEAR_LEAD else "close"
    return sentence(
        f"ranking.{kind}",
        among=sentence(f"ranking.{among}", count=len(ranked)),
        best=short_name(best, beside),
        second=short_name(second, beside),
        lead=second.bic - best.bic,
    )


def ranking_table(ranking: Ranking, beside: Model) -> Table:
    rows = []
    for place, (_, fit) in enumerate(ranking.ranked):
        rows.append(
            Row.of(
                short_name(fit, beside),
                Cell.number(fit.parameter_count, "d").quiet,
                Cell.number(fit.log_likelihood, ".2f"),
                Cell.number(fit.aic, ".2f"),
                replace(Cell.number(fit.bic, ".2f"), is_marked=not place),
                Cell(persistence_text(fit.persistence, 3), fit.persistence)
                if fit.persistence
                else BLANK,
                check_cell(fit.arch_left),
                is_folded=place >= _ROWS_IN_VIEW,
            )
        )
    notes = [sentence("ranking.note", n=len(beside.fit.data))]
    if failed := tuple(f"“{short_name(fit, beside)}”" for fit in ranking.failed):
        notes.append(sentence("ranking.failed", names=failed))
    columns = ("Model", "Terms", "Log-likelihood", "AIC", "BIC", "Persistence", "ARCH left, p")
    return Table("The usual models, best first", columns, tuple(rows), tuple(notes))
