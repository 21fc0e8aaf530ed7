"""The step Model: which model was fitted, what it says, and whether it is adequate."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from core.analysis.result import Analysis
from core.document.figure import GREY
from core.document.page import Answer, Detail, Notice, Page, Reply
from core.document.report import Block, Style, Text
from core.document.table import Table
from core.findings import Finding
from core.model import findings
from core.model.fit import Fit
from core.model.result import Model, ModelSet, Unfitted
from core.presentation import model_figures as figures
from core.presentation import model_tables as tables
from core.presentation.analysis_tables import STARRED
from core.presentation.colours import ARCH_FOUND, CHANGE_FOUND
from core.presentation.model import allowed_for, leverage_text, summary_text
from core.presentation.model_estimates import estimates_table, journal_table, main_estimates_table
from core.presentation.model_names import choice_name, model_name
from core.presentation.model_ranking import best_in_words, ranking_table
from core.presentation.names import Certainty, certainties
from core.presentation.preparation import (
    data_notices,
    with_preparation,
)
from core.text import capitalised
from core.wording.equations import equations, symbols_text
from core.wording.sentences import say, sentence

# More regimes than this are a detail.
_MOST_REGIMES = 4
# Two checks at 5% give false alarms enough, so the third must be clear.
_CLEAR_BIAS = 0.01


def model_page(
    model: Model,
    analysis: Analysis | None,
    among: ModelSet | None = None,
    *,
    folds_news_impact: bool = False,
) -> Page:
    """The page of one model. Where it is `among` others, their comparison comes first."""
    fit, fitted = model.fit, among.fitted if among else [model]
    compared = list(comparison_tables(among)) if among else []
    estimates = [] if len(fitted) > 1 else [main_estimates_table(model)]
    cards: list[tuple[Block, ...]] = [
        *((table,) for table in compared),
        (figures.volatility_figure(model),),
        (*equation_blocks(model), *estimates),
    ]
    details = []
    if len(fit.breaks) >= _MOST_REGIMES:
        details.append(Detail("regimes", "Regimes", lambda _: [tables.regimes_table(model)], model))
    elif fit.breaks:
        cards.append((tables.regimes_table(model),))
    if news := figures.news_impact_figure(fitted):
        if not folds_news_impact and any(one.fit.dynamics.is_asymmetric for one in fitted):
            cards.append((news,))
        else:
            details.append(Detail("news", news.title, lambda _: [news], tuple(fitted)))
    details += [
        Detail("estimates", "Every estimate", lambda _: [estimates_table(model)], model),
        Detail(
            "adequacy",
            "Checks on the model’s residuals",
            lambda _: [tables.adequacy_table(model), figures.quantile_figure(model)],
            model,
        ),
    ]
    answer = model_answer(model, analysis, comparison_text(among) if among else "")
    return Page(answer, tuple(cards), tuple(details), first_titled=0 if compared else 2)


def comparison_tables(models: ModelSet) -> Iterator[Table]:
    if models.ranking:
        yield ranking_table(models.ranking, models.fitted[0])
    if len(models.fitted) > 1:
        yield journal_table(models.fitted)


def comparison_text(models: ModelSet) -> str:
    """Which is best, and which could not be fitted."""
    first, ranking = models.fitted[0], models.ranking
    if ranking:
        best = best_in_words([one.fit for one in ranking.ranked], first, "usual")
        if (
            first.choice.is_automatic
            and first.fit.has_arch
            and ranking.ranked
            and not ranking.ranked[0].fit.has_arch
        ):
            best += " " + sentence("ranking.keeps-arch")
    else:
        best = best_in_words([one.fit for one in models.fitted], first, "own")
    failures = (
        sentence("model.unfitted", name=choice_name(one.choice), reason=one.error)
        for one in models.outcomes
        if isinstance(one, Unfitted)
    )
    return " ".join(filter(None, (best, *failures)))


def equation_blocks(model: Model) -> list[Block]:
    return [
        *equations(model.fit),
        Text(symbols_text(model.fit, bool(model.sample.adjustment)), Style.NOTE),
    ]


def _subject(model: Model) -> str:
    sample = model.sample
    parts = (model.series.label, sample.source.span, sample.transform.plain_label)
    return " · ".join([*parts, model.fit.data.mean.name])


def model_answer(model: Model, analysis: Analysis | None, comparison: str = "") -> Answer:
    fit, summary = model.fit, summary_text(model)
    arch, correlation = fit.arch_left.p_value, fit.correlation_left.p_value
    kind = {
        (False, False): "passes",
        (True, False): "arch-left",
        (False, True): "correlation-left",
        (True, True): "both-left",
    }[arch <= STARRED, correlation <= STARRED]
    adequacy = sentence(f"model.{kind}", arch=arch, correlation=correlation)
    if (bias := fit.sign_bias.joint.p_value) <= _CLEAR_BIAS:
        adequacy += " " + sentence("model.sign-bias", check=bias)
    remark = " ".join(against_the_tests(fit, analysis)) if analysis else ""
    notices = {
        notice.words: notice
        for notice in (*data_notices(model.sample), *model_notices(model, model.warnings))
    }
    colour = ARCH_FOUND if fit.has_arch else CHANGE_FOUND if fit.level.changes else GREY
    replies = [Reply("What does it say?", summary, colour), Reply("Is it adequate?", adequacy)]
    if leverage := findings.leverage(fit):
        is_found = leverage.kind != "leverage.alike"
        words = f"{sentence(f'{leverage.kind}-reply')} {say(leverage, model)}"
        replies.insert(1, Reply("Do falls matter more?", words, ARCH_FOUND if is_found else GREY))
    chosen = sentence("model.chosen", n=len(fit.data), **findings.title(fit).facts)
    if _is_chosen_by_bic(model, analysis):
        chosen += " " + sentence("model.by-bic")
    if analysis and analysis.ar_order != fit.data.mean.order:
        theirs = {"theirs": analysis.prepared.mean.name, "their_n": analysis.n}
        chosen += " " + sentence(
            "model.other-mean", mean=fit.data.mean.name, n=len(fit.data), **theirs
        )
    answer = Answer(
        _subject(model),
        capitalised(model_name(fit)),
        tuple(replies),
        " ".join(filter(None, (comparison, remark))),
        tuple(notices.values()),
        prose=(" ".join(filter(None, (chosen, remark, summary, leverage_text(model), adequacy))),),
    )
    return with_preparation(answer, model.sample, allowed_for(model))


def _is_chosen_by_bic(model: Model, analysis: Analysis | None) -> bool:
    had_rivals = bool(model.comparison and model.comparison.candidates)
    is_of_today = not (analysis and analysis.is_of_an_earlier_release)
    return model.choice.is_automatic and had_rivals and is_of_today


def against_the_tests(fit: Fit, analysis: Analysis) -> Iterator[str]:
    """Where the model differs from the tests, so that the two never contradict in silence."""
    change, arch = certainties(analysis)
    assert analysis.verdict
    # A lasting change would be the first reason, and seasonal factors cannot stand for that.
    has_the_change = fit.data.has_factors and analysis.verdict.reasons[0].kind == "answer.cycle"
    if change and change.is_found and not (fit.level.changes or has_the_change):
        yield sentence("model.without-change")
    if arch.is_found and not fit.has_arch:
        yield sentence("model.without-arch")
    if change is Certainty.NOT_FOUND and fit.level.changes:
        yield sentence("model.with-change")
    if not (arch.is_found or analysis.verdict.arch) and fit.has_arch:
        yield sentence("model.with-arch")


def model_notices(model: Model, warnings: Iterable[Finding]) -> Iterator[Notice]:
    for warning in warnings:
        words = say(warning, model)
        if warning.kind.startswith("trouble."):
            fault, _, advice = words.partition("; ")
            yield Notice(warning.kind, f"{fault}.", capitalised(advice))
        else:
            yield Notice(warning.kind, words)
