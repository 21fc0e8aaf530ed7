"""Each warning has a case that raises it, and a close one that does not."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from core.analysis.run import analyse
from core.data.periods import Frequency
from core.derived.regressors import Regressor
from core.reading.read import read_file
from core.wording.sentences import headline, say, templates, warning_texts
from tests.core.analysis.oddities import (
    BARE,
    PRICES,
    RAW,
    SEASON,
    UNDIAGNOSED,
    autoregression,
    dated,
    held_flat,
    path,
    quarterly,
    rounded,
    run,
    spiked,
    stepped,
    unevenly_dated,
    with_values,
)
from tests.helpers import monthly, noise

AS_READ = {**RAW, "set_aside": False}
BURST, BREAK = path(shape="burst", n=400), path(shape="break", n=400)
DAYS = dated(noise(), Frequency.DAILY, "1D")
CALIBRATED = {"tests": "lm-rule-boot", "lags": 5, "calibrated": True}
# By kind: data and settings that raise it, and the nearest that should not.
CASES = {
    "regressor-dates": tuple(
        (noise(), {"mean_regressor": [Regressor.of(monthly(noise(n, 1)))]}) for n in (230, 240)
    ),
    "regressor-carried": tuple(
        (
            DAYS,
            {"mean_regressor": [Regressor.of(dated(noise(240, 1), Frequency.DAILY, "1D")[rows])]},
        )
        for rows in (np.delete(np.arange(240), 100), np.arange(240))
    ),
    "irregular": ((unevenly_dated(), {}), (dated(noise(), Frequency.IRREGULAR, "14D"), {})),
    "few-residuals": ((noise(99), RAW | UNDIAGNOSED), (noise(100), RAW | UNDIAGNOSED)),
    "depends": ((with_values(noise(), _50=9, _51=-9, _150=9, _151=-9), RAW), (spiked(1), RAW)),
    "dominant-1": ((with_values(noise(), _99=18), RAW), (with_values(noise(), _99=13), RAW)),
    "dominant-2": (
        (with_values(noise(), _50=15, _150=15), RAW),
        (with_values(noise(), _50=12, _150=12), RAW),
    ),
    "decisive-1": (
        (with_values(path(alpha=0.4, n=400) / 8, _99=60), {**AS_READ, "tests": "lb-standard"}),
        (with_values(noise(400), _99=60), {**AS_READ, "tests": "lb-standard"}),
    ),
    "decisive-2": (
        (with_values(noise(), _50=15, _51=-15), {**RAW, "tests": "lb-standard"}),
        (with_values(noise(), _50=15, _150=-15), {**RAW, "tests": "lb-standard"}),
    ),
    "hinges-on-1": (
        (with_values(noise(300), _150=6, _151=-6), RAW | UNDIAGNOSED),
        (path(alpha=0.6, n=600), RAW | UNDIAGNOSED),
    ),
    "hinges-on-2": (
        (with_values(noise(300), _150=6, _151=-6, _152=6), {**RAW, "tests": "lb-standard"}),
        (with_values(noise(300), _150=6, _151=-6), {**RAW, "tests": "lb-standard"}),
    ),
    "repeated": ((rounded(0.6), RAW), (rounded(0.4), RAW)),
    "vanishing": ((held_flat(200), BARE), (held_flat(105), BARE)),
    "monthly-variance": (
        (noise(480) * np.where(SEASON < 3, 3, 1), UNDIAGNOSED),
        (noise(480), UNDIAGNOSED),
    ),
    "quarterly-variance": ((quarterly(3), {"set_aside": False}), (quarterly(3), {})),
    "seasonal-mean": (
        (noise(480) + 2 * (SEASON == 11), {**RAW, "seasonal": False}),
        (noise(480) + 2 * (SEASON == 11), RAW),
    ),
    "explosive": (
        (autoregression(1.04, n=200), {**RAW, "ar_order": 1}),
        (autoregression(0.97, n=200), {**RAW, "ar_order": 1}),
    ),
    "unit-root": (
        (autoregression(0.99), {**RAW, "ar_order": 1}),
        (autoregression(0.85), {**RAW, "ar_order": 1}),
    ),
    "autocorrelated": ((autoregression(0.5), RAW), (autoregression(0.5), {"ar_order": 1})),
    "autocorrelated-by-season": (
        (autoregression(*[0] * 11, -0.5), RAW),
        (autoregression(0.5), RAW),
    ),
    "not-constant": ((BREAK, {"tests": "lm-standard"}), (noise(400), {"tests": "lm-standard"})),
    "looks-constant": ((BURST, UNDIAGNOSED), (BREAK, UNDIAGNOSED)),
    "wide-window": ((BURST, {"decide_by": "lm-rule-boot"}), (BURST, {})),
    "wide-calibrated-window": (
        (BURST, {**CALIBRATED, "gammas": "lm-rule-boot:5=0.3"}),
        (BURST, {**CALIBRATED, "gammas": "lm-rule-boot:5=0.03"}),
    ),
    "heavy-tails": (
        (path(errors="t3", n=600), {"tests": "lb-cv-chi2"}),
        (path(n=600), {"tests": "lb-cv-chi2"}),
    ),
    # With 19 draws, any p-value under 0.15 is within two simulation errors of 5%.
    "few-draws": (
        (path(alpha=0.6), {"draws": 19, **UNDIAGNOSED}),
        (path(alpha=0.6, n=600), UNDIAGNOSED),
    ),
    "newest": ((with_values(PRICES, _239=900), {}), (with_values(PRICES, _238=900), {})),
}


@cache
def raising(kind):
    return run(*CASES[kind][0])


def found(analysis, kind):
    return next((one for one in analysis.warnings if one.kind == f"warning.{kind}"), None)


def fixed(analysis, kind, number=0):
    changes = found(analysis, kind).fixes[number].changes
    return analyse(analysis.series, replace(analysis.settings, **changes))


def test_every_warning_has_its_cases():
    kinds = {f"warning.{kind}" for kind in CASES}
    assert kinds == {kind for kind in templates() if kind.startswith("warning.")}


@pytest.mark.parametrize("kind", CASES)
def test_it_is_raised_and_worded(kind):
    analysis = raising(kind)
    warning = found(analysis, kind)
    assert warning, analysis.warnings
    assert say(warning, analysis) in warning_texts(analysis)
    assert all(say(fix, analysis) for fix in warning.fixes)
    assert all(np.isfinite(r.statistic) and 0 < r.p_value <= 1 for r in analysis.results)


@pytest.mark.parametrize("kind", CASES)
def test_it_is_not_raised_without_cause(kind):
    assert not found(run(*CASES[kind][1]), kind)


@pytest.mark.parametrize(
    "kind",
    [
        *("newest", "dominant-1", "dominant-2", "decisive-1", "decisive-2", "hinges-on-1"),
        *("hinges-on-2", "monthly-variance", "seasonal-mean", "unit-root", "autocorrelated"),
        *("autocorrelated-by-season", "not-constant", "few-draws"),
        "depends",
    ],
)
def test_each_fix_mends_it(kind):
    assert (count := len(found(raising(kind), kind).fixes))
    assert not any(found(fixed(raising(kind), kind, number), kind) for number in range(count))


def test_the_facts_name_the_cause():
    assert found(raising("decisive-2"), "decisive-2").facts["periods"] == ("1994-03", "1994-04")
    share = np.mean(rounded(0.6) == 0)
    assert found(raising("repeated"), "repeated").facts == {"share": share, "value": 0}


def test_a_verdict_that_hinges_on_one_pair_says_so_and_turns_without_it():
    analysis = raising("hinges-on-1")
    assert headline(analysis) == "ARCH detected, but it hinges on one observation"
    assert not fixed(analysis, "hinges-on-1").verdict.arch


def test_a_shift_in_the_mean_is_not_taken_for_a_unit_root():
    assert [
        one.kind
        for one in run(stepped(0, 9), {**RAW, "ar_order": 2}).warnings
        if "root" in one.kind
    ] == []
    assert found(run(stepped(0, 9), {**RAW, "ar_order": 2, "set_aside": False}), "unit-root")


def test_standardising_evens_the_seasons_out():
    residuals = fixed(raising("monthly-variance"), "monthly-variance").fits[0].residuals
    by_month = [residuals[month::12].std() for month in range(12)]
    assert max(by_month) < 1.2 * min(by_month)


def test_the_checks_seldom_warn_about_white_noise():
    """Three of them run at the 1% level. Warnings of a close verdict are another matter."""
    kinds = [one.kind for seed in range(20) for one in run(noise(300, seed), {}).warnings]
    about_the_model = "season|-variance|autocorrelated|root|repeated|dominant|decisive"
    assert sum(bool(re.search(about_the_model, kind)) for kind in kinds) <= 3


def test_the_redefinition_of_m1(shared):
    series = read_file(shared / "data/wild/fred_old_M1SL.csv").series[0]
    assert [one.facts["first"] for one in run(series, {}).sample.corrections] == ["2020-05"]
    analysis = run(series, {**UNDIAGNOSED, "set_aside": False})
    (kind,) = (kind for kind in ("dominant-1", "decisive-1") if found(analysis, kind))
    assert "one observation distorts" in headline(analysis)
    assert found(analysis, "explosive")
    assert fixed(analysis, kind, 0).sample.source.period(-1) == "2020-04"
    assert fixed(analysis, kind, 1).settings.replaced == ("2020-05",)


def test_the_papers_m1_needs_a_calibration(shared):
    series = read_file(shared / "data/paper/M1SL.csv").series[0]
    sample = {"end": "2012-09", "transform": "diff", "ar_order": 9, "calendar": False}
    assert not found(run(series, sample), "wide-window")
    analysis = run(series, {**sample, "decide_by": "lm-rule-boot"})
    text = say(found(analysis, "wide-window"), analysis)
    assert "over 270 months where cross-validation picks 4 months" in text
    assert {r.test for r in analysis.results if r.unreliable} == {"lm-rule-boot", "lb-rule-mc"}
