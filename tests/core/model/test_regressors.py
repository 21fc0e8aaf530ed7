"""Regressors in the mean and in the variance, from Python, the command line and projects."""

import json
import shlex
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import tvgui
from core.cli.main import run
from core.derived.regressors import Regressor
from core.document.equation import Equation
from core.document.report import Style, Text
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.model.choice import PLAIN_GARCH, ModelChoice
from core.presentation.model import model_document
from core.presentation.report import ReportPlan, Section
from core.project import edits
from core.project.file import save_project
from core.project.items import AnalysisItem, FileItem
from core.project.project import Project
from core.project.report import report_on
from core.reading.python_objects import series_from
from core.reading.read import read_file
from tests.core.project.test_version_3 import reopened
from tests.helpers import AWKWARD_NAME, garch, noise, words_of, write_csv

N = 600
MONTHS = pd.period_range("1990-01", periods=N, freq="M")
X = noise(N, 1)
IS_EVENT = (MONTHS >= "2000-01") & (MONTHS <= "2004-12")
EVENT = "during(2000-01, 2004-12)"
Y = 0.5 * X + np.where(IS_EVENT, 3, 1) * garch(N, 0.2, 0.3)
RAW = {"transform": "none", "seasonal": False, "ar_order": 0, "draws": 19}
PLAIN = {**RAW, "scale": "constant", "dynamics": "garch", "errors": "normal"}


def dated(values, name="x"):
    return pd.Series(values, MONTHS, name=name)


def fitted(**keywords):
    return tvgui.fit(dated(Y, "y"), **PLAIN | keywords)


def text_of(result):
    return " ".join(result.summary().split())


@pytest.mark.parametrize("factor", [1, 1e-9, 1e9])
def test_without_arch_a_regressor_in_the_mean_is_least_squares(factor):
    found = fitted(dynamics="none", mean_regressor=factor * X)
    expected = sm.OLS(Y, sm.add_constant(X)).fit(cov_type="HC0")
    assert factor * found.params["mean1"] == pytest.approx(expected.params[1])
    assert found.p_values["mean1"] == pytest.approx(expected.pvalues[1], rel=1e-3)


def test_a_dummy_alone_gives_each_part_its_own_variance():
    found = fitted(dynamics="none", intercept=False, variance_regressor=EVENT)
    calm, loud = np.mean(Y[~IS_EVENT] ** 2), np.mean(Y[IS_EVENT] ** 2)
    assert list(found.params.values()) == pytest.approx([calm, loud - calm], rel=1e-5)
    assert found.forecast().variance.to_numpy() == pytest.approx(calm, rel=1e-5)
    assert "to stay at 0" in text_of(found)


@pytest.mark.parametrize("factor", [1, 1e9])
def test_one_in_the_mean_enters_the_tests(factor):
    """The series has only the ARCH of its regressor."""
    regressor = garch(N, 0.5, 0.3, seed=2)
    values = dated(3 * regressor + noise(N, 3))
    assert tvgui.analyse(values, **RAW).result("lm-standard", 1).p_value < 0.001
    found = tvgui.analyse(values, mean_regressor=factor * regressor, **RAW)
    residuals = sm.OLS(values.to_numpy(), sm.add_constant(regressor)).fit().resid
    expected = tvgui.analyse(dated(residuals), **RAW).result("lm-standard", 1).p_value
    assert found.result("lm-standard", 1).p_value == pytest.approx(expected)
    assert not found.verdict.arch


@pytest.mark.parametrize("part", ["mean_regressor", "variance_regressor"])
@pytest.mark.parametrize(
    ("regressors", "reason"),
    [
        (np.ones(N), "is 1 at every date"),
        ("after(2100-01)", "is 0 at every date"),
        ([X**2, 3 * X**2 + 1], "only repeats the other terms"),
        (dated(X)[:100], "leaves only 100 of the 600 dates"),
        (X[:-1], "599 values and no dates"),
        (dated(X).resample("Q").mean(), "is quarterly, and the series is monthly"),
        ("nothing", "No series is called"),
        ("1 +", "is missing here"),
        (f"lag({EVENT})", "undefined at some dates"),
    ],
)
def test_a_useless_regressor_gets_one_sentence(part, regressors, reason):
    with pytest.raises(InputError, match=reason) as raised:
        fitted(**{part: regressors})
    assert ". " not in str(raised.value)


def test_a_lag_of_the_series_cannot_repeat_the_autoregression():
    with pytest.raises(InputError, match="only repeats"):
        fitted(ar_order=1, mean_regressor="lag(y)")
    found, same = fitted(mean_regressor="lag(y)"), fitted(ar_order=1)
    assert (found.loglik, found.warnings) == (pytest.approx(same.loglik), same.warnings)


@pytest.mark.parametrize(("part", "lost"), [("mean_regressor", 4), ("variance_regressor", 3)])
def test_missing_dates_are_left_out_and_named(part, lost):
    """In the mean, the lag after a missing date is lost too."""
    found = fitted(ar_order=1, **{part: dated(X**2).drop(MONTHS[[100, 101]])})
    assert found.n == N - lost
    assert [text for text in found.warnings if "regressor “x”" in text] == [
        "The regressor “x” has no value at 1998-05 and 1998-06, so the series’ values there are "
        "left out."
    ]


def test_the_forecast_knows_a_lag_for_one_step_and_then_says_what_it_assumes():
    sizes = dated(np.abs(X) + np.append(0, np.abs(X[:-1])))
    values = dated(np.sqrt(0.2 + sizes.shift().fillna(1)) * noise(N, 5), "y")
    frame = {"transform": "none", "ar_order": 0, "scale": "constant", "dynamics": "none"}
    series = replace(series_from(values), siblings=(series_from(sizes),))
    found = tvgui.fit(series, variance_regressor="lag(x)", horizon=40, **frame)
    omega, slope = found.params["omega"], found.params["variance1"]
    variances = found.forecast().variance
    assert variances[1] == pytest.approx(omega + slope * sizes.iloc[-1])
    assert variances[40] == pytest.approx(omega + slope * sizes[:-1].mean())
    assert "It takes “lag(x)” to fade to its mean" in text_of(found)


def test_a_forecast_that_would_turn_negative_is_refused():
    falling = dated(np.sqrt(np.linspace(10, 0.02, N)) * noise(N), "y")
    found = tvgui.fit(
        falling,
        **PLAIN | {"dynamics": "none"},
        variance_regressor="after(2030-01) + 50 * after(2040-03)",
    )
    with pytest.raises(
        InputError, match="would turn this model’s forecast of the variance negative"
    ):
        found.forecast()


@pytest.fixture
def project(tmp_path):
    """The regressors are of a file that was opened after the analysis."""
    first = read_file(write_csv(tmp_path / "a.csv", y=Y))
    second = read_file(write_csv(tmp_path / "b.csv", **{AWKWARD_NAME: X, "Beta": X**2}))
    in_the_mean, in_the_variance = map(Regressor.of, second.series)
    settings = Settings(**RAW, mean_regressor=[in_the_mean])
    choices = (ModelChoice(), PLAIN_GARCH.changed(variance_regressor=[in_the_variance]))
    item = AnalysisItem(first, first.series[0], settings=settings, choices=choices, shown=1)
    items = (FileItem(first), item.completed(Job()), FileItem(second))
    return Project(items, (item.key,), ReportPlan(sections=frozenset(Section)))


def documents(project):
    return [model_document(model) for model in project.selection[0].current_models.fitted]


def test_a_project_keeps_its_models_and_their_regressors(project):
    assert documents(reopened(project)) == documents(project)
    assert reopened(project).selection[0].shown == 1


def test_a_regressor_follows_its_series(project):
    beta = project.items[2].dataset.series[1]
    (renamed,) = edits.rename_series(project, beta, "new name").selection
    assert renamed.choice.variance_regressor[0].formula == "[new name]"
    assert renamed.current
    fit = renamed.completed(Job()).current_model.fit
    assert fit.parameters["variance1"].label == "w₁, new name"
    assert fit.log_likelihood == project.selection[0].current_model.fit.log_likelihood
    copy = edits.merge(project, reopened(project)).all(AnalysisItem)[1]
    assert copy.choice.variance_regressor[0].sources[0].id != beta.id


def test_a_regressor_whose_series_is_removed_says_so(project):
    (item,) = reopened(edits.remove(project, project.items[2:])).selection
    with pytest.raises(InputError, match="needs a series that is not here"):
        item.completed(Job())


def test_names_stay_text_and_the_reports_commands_reproduce_it(
    project, tmp_path, monkeypatch, capsys
):
    blocks = report_on(project, project.selection, Job()).blocks
    assert f"x₁, {AWKWARD_NAME}" in words_of(blocks)
    assert "goes beyond the paper" in words_of(blocks)
    assert not any("Beta" in block.notation for block in blocks if isinstance(block, Equation))
    monkeypatch.chdir(tmp_path)
    codes = [
        block.words for block in blocks if isinstance(block, Text) and block.style is Style.CODE
    ]
    _, *of_models, of_forecast = (shlex.split(code.replace("\\\n", "")) for code in codes)
    for words, expected in zip(of_models, documents(project), strict=True):
        assert run([*words[words.index("model") :], "--json"], None) == 0
        assert json.loads(capsys.readouterr().out)["models"][0]["loglik"] == expected["loglik"]
    assert run([*of_forecast[of_forecast.index("forecast") :], "--json"], None) == 0
    # The command's backtest has only the model in view, so another method may do best in it.
    text = json.loads(capsys.readouterr().out)["forecasts"][0]["text"]
    assert text.partition("Over the last")[0] in words_of(blocks)


def test_the_command_line_fits_all_the_models_of_a_project(project, tmp_path, capsys):
    save_project(project, path := tmp_path / "a.tvarch")
    assert run(["model", str(path), "--json"], None) == 0
    models = json.loads(capsys.readouterr().out)["models"]
    assert [one["loglik"] for one in models] == [one["loglik"] for one in documents(project)][::-1]
