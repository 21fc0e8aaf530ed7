"""A calibration as a summary, a table, figures and JSON."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from core.document.figure import GREY, Figure, Guide, Layer, Mark, Panel
from core.document.page import Answer, Detail, Page
from core.document.report import Block, Text
from core.document.table import Cell, Row, Table
from core.engine.catalogue import TESTS
from core.studies.calibration import Calibration, knot_count
from core.wording.numbers import percent
from core.wording.sentences import sentence


def calibration_summary(calibration: Calibration) -> str:
    n, level, length = len(calibration.smoothed), calibration.level, calibration.length
    said = [
        sentence("calibration.done", replications=calibration.replications, seed=calibration.seed)
    ]
    if length < n:
        said.append(sentence("calibration.subsample", length=length, n=n))
    missed = [curve for curve in calibration.curves if not curve.reached]
    for test in dict.fromkeys(curve.test for curve in missed):
        lags = [curve.m for curve in missed if curve.test == test]
        said.append(sentence("calibration.missed", level=level, test=test, lags=lags))
    return " ".join(said)


def calibration_page(calibration: Calibration, series: str) -> Page:
    headline = f"γ, chosen with an aim of {percent(calibration.level)} false alarms"
    answer = Answer(series, headline, remark=calibration_summary(calibration))
    variance = Detail(
        "variance",
        "The variance that was simulated",
        lambda _: [simulated_variance_figure(calibration)],
        calibration,
    )
    cards = (calibration_figure(calibration),), (calibration_table(calibration),)
    return Page(answer, cards, (variance,))


def calibration_blocks(calibration: Calibration) -> list[Block]:
    summary = Text(calibration_summary(calibration))
    return [summary, calibration_table(calibration), calibration_figure(calibration)]


def calibration_table(calibration: Calibration) -> Table:
    rows = []
    for curve in calibration.curves:
        side = "above" if curve.chosen.rate > calibration.level else "below"
        remark = "" if curve.reached else sentence(f"calibration.{side}")
        numbers = (curve.m, curve.gamma, 100 * curve.chosen.rate, curve.chosen.error)
        cells = map(Cell.number, numbers, ("d", "g", ".1f", ".1f"))
        rows.append(Row.of(TESTS[curve.test].label, *cells, remark))
    note = (
        f"The aim is {percent(calibration.level)} false alarms. Among the values of γ that meet "
        "it, or else come closest, the one nearest Patilea and Raïssi’s own is chosen."
    )
    columns = ("Test", "m", "γ", "False alarms, %", "Std. error", "Note")
    table = Table("Calibrated γ", columns, tuple(rows), (note,))
    if not all(curve.reached for curve in calibration.curves):
        return table
    without_notes = tuple(Row(row.cells[:-1]) for row in rows)
    return replace(table, page_form=replace(table, columns=columns[:-1], rows=without_notes))


def calibration_figure(calibration: Calibration) -> Figure:
    tests = list(dict.fromkeys(curve.test for curve in calibration.curves))
    return Figure(
        "Calibration of γ",
        tuple(_rates_panel(calibration, test) for test in tests),
        "False alarms on simulated series without ARCH, ± two standard errors. Rings mark the "
        "chosen γ.",
        columns=min(2, len(tests)),
    )


def _rates_panel(calibration: Calibration, test: str) -> Panel:
    layers: list[Layer] = []
    curves = [curve for curve in calibration.curves if curve.test == test]
    for colour, curve in enumerate(curves):
        gammas = np.array([point.gamma for point in curve.points])
        rates = np.array([100 * point.rate for point in curve.points])
        errors = np.array([2 * point.error for point in curve.points])
        chosen = gammas == curve.gamma
        layers.append(Layer(Mark.DOTTED_LINE, gammas, rates, f"m = {curve.m}", colour, errors))
        layers.append(Layer(Mark.RINGS, gammas[chosen], rates[chosen], colour=colour))
    level = 100 * calibration.level
    # Rates near 100% would flatten the part of the curve that decides.
    top = min(100.0, max(5 * level, *(150 * curve.chosen.rate for curve in curves)))
    guide = Guide(level, f"{percent(calibration.level)} level")
    title = TESTS[test].label
    return Panel("γ", "False alarms, %", tuple(layers), (guide,), title, True, y_range=(0, top))


def simulated_variance_figure(calibration: Calibration) -> Figure:
    t = np.arange(1.0, len(calibration.smoothed) + 1)
    layers = (
        Layer(Mark.LINE, t, calibration.estimated, "Cross-validated estimate", GREY),
        Layer(Mark.LINE, t, calibration.smoothed, "Simulated from", colour=1),
    )
    return Figure(
        "The variance behind the calibration",
        (Panel("Residual number", "Variance", layers, log_y=True),),
        f"The series were simulated from a smooth curve through {knot_count(calibration.length)} "
        "points of the estimate.",
    )


def calibration_documents(calibration: Calibration, series: str) -> list[dict[str, Any]]:
    return [
        {
            "series": series,
            "test": curve.test,
            "m": curve.m,
            "gamma": curve.gamma,
            "reaches_level": curve.reached,
            "curve": [
                {
                    "gamma": point.gamma,
                    "rejections_pct": 100 * point.rate,
                    "replications": point.replications,
                }
                for point in curve.points
            ],
        }
        for curve in calibration.curves
    ]
