from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from core.analysis.description import describe
from core.data.series import Derivation
from core.engine.settings import Settings
from core.jobs import Job
from core.preparation.sample import sample_of
from core.presentation.description_figures import correlograms_figure, histogram_figure
from core.presentation.description_report import page_of
from core.presentation.values import ValuesByDate
from tests.helpers import monthly, noise

SHOCKS = noise(400, 1)


def described(values, transform="none"):
    settings = Settings(transform=transform, draws=199)
    return describe(sample_of(monthly(values), settings), settings, Job())


def replies(values, transform="none"):
    page = page_of(monthly(values), described(values, transform))
    return [reply.words for reply in page.answer.replies]


@pytest.mark.parametrize(
    ("values", "transform", "start", "more"),
    [
        (SHOCKS, "none", "No (p", ""),
        (SHOCKS.cumsum(), "none", "Perhaps: it cannot", ""),
        (SHOCKS.cumsum(), "diff", "No, not once", "The level may have one"),
        (SHOCKS, "diff", "No, not once", "Nor has the level"),
        (SHOCKS + np.arange(400) / 5, "diff", "No, not once", "none around a trend"),
        (SHOCKS.cumsum().cumsum(), "diff", "Perhaps, even once", ""),
        (SHOCKS + np.repeat([0, 0.7], 200), "none", "No (p", "the mean moves"),
    ],
)
def test_the_answer_on_a_unit_root(values, transform, start, more):
    words = replies(values, transform)[0]
    assert words.startswith(start)
    assert more in words


def test_the_robust_test_decides_on_autocorrelation_and_a_fooled_one_is_named():
    assert replies(lfilter([1], [1, -0.4], SHOCKS))[1].startswith("Yes")
    burst = np.repeat([1, 8, 1], [190, 20, 190])
    answers = [replies(burst * noise(400, seed))[1] for seed in range(10)]
    assert sum("Ljung-Box finds some" in words for words in answers) >= 7


def test_the_histogram_holds_every_value_and_the_bands_widen_under_a_burst():
    description = described(np.repeat([1, 8, 1], [150, 100, 150]) * SHOCKS)
    bars, curve = histogram_figure(description).panels[0].layers
    assert bars.y.sum() == 400
    assert np.trapezoid(curve.y, curve.x) == pytest.approx(400 * np.diff(bars.x)[0], rel=0.01)
    panel = correlograms_figure(description).panels[0]
    assert panel.guides[0].position == pytest.approx(1.96 / 20, rel=1e-3)
    assert panel.layers[0].y.mean() > 1.5 * panel.guides[0].position


def test_a_columns_values_have_the_same_decimals():
    series = monthly((100 + SHOCKS).round(2))
    values = ValuesByDate(series, sample_of(series, Settings(transform="logdiff", start="1991")))
    assert {len(values.cell(row, 1).text.partition(".")[2]) for row in range(400)} == {2}
    assert [values.cell(row, 2).text == "" for row in (0, 12, 13)] == [True, True, False]


@pytest.mark.parametrize(("name", "subject"), [("spread", "spread = a  - b"), ("a - b", "a - b")])
def test_a_formula_is_given_once(name, subject):
    series = replace(monthly(SHOCKS, name), derivation=Derivation("a  - b", ()))
    assert page_of(series, described(SHOCKS)).answer.subject == subject
