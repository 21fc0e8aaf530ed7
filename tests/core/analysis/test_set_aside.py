"""What passes for ARCH is found at its date, and only the diagnostic test is spared it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from core.analysis.run import analyse
from core.analysis.set_aside import SetAside
from core.data.periods import Frequency
from core.data.series import Series
from core.engine.catalogue import TESTS
from core.engine.settings import Settings
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.run import fit_model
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
    held_flat: [("flat", "2006-09", "2013-08"), ("resumption", "2013-09", "2013-09")],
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
    for ours, theirs in zip(kept.results, analysis.results, strict=True):
        assert ours == theirs or TESTS[ours.test].is_diagnostic


@pytest.mark.parametrize("make", ODDITIES, ids=lambda make: make.__name__)
def test_it_seldom_passes_for_arch(make):
    """At a true rate of 8%, five or more of 12 has a chance of 0.2%."""
    settings = replace(QUICK, tests="diagnosis")
    assert sum(analyse(make(seed), settings).verdict.arch for seed in range(12)) < 5


@pytest.mark.parametrize(
    ("make", "label"),
    [
        (level_with_errors, "Outlier"),
        (shifted, "Shift in the mean"),
        (held_flat, "Flat spell"),
    ],
)
def test_it_is_marked_on_the_plot(make, label):
    analysis = analyse(make(0), QUICK)
    layers = variance_figure(analysis).panels[0].layers
    (marks,) = (layer for layer in layers if layer.label == label)
    assert str(marks.x[0]).startswith(ODDITIES[make][0][1])


def test_arch_is_still_found_beside_an_oddity():
    values = garch(N, 0.5).cumsum()
    values[200] += 9
    analysis = analyse(monthly(values), QUICK)
    assert analysis.verdict.arch
    assert 199 in analysis.set_aside.outliers


@pytest.mark.parametrize("alpha", [0, 0.3])
def test_little_is_set_aside_without_cause(alpha):
    """At a true rate of 6%, five or more of 20 has a chance of 0.6%."""
    settings = Settings(tests="diagnosis", draws=19)
    found = [analyse(monthly(garch(N, alpha, seed=seed)), settings) for seed in range(20)]
    assert sum(analysis.set_aside != SetAside() for analysis in found) < 5


def test_every_row_that_is_left_out_is_listed():
    analysis = analyse(level_with_errors(0), replace(QUICK, ar_order=2))
    spans = [tuple(span.values()) for span in analysis_document(analysis)["left_out"]]
    assert spans == [("1998-05", "1998-08"), ("2010-11", "2011-02"), ("2023-05", "2023-08")]
    assert len(analysis.comparison.kept) == analysis.n - 12


def prices(returns):
    return monthly(100 * np.exp(returns.cumsum() / 100), "price")


def with_move(size, then=(), seed=0):
    returns = noise(N, seed)
    returns[300 : 301 + len(then)] = size, *then
    return prices(returns)


@pytest.mark.parametrize(
    "series",
    [with_move(-16), with_move(-16, then=(11, -4, 3, -3)), with_move(-69, then=(-9, 7, 6, -8))],
    ids=["crash", "rebound", "collapse"],
)
def test_a_real_shock_is_set_aside_but_not_corrected(series):
    analysis = analyse(series, QUICK)
    assert 299 in analysis.set_aside.shocks
    assert not analysis.sample.repairs


def test_a_split_does_not_raise_the_order():
    def orders(size):
        return [analyse(with_move(size, seed=seed), QUICK).ar_order for seed in range(7)]

    assert orders(-100 * np.log(2)) == orders(0)


def test_a_flat_spell_is_found_among_seasons():
    values = np.where((T >= 200) & (T < 240), 0, noise(N) + np.resize(4 * noise(12, 1), N))
    analysis = analyse(monthly(values), replace(QUICK, transform="none"))
    assert analysis.sample.adjustment
    assert analysis.set_aside.flat_spells == (range(200, 240),)


def test_a_pair_of_moves_is_ordinary_where_many_are_larger():
    returns = noise(N)
    returns[100:102] = -4.5, 4.5
    assert analyse(prices(returns), QUICK).set_aside.outliers == (99,)
    returns[350:] *= 6
    assert analyse(prices(returns), QUICK).set_aside.outliers == ()


def test_a_run_of_extreme_values_is_an_episode_and_a_change():
    values = noise(N)
    values[200:205] = 30, 90, 400, 2_000, 70
    document = analysis_document(analyse(monthly(values), replace(QUICK, ar_order=0)))
    assert [tuple(one.values()) for one in document["set_aside"]] == [
        ("episode", "2006-09", "2007-01")
    ]
    assert document["verdict"]["diagnosis"] in ("changing", "both")
    assert "extreme from 2006-09 to 2007-01" in document["verdict"]["text"]


@pytest.mark.parametrize("sizes, last", [((8, 1), "2007-01"), ((1, 8), "2006-08")])
def test_an_episode_at_a_break_belongs_to_the_louder_regime(sizes, last):
    # Equal sizes next to the episode leave no doubt about the date.
    values = np.where(abs(T - 202) < 8, np.sign(noise(N)), noise(N)) * np.where(T < 200, *sizes)
    values[200:205] = 300, 900, 4_000, 20_000, 700
    series, settings = monthly(values), replace(QUICK, ar_order=0)
    analysis = analyse(series, settings)
    assert analysis.verdict.reasons[0].facts["period"] == last
    model = fit_model(series, settings, ModelChoice(), Job(), analysis)
    assert [change.last_period for change in model.fit.breaks] == [last]


def test_a_fall_is_dated_after_every_row_that_a_shock_takes_with_it():
    values = np.where(abs(T - 200) < 8, np.sign(noise(N)), noise(N)) * np.where(T < 200, 8, 1)
    values[200] = 150
    analysis = analyse(monthly(values), replace(QUICK, ar_order=1))
    assert analysis.comparison.shock_rows.tolist() == [200, 201]
    assert analysis.verdict.reasons[0].facts["period"] == "2006-10"


@pytest.mark.parametrize("seed", range(6))
def test_the_user_is_told_when_the_conclusion_depends_on_it(seed):
    series = (
        level_with_errors(seed)
        if seed % 2
        else prices(np.where(T == 9, 30, garch(N, 0.4, seed=seed)))
    )
    analysis, kept = (analyse(series, replace(QUICK, set_aside=on)) for on in (True, False))
    is_told = "warning.depends" in [warning.kind for warning in analysis.warnings]
    assert (analysis.verdict.arch != kept.verdict.arch) == bool(seed % 2)
    named = (analysis.verdict.diagnosis, analysis.verdict.rival)
    assert is_told == (bool(seed % 2) or kept.verdict.diagnosis not in named)
    assert analysis.verdict.fragile or not is_told
