import numpy as np
import pytest

from core.analysis.run import analyse
from core.studies.designs import Design
from tests.helpers import write_csv


@pytest.fixture
def session(user, tmp_path):
    user.open(write_csv(tmp_path / "a.csv", a=Design(shape="burst").path(np.random.default_rng(0))))
    return user.session


def rows(analysis):
    return [result for result in analysis.results if result.gamma]


def test_it_fills_in_the_rows_once_the_verdict_is_up(user, session):
    first = session.current
    assert first.verdict
    assert all(row.unreliable for row in rows(first))
    user.wait(lambda: not session.scheduler.busy)
    assert all(row.calibrated for row in rows(session.current))
    assert (session.current.verdict, session.current.warnings) == (first.verdict, first.warnings)
    assert session.current.results == analyse(session.series, session.settings).results
    assert "rule of thumb, calibrated" in str(user.cells())


def test_the_progress_bar_says_what_goes_on_behind_a_finished_answer(user, session):
    bar = user.window.job_bar
    session.scheduler.progressed.emit(0.5)
    assert bar.label.text() == "Calibrating γ…"
    user.wait(lambda: not session.scheduler.busy)
    assert not bar.label.text()


def test_it_is_not_work_to_be_saved(user, session, tmp_path):
    session.mark_saved(session.project, tmp_path / "a.tvarch")
    user.wait(lambda: session.settings.calibrated)
    assert not session.is_modified


@pytest.mark.parametrize("change", [{"gamma": 0.1}, {"decide_by": "lm-rule-boot"}])
def test_it_leaves_a_given_gamma_and_a_deciding_row_alone(user, session, change):
    session.change(**change)
    user.settle()
    assert not session.scheduler.busy
    assert not session.settings.calibrated


def test_a_new_sample_is_calibrated_afresh(user, session):
    user.wait(lambda: session.settings.calibrated)
    earlier = session.item.calibration
    session.change(start="1992")
    assert not session.settings.calibrated
    user.wait(lambda: session.settings.calibrated)
    assert session.item.calibration is not earlier
