"""The paper's size tables and power figures, and its applications for any files given.

python -m benchmarks.replication [M1SL.csv PPIACO.csv CUSR0000SAE2.csv]
"""

import sys
from dataclasses import replace

from benchmarks.common import print_header, print_row, timed
from core.analysis.run import analyse
from core.engine.settings import AS_IN_THE_PAPER, Settings
from core.jobs import Job, core_count
from core.presentation import simulation as output
from core.reading.read import read_file
from core.studies import experiments
from core.studies.calibration import calibrate
from core.studies.simulation import simulate

JOB = Job(workers=core_count())
PAPER = Settings(
    start="1959-01", end="2012-09", transform="diff", draws=9_999, **AS_IN_THE_PAPER.changes
)


def sizes():
    done = []
    seconds = timed(lambda: done.append(simulate(experiments.paper_tables(), JOB)))
    print(f"{output.simulation_summary(done[0])} It took {seconds:.0f} s.")
    print_header("Variance", "Test", "m", "n", "Here", "Published")
    for rate in filter(output.is_far_from_published, done[0].rates):
        design, printed = rate.design, experiments.published_percent(rate)
        print_row(design.shape, rate.contender.label, rate.m, design.n, rate.percent, printed)


def power():
    for name in ("power-constant", "power-moving"):
        simulation = simulate(experiments.presets()[name], JOB)
        print_header(f"{name}, α = 0.2 / 0.4 / 0.6", "m = 1", "m = 3", "m = 6")
        for contender in simulation.experiment.arms[0].contenders:
            own = [rate for rate in simulation.rates if rate.contender == contender]
            print_row(
                contender.test,
                *(" / ".join(f"{r.percent:.0f}" for r in own if r.m == m) for m in (1, 3, 6)),
            )


def application(path):
    (series,) = read_file(path).series
    # For consumer prices the paper fits no autoregression, and calibrates γ.
    settings = replace(PAPER, ar_order=0 if series.name.startswith("CUSR") else None)
    settings = calibrate(series, settings, JOB).applied_to(settings)
    analysis = analyse(series, settings, JOB)
    print_header(f"{series.name}, AR({analysis.ar_order}): p in %", "m = 1", "m = 3", "m = 5")
    for test in settings.chosen_tests:
        print_row(
            test.id, *(f"{100 * analysis.result(test.id, m).p_value:.1f}" for m in settings.lags)
        )


if __name__ == "__main__":
    sizes()
    power()
    for file in sys.argv[1:]:
        application(file)
