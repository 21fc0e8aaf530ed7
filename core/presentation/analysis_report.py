"""The content of the report on one analysis."""

from __future__ import annotations

from core.analysis import exploration
from core.analysis.checks import diagnose
from core.analysis.result import Analysis
from core.document.report import Block, Report, Style, Text, heading
from core.jobs import Job
from core.presentation import analysis_figures as figures
from core.presentation import analysis_tables as tables
from core.presentation import calibration
from core.presentation.provenance import closing, facts, origin, settings_facts
from core.project.project import Project
from core.wording.methods import methods_paragraph


def analysis_report(project: Project, job: Job) -> Report:
    analysis = project.analysis
    assert analysis and analysis.verdict
    blocks: list[Block] = [
        heading("Conclusion"),
        Text(analysis.verdict.headline, Style.LEAD),
        Text(analysis.verdict.text),
    ]
    if analysis.warnings:
        blocks += [heading("Warnings"), *(Text(text, Style.BULLET) for text in analysis.warnings)]
    blocks += [
        heading("Results"),
        tables.results_table(analysis),
        figures.variance_figure(analysis),
        heading("What the result rests on"),
        figures.correlogram_figure(analysis, exploration.correlogram(analysis, job)),
    ]
    if curves := exploration.sensitivity(analysis, job):
        blocks.append(figures.sensitivity_figure(analysis, curves))
    diagnostics = diagnose(analysis, job)
    blocks.append(tables.checks_table(diagnostics))
    blocks += [tables.coefficients_table(diagnostics)] if diagnostics.coefficients else []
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
        facts("Settings", settings_facts(project.settings, analysis)),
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
