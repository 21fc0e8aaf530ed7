"""The default model is the best sound one, and the verdict tells its story."""

import re
from dataclasses import replace

import numpy as np
import pytest

import tvgui
from core.analysis.run import analyse
from core.engine.settings import Settings
from core.jobs import Job
from core.model.choice import PLAIN_GARCH, ModelChoice
from core.model.conclusion import conclude
from core.model.contest import criterion, tied_rows
from core.model.fitting import fit_parts
from core.model.run import fit_model, fit_models
from core.model.soundness import is_sound
from core.parts.egarch import EGARCH
from core.parts.garch import NO_ARCH
from core.parts.level import Level
from core.parts.normal import NORMAL
from core.parts.student_t import STUDENT_T
from core.presentation.analysis_figures import variance_figure
from core.presentation.model import summary_text
from core.presentation.model_estimates import estimates_table
from core.presentation.model_page import comparison_text
from core.presentation.model_tables import regimes_table
from core.presentation.tests_page import tests_answer as answer_of
from core.wording.sentences import headline, verdict_text
from tests.helpers import garch, monthly, noise

N, RAW = 600, {"transform": "none", "ar_order": 0, "seasonal": False, "draws": 19}
SETTINGS = Settings(**RAW, tests="diagnosis")
STEP = np.where(np.arange(N) < 240, 3, 1)
DESIGNS = {
    "noise": lambda seed: noise(N, seed),
    "a break": lambda seed: STEP * garch(N, 0, seed=seed, nu=6),
    "a break and ARCH": lambda seed: STEP * garch(N, 0.25, 0.4, seed=seed, nu=5),
    "slow GARCH": lambda seed: garch(1_000, 0.08, 0.9, seed=seed, nu=7),
    "GJR": lambda seed: garch(N, 0.03, 0.85, 0.2, seed=seed),
}


def told(values, compare=False):
    analysis = conclude(series := monthly(values), SETTINGS)
    return analysis, fit_models(series, SETTINGS, [ModelChoice()], Job(), analysis, compare)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("seed", range(3))
def test_no_sound_usual_model_beats_the_default_and_the_verdict_agrees(design, seed):
    analysis, models = told(DESIGNS[design](seed), compare=True)
    verdict, fit = analysis.verdict, models.fitted[0].fit
    rivals = [one.fit for one in models.ranking.ranked if one.is_sound]
    assert fit.bic <= min(one.bic for one in rivals if one.has_arch or not verdict.arch) + 1e-6
    assert fit.has_arch or not verdict.arch
    kinds = {(one.changes, one.has_arch) for one in (verdict.diagnosis, verdict.rival) if one}
    assert (fit.level.changes, fit.has_arch) in kinds
    assert not (fit.has_arch and "No ARCH" in headline(analysis))


def test_slow_garch_is_kept_and_named_first_though_the_test_keeps_its_answer():
    kept = named = 0
    for seed in range(12):
        values = DESIGNS["slow GARCH"](seed)
        analysis, models = told(values)
        alone = analyse(analysis.series, SETTINGS).verdict
        assert (analysis.verdict.arch, analysis.verdict.diagnosis) == (alone.arch, alone.diagnosis)
        kept += models.fitted[0].fit.has_arch
        if models.fitted[0].fit.has_arch and alone.diagnosis == "changing":
            named += 1
            assert headline(analysis).startswith("ARCH is the simpler explanation")
            assert "Use the model on the next step: a constant" in verdict_text(analysis)
            assert "longer sample" not in verdict_text(analysis)
            assert answer_of(analysis).replies[1].words.startswith("Probably.")
    assert kept >= 9
    assert named


def test_the_model_is_the_same_with_or_without_the_verdicts_help():
    analysis, models = told(DESIGNS["slow GARCH"](0))
    afresh = fit_model(analysis.series, SETTINGS, ModelChoice(), Job())
    assert models.fitted[0].fit.parameters == afresh.fit.parameters
    again = conclude(analysis.series, replace(SETTINGS, lags=(4,)), earlier=analysis)
    assert again.default is analysis.default


@pytest.mark.parametrize("seed", range(3))
def test_a_break_has_one_size(seed):
    analysis, models = told(DESIGNS["a break and ARCH"](seed))
    model = models.fitted[0]
    fall = 100 * (1 - np.exp(model.fit.parameters["break1"].value / 2))
    for text in (verdict_text(analysis), summary_text(model)):
        assert re.findall(r"fell by (\d+)%", text) == [f"{fall:.0f}"]
    before, after = regimes_table(model).rows
    assert after.cells[2].value == pytest.approx(-fall)
    assert [before.cells[1].value, after.cells[1].value] == pytest.approx(
        model.fit.long_run[[0, -1]]
    )
    drawn = variance_figure(analysis).panels[1].layers[-1].y
    assert drawn[[0, -1]] == pytest.approx(model.fit.long_run[[0, -1]])
    assert model.fit.breaks[0].ratio == pytest.approx(1 - fall / 100)


def test_only_the_level_differs_in_the_model_that_is_set_beside_it():
    series = monthly(STEP * garch(N, 0.03, 0.7, 0.25))
    own, constant = (
        fit_model(series, SETTINGS, ModelChoice(dynamics="gjr", errors="t", scale=scale), Job())
        for scale in ("breaks", "constant")
    )
    assert own.level_held.persistence == pytest.approx(constant.fit.persistence)
    assert "On a constant level, GJR-GARCH(1,1) with Student’s t" in summary_text(own)
    assert "Plain GARCH" not in estimates_table(own).page_form.columns
    usual = fit_model(series, SETTINGS, ModelChoice(), Job())
    assert "Plain GARCH" in estimates_table(usual).page_form.columns
    assert usual.plain.parameters == fit_model(series, SETTINGS, PLAIN_GARCH, Job()).fit.parameters


def test_an_explosive_winner_is_not_offered():
    values, variance = noise(N), 1.0
    for t in range(1, N):
        variance = 1 + 0.9 * values[t - 1] ** 2 + 0.35 * variance
        values[t] *= variance**0.5
    choices = [PLAIN_GARCH, ModelChoice(scale="constant", dynamics="none")]
    models = fit_models(monthly(values), SETTINGS, choices, Job(), compare=True)
    explosive, ranked = models.fitted[0].fit, models.ranking.ranked
    assert explosive.persistence > 1
    assert ranked[0].is_sound
    assert [one.is_sound for one in ranked if one.fit is explosive] == [False]
    words = comparison_text(replace(models, ranking=None))
    assert "is the best sound one. “Plain GARCH” has a lower BIC" in words


def test_an_egarch_that_is_not_invertible_is_not_sound():
    errors = noise(500)
    assert EGARCH.is_regular(np.array([0, 0.2, -0.1, 0.95]), errors)
    assert not EGARCH.is_regular(np.array([0, -0.05, -0.1, 0.98]), errors)
    assert not EGARCH.is_regular(np.array([0, 8.0, 0, 0.1]), errors)


def test_equal_values_win_no_comparison():
    values = np.where(noise(N, 1) < -0.1, 0, noise(N))
    data = fit_model(
        monthly(values), replace(SETTINGS, set_aside=False), PLAIN_GARCH, Job()
    ).fit.data
    normal, t = (fit_parts(data, Level(), NO_ARCH, law, Job()) for law in (NORMAL, STUDENT_T))
    tied = tied_rows(data)
    assert np.array_equal(tied, values == 0)
    assert t.bic < normal.bic
    assert criterion(t, tied) > criterion(normal, tied)


def test_arch_that_the_test_finds_in_coarse_values_is_in_the_model():
    values = np.round(garch(N, 0.3, 0.65) / 1.6)
    found, model = (
        tvgui.analyse(values, **RAW | {"draws": 199}),
        tvgui.fit(values, **RAW | {"draws": 199}),
    )
    assert np.mean(values == 0) > 0.5
    assert found.verdict.arch
    assert model.dynamics != "none"
    assert is_sound(model._model.fit)
