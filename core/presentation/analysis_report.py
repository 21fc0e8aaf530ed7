"""The content of the report on one analysis."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from core.analysis import exploration
from core.analysis.catalogue import TESTS
from core.analysis.result import Analysis
from core.analysis.settings import SETTINGS
from core.document.report import Block, Report, Style, Text, heading
from core.document.table import Row, Table
from core.errors import InputError
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.result import Model
from core.model.run import fit_model
from core.presentation import analysis_figures as figures
from core.presentation import analysis_tables as tables
from core.presentation import calibration
from core.presentation.break_test import break_test_table
from core.presentation.diagnosis import candidates_table, set_aside_table
from core.presentation.model import model_blocks
from core.presentation.model_tables import by_date
from core.presentation.provenance import closing, facts, origin, reproducing_command, settings_facts
from core.reading.dataset import Dataset
from core.studies.calibration import Calibration
from core.wording.methods import methods_paragraph
from core.wording.sentences import (
    headline,
    reasoning_text,
    say,
    sentence,
    verdict_text,
    warning_texts,
)


class AnalysedSeries(NamedTuple):
    """A finished analysis, with all else that its report needs."""

    dataset: Dataset
    analysis: Analysis
    calibration: Calibration | None
    choice: ModelChoice
    # If it has been fitted already.
    model: Model | None = None

    def fitted_model(self, job: Job) -> Model:
        analysis = self.analysis
        return self.model or fit_model(
            analysis.series, analysis.settings, self.choice, job, analysis
        )


def analysis_report(item: AnalysedSeries, job: Job) -> Report:
    analysis = item.analysis
    blocks: list[Block] = [
        heading("Conclusion"),
        Text(headline(analysis), Style.LEAD),
        Text(verdict_text(analysis)),
    ]
    if reasoning := reasoning_text(analysis):
        blocks += [heading("Reasoning"), Text(reasoning)]
    if analysis.comparison and analysis.comparison.candidates:
        blocks.append(candidates_table(analysis.comparison))
    if (set_aside := set_aside_table(analysis)).rows:
        blocks.append(set_aside)
    if warnings := warning_texts(analysis):
        blocks += [heading("Warnings"), *(Text(text, Style.BULLET) for text in warnings)]
    blocks += [
        heading("Results"),
        tables.results_table(analysis).for_a_page,
        *filter(None, [break_test_table(analysis)]),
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
        figures.series_figure(analysis.series, analysis),
        facts("Data", {**origin(item.dataset), **_sample(analysis)}),
        facts("Settings", settings_facts(analysis.settings) | _resolved(analysis)),
        heading("Methods"),
        Text(methods_paragraph(analysis)),
        *closing(item.dataset, [analysis.series], analysis.settings),
    ]
    return Report(f"ARCH tests: {analysis.series.label}", tables.describe(analysis), tuple(blocks))


def _model(item: AnalysedSeries, job: Job) -> list[Block]:
    try:
        model = item.fitted_model(job)
        warnings = [say(warning, model) for warning in model.warnings]
        blocks = list(model_blocks(model, warnings, has_rivals=False))
    except InputError as error:
        return [Text(sentence("model.no-model", reason=str(error)))]
    choices = item.analysis.settings, item.choice
    _, line = reproducing_command(item.dataset, [item.analysis.series], *choices, command="model")
    return [*blocks, Text(line, Style.CODE)]


def dated_table(item: AnalysedSeries, job: Job) -> Table:
    """The residuals and variance of the tests by date, and then those of the model."""
    table = tables.series_table(item.analysis)
    try:
        model = item.fitted_model(job)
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
