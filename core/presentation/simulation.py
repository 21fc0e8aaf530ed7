"""A simulation as a table, figures, a report and JSON."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from core.about import NAME, PAPER, VERSION
from core.arrays import Floats
from core.data.periods import Frequency
from core.document.figure import Figure, Guide, Layer, Mark, Panel
from core.document.page import Answer, Page
from core.document.report import Text
from core.document.table import Cell, Row, Table
from core.engine.catalogue import DECIDING, RECOMMENDED, STANDARD, TESTS
from core.presentation.colours import colour_of
from core.presentation.report import Chapter
from core.studies.designs import ERRORS, ESTIMATED, SHAPES, Design
from core.studies.experiments import published_percent
from core.studies.simulation import Contender, Experiment, Rate, Simulation
from core.wording.numbers import percent
from core.wording.sentences import sentence

Key = TypeVar("Key", bound=Hashable)

_PAPER_REPLICATIONS = 1_000
_FAR = 3.3
_NAMED = (STANDARD[0], RECOMMENDED, DECIDING)
# More lines than this cannot be told apart, so the paper's tables are drawn for these tests.
_PLOTTED = ("lm-standard", "lb-standard", "lb-cv-mc", "lm-rule-boot", "lb-rule-mc")


def _grouped(rates: Iterable[Rate], key: Callable[[Rate], Key]) -> dict[Key, list[Rate]]:
    groups: dict[Key, list[Rate]] = {}
    for rate in rates:
        groups.setdefault(key(rate), []).append(rate)
    return groups


def is_far_from_published(rate: Rate) -> bool:
    """Whether the two differ by over 3.3 standard errors, counting both simulations."""
    published = published_percent(rate) / 100
    total = rate.replications + _PAPER_REPLICATIONS
    pooled = (rate.rejections + _PAPER_REPLICATIONS * published) / total
    error = math.sqrt(pooled * (1 - pooled) * (1 / rate.replications + 1 / _PAPER_REPLICATIONS))
    return abs(rate.percent / 100 - published) > _FAR * error


def design_text(design: Design, axis: str | None = None) -> str:
    """A design in a few words, without what varies along `axis`."""
    shape = "Estimated" if design.shape == ESTIMATED else SHAPES[design.shape].label
    parts = [f"{shape} variance" + (f" (strength {design.strength:g})" * (design.strength != 1))]
    if axis != "alpha":
        parts.append(f"α = {design.alpha:g}" if design.alpha else "no ARCH")
    if design.beta:
        parts.append(f"β = {design.beta:g}")
    if design.errors != "normal":
        errors = "resampled" if design.errors == ESTIMATED else ERRORS[design.errors].label
        parts.append(f"{errors} errors")
    if design.ar:
        parts.append(f"AR coefficient {design.ar:g}")
    if axis != "n":
        parts.append(f"n = {design.n:,}")
    return ", ".join(parts)


def _column(experiment: Experiment, rate: Rate) -> str:
    if experiment.axis is None:
        return f"m = {rate.m}"
    alpha = f"α = {rate.design.alpha:g}" if rate.design.alpha else "No ARCH"
    varying = f"n = {rate.design.n:,}" if experiment.axis == "n" else alpha
    return f"m = {rate.m}, {varying}" if len(experiment.lags) > 1 else varying


def simulation_table(simulation: Simulation) -> Table:
    experiment = simulation.experiment
    rates = sorted(simulation.rates, key=lambda rate: rate.m)
    rows = []
    for heading, group in _grouped(rates, lambda r: design_text(r.design, experiment.axis)).items():
        rows.append(Row.of(heading, heading=True))
        for contender, own in _grouped(group, lambda rate: rate.contender).items():
            cells = (_rate_cell(rate, experiment.published) for rate in own)
            rows.append(Row.of(contender.label, *cells))
            if experiment.published:
                printed = (Cell.number(published_percent(rate), ".1f") for rate in own)
                rows.append(Row.of("    as published", *printed))
    columns = ("Test", *dict.fromkeys(_column(experiment, rate) for rate in rates))
    note = (
        f"Rejections in % at the {percent(experiment.level)} level, from "
        f"{simulation.replications:,} replications with {experiment.draws:,} draws (seed "
        f"{experiment.seed}). Without ARCH they are false alarms; with it, power."
    )
    if len(experiment.lags) == 1:
        note += f" m = {experiment.lags[0]}."
    if experiment.published:
        note += f" * differs from {PAPER} by over {_FAR} standard errors."
    return Table(experiment.title, columns, tuple(rows), (note,))


def _rate_cell(rate: Rate, published: bool) -> Cell:
    far = published and is_far_from_published(rate)
    return Cell(f"{rate.percent:.1f}", rate.percent, far, f"Standard error {rate.error:.1f}")


def simulation_summary(simulation: Simulation) -> str:
    experiment, rates = simulation.experiment, simulation.rates
    if experiment.published:
        near = sum(not is_far_from_published(rate) for rate in rates)
        return sentence("simulation.published", near=near, count=len(rates), errors=_FAR)
    last = [rate for rate in rates if rate.m == max(experiment.lags)]
    if experiment.axis == "n":
        last = [rate for rate in last if rate.design == last[-1].design]
    # Engle's test, which everyone knows, and those that are meant to replace it.
    named = [rate for test in _NAMED for rate in last if rate.contender.test == test]
    named = named or [rate for rate in last if rate.contender == last[0].contender]
    said = []
    for design, group in _grouped(named, lambda rate: rate.design).items():
        first = group[0]
        kind = "misses" if design.alpha else "false-alarms"
        facts = {"n": design.n, "alpha": design.alpha, "m": first.m}
        for rate in group:
            share = 100 - rate.percent if design.alpha else rate.percent
            template = f"simulation.{kind if rate is first else 'also'}"
            said.append(sentence(template, test=rate.contender.label, share=share, **facts))
    return " ".join(said)


def _is_plotted(contender: Contender, experiment: Experiment) -> bool:
    return not experiment.published or (
        contender.test in _PLOTTED and contender == Contender.of(contender.test)
    )


def simulation_figure(simulation: Simulation) -> Figure:
    experiment, axis = simulation.experiment, simulation.experiment.axis
    rates = [rate for rate in simulation.rates if _is_plotted(rate.contender, experiment)]
    top = min(101.0, max(250 * experiment.level, *(1.1 * r.percent + 2 * r.error for r in rates)))
    level = Guide(100 * experiment.level, f"{percent(experiment.level)} level")
    caption = (
        f"Rejection rates ± two standard errors, from {simulation.replications:,} replications."
    )
    if len(rates) == len({rate.contender for rate in rates}):
        return Figure(experiment.title, (_bars(rates, level),), caption)
    shapes = len({arm.design.shape for arm in experiment.arms})

    def title(rate: Rate) -> str:
        lag = f"m = {rate.m}" if axis else ""
        return f"{design_text(rate.design, axis)}, {lag}" if shapes > 1 else lag

    panels = []
    for heading, group in _grouped(rates, title).items():
        layers = []
        for contender, own in _grouped(group, lambda rate: rate.contender).items():
            colour = colour_of(contender.test)
            x = np.array([getattr(rate.design, axis) if axis else rate.m for rate in own], float)
            y, errors = np.array([(rate.percent, 2 * rate.error) for rate in own]).T
            layers.append(Layer(Mark.DOTTED_LINE, x, y, contender.label, colour, errors))
        panels.append(
            Panel(
                {"n": "n", "alpha": "ARCH coefficient α", None: "m"}[axis],
                "Rejections, %",
                tuple(layers),
                (level,),
                heading,
                log_x=axis == "n",
                y_range=(0, top),
                x_ticks=tuple(layers[0].x.tolist()),
            )
        )
    return Figure(experiment.title, tuple(panels), caption, columns=min(3, len(panels)))


def _bars(rates: list[Rate], level: Guide) -> Panel:
    """Where each test has one rate."""
    layers = tuple(
        Layer(
            Mark.NAMED_BAR,
            np.array([rate.percent]),
            np.array([-float(row)]),
            f"{rate.contender.label}: {rate.percent:.1f}%",
            colour_of(rate.contender.test),
            errors=np.array([2 * rate.error]),
        )
        for row, rate in enumerate(rates)
    )
    what = "ARCH found" if rates[0].design.alpha else "False alarms"
    x_label = f"{what} at m = {rates[0].m}, % of the series"
    guides = (replace(level, vertical=True),)
    return Panel(x_label, "", layers, guides, y_range=(0.6 - len(rates), 1.3))


def path_figure(design: Design, values: Floats) -> Figure:
    t = np.arange(1, design.n + 1)
    band = 2 * np.sqrt(design.variance() / (1 - design.ar**2))
    layers = (
        Layer(Mark.BAND, t, band, "±2 standard deviations"),
        Layer(Mark.LINE, t, values, "Sample path"),
    )
    panel = Panel("", "", layers, title="A simulated series, in a band of two standard deviations")
    return Figure("A sample path", (panel,), design_text(design), frequency=Frequency.UNDATED)


def simulation_document(simulation: Simulation) -> dict[str, Any]:
    experiment = simulation.experiment
    cells = [
        {
            "variance": rate.design.shape,
            "test": rate.contender.test,
            "gamma": rate.contender.gamma,
            "m": rate.m,
            "n": rate.design.n,
            "alpha": rate.design.alpha,
            "rejections_pct": rate.percent,
            **({"published_pct": published_percent(rate)} if experiment.published else {}),
        }
        for rate in simulation.rates
    ]
    return {"cells": cells, "replications": experiment.replications, "seed": experiment.seed}


def simulation_page(simulation: Simulation) -> Page:
    experiment = simulation.experiment
    subject = f"{simulation.replications:,} simulated series for each design"
    if len(experiment.arms) == 1:
        subject = design_text(experiment.arms[0].design)
    answer = Answer(subject, experiment.title, remark=simulation_summary(simulation))
    return Page(answer, ((simulation_figure(simulation),), (simulation_table(simulation),)))


def simulation_chapter(simulation: Simulation) -> Chapter:
    tests = [TESTS[rate.contender.test] for rate in simulation.rates]
    sources = [test.source for test in tests if test.source != NAME]
    said = [sentence("simulation.program", program=f"{NAME} {VERSION}")]
    if sources:
        said.append(sentence("simulation.sources", sources=sources))
    return Chapter(
        simulation.experiment.title,
        "",
        simulation_summary(simulation),
        [Text(" ".join(said)), *simulation_page(simulation).printed()],
    )
