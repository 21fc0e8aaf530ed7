"""The content of the report on one analysis."""

from __future__ import annotations

from dataclasses import replace

from core.analysis import exploration
from core.analysis.catalogue import TESTS
from core.analysis.result import Analysis
from core.analysis.settings import SETTINGS
from core.document.report import Block, Report, Style, Text, heading
from core.document.table import Row, Table
from core.errors import InputError
from core.jobs import Job
from core.model.result import Model
from core.model.run import fit_model
from core.presentation import analysis_figures as figures
from core.presentation import analysis_tables as tables
from core.presentation import calibration
from core.presentation.diagnosis import accounts_table, set_aside_table
from core.presentation.model import model_blocks
from core.presentation.model_tables import by_date
from core.presentation.provenance import closing, facts, origin, reproducing_command, settings_facts
from core.project.items import AnalysisItem
from core.wording.methods import methods_paragraph
from core.wording.sentences import (
    headline,
    reasoning_text,
    say,
    sentence,
    verdict_text,
    warning_texts,
)


def analysis_report(item: AnalysisItem, job: Job) -> Report:
    analysis = item.current
    assert analysis and analysis.verdict
    blocks: list[Block] = [
        heading("Conclusion"),
        Text(headline(analysis), Style.LEAD),
        Text(verdict_text(analysis)),
    ]
    if reasoning := reasoning_text(analysis):
        blocks += [heading("Reasoning"), Text(reasoning)]
    if analysis.comparison and analysis.comparison.accounts:
        blocks.append(accounts_table(analysis.comparison))
    if (set_aside := set_aside_table(analysis)).rows:
        blocks.append(set_aside)
    if warnings := warning_texts(analysis):
        blocks += [heading("Warnings"), *(Text(text, Style.BULLET) for text in warnings)]
    blocks += [
        heading("Results"),
        tables.results_table(analysis).for_a_page,
        figures.variance_figure(analysis),
        heading("What the result rests on"),
        figures.correlogram_figure(analysis, exploration.correlogram(analysis)),
    ]
    if curves := exploration.sensitivity(analysis, job):
        blocks.append(figures.sensitivity_figure(analysis, curves))
    blocks.append(tables.checks_table(analysis.checks))
    if coefficients := exploration.coefficients(analysis):
        blocks.append(tables.coefficients_table(coefficients))
    blocks += [heading("Model"), *_model(item, job)]
    if found := item.calibration:
        blocks += [
            heading("Calibration of γ"),
            Text(calibration.calibration_summary(found)),
            calibration.calibration_table(found),
            calibration.calibration_figure(found),
            calibration.simulated_variance_figure(found),
        ]
    blocks += [
        heading("Data and settings"),
        figures.series_figure(item.series, analysis),
        facts("Data", {**origin(item.dataset), **_sample(analysis)}),
        facts("Settings", settings_facts(item.settings) | _resolved(analysis)),
        heading("Methods"),
        Text(methods_paragraph(analysis)),
        *closing(item.dataset, [item.series], item.settings),
    ]
    return Report(f"ARCH tests: {analysis.series.label}", tables.describe(analysis), tuple(blocks))


def model_of(item: AnalysisItem, job: Job) -> Model:
    stored = item.current_model
    return stored or fit_model(item.series, item.settings, item.choice, job, item.current)


def _model(item: AnalysisItem, job: Job) -> list[Block]:
    try:
        model = model_of(item, job)
        warnings = [say(warning, model) for warning in model.warnings]
        blocks = list(model_blocks(model, warnings, has_rivals=False))
    except InputError as error:
        return [Text(sentence("model.no-model", reason=str(error)))]
    choices = item.settings, item.choice
    _, line = reproducing_command(item.dataset, [item.series], *choices, command="model")
    return [*blocks, Text(line, Style.CODE)]


def dated_table(item: AnalysisItem, job: Job) -> Table:
    """The residuals and variance of the tests by date, and then those of the model."""
    assert item.current
    table = tables.series_table(item.current)
    try:
        model = model_of(item, job)
    except InputError as error:
        return replace(table, notes=(sentence("model.no-model", reason=str(error)),))
    more = by_date(model)
    cells = zip(table.rows, *more.values(), strict=True)
    rows = tuple(Row.of(*row.cells, *own) for row, *own in cells)
    return replace(table, columns=(*table.columns, *more), rows=rows)


def _sample(analysis: Analysis) -> dict[str, str]:
    series, source = analysis.series, analysis.sample.source
    return {
        "Series": f"{series.name}: {series.frequency}, {len(series):,} values, {series.span}",
        "Sample": f"{source.span}: {len(source):,} values, {analysis.n:,} residuals",
    }


def _resolved(analysis: Analysis) -> dict[str, str]:
    """What the settings that are left to the data came to."""
    found = {"transform": tables.transform_text(analysis.sample)}
    if analysis.settings.ar_order is None:
        found["ar_order"] = f"{analysis.ar_order}, chosen from the data"
    results = [result for result in analysis.results if result.gamma]
    gammas = (
        f"{TESTS[test].label}: " + ", ".join(f"{r.gamma:g}" for r in results if r.test == test)
        for test in dict.fromkeys(result.test for result in results)
    )
    found["gammas"] = "; ".join(gammas) or "not used"
    return {SETTINGS[name].title: text for name, text in found.items()}
