import csv
from dataclasses import replace

import numpy as np
import pytest

from core.analysis.run import analyse
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.presentation import simulation as output
from core.studies import experiments
from core.studies.designs import ERRORS, Design
from core.studies.simulation import Arm, Contender, Experiment, simulate
from tests.helpers import monthly


def experiment(design, *tests, **more):
    arm = Arm(design, tuple(map(Contender.of, tests)))
    return Experiment(title="", arms=(arm,), lags=(3,), draws=99, **more)


def test_a_path_is_the_papers_recursion():
    design = Design(shape="constant", alpha=0.3, beta=0.4, ar=0.5, n=50)
    variance, shock, value, expected = 20 / 0.3, 0.0, 0.0, []
    for error in np.random.default_rng(0).standard_normal(150):
        variance = 20 + 0.3 * shock**2 + 0.4 * variance
        shock = error * variance**0.5
        expected.append(value := 0.5 * value + shock)
    np.testing.assert_allclose(design.path(np.random.default_rng(0)), expected[100:], rtol=1e-9)


@pytest.mark.parametrize("multiplied", [False, True])
def test_the_known_variance_is_the_true_one(multiplied):
    design = Design(alpha=0.3, multiplied=multiplied, n=100_000)
    ratios = design.path(np.random.default_rng(0)) ** 2 / design.variance()
    assert ratios.mean() == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("name", ["normal", "t5", "skewed"])
def test_errors_are_standardised(name):
    errors = ERRORS[name].draw(np.random.default_rng(0), 400_000)
    assert (errors.mean(), errors.var()) == pytest.approx((0, 1), abs=0.02)


def test_the_papers_point():
    tests = ("lb-standard", "lb-cv-mc", "lb-known")
    standard, *valid = simulate(experiment(Design(n=500), *tests, replications=200), Job()).rates
    assert standard.percent > 30
    assert all(1 <= rate.percent <= 12 for rate in valid)


def test_workers_change_nothing():
    plan = experiment(Design(alpha=0.2, ar=0.3), "clustering", "lb-rule-mc", replications=40)
    assert simulate(plan, Job()).rates == simulate(plan, Job(workers=3)).rates


def test_a_statistic_that_is_undefined_on_one_path_does_not_stop_the_run():
    plan = experiment(Design(errors="t3", n=30), "lm-known", replications=300)
    assert simulate(plan, Job()).replications == 300


def test_the_paper_tables_have_the_published_cells(shared):
    plan = replace(experiments.paper_tables(), replications=1, draws=19)
    cells = output.simulation_document(simulate(plan, Job()))["cells"]
    ours = {
        (c["variance"], c["test"], c["gamma"], c["m"], c["n"], c["published_pct"]) for c in cells
    }
    with (shared / "expected" / "paper_sizes.csv").open() as file:
        printed = {
            (v, t, float(g) if g else None, int(m), int(n), float(p))
            for v, t, g, m, n, p in list(csv.reader(file))[1:]
        }
    assert len(cells) == 342
    assert ours == printed


@pytest.mark.parametrize("name", experiments.presets())
def test_each_preset_gives_a_full_table_and_a_figure(name):
    simulation = simulate(replace(experiments.presets()[name], replications=2, draws=19), Job())
    table = output.simulation_table(simulation)
    assert all(row.heading or len(row.cells) == len(table.columns) for row in table.rows)
    assert all(panel.layers for panel in output.simulation_figure(simulation).panels)


def test_data_like_mine_have_my_variance():
    values = Design(shape="break", n=300).path(np.random.default_rng(0))
    plan = experiments.like(analyse(monthly(values), Settings(draws=99)))
    simulation = simulate(replace(plan, replications=30), Job())
    false_alarms = {r.contender.test: r.percent for r in simulation.rates if not r.design.alpha}
    assert false_alarms["lb-standard"] > 70 > 20 > false_alarms["clustering"]
    assert "raises a false alarm" in output.simulation_summary(simulation)


def test_an_infinite_variance_is_refused():
    with pytest.raises(InputError, match="sum to less than 1"):
        Design(alpha=0.5, beta=0.5)
