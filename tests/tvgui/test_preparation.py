"""What was done to a series is in view on every step, and can be switched off there."""

import numpy as np
import pytest

from core.document.page import Step
from core.project.items import AnalysisItem
from tests.core.preparation.raw_series import raw_series
from tests.core.project.test_released_version_3 import EVERY_KIND
from tests.helpers import write_csv
from tvgui.scheduler import Stage


@pytest.fixture
def sales(tmp_path):
    values = raw_series(easter=9).values * np.where(np.arange(300) == 99, 100, 1)
    return write_csv(tmp_path / "sales.csv", sales=values[:-12])


def listed(page):
    rows = page.answer.treatments.rows
    return {words.words: box for box, words in rows if box.isVisible()}


def test_data_lists_it_with_a_switch_for_each_and_plots_the_pattern(user, sales):
    user.open(sales)
    page = user.go_to(Step.DATA)
    assert "Seasonal pattern" in [block.title for (block,) in page.page.cards]
    assert "Adjusted" in [layer.label for layer in page.page.cards[0][0].panels[0].layers]
    next(box for words, box in listed(page).items() if "seasonal pattern" in words).click()
    user.settle()
    assert user.session.settings.seasonal is False
    off = listed(page)["Any seasons are left in."]
    assert not off.isChecked()
    off.click()
    user.settle()
    assert user.session.current.sample.adjustment.seasons
    assert all(box.isChecked() for box in listed(page).values())


@pytest.mark.parametrize("step", [Step.TESTS, Step.MODEL, Step.FORECAST])
def test_the_other_steps_say_it_in_a_line_that_can_switch_it_off(user, sales, step):
    user.open(sales)
    answer = user.go_to(step).answer
    assert answer.preparation.words.startswith("Allowed for: a wrong value at 1998-04")
    assert not listed(user.pages.front)
    user.follow(answer.preparation, "Change…")
    user.pick("Keep the value of 1998-04")
    assert not user.session.current.sample.corrections


def test_an_older_project_offers_to_redo_only_what_would_change(user):
    user.open(EVERY_KIND)
    for item in user.session.project.all(AnalysisItem):
        user.session.select(item)
        user.wait(lambda: not user.session.scheduler.is_at(Stage.RECHECK))
        user.settle()
        assert user.session.current is item.current
        assert user.view.answer.redo.isVisible() == user.session.item.is_outdated
    outdated = next(one for one in user.session.project.all(AnalysisItem) if one.is_outdated)
    user.session.select(outdated)
    user.follow(user.view.answer.redo, "Redo it")
    user.settle()
    assert not user.session.current.is_of_an_earlier_release
    assert not user.view.answer.redo.isVisible()
