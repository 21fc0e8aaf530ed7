"""Ready-made experiments: the paper's, and one on data like the user's."""

from __future__ import annotations

import csv
from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from core.analysis.result import Analysis
from core.engine.catalogue import DECIDING, KNOWN, RECOMMENDED, STANDARD
from core.studies.designs import ESTIMATED, LONGEST, Design, RealSeries
from core.studies.simulation import Arm, Contender, Experiment, Rate
from resources import ROOT

# The one that the lab opens on.
LESSON = "lesson"


@cache
def _published() -> dict[tuple[str, Contender, int, int], float]:
    with (ROOT / "published" / "sizes.csv").open(encoding="utf-8", newline="") as file:
        return {
            (
                row["variance"],
                Contender(row["test"], float(row["gamma"]) if row["gamma"] else None),
                m,
                n,
            ): float(row[f"m{m}_n{n}"])
            for row in csv.DictReader(file)
            for m in (1, 3, 6)
            for n in (100, 200, 500)
        }


def published_percent(rate: Rate) -> float:
    """What the paper prints for a rate of one of its size tables."""
    return _published()[rate.design.shape, rate.contender, rate.m, rate.design.n]


def _size_table(title: str, *shapes: str) -> Experiment:
    arms = tuple(
        Arm(
            Design(shape=shape, n=n),
            tuple(dict.fromkeys(key[1] for key in _published() if key[0] == shape)),
        )
        for shape in shapes
        for n in (100, 200, 500)
    )
    return Experiment(title=title, arms=arms, axis="n", raw_units=True, published=True)


def _power_figure(title: str, shape: str, benchmarks: tuple[str, ...]) -> Experiment:
    tests = ("lm-rule-boot", "lb-cv-mc", "lb-rule-mc", "lb-cv-chi2", *benchmarks)
    contenders = tuple(map(Contender.of, tests))
    arms = tuple(Arm(Design(shape=shape, alpha=alpha), contenders) for alpha in (0.2, 0.4, 0.6))
    return Experiment(title=title, arms=arms, axis="alpha", raw_units=True)


def paper_tables() -> Experiment:
    return _size_table("Patilea and Raïssi’s tables of false alarms", "constant", "paper")


@cache
def presets() -> Mapping[str, Experiment]:
    """By the name that the command line gives them."""
    growing = tuple(map(Contender.of, (*STANDARD, "lb-cv-mc", "clustering", "diagnosis")))
    rivals = tuple(map(Contender.of, (STANDARD[0], RECOMMENDED, DECIDING)))
    return {
        LESSON: Experiment(
            title="False alarms after a break in the variance",
            arms=tuple(Arm(Design(shape="break", n=n), rivals) for n in (100, 200, 400)),
            axis="n",
            lags=(3,),
            replications=200,
            draws=199,
        ),
        "size-constant": _size_table("Published false alarms, constant variance", "constant"),
        "size-moving": _size_table("Published false alarms, moving variance", "paper"),
        "power-constant": _power_figure("Published power, constant variance", "constant", STANDARD),
        "power-moving": _power_figure("Published power, moving variance", "paper", KNOWN),
        "growing-n": Experiment(
            title="The standard tests get worse as n grows",
            arms=tuple(Arm(Design(n=n), growing) for n in (100, 200, 500, 1_000, 2_000)),
            axis="n",
            lags=(3,),
            replications=500,
            draws=199,
        ),
    }


def estimate_from(analysis: Analysis) -> RealSeries:
    fit = analysis.fits[0]
    errors = fit.residuals / np.sqrt(fit.variance)
    return RealSeries(analysis.series.label, fit.variance, (errors - errors.mean()) / errors.std())


def like(analysis: Analysis) -> Experiment:
    """False alarms and power of an analysis's tests, under its own variance and errors."""
    settings, m = analysis.settings, max(analysis.settings.lags)
    contenders = tuple(
        Contender.of(result.test, result.gamma, settings.bandwidth)
        for result in analysis.results
        if result.m == m
    )
    design = Design(
        shape=ESTIMATED,
        errors=ESTIMATED,
        multiplied=True,
        n=min(analysis.n, LONGEST),
        estimate=estimate_from(analysis),
    )
    return Experiment(
        title=f"On data like {analysis.series.label}",
        arms=tuple(Arm(replace(design, alpha=alpha), contenders) for alpha in (0.0, 0.2, 0.4)),
        axis="alpha",
        lags=(m,),
        replications=500,
        draws=max(min(settings.draws, 199), min(settings.draws, round(10 / settings.level) - 1)),
        level=settings.level,
        seed=settings.seed,
        raw_units=settings.raw_units,
    )
