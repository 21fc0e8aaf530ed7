import random
from dataclasses import replace

import pytest

from core.engine.settings import Settings
from core.errors import InputError
from core.forecasting.choice import ForecastChoice
from core.forecasting.run import forecast_series
from core.jobs import Job
from core.model.choice import PLAIN_GARCH
from core.model.result import ModelSet
from core.project.file import open_project, save_project
from tests.core.project.hand_edits import CHOICES, hand_edits, making, project_with_everything, use
from tests.core.project.test_file import edited, stored
from tests.helpers import VERSION_1, garch, monthly

VERSION_2 = VERSION_1.with_name("version-2.tvarch")


@pytest.fixture(scope="module")
def projects(tmp_path_factory):
    folder = tmp_path_factory.mktemp("projects")
    for kind in CHOICES:
        save_project(project_with_everything(folder, kind), folder / kind)
    return {kind: folder / kind for kind in CHOICES} | {"1": VERSION_1, "2": VERSION_2}


def path_of(text):
    return tuple(int(key) if key.isdigit() else key for key in f"items/{text}".split("/"))


@pytest.mark.parametrize(
    ("kind", "place", "value"),
    [
        ("breaks", "1/model/fit/level/breaks", [200, 100]),
        ("breaks", "1/model/fit/level/breaks", [100, 9_999]),
        ("breaks", "1/analysis/fits/0/window", 1e-300),
        ("breaks", "1/analysis/order_criterion/shape", [13, 1]),
        ("breaks", "1/outlook/past_times/0", 10**18),
        ("breaks", "1/outlook/forecast/times/0", 10**18),
        ("breaks", "1/backtest/methods", []),
        ("several", "1/model/fit/lags", [9_999, 1]),
        ("2", "1/model/fit/parameters/0", 1e300),
        ("2", "3/experiment/arms", []),
    ],
)
def test_what_would_raise_later_is_refused_on_opening(projects, kind, place, value):
    source = edited(making(path_of(place), value), projects[kind])
    with pytest.raises(InputError, match="not a sound project"):
        open_project(source, Job())


def test_estimates_that_give_no_variance_give_no_new_forecast():
    settings, choice = Settings(transform="none", draws=19), ForecastChoice(method="model")
    basis = forecast_series(monthly(garch(90, 0.3)), settings, choice, [PLAIN_GARCH], Job()).basis
    model = basis.model
    edited_omega = {"omega": model.fit.parameters["omega"]._replace(value=-1e3)}
    model = replace(model, fit=replace(model.fit, parameters=model.fit.parameters | edited_omega))
    with pytest.raises(InputError, match="press Run"):
        basis._replace(models=ModelSet((model,))).outlook(Job())


@pytest.mark.parametrize("array", ["means", "variances", "horizon_squares", "horizon_variances"])
def test_a_backtest_needs_its_losses(projects, array):
    path = projects["breaks"]
    edits = [edit for edit in hand_edits(stored(path)) if edit[0][2:4] == ("backtest", array)]
    assert opened_and_used(path, edits) < len(edits)


@pytest.mark.parametrize("kind", [*CHOICES, "1", "2"])
def test_whatever_opens_can_be_shown_reported_and_saved(projects, kind):
    edits = random.Random(0).sample(list(hand_edits(stored(projects[kind]))), 20)
    assert 0 < opened_and_used(projects[kind], edits) < len(edits)


def opened_and_used(path, edits):
    """The number of edits that were not refused."""
    count = 0
    for place, value in edits:
        try:
            project = open_project(edited(making(place, value), path), Job())
        except InputError:
            continue
        use(project)
        count += 1
    return count
