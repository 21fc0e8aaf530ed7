"""Which of several models fits best."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from core.document.table import Cell, Row, Table
from core.model.contest import criterion, tied_rows
from core.model.fit import Fit
from core.model.result import Model, Ranking
from core.model.soundness import is_sound
from core.presentation.model_names import short_name
from core.presentation.model_tables import BLANK, check_cell
from core.wording.numbers import persistence_text
from core.wording.sentences import sentence

# In BIC. A smaller lead is hardly worth a mention, on Kass and Raftery's scale.
_CLEAR_LEAD = 2.0
_ROWS_IN_VIEW = 6


def best_in_words(fits: Sequence[Fit], beside: Model, among: str) -> str:
    """`among` is “own” or “usual”. An unsound fit is never offered as the best."""
    tied = tied_rows(beside.fit.data)
    by_criterion = partial(criterion, tied=tied)
    ranked = sorted((fit for fit in fits if fit.is_converged), key=by_criterion)
    if len(ranked) < 2:
        return ""
    best, second = ranked[:2]
    lead = by_criterion(second) - by_criterion(best)
    kind = "best" if lead >= _CLEAR_LEAD else "close"
    if tied.any():
        kind, best = "best-untied", next(filter(is_sound, ranked), best)
    elif not is_sound(best):
        second = next(filter(is_sound, ranked), best)
        kind = "none-sound" if second is best else "best-sound"
    return sentence(
        f"ranking.{kind}",
        among=sentence(f"ranking.{among}", count=len(ranked)),
        best=short_name(best, beside),
        second=short_name(second, beside),
        lead=lead,
    )


def ranking_table(ranking: Ranking, beside: Model) -> Table:
    rows = []
    for place, (_, fit, is_offered) in enumerate(ranking.ranked):
        rows.append(
            Row.of(
                short_name(fit, beside) + ("" if is_offered else " †"),
                Cell.number(fit.parameter_count, "d").quiet,
                Cell.number(fit.log_likelihood, ".2f"),
                Cell.number(fit.aic, ".2f"),
                replace(Cell.number(fit.bic, ".2f"), is_marked=is_offered and not place),
                Cell(persistence_text(fit.persistence, 3), fit.persistence)
                if fit.persistence
                else BLANK,
                check_cell(fit.arch_left),
                is_folded=place >= _ROWS_IN_VIEW,
            )
        )
    notes = [sentence("ranking.note", n=len(beside.fit.data))]
    if not all(one.is_sound for one in ranking.ranked):
        notes.append(sentence("ranking.unsound"))
    if tied_rows(beside.fit.data).any():
        notes.append(sentence("ranking.ties"))
    if failed := tuple(f"“{short_name(fit, beside)}”" for fit in ranking.failed):
        notes.append(sentence("ranking.failed", names=failed))
    columns = ("Model", "Terms", "Log-likelihood", "AIC", "BIC", "Persistence", "ARCH left, p")
    return Table("The usual models, best first", columns, tuple(rows), tuple(notes))
