from dataclasses import replace

import numpy as np
import pytest

from core.analysis.run import analyse
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.preparation.prepare import prepare
from core.presentation.calibration import calibration_summary
from core.studies.calibration import CurvePoint, calibrate, choose
from core.studies.designs import Design
from tests.helpers import monthly

BURST = monthly(Design(shape="burst").path(np.random.default_rng(0)))
SETTINGS = Settings(tests=("lm-rule-boot",), lags=(1, 5), draws=99)


@pytest.fixture(scope="module")
def calibration():
    return calibrate(BURST, SETTINGS, Job(), replications=300)


def curve(*percents):
    gammas = (0.02, 0.05, 0.12, 0.2, 0.3)
    return tuple(CurvePoint(g, round(10 * p), 1_000) for g, p in zip(gammas, percents, strict=True))


CHOICES = {
    "before the curve leaves the level": ((1, 5.1, 9, 30, 60), (0.05, True)),
    "a tie goes to the paper’s value": ((5.0, 4.6, 5.4, 4.3, 5.1), (0.2, True)),
    "the closest rate does not narrow the margin": ((1, 5.0, 6.6, 12, 30), (0.12, True)),
    "a low rate is safer than a high one": ((1, 2.6, 7.3, 30, 60), (0.05, True)),
    "the first stretch": ((1, 5.2, 20, 5, 40), (0.05, True)),
    "a slight rise does not end it": ((1, 5.2, 7.5, 5, 40), (0.2, True)),
    "a dip does not end it": ((12, 5, 0.5, 1, 4), (0.2, True)),
    "wider until the test rejects at all": ((0, 0.5, 1, 2, 4), (0.3, True)),
    "always above": ((12, 20, 30, 40, 60), (0.02, False)),
    "always below": ((0, 0, 0.5, 1, 2), (0.3, False)),
}


@pytest.mark.parametrize(
    ("percents", "expected"),
    CHOICES.values(),
    ids=CHOICES,
)
def test_the_choice(percents, expected):
    assert choose(curve(*percents), 0.05, usual=0.2) == expected


def test_noise_along_a_flat_curve_moves_nothing():
    rng = np.random.default_rng(0)
    noisy = rng.binomial(1_000, [0.03, 0.045, 0.05, 0.035, 0.05], (200, 5)) / 10
    assert {choose(curve(*percents), 0.05, usual=0.2)[0] for percents in noisy} == {0.2}


def test_the_later_series_go_where_the_choice_is_made():
    found = calibrate(BURST, replace(SETTINGS, lags=(5,)), Job(), replications=1_200).curves[0]
    assert found.chosen.replications == 1_200
    assert found.points[0].replications == 200
    assert found.points[-1].replications == 150


def test_small_raw_units_do_not_narrow_the_window():
    steady = monthly(Design(shape="constant").path(np.random.default_rng(0)))
    small = replace(steady, values=steady.values / 1_000)
    settings = replace(SETTINGS, raw_units=True)
    gamma = calibrate(small, settings, Job(), replications=150).curves[0].gamma
    window = prepare(small, settings, Job()).engine.thumb_window
    # Neighbours on the grid differ by a factor of 5/3 at most.
    assert 3 / 5 <= window(gamma, raw_units=True) / window(0.2, raw_units=False) <= 5 / 3


def test_a_burst_needs_a_smaller_gamma(calibration):
    for found in calibration.curves:
        assert found.gamma < 0.12
        assert next(point for point in found.points if point.gamma == 0.2).rate > 0.15


def test_applying_it_shows_in_the_results_until_the_data_change(calibration):
    settings = calibration.applied_to(SETTINGS)
    results = analyse(BURST, settings).results
    assert [(r.gamma, r.remark) for r in results] == [
        (c.gamma, "result.calibrated") for c in calibration.curves
    ]
    assert settings.changed(draws=999).calibrated
    assert settings.changed(end="2001") == replace(SETTINGS, end="2001")


def test_workers_and_units_change_nothing(calibration):
    scaled = replace(BURST, values=BURST.values * 1024)
    assert (
        calibrate(scaled, SETTINGS, Job(workers=3), replications=300).curves == calibration.curves
    )


def test_a_sub_sample_and_a_missed_level_are_stated(calibration):
    short = calibrate(BURST, SETTINGS, Job(), replications=100, subsample=100)
    assert "evenly spaced 100 of the" in calibration_summary(short)
    missed = replace(calibration, curves=(replace(calibration.curves[0], reached=False),))
    assert "No γ reaches the 5% level" in calibration_summary(missed)


def test_it_needs_a_test_that_uses_gamma():
    with pytest.raises(InputError, match="rule-of-thumb"):
        calibrate(BURST, Settings(tests=("lb-cv-mc",)), Job())
