"""Each thing that the program does by itself has a case, a close one without it, and a switch."""

import numpy as np
import pytest

from core.analysis.run import analyse
from core.preparation.sample import sample_of
from core.presentation.analysis_json import analysis_document
from core.presentation.preparation import _done_to, _set_aside, treatments
from core.presentation.tests_page import tests_answer as answer_of
from core.wording.sentences import say, templates
from tests.core.analysis.oddities import (
    PRICES,
    RAW,
    every_day,
    quarterly,
    run,
    spiked,
    stepped,
    waving,
    with_spells,
    with_values,
    without,
)
from tests.core.preparation.raw_series import raw_series
from tests.helpers import noise

LEVELS = 100 * np.exp(0.01 * noise().cumsum())


def from_row_99(factor):
    return np.where(np.arange(240) < 99, 1, factor) * LEVELS


def with_pairs(count):
    """Each is an outlier that is taken back at once."""
    return spiked(count, size=9) - np.roll(spiked(count, size=9) - noise(600), 1)


# By kind: data and settings that call for it, and the nearest that do not.
CASES = {
    "skipped-gap": ((without(50), {}), (without(0), {})),
    "skipped-gaps": ((without(50, 60), {}), (without(50, 51), {})),
    "zeros": ((with_values(PRICES, _50=0), {}), (with_values(noise() ** 2, _50=0), {})),
    "many-zeros": (
        (with_values(PRICES, _5=0, _50=0, _51=0, _90=0), {}),
        (with_values(PRICES, _5=0, _50=0, _51=0), {}),
    ),
    "filled-weekends": ((every_day(weekend=0), {}), (every_day(weekend=0.1), {})),
    "filled": ((np.repeat(PRICES, 3), {}), (np.repeat(PRICES, 3) + noise(720) / 9, {})),
    "year-to-date": ((PRICES.reshape(-1, 12).cumsum(axis=1).ravel(), {}), (PRICES.cumsum(), {})),
    "replacement": ((noise(), {"replaced": "1995-03"}), (noise(), {})),
    "one-off": ((with_pairs(1), RAW), (spiked(1), RAW)),
    "one-offs": ((with_pairs(8), RAW), (with_pairs(1), RAW)),
    "many-one-offs": ((with_pairs(9), RAW), (with_pairs(8), RAW)),
    "shock": ((spiked(1), RAW), (spiked(1, size=6), RAW)),
    "shocks": ((spiked(8), RAW), (spiked(1), RAW)),
    "many-shocks": ((spiked(9), RAW), (spiked(8), RAW)),
    "episode": (
        (with_values(noise(), _50=15, _51=25, _53=15), RAW),
        (with_values(noise(), _50=15, _51=25), RAW),
    ),
    "flat-spell": ((with_spells(1), RAW), (with_spells(1, length=4), RAW)),
    "flat-spells": ((with_spells(8), RAW), (with_spells(1), RAW)),
    "many-flat-spells": ((with_spells(9), RAW), (with_spells(8), RAW)),
    "shift": ((stepped(0, 2), {}), (stepped(0, 0.1), {})),
    "shifts": ((stepped(0, 2, 0), RAW), (stepped(0, 2), RAW)),
    "calendar": ((quarterly(3), {}), (quarterly(1), {})),
    "cycle": ((waving(0.7), {}), (waving(0.05), {})),
    "error": ((with_values(LEVELS, _99=10 * LEVELS[99]), {}), (LEVELS, {})),
    "split": ((from_row_99(1 / 2), {}), (from_row_99(0.42), {})),
    "reverse-split": ((from_row_99(10), {}), (from_row_99(1.2), {})),
    "redefined": ((from_row_99(3.45), {}), (from_row_99(1 / 3.45), {})),
    "fixed-seasons": ((raw_series(), {}), (raw_series(seasons=0), {})),
    "evolving-seasons": ((raw_series(evolution=0.6), {}), (raw_series(), {})),
    "seasonal-dummies": ((noise(), {"seasonal": True}), (noise(), {})),
    "calendar-effects": ((raw_series(easter=8), {}), (raw_series(), {})),
    "lockdown": ((raw_series(lockdown=1), {}), (raw_series(), {})),
}


def told(analysis, kind):
    sample = analysis.sample
    findings = (*_done_to(sample), *_set_aside(analysis.set_aside, sample.series))
    return next((say(one, analysis) for one in findings if one.kind == f"prepared.{kind}"), None)


def test_every_kind_has_its_cases():
    kinds = {f"prepared.{kind}" for kind in CASES}
    assert kinds == {kind for kind in templates() if kind.startswith("prepared.")}


@pytest.mark.parametrize("kind", CASES)
def test_it_is_told_without_a_warning_and_can_be_switched_off(kind):
    analysis = run(*CASES[kind][0])
    words, document, answer = told(analysis, kind), analysis_document(analysis), answer_of(analysis)
    texts = [*(entry["text"] for entry in document["preparation"]), document["set_aside_text"]]
    assert words in " ".join(texts)
    assert words not in document["warnings"]
    assert "lockdowns" in answer.replies[0].words if kind == "lockdown" else answer.preparation
    (treatment,) = (one for one in answer.treatments if one.words == words)
    if "gap" in kind:
        assert treatment.switch is None
    else:
        _, switch = treatment.switch
        assert not told(analyse(analysis.series, analysis.settings.changed(**switch.changes)), kind)


@pytest.mark.parametrize("kind", CASES)
def test_it_is_not_done_without_cause(kind):
    assert not told(run(*CASES[kind][1]), kind)


@pytest.mark.parametrize(
    "kind", ["error", "zeros", "fixed-seasons", "calendar-effects", "lockdown"]
)
def test_what_is_switched_off_stays_in_the_list_and_comes_back(kind):
    analysis = run(*CASES[kind][0])
    listed = treatments(analysis.sample, analysis.settings)
    (entry,) = (one for one in listed if one.words == told(analysis, kind))
    off = analysis.settings.changed(**entry.switch[1].changes)
    (entry,) = (one for one in treatments(sample_of(analysis.series, off), off) if not one.is_on)
    assert off.changed(**entry.switch[1].changes) == analysis.settings


def test_the_words_name_the_place():
    assert "between 1994-02 and 1994-04" in told(run(without(50), {}), "skipped-gap")
    (entry,) = analysis_document(run(*CASES["error"][0]))["preparation"]
    assert (entry["kind"], entry["first_period"], entry["last_period"]) == (
        "error",
        "1998-04",
        "1998-04",
    )
