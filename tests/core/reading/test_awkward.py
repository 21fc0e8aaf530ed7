"""Files that have been through a person's hands or a spreadsheet."""

import io
from datetime import date

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from core.analysis.run import analyse
from core.engine.settings import Settings
from core.errors import InputError
from core.reading.dataset import AmbiguousInput
from core.wording.sentences import warning_texts
from tests.core.reading.test_properties import SEEDED
from tests.helpers import noise, read_text

N = 60
VALUES = np.round(100 + noise(N).cumsum(), 2).tolist()
MONTHS = pd.date_range("2009-07-01", periods=N, freq="MS")
QUARTERS = pd.date_range("2001-04-01", periods=N, freq="QS")
DAYS = pd.bdate_range("2018-11-26", periods=N)
WEEKS = pd.date_range("2018-01-05", periods=N, freq="W-FRI")
ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
NTH = ("first", "second", "third", "fourth")


def table(labels, values=VALUES, heading="Date;x", order=1):
    return "\n".join([heading, *list(map("{};{}".format, labels, values))[::order], ""])


def workbook(rows, *others):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "d/m/yy"}) as book:
        for own in (rows, *others):
            sheet = book.add_worksheet()
            for number, row in own.items() if isinstance(own, dict) else enumerate(own):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def exact(content, times, values=VALUES, **options):
    (series,) = read_text(content, **options).series
    assert series.times.tolist() == pd.DatetimeIndex(times).to_numpy("datetime64[s]").tolist()
    assert series.values.tolist() == values
    return series


def fiscal(day, start):
    return day.year - (day.month < start)


SPELLINGS = [
    (MONTHS, "Period", lambda d: f"{d:%b} {fiscal(d, 4)}-{fiscal(d, 4) % 100 + 1:02}"),
    (MONTHS, "Date", lambda d: f"{d:%Y-%m}" + {3: "a", 5: " b", 7: "1)"}.get(d.month, "")),
    (QUARTERS, "Date", lambda d: f"{d.year} {ROMAN[d.quarter - 1]} trim."),
    (MONTHS, "Year;Month", lambda d: f"{fiscal(d, 4)}-{fiscal(d, 4) % 100 + 1:02};{d:%B}"),
    (MONTHS, "FY;Month", lambda d: f"FY {fiscal(d, 7)}/{fiscal(d, 7) + 1};{d.month}"),
    (MONTHS, "Date", lambda d: f"{d.year} {ROMAN[d.month - 1]}"),
    (MONTHS, "Date", lambda d: f"{ROMAN[d.month - 1].lower()}.{d.year}"),
    (MONTHS, "Rok;M", lambda d: f"{d.year};{ROMAN[d.month - 1]}"),
    (MONTHS, "Date", lambda d: f"{d:%y%m%d}"),
    (MONTHS, "Date", lambda d: f"{d.year}-01-{d.month:02}"),
    (MONTHS, "Date", lambda d: f"2025-{d:%m-%y}"),
    (MONTHS, "Date", lambda d: f"{d.tz_localize('Europe/Paris').tz_convert('UTC'):%FT%TZ}"),
    (MONTHS, "Date", lambda d: f"{d.tz_localize('Asia/Tokyo').timestamp():.0f}"),
    (
        MONTHS,
        "Date",
        lambda d: f"{d:%Y-%m}" + {3: " 1)", 5: "²", 7: "(2)", 9: "†"}.get(d.month, ""),
    ),
    (QUARTERS, "Date", lambda d: f"{NTH[d.quarter - 1].title()} quarter {d.year}"),
    (QUARTERS, "Date", lambda d: f"{d.year}, {NTH[d.quarter - 1]} quarter"),
    (QUARTERS, "Date", lambda d: f"{d.quarter}º trim. {d.year}"),
    (QUARTERS, "Date", lambda d: f"{d.year} {d.quarter}/4"),
    (QUARTERS, "Date", lambda d: f"{d.quarter}/4 {d.year}"),
    (QUARTERS, "Date", lambda d: f"{d.year} {d:%b}-{d + pd.DateOffset(months=2):%b}"),
    (QUARTERS, "Year;Part", lambda d: f"{d.year};{d.quarter}/4"),
    (QUARTERS, "Year;Part", lambda d: f"{d.year};{NTH[d.quarter - 1]}"),
    (QUARTERS, "Year;Part", lambda d: f"{d.year};{d.quarter}{NTH[d.quarter - 1][-2:]}"),
    (QUARTERS, "Year;Part", lambda d: f"{d.year};{d:%b} to {d + pd.DateOffset(months=2):%b}"),
    (DAYS, "Date", lambda d: f"{d:%y%m%d}"),
    (DAYS, "Tag", lambda d: f"{d:%d%m%Y}"),
    (DAYS, "t", lambda d: f"{d:%d%m%Y}".lstrip("0")),
    (DAYS, "Date", lambda d: f"{d:%m%d%Y}"),
    (WEEKS, "Date", lambda d: f"{d.day}.{ROMAN[d.month - 1]}.{d.year}"),
    (DAYS, "Date", lambda d: f"{d:%m/%d/%Y}" if d.day <= 12 else f"{d:%d/%m/%Y}"),
    (DAYS, "Date", lambda d: f"{d:%Y-%d-%m}" if d.day <= 12 else f"{d:%m/%d/%Y}"),
    (DAYS, "Date", lambda d: f"{d:%m.%d.%Y}" if d.day in (3, 9) else f"{d:%d.%m.%Y}"),
    (DAYS, "Date", lambda d: f"{d - pd.Timedelta(hours=1):%FT%TZ}"),
]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("number", range(len(SPELLINGS)))
def test_dates_however_they_are_spelled(number, order):
    times, heading, spell = SPELLINGS[number]
    exact(table(map(spell, times), heading=f"{heading};x", order=order), times)


def test_a_fiscal_year_of_one_number_is_asked_about():
    content = table((f"{fiscal(d, 10) + 1};{d:%b}" for d in MONTHS), heading="Year;Month;x")
    with pytest.raises(AmbiguousInput, match="--fiscal-year") as raised:
        read_text(content)
    assert [label for label, _ in raised.value.choices] == ["October 2009", "October 2008"]
    exact(content, MONTHS, fiscal_year="end")
    exact(content, MONTHS + pd.DateOffset(years=1), fiscal_year="start")


@pytest.mark.parametrize(
    "form", ["%Y%m%d;%H%M", "%d.%m.%Y;%H%M%S", "%F;%-H%M%S", "%Y%m%d %H%M", "%Y%m%d%H%M%S"]
)
def test_times_of_day_without_colons(form):
    times = pd.date_range("2022-03-17 08:30", periods=N, freq="5min")
    exact(table(times.strftime(form), heading="Date;" + "Time;" * (";" in form) + "x"), times)


@pytest.mark.parametrize(("ahead", "century"), [(4, -100), (-1, -100), (-3, 0)])
def test_two_digit_years_do_not_lie_far_in_the_future(ahead, century):
    times = pd.date_range(f"{date.today().year + ahead + century}-01-01", periods=N, freq="MS")
    exact(table(times.strftime("%b-%y")), times)


@pytest.mark.parametrize("times", [MONTHS, DAYS, pd.date_range("1950", periods=N, freq="YS")])
@pytest.mark.parametrize(("row", "slip"), [(26, -1), (26, 90), (0, 100), (N - 1, -100)])
def test_one_mistyped_year(times, row, slip):
    labels = list(times.strftime("%F"))
    slip *= 70 if slip == -1 and times.freq == "YS" else 1
    labels[row] = f"{times[row].year + slip}{labels[row][4:]}"
    assert f"in row {row + 2}" in exact(table(labels), times).notes[0]


def test_a_misplaced_row_is_sorted_and_said():
    order = [*range(20), 40, *range(20, 40), *range(41, N)]
    series = exact(table(DAYS[order].strftime("%F"), np.array(VALUES)[order]), DAYS)
    assert "out of order at row 23" in series.notes[0]


def test_months_that_a_spreadsheet_took_for_days_across_a_century():
    times = pd.date_range("1998-01-01", periods=N, freq="MS")
    cells = [d if d.year <= 2000 else d.replace(year=2024, day=d.year % 100) for d in times]
    exact(workbook([("Month", "x"), *zip(cells, VALUES, strict=True)]), times)


@pytest.mark.parametrize("delimiter", ",;\t")
def test_lines_in_one_column_of_a_workbook(delimiter):
    lines = table(MONTHS.strftime("%F")).replace(";", delimiter).splitlines()
    assert exact(workbook([[line] for line in lines]), MONTHS).name == "x"


@pytest.mark.parametrize("scale", [100, 1])
def test_percentages_typed_as_text_go_by_the_other_cells(scale):
    percent = np.round(2 * noise(N), 2)
    values = [float(f"{value / scale:.6g}") for value in percent]
    cells = [*values[:50], *(f"{value}%" for value in percent[50:])]
    series = exact(workbook([("Date", "x"), *zip(MONTHS, cells, strict=True)]), MONTHS, values)
    assert len(series.notes) == (scale == 100)


def test_a_dash_is_zero_only_where_zeros_are_lacking():
    changes = np.round(0.2 * noise(N), 1) + 0.0
    changes[0] = 0.3
    content = table(MONTHS.strftime("%F"), [value or "–" for value in changes])
    assert "Dashes" in exact(content, MONTHS, changes.tolist()).notes[0]
    assert len(read_text(content, missing_code="-").series[0]) == np.count_nonzero(changes)
    for values in (VALUES, np.round(noise(N), 2), changes):
        holidays = [value if k % 9 != 4 else "-" for k, value in enumerate(values)]
        assert len(read_text(table(DAYS.strftime("%F"), holidays)).series[0]) == N - 7


def test_both_decimal_marks_in_a_column():
    values = [*VALUES[:-1], 101.125]
    cells = [str(value).replace(".", ",") if k < 45 else value for k, value in enumerate(values)]
    assert (
        "both decimal marks" in exact(table(MONTHS.strftime("%F"), cells), MONTHS, values).notes[0]
    )


@pytest.mark.parametrize("code", [999, 9999, 99999.9])
def test_one_run_of_nines_is_missing_and_shows_beside_the_verdict(code):
    series = exact(table(MONTHS.strftime("%F"), [*VALUES[:-1], code]), MONTHS[:-1], VALUES[:-1])
    assert f"“{code}” in row 61" in warning_texts(analyse(series, Settings(draws=19)))[0]


def names(content):
    return [series.name for series in read_text(content).series]


def under(*headings, delimiter=";"):
    width = len(headings[-1].split()) - 1
    rows = ([f"{d:%Y-%m}", *[str(value)] * width] for d, value in zip(MONTHS, VALUES, strict=True))
    lines = [[cell.strip("_") for cell in heading.split()] for heading in headings]
    return "\n".join(map(delimiter.join, [*lines, *rows]))


def test_stacked_words_stay_with_their_column_and_merged_ones_spread():
    stacked = under("_ Retail _ Gross Net", "Date Prices Rent Income Income")
    assert names(stacked) == ["Retail · Prices", "Rent", "Gross · Income", "Net · Income"]
    merged = under("_ Exports _ Imports", "Date Goods Services Goods")
    assert names(merged) == ["Exports · Goods", "Exports · Services", "Imports · Goods"]


def test_a_series_is_not_named_after_its_dates_or_frequency():
    facts = ("Start 2009-07 2009-07", "End 2014-06 2014-06", "Frequency M M")
    assert names(under(*facts, "Name Oil Gas", "Code X1 X2")) == ["Oil", "Gas"]
    assert names(under(*facts, "Code X1 X2")) == ["X1", "X2"]


@pytest.mark.parametrize("heading", ["Date\t\tA\tB", "Date\tA\t\t\tB", "Date A\tB", "Date\tA  B"])
def test_a_header_with_other_white_space(heading):
    assert names(under("Date A B", delimiter="\t").replace("Date\tA\tB", heading)) == ["A", "B"]


def test_a_column_called_q_is_data_unless_it_holds_quarters():
    def with_q(values):
        return names(table(map("{:%F};{}".format, QUARTERS, values), heading="Date;Q;x"))

    assert with_q(np.round(50 + 9 * noise(N)).astype(int)) == ["Q", "x"]
    assert with_q(QUARTERS.quarter) == ["x"]


def test_an_undated_series_beside_something_like_dates_says_so():
    (series,) = read_text(table((f"wave {k} of 2019" for k in range(N)), heading="Survey;x")).series
    assert "“Survey” could not be read as dates" in series.notes[0]


def test_numbers_that_are_not_used_are_listed():
    content = table(MONTHS.strftime("%F")) + "\nAverage;101.5\n\n2014-07-01 99.5 98.5 97\n"
    found = read_text(content)
    assert "row 63 (“Average”)" in found.notes[0]
    assert "row 65" in found.series[0].notes[0]


@pytest.mark.parametrize("form", ["QYR8", "MOYR8", "WKYR10"])
def test_the_periods_of_spss(tmp_path, form):
    times = {"Q": QUARTERS, "M": MONTHS, "W": pd.date_range("2001", periods=N, freq="7D")}[form[0]]
    seconds = (times.to_numpy("datetime64[s]") - np.datetime64("1582-10-14")).astype(float)
    frame = pd.DataFrame({"when": seconds, "x": VALUES})
    pyreadstat.write_sav(frame, path := tmp_path / "a.sav", variable_format={"when": form})
    exact(path.read_bytes(), times)


@pytest.mark.parametrize(
    ("form", "times", "count"),
    [
        ("%tC", DAYS, lambda days: 86_400_000 * days + 27_000),
        ("%tcDDmonCCYY", DAYS, lambda days: 86_400_000 * days),
        ("%-td", DAYS, lambda days: days),
        ("%dD_m_Y", DAYS, lambda days: days),
        ("%-tm", MONTHS, lambda _: 12 * 49 + 6 + np.arange(N)),
        ("%tq", QUARTERS, lambda _: 4 * 41 + 1 + np.arange(N)),
    ],
)
def test_the_dates_of_stata(tmp_path, form, times, count):
    days = (times - pd.Timestamp("1960-01-01")).days.to_numpy(float)
    frame = pd.DataFrame({"when": count(days).astype(float), "x": VALUES})
    pyreadstat.write_dta(frame, path := tmp_path / "a.dta", variable_format={"when": form})
    exact(path.read_bytes(), times)


def test_a_gdt_with_decimal_commas():
    body = "".join(f"<obs>{value} </obs>".replace(".", ",") for value in VALUES)
    content = (
        '<gretldata frequency="12" startobs="2009:07" type="time-series">'
        '<variables><variable name="x"/></variables>'
        f"<observations>{body}</observations></gretldata>"
    )
    exact(content, MONTHS)


DAMAGE = (
    lambda cells, d: " ".join(cells),
    lambda cells, d: (";" if d != ";" else "\t").join(cells),
    lambda cells, d: d.join(["", *cells]),
    lambda cells, d: d.join([cells[0], "", *cells[1:]]),
    lambda cells, d: d.join([f"{cells[0]} 1)", *(f"{cell} 2)" for cell in cells[1:])]),
    lambda cells, d: d.join([cells[0], *(f'"{cell.replace(".", ",")}"' for cell in cells[1:])]),
    lambda cells, d: d.join([cells[0] + "?", *cells[1:]]),
    lambda cells, d: " ".join([*cells, "17"]),
    lambda cells, d: d.join([cells[0], *(f"about {cell}" for cell in cells[1:])]),
)


@SEEDED
@given(st.data())
def test_a_damaged_file_comes_back_exact_or_with_a_word_on_the_row(data):
    times = data.draw(st.sampled_from([MONTHS, QUARTERS, DAYS]))
    form = data.draw(st.sampled_from(["%F", "%d.%m.%Y", "%d-%b-%Y", "%Y%m%d"]))
    delimiter, width = data.draw(st.sampled_from(",;\t")), data.draw(st.integers(1, 3))
    rows = [
        [f"{d:{form}}", *[f"{value:.2f}"] * width] for d, value in zip(times, VALUES, strict=True)
    ]
    rows = rows[:: data.draw(st.sampled_from([1, -1]))]
    count = data.draw(st.integers(1, 15))
    first = data.draw(st.sampled_from([0, 20, N - count]))
    damage = data.draw(st.sampled_from(DAMAGE))
    lines = [delimiter.join(row) for row in [["Date", *"xyz"[:width]], *rows]]
    lines[first + 1 : first + 1 + count] = [damage(row, delimiter) for row in rows[first:][:count]]
    try:
        series = read_text("\n".join(lines) + "\n").series[0]
    except InputError as error:
        said = str(error)
    else:
        stamps = times.to_numpy("datetime64[s]").tolist()
        if (series.name, series.times.tolist(), series.values.tolist()) == ("x", stamps, VALUES):
            return
        said = " ".join(series.notes)
    assert f"row {first + 2}" in said.lower(), "\n".join(lines[: first + 3][-5:])
