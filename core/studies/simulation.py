"""How often each test rejects on simulated series."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.analysis.comparison import compare
from core.analysis.set_aside import SeriesContext
from core.arrays import Ints
from core.engine.catalogue import TESTS, ArchTest, Rule, Sampler, find_test
from core.engine.engine import Engine
from core.engine.settings import SETTINGS, Settings
from core.engine.smoothing_windows import window_for
from core.errors import InputError
from core.jobs import Job
from core.options import Option, Whole
from core.stats.autoregression import Autoregression
from core.stats.resampling import error_in_points
from core.studies.designs import Design

# The options that a ready-made experiment leaves to the user.
RUN = {
    "replications": Option(
        "replications", 1_000, Whole(1, 1_000_000), "Rep&lications", "How many series to simulate"
    ),
    "draws": SETTINGS["draws"],
    "seed": SETTINGS["seed"],
}
_VALUES_PER_TASK = 2_000
_SECONDS_BETWEEN_UPDATES = 0.25


@dataclass(frozen=True)
class Contender:
    """A test, with the γ or the bandwidth that its rule needs."""

    test: str
    gamma: float | None = None
    bandwidth: float | None = None

    @classmethod
    def of(cls, test: str, gamma: float | None = None, bandwidth: float | None = None) -> Contender:
        found = find_test(test)
        if found.rule is Rule.FIXED and bandwidth is None:
            raise InputError(f"{test} needs a bandwidth; give one, such as 0.05.")
        if found.rule is Rule.THUMB:
            return cls(test, found.gamma if gamma is None else gamma)
        return cls(test, bandwidth=bandwidth if found.rule is Rule.FIXED else None)

    @property
    def label(self) -> str:
        return TESTS[self.test].label + (f", γ = {self.gamma:g}" if self.gamma else "")


@dataclass(frozen=True)
class Arm:
    design: Design
    contenders: tuple[Contender, ...]


@dataclass(frozen=True, kw_only=True)
class Experiment:
    title: str
    arms: tuple[Arm, ...]
    # What varies between arms of one variance shape.
    axis: Literal["n", "alpha"] | None = None
    lags: tuple[int, ...] = (1, 3, 6)
    replications: int = RUN["replications"].default
    draws: int = Settings.draws
    level: float = Settings.level
    seed: int = Settings.seed
    raw_units: bool = False
    # Whether the paper prints these rates.
    published: bool = False

    def __post_init__(self) -> None:
        if not all(arm.contenders for arm in self.arms):
            raise InputError("No test is chosen; choose at least one.")
        object.__setattr__(self, "lags", next(iter(self.settings.values())).lags)
        shortest = min(arm.design.n for arm in self.arms)
        if 4 * max(self.lags) > shortest:
            raise InputError(
                f"m = {max(self.lags)} needs n of {4 * max(self.lags)} or more; raise n or lower m."
            )

    @cached_property
    def settings(self) -> dict[Contender, Settings]:
        return {
            contender: Settings(
                lags=self.lags,
                gamma=contender.gamma,
                bandwidth=contender.bandwidth,
                raw_units=self.raw_units,
                draws=self.draws,
                seed=self.seed,
                level=self.level,
            )
            for arm in self.arms
            for contender in arm.contenders
        }


@dataclass(frozen=True)
class Rate:
    design: Design
    contender: Contender
    m: int
    rejections: int
    replications: int

    @property
    def percent(self) -> float:
        return 100 * self.rejections / self.replications

    @property
    def error(self) -> float:
        return error_in_points(self.rejections, self.replications)


@dataclass(frozen=True)
class Simulation:
    experiment: Experiment
    rates: tuple[Rate, ...]

    @property
    def replications(self) -> int:
        """The number that every rate rests on."""
        return min(rate.replications for rate in self.rates)


def simulate(experiment: Experiment, job: Job) -> Simulation:
    """Run an experiment, publishing the rates so far a few times a second."""
    arms = experiment.arms
    counts = [np.zeros((len(arm.contenders), len(experiment.lags)), np.intp) for arm in arms]
    done, published = [0] * len(arms), time.monotonic()

    def so_far() -> Simulation:
        rates = (
            Rate(arm.design, contender, m, int(counts[index][row, column]), done[index])
            for index, arm in enumerate(arms)
            for row, contender in enumerate(arm.contenders)
            for column, m in enumerate(experiment.lags)
        )
        return Simulation(experiment, tuple(rates))

    def run(task: tuple[int, range], job: Job) -> Ints:
        return np.sum([_replicate(experiment, task[0], number, job) for number in task[1]], axis=0)

    def add(task: tuple[int, range], rejections: Ints) -> None:
        nonlocal published
        counts[task[0]] += rejections
        done[task[0]] += len(task[1])
        if all(done) and time.monotonic() - published > _SECONDS_BETWEEN_UPDATES:
            published = time.monotonic()
            job.publish(so_far())

    job.map(run, list(_tasks(experiment)), each=add)
    return so_far()


def _tasks(experiment: Experiment) -> Iterator[tuple[int, range]]:
    """The arms take turns, so that all their rates settle together."""
    total = experiment.replications
    size = max(1, _VALUES_PER_TASK // max(arm.design.n for arm in experiment.arms), total // 2_000)
    for first in range(0, total, size):
        for index in range(len(experiment.arms)):
            yield index, range(first, min(first + size, total))


def _replicate(experiment: Experiment, index: int, number: int, job: Job) -> Ints:
    job.check()
    arm, lags = experiment.arms[index], experiment.lags
    rng = np.random.default_rng([experiment.seed, index, number])
    engine, seed = _engine(arm.design, rng), int(rng.integers(2**31))
    groups: dict[tuple[Sampler, float | None], list[tuple[int, ArchTest]]] = defaultdict(list)
    rejections = np.zeros((len(arm.contenders), len(lags)), np.intp)
    for row, contender in enumerate(arm.contenders):
        test = TESTS[contender.test]
        if test.compares_candidates:
            rejections[row] = _diagnostic_rejections(engine, test, experiment, seed, job)
            continue
        window = window_for(engine, test, lags[0], experiment.settings[contender], job)
        groups[test.sampler, window].append((row, test))
    for (_, window), group in groups.items():
        rows, tests = zip(*group, strict=True)
        rejections[list(rows)] = engine.rejections(
            tests, window, lags, experiment.draws, seed, experiment.level, job
        )
    return rejections


def _diagnostic_rejections(
    engine: Engine, test: ArchTest, experiment: Experiment, seed: int, job: Job
) -> NDArray[np.bool_]:
    comparison = compare(engine, SeriesContext(), job)
    return comparison.rejects(test, experiment.lags, experiment.draws, seed, experiment.level, job)


def _engine(design: Design, rng: np.random.Generator) -> Engine:
    """As in the paper, nothing is fitted to white noise; otherwise an AR(1) with an intercept."""
    values, order = design.path(rng), 1 if design.ar else 0
    unit = float(np.abs(values).max())
    model = Autoregression.plain(design.n, order, intercept=bool(order))
    return Engine(values / unit, model, unit, design.variance()[order:] / unit**2)
