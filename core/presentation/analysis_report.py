"""The content of the report on one analysis."""

from __future__ import annotations

from core.analysis import exploration
from core.analysis.catalogue import TESTS
from core.analysis.result import Analysis
from core.analysis.settings import SETTINGS
from core.document.report import Block, Report, Style, Text, heading
from core.jobs import Job
from core.presentation import analysis_figures as figures
from core.presentation import analysis_tables as tables
from core.presentation import calibration
from core.presentation.diagnosis import accounts_table, set_aside_table
from core.presentation.provenance import closing, facts, origin, settings_facts
from core.project.project import Project
from core.wording.methods import methods_paragraph
from core.wording.sentences import headline, reasoning_text, verdict_text, warning_texts


def analysis_report(project: Project, job: Job) -> Report:
    analysis = project.analysis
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
        tables.results_table(analysis),
        figures.variance_figure(analysis),
        heading("What the result rests on"),
        figures.correlogram_figure(analysis, exploration.correlogram(analysis)),
    ]
    if curves := exploration.sensitivity(analysis, job):
        blocks.append(figures.sensitivity_figure(analysis, curves))
    blocks.append(tables.checks_table(analysis.checks))
    if coefficients := exploration.coefficients(analysis):
        blocks.append(tables.coefficients_table(coefficients))
    if found := project.calibration:
        blocks += [
            heading("Calibration of γ"),
            Text(calibration.calibration_summary(found)),
            calibration.calibration_table(found),
            calibration.calibration_figure(found),
            calibration.simulated_variance_figure(found),
        ]
    blocks += [
        heading("Data and settings"),
        figures.series_figure(project.series, analysis),
        facts("Data", {**origin(project.dataset), **_sample(analysis)}),
        facts("Settings", settings_facts(project.settings) | _resolved(analysis)),
        heading("Methods"),
        Text(methods_paragraph(analysis)),
        *closing(project.dataset, [project.series], project.settings),
    ]
    return Report(f"ARCH tests: {analysis.series.name}", tables.describe(analysis), tuple(blocks))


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
