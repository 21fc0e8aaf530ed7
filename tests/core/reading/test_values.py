import calendar

import numpy as np
import pytest

from core.analysis.run import analyse
from core.data.sample import holes
from core.engine.settings import Settings
from core.errors import InputError
from core.presentation.preparation import preparation_texts
from core.reading.dataset import AmbiguousInput
from tests.helpers import months, noise, read_text


def dated(*cells, delimiter=";", **options):
    lines = (
        f"{month}{delimiter}{cell}" for month, cell in zip(months(len(cells)), cells, strict=True)
    )
    return read_text("\n".join([f"date{delimiter}x", *lines]), **options).series[0]


def on(dates, **options):
    lines = (f"{date};{number}.5" for number, date in enumerate(dates))
    return read_text("\n".join(["when;x", *lines]), **options).series[0]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (("1,234", "28,7"), [1.234, 28.7]),
        (("1,234", "28.7"), [1234, 28.7]),
        (("1.234,5", "1.234"), [1234.5, 1234]),
        (("1 234,5", "2\u00a0000,25"), [1234.5, 2000.25]),
        (("1'234.5", "12"), [1234.5, 12]),
        (("2.5%", "-0.25 %"), [2.5, -0.25]),
        (("$1,200.50", "-$3.00", "(4.50)"), [1200.5, -3, -4.5]),
        (("3,5 €", "−2,25 €"), [3.5, -2.25]),
        (("1.5 e", "2.5p", "3.5*", "4.5 (r)"), [1.5, 2.5, 3.5, 4.5]),
        (("1.5e-3", "2E2"), [0.0015, 200]),
    ],
)
def test_numbers(cells, values):
    assert dated(*cells).values.tolist() == values


@pytest.mark.parametrize(
    "mark", ["", ".", "..", ":", "NA", "#N/A", "[x]", "n/a", "-", "NaN", ": c"]
)
def test_missing_marks_at_the_ends_are_trimmed(mark):
    series = dated(mark, "1.5", "2.5", "3.5", mark)
    assert (series.span, series.notes) == ("1990-02 to 1990-04", ())


def test_an_ambiguous_decimal_mark_is_asked_about():
    with pytest.raises(AmbiguousInput, match="--decimal") as raised:
        dated("1,234", "2,345", "3,456", delimiter="\t")
    assert [options.decimal for _, options in raised.value.choices] == [".", ","]
    assert dated("1,234", "2,345", "3,456", delimiter="\t", decimal=",").values[0] == 1.234


@pytest.mark.parametrize(
    ("form", "span"),
    [
        ("{y}Q{q}", "1959Q1 to 1961Q4"),
        ("{y} Q{q}", "1959Q1 to 1961Q4"),
        ("Q{q} {y}", "1959Q1 to 1961Q4"),
        ("{y}:{q}", "1959Q1 to 1961Q4"),
        ("{y}M{m:02d}", "1959-01 to 1959-12"),
        ("{y}:{m:02d}", "1959-01 to 1959-12"),
        ("{y}{m:02d}", "1959-01 to 1959-12"),
        ("{y}{m:02d}28", "1959-01 to 1959-12"),
        ("{y}{n:.3}", "1959-01 to 1959-12"),
        ("{n} {y}", "1959-01 to 1959-12"),
        ("28.{m:02d}.{y}", "1959-01 to 1959-12"),
        ("01.{m:02d}.{y}", "1959-01 to 1959-12"),
        ("{y}-{m:02d}-01 16:00:00", "1959-01 to 1959-12"),
        ("{y}年{m}月", "1959-01 to 1959-12"),
    ],
)
def test_date_forms(form, span):
    count, per_year = (12, 4) if "{q}" in form else (36, 12)
    dates = [
        form.format(
            y=1959 + i // per_year, q=i % 4 + 1, m=i % 12 + 1, n=calendar.month_name[i % 12 + 1]
        )
        for i in range(count)
    ]
    assert on(dates)[:12].span == span


def test_quarters_named_by_their_months():
    quarters = ("Jan-Mar", "Apr-Jun", "Jul-Sep", "Oct-Dec")
    assert on(f"{q} {year}" for year in (2001, 2002) for q in quarters).span == "2001Q1 to 2002Q4"


def test_old_and_short_years():
    assert on(map(str, months(30, "1791-11"))).span == "1791-11 to 1794-04"
    assert on(["01 Sep 20", "02 Sep 20", "03 Sep 20"]).span == "2020-09-01 to 2020-09-03"


def test_one_day_settles_the_order_of_a_column():
    assert on(["08/03/18", "28/03/18", "29/03/18"]).period(0) == "2018-03-08"


def test_an_ambiguous_order_is_asked_about():
    dates = ["01/02/2024", "03/04/2024", "05/07/2024"]
    with pytest.raises(AmbiguousInput, match="--date-order dmy"):
        on(dates)
    assert on(dates, date_order="mdy").period(0) == "2024-01-02"


@pytest.mark.parametrize("hole", ["empty cell", "absent row"])
def test_a_hole_is_never_joined_across(hole):
    lines = [f"{month},{value}" for month, value in zip(months(200), noise(200), strict=True)]
    lines[50:51] = [lines[50].split(",")[0] + ","] * (hole == "empty cell")
    analysis = analyse(read_text("\n".join(lines)).series[0], Settings(draws=19, ar_order=0))
    assert analysis.n == 199
    assert "gap between 1994-02 and 1994-04" in preparation_texts(analysis.sample)[0]


@pytest.mark.parametrize(("closed", "after_holes"), [(14, []), (15, [60])])
def test_markets_may_close_for_two_weeks(closed, after_holes):
    days = np.datetime64("2020-01-01") + np.r_[0:60, 60 + closed : 200 + closed]
    assert holes(on(days)).tolist() == after_holes


def test_a_missing_week_is_a_hole():
    weeks = np.datetime64("2020-01-03") + 7 * np.r_[0:20, 21:60]
    assert holes(on(weeks)).tolist() == [20]


def test_stray_text_is_reported_with_its_row():
    (note,) = dated("1.5", "2.5", "oops", "4.5").notes
    assert note.startswith("“oops” in row 4 is not a number")


def test_a_mistyped_date_is_reported_with_its_row():
    dates = [*map(str, months(20)), "1991-1x", *map(str, months(20, "1991-10"))]
    assert "row 22 (“1991-1x”)" in on(dates).notes[0]


def test_duplicate_dates_are_reported_with_their_rows():
    series = on([*map(str, months(40)), "1990-03"])
    with pytest.raises(InputError, match="1990-03 is in both row 4 and row 42"):
        analyse(series, Settings())


def test_a_repeated_row_counts_once():
    series = read_text("2001,1.5\n2002,2.5\n2002,2.5\n2003,3.5\n").series[0]
    assert len(series) == 3
    assert "row 2 and row 3" in series.notes[0]


def test_a_code_for_missing_is_named_and_can_be_overruled():
    cells = ("-99.99", "-99.99", "1.5", "2.5")
    assert "code that means missing" in dated(*cells).notes[0]
    assert len(dated(*cells, missing_code="none")) == 4
