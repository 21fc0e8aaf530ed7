"""The step Data: what was read, what of it is tested, and what its values are like."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from core.analysis.description import Description, UnitRoots
from core.analysis.result import Analysis
from core.data.series import Series
from core.document.page import Answer, Detail, Page, Reply
from core.document.report import Block
from core.engine.settings import Settings
from core.preparation.sample import Sample
from core.presentation.description_figures import (
    as_described,
    as_given,
    correlograms_figure,
    histogram_figure,
    series_figure,
)
from core.presentation.description_tables import summary_table, tests_table
from core.presentation.preparation import (
    data_notices,
    preparation_texts,
    treatments,
)
from core.presentation.seasons import calendar_table, seasonal_figure
from core.stats.checks import Check
from core.wording.numbers import p_clause
from core.wording.sentences import sentence

_ON_A_UNIT_ROOT, _ON_AUTOCORRELATION = "Is there a unit root?", "Is it autocorrelated?"


def plain_data_page(series: Series, sample: Sample | None, settings: Settings) -> Page:
    """All that needs no test. Without a sample, it has the whole series as it is."""
    source = sample.source if sample else series
    shown = [(as_given(series, sample), source)]
    if sample and (sample.replacements or sample.transform.id != "none"):
        shown.append((as_described(sample), sample.series))
    if sample and sample.adjustment:
        shown.append(("As tested", sample.adjusted))
    answer = Answer(
        with_its_formula(series),
        f"{len(source):,} {source.frequency} values, {source.span}",
        remark=" ".join([*_on_the_transform(sample), *series.remarks]),
        notices=data_notices(sample) if sample else (),
        treatments=treatments(sample, settings) if sample else (),
    )
    blocks: list[Block] = [series_figure(series, sample), summary_table(shown, settings.level)]
    if sample and (pattern := seasonal_figure(sample)):
        blocks.append(pattern)
    return Page(answer, tuple((block,) for block in blocks))


def with_its_formula(series: Series) -> str:
    return f"{series.label} = {formula}" if (formula := _unsaid_formula(series)) else series.label


def _unsaid_formula(series: Series) -> str:
    """Empty for a series that has none, or that goes by its formula."""
    formula = series.derivation.formula if series.derivation else ""
    return "" if formula.split() == series.label.split() else formula


def data_page(plain: Page, description: Description) -> Page:
    """The plain page, with the tests."""
    replies = (
        Reply(_ON_A_UNIT_ROOT, " ".join(_on_unit_roots(description))),
        Reply(_ON_AUTOCORRELATION, " ".join(_on_autocorrelation(description))),
    )
    details = [
        Detail("histogram", "Histogram", lambda _: [histogram_figure(description)], description),
        Detail(
            "correlograms",
            "ACF and PACF, of the series and its squares",
            lambda _: [correlograms_figure(description)],
            description,
        ),
    ]
    if (adjustment := description.sample.adjustment) and adjustment.terms:
        table = calendar_table(adjustment)
        details.append(Detail("calendar", table.title, lambda _: [table], description))
    return Page(
        replace(plain.answer, replies=replies),
        (*plain.cards, (tests_table(description),)),
        tuple(details),
    )


def _on_the_transform(sample: Sample | None) -> Iterator[str]:
    if sample and sample.reason:
        yield sentence("data.automatic", transform=sample.transform.id, reason=sample.reason)


def _on_unit_roots(description: Description) -> Iterator[str]:
    """By the wild bootstrap, with any dissent of the classical tests."""
    settings = description.settings
    tested, *others, with_trend = description.unit_roots

    def rejects(check: Check | None) -> bool:
        return check is not None and check.p_value <= settings.level

    def said(kind: str, roots: UnitRoots) -> str:
        assert roots.wild
        p = p_clause(roots.wild.p_value, settings.draws, settings.level)
        return sentence(f"data.{kind}", p=p)

    if not tested.wild:
        yield sentence("data.root-untested")
        return
    if rejects(tested.wild):
        yield said("no-root-once-differenced" if others else "no-root", tested)
    else:
        yield said("root-once-differenced" if others else "root", tested)
    if rejects(tested.wild) and rejects(tested.kpss):
        yield sentence("data.kpss-rejects")
    if rejects(tested.adf) and not rejects(tested.wild):
        yield sentence("data.adf-rejects")
    level = others[0] if others else tested
    if not (level.wild and with_trend.wild):
        return
    if not others and rejects(level.wild):
        return
    if rejects(level.wild):
        yield said("level-unclear" if rejects(level.kpss) else "level-no-root", level)
    elif rejects(with_trend.wild) and not rejects(with_trend.kpss):
        yield said("level-around-a-trend" if others else "around-a-trend", with_trend)
    elif others:
        yield said("level-root", level)


def _on_autocorrelation(description: Description) -> Iterator[str]:
    level, robust, usual = (
        description.settings.level,
        description.robust_portmanteau,
        description.ljung_box,
    )
    kind = "correlated" if robust.p_value <= level else "uncorrelated"
    yield sentence(f"data.{kind}", p=p_clause(robust.p_value, level=level))
    if usual.p_value <= level < robust.p_value:
        yield sentence("data.ljung-box-rejects", p=p_clause(usual.p_value, level=level))


def on_the_sample(series: Series, sample: Sample) -> Iterator[str]:
    """As a paper would say it."""
    source = sample.source
    yield sentence(
        "data.as-read" if sample.transform.id == "none" else "data.transformed",
        transform=sample.transform.id,
        series=series.label,
        n=len(source),
        frequency=str(source.frequency),
        span=source.span,
    )
    if formula := _unsaid_formula(series):
        yield sentence("data.derived", formula=formula)
    yield from series.remarks
    yield from preparation_texts(sample)


def on_the_mean(analysis: Analysis) -> Iterator[str]:
    settings = analysis.settings
    terms = {
        "intercept": settings.intercept,
        "no-intercept": not settings.intercept,
        "trend": settings.trend,
        "seasonal": bool(settings.seasonal),
    }
    yield sentence(
        "data.chosen-order" if settings.ar_order is None else "data.given-order",
        order=analysis.ar_order,
        terms=[sentence(f"data.{term}") for term, is_present in terms.items() if is_present],
        n=analysis.n,
    )
    if settings.seasonal_variance:
        yield sentence("data.standardised")
