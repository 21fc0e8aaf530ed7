import numpy as np
import pytest

from core.analysis.run import analyse
from core.engine.catalogue import STANDARD
from core.engine.settings import Settings
from core.jobs import Job
from core.presentation.batch import batch_table
from core.presentation.batch_page import batch_chapter, batch_page
from core.presentation.break_study import breaks_figure
from core.presentation.break_test import dated_break_test
from core.presentation.compared_volatility import sizes_in_words, volatility_figure
from core.presentation.side_by_side import Column, side_by_side
from core.studies.batch import run_batch
from core.studies.breaks import break_study
from tests.helpers import monthly, noise, read_text

QUICK = Settings(draws=39, ar_order=0, transform="none")
# The deviation before and after, and the number of months before.
DESIGNS = {"late fall": (4, 1, 160), "none": (1, 1, 120), "rise": (1, 4, 96), "fall": (4, 1, 60)}


@pytest.fixture(scope="module")
def batch():
    series = [
        monthly(np.repeat([before, after], [months, 240 - months]) * noise(seed=seed), name)
        for seed, (name, (before, after, months)) in enumerate(DESIGNS.items())
    ]
    return run_batch([*series, monthly(np.ones(240), "flat")], QUICK, Job())


def test_the_answer_counts_falls_and_rises(batch):
    page = batch_page(batch, "")
    assert (
        "3 of 4 series (75%): volatility fell in 2, and rose in 1." in page.answer.replies[0].words
    )


def test_each_series_has_its_break_in_the_page_and_the_spreadsheet(batch):
    test = dated_break_test(batch.entries[2].analysis)
    assert test.earliest <= "1997-12" <= test.latest
    for table, p in (
        (batch_page(batch, "").cards[2][0], "p-value"),
        (batch_table(batch), "Break, p"),
    ):
        cells = dict(zip(table.columns, table.rows[2].cells, strict=True))
        assert cells["95% range"].text == f"{test.earliest} to {test.latest}"
        numbers = [cells[name].value for name in (p, "Size before", "Size after")]
        assert numbers == [test.p_value, test.sd_before, test.sd_after]


def test_the_histogram_and_the_map_show_when(batch):
    study = break_study(batch)
    histogram, map_ = breaks_figure(study).panels
    for bars, entries in zip(histogram.layers, (study.falls, study.rises), strict=True):
        years = np.repeat(bars.x.astype("M8[Y]"), bars.y.astype(int))
        assert years.tolist() == [entry.time.astype("M8[Y]").tolist() for entry in entries]
    shades, times = map_.shades, map_.layers[0].x
    assert shades.names == ("fall", "late fall", "rise", "none")
    rise = shades.ratios[2]
    early, late = rise[times < np.datetime64("1997")], rise[times > np.datetime64("1999")]
    assert late.mean() / early.mean() == pytest.approx(4, rel=0.25)


def test_the_map_is_blank_where_a_series_has_no_values():
    whole = monthly(noise(), "whole")
    holed = monthly(noise(), "holed")[np.r_[40:120, 160:240]]
    (map_,) = breaks_figure(break_study(run_batch([whole, holed], QUICK, Job()))).panels[-1:]
    blank = dict(zip(map_.shades.names, np.isnan(map_.shades.ratios).mean(axis=1), strict=True))
    assert blank == pytest.approx({"whole": 0, "holed": 1 / 3}, abs=0.02)


def halves(values):
    series = monthly(values)
    parts = {"early": QUICK.changed(end="1999"), "late": QUICK.changed(start="2000")}
    return [(name, analyse(series, settings)) for name, settings in parts.items()]


def test_two_halves_say_that_volatility_fell_and_show_it():
    values = np.repeat([2, 1], 120) * noise()
    named = halves(values)
    before, after = (part.std() for part in np.split(values, 2))
    for order in (named, named[::-1]):
        assert sizes_in_words(order).startswith(f"Volatility fell by {1 - after / before:.0%}. ")
    table = side_by_side([Column(name, one.settings, one, None) for name, one in named])
    (row,) = (row for row in table.rows if row.cells[0].text == "Of its shocks")
    assert [cell.value for cell in row.cells[1:]] == pytest.approx([before, after], rel=0.01)
    assert sum(not row.is_folded for row in table.rows) < 32
    early, late = volatility_figure(named).panels[0].layers
    assert early.y.mean() > 1.5 * late.y.mean()


def test_a_difference_that_chance_or_outliers_could_make_is_no_finding():
    assert "may be chance" in sizes_in_words(halves(noise()))
    values = np.repeat([2, 1], 120) * noise()
    values[200] = 40
    assert "but without its outliers it fell" in sizes_in_words(halves(values))


def test_series_in_other_units_are_compared_with_their_own_averages():
    named = [(str(unit), analyse(monthly(unit * noise()), QUICK)) for unit in (1, 1_000)]
    assert sizes_in_words(named) == ""
    first, second = volatility_figure(named).panels[0].layers
    np.testing.assert_allclose(first.y, second.y)


def test_the_reply_on_arch_has_the_headlines_count(batch):
    answer = batch_page(batch, "").answer
    found = answer.headline.rpartition(" ")[2]
    assert f"ARCH is found in {found} of 4 series." in answer.replies[1].words
    engle = sum(e.analysis.result(STANDARD[0]).p_value <= 0.05 for e in batch.entries[:4])
    assert f"assumes a constant variance, finds it in {engle}." in answer.replies[1].words
    assert answer.remark.endswith("1 could not be tested.")


def test_a_reports_summary_counts_the_breaks_as_well_as_arch(batch):
    dataset = read_text("\n".join(map(str, noise())))
    conclusion = batch_chapter(dataset, batch, Job(), frozenset()).conclusion
    assert conclusion.startswith("A break is found in 3 of 4 series")
    assert "ARCH is found in" in conclusion
