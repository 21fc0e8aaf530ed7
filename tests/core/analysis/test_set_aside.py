"""What passes for ARCH is found at its date, and only the diagnostic test is spared it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from core.analysis.run import analyse
from core.analysis.set_aside import SetAside
from core.analysis.settings import Settings
from core.data.periods import Frequency
from core.data.series import Series
from core.presentation.analysis_figures import variance_figure
from core.presentation.analysis_json import analysis_document
from tests.helpers import garch, monthly, noise

N, T, QUICK = 480, np.arange(480), Settings(draws=99)


def level_with_errors(seed):
    values = noise(N, seed).cumsum()
    values[[100, 250, 400]] += (9, -9, 9)
    return monthly(values)


def shifted(seed):
    return monthly(lfilter([1], [1, -0.3], noise(N, seed) + 4 * (T >= 240)))


def held_flat(seed):
    return monthly(50 + np.where((T >= 200) & (T < 284), 0, noise(N, seed)).cumsum(), "rate")


def hourly(seed):
    times = (np.datetime64("2020-01-06T00") + T).astype("datetime64[s]")
    values = noise(N, seed) * np.exp(0.7 * np.sin(np.pi * T / 12))
    return Series("x", values, times, Frequency.IRREGULAR)


def undated_cycle(seed):
    return Series("x", hourly(seed).values, T + 1, Frequency.UNDATED)


ODDITIES = {
    level_with_errors: [("one-off", p, p) for p in ("1998-05", "2010-11", "2023-05")],
    shifted: [("shift", "2009-12", "2009-12")],
    held_flat: [("flat", "2006-09", "2013-08")],
    hourly: [("hour", "2020-01-06", "2020-01-25 23:00:00")],
    undated_cycle: [("cycle", "1", "480")],
}


@pytest.mark.parametrize("make", ODDITIES, ids=lambda make: make.__name__)
def test_it_is_listed_by_date_and_can_be_kept(make):
    analysis = analyse(make(0), QUICK)
    listed = [tuple(entry.values()) for entry in analysis_document(analysis)["set_aside"]]
    assert listed == ODDITIES[make]
    kept = analyse(make(0), replace(QUICK, set_aside=False))
    assert kept.set_aside == SetAside()
    assert kept.results[:3] != analysis.results[:3]
    assert kept.results[3:] == analysis.results[3:]


@pytest.mark.parametrize("make", ODDITIES, ids=lambda make: make.__name__)
def test_it_seldom_passes_for_arch(make):
    """At a true rate of 8%, five or more of 12 has a chance of 0.2%."""
    settings = replace(QUICK, tests="diagnosis")
    assert sum(analyse(make(seed), settings).verdict.arch for seed in range(12)) < 5


@pytest.mark.parametrize(
    ("make", "label"),
    [
        (level_with_errors, "One-off value"),
        (shifted, "Shift in the mean"),
        (held_flat, "Flat spell"),
    ],
)
def test_it_is_marked_on_the_plot(make, label):
    analysis = analyse(make(0), QUICK)
    layers = variance_figure(analysis, analysis.fits[0]).panels[0].layers
    (marks,) = (layer for layer in layers if layer.label == label)
    assert str(marks.x[0]).startswith(ODDITIES[make][0][1])


def test_arch_is_still_found_beside_an_oddity():
    values = garch(N, 0.5).cumsum()
    values[200] += 25
    analysis = analyse(monthly(values), QUICK)
    assert analysis.verdict.arch
    assert 199 in analysis.set_aside.outliers


@pytest.mark.parametrize("alpha", [0, 0.3])
def test_little_is_set_aside_without_cause(alpha):
    """At a true rate of 6%, five or more of 20 has a chance of 0.6%."""
    settings = Settings(tests="diagnosis", draws=19)
    found = [analyse(monthly(garch(N, alpha, seed=seed)), settings) for seed in range(20)]
    assert sum(analysis.set_aside != SetAside() for analysis in found) < 5
