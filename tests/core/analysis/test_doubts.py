"""A verdict does not sound sure of ARCH that rests on one episode, holidays or the seasons."""

from dataclasses import replace

import holidays
import numpy as np

from core.analysis.diagnosis import diagnosis
from core.analysis.doubts import with_doubts
from core.analysis.run import analyse
from core.engine.settings import Settings
from core.jobs import Job
from core.presentation.names import Certainty, certainties
from core.wording.sentences import headline, templates, verdict_text
from tests.core.preparation.raw_series import raw_series
from tests.helpers import garch, monthly, noise

QUICK = Settings(tests="diagnosis", draws=99)
MONTHS = np.datetime64("1999-01") + np.arange(301)


def with_arch(each, settings=QUICK):
    analyses = (analyse(series, settings) for series in each)
    return [analysis for analysis in analyses if analysis.verdict.arch]


def test_one_recession_is_named_and_leaves_a_doubt():
    falls = -3.0 * np.isin(np.arange(300), range(120, 125))
    found = with_arch(monthly(noise(300, seed) + falls) for seed in range(1, 21))
    named = [one for one in found if one.verdict.headline.kind.endswith("by-episode")]
    assert len(named) >= 0.6 * len(found) >= 2
    for analysis in named:
        assert "Without the episode of " in verdict_text(analysis)
        assert certainties(analysis)[1] is Certainty.PERHAPS
        assert analysis.verdict.fragile


def test_arch_throughout_leaves_none():
    found = with_arch(monthly(garch(600, 0.5, seed=seed)) for seed in range(1, 7))
    assert [certainties(one)[1] for one in found] == [Certainty.YES] * 6


def test_holidays_that_are_left_in_leave_a_doubt_until_the_country_is_named():
    days_off = np.array(sorted(holidays.country_holidays("FR", years=range(1999, 2024))), "M8[D]")
    days = MONTHS.astype("M8[D]")
    more = 2 * np.busday_count(days[:-1], days[1:], holidays=days_off)
    each = [raw_series(seed=seed, alpha=0.6, more=more) for seed in range(1, 11)]
    found = with_arch(each)
    assert not any(certainties(one)[1] is Certainty.YES for one in found if one.set_aside.calendars)
    assert any("name the country" in verdict_text(one) for one in found)
    found = with_arch(each, replace(QUICK, country="FR"))
    assert len(found) > 7
    assert not any("holidays" in headline(one) for one in found)


def test_another_likely_pattern_that_reverses_the_answer_leaves_a_doubt():
    analysis = analyse(raw_series(evolution=0.3), QUICK)
    adjustment, verdict = analysis.sample.adjustment, diagnosis(analysis)
    assert not verdict.arch

    def doubted(rival):
        sample = replace(analysis.sample, adjustment=replace(adjustment, rivals=(rival,)))
        other = replace(analysis, prepared=replace(analysis.prepared, sample=sample))
        return with_doubts(other, verdict, Job())

    assert doubted(adjustment.effects) == verdict
    doubt = doubted(adjustment.effects + 5 * garch(299, 0.7))
    assert doubt.headline.kind.endswith("by-seasons")
    assert doubt.rival.has_arch


def test_the_lockdowns_are_named_and_left_out_of_the_test():
    analysis = analyse(raw_series(lockdown=1), QUICK)
    assert "leave out the lockdowns of 2020-03 to 2020-09" in verdict_text(analysis)
    assert not set(analysis.sample.lockdowns) & set(analysis.comparison.kept)


def test_each_headline_is_short():
    texts = [text for kind, text in templates().items() if kind.startswith("diagnosis.")]
    assert max(len(text.split()) for text in texts) <= 12
