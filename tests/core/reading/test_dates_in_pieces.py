"""Dates that are spread over columns and rows, counted in any unit, or remarked on."""

import numpy as np
import pandas as pd
import pytest

from tests.core.reading.test_awkward import (
    DAYS,
    MONTHS,
    QUARTERS,
    ROMAN,
    VALUES,
    N,
    exact,
    table,
    workbook,
)
from tests.helpers import noise, read_text

LONG = pd.bdate_range("2015-01-01", "2017-12-27")
RATES = np.round(1.3 + 0.01 * noise(len(LONG)).cumsum(), 4).tolist()
YEARS = pd.date_range("1964", periods=N, freq="YS")


def where_they_change(rows):
    """Each part of a date is blank while it and those before it stay the same."""
    before = ()
    for row in rows:
        yield [cell * (row[: k + 1] != before[: k + 1]) for k, cell in enumerate(row)]
        before = row


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("years", [1, 3])
@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Period;;", "%Y;%b;%d"),
        ("Jahr;Monat;Tag", "%Y;%-m;%-d"),
        (";;", "%Y;%m;%d"),
        ("Year;Month;Day", "%Y;%b;%a %d"),
        ("Month;Day", "%B %Y;%-d"),
        ("Date;", "%Y-%m;%d"),
        ("Year;Date", "%Y;%b %d"),
        ("Year;Date", "%Y;%-d %B"),
        ("Jahr;Datum", "%Y;%d.%m."),
        ("Year;Date", "%Y;%m/%d"),
    ],
)
def test_parts_that_are_written_only_where_they_change(heading, form, years, order):
    times, lines = LONG[LONG.year < 2015 + years], ["Daily rates"]
    for year in times.year.unique()[::order]:
        at = np.flatnonzero(times.year == year)[::order]
        parts = where_they_change(label.split(";") for label in times[at].strftime(form))
        block = table(map(";".join, parts), np.array(RATES)[at], f"{heading};x")
        lines += ["", block, "* At noon."]
    series = exact("\n".join(lines), times, RATES[: len(times)])
    assert (series.name, series.notes) == ("x", ())


@pytest.mark.parametrize("title", ["{}", "Year {}", "Daily rates in {} (noon)"])
@pytest.mark.parametrize(
    ("heading", "form"),
    [("Month;Day", "%b;%d"), ("Date", "%b %d"), ("Date", "%-d-%b"), ("Datum", "%d.%m.")],
)
def test_years_in_the_titles_of_blocks(title, heading, form):
    blocks = (
        table(LONG[at].strftime(form), np.array(RATES)[at], f"{title.format(year)}\n{heading};x")
        for year in LONG.year.unique()
        if len(at := np.flatnonzero(LONG.year == year))
    )
    assert exact("\n".join(blocks), LONG, RATES).name == "x"


@pytest.mark.parametrize(
    ("heading", "form"),
    [("Date;Time", "%F;%H:%M"), ("Date;Hour", "%F;%-H"), ("Year;Month;Day;Time", "%Y;%m;%d;%H:%M")],
)
def test_a_day_on_the_first_of_its_hours(heading, form):
    times = pd.date_range("2022-12-30 08:00", periods=N, freq="h")
    parts = where_they_change(label.split(";") for label in times.strftime(form))
    exact(table(map(";".join, parts), heading=f"{heading};x"), times)


def test_numbers_under_titles_that_date_them():
    for times, title, number in ((MONTHS, "%Y", "%m"), (DAYS, "%B %Y", "%-d")):
        rows = where_they_change((f"{d:{title}}\n", f"{d:{number}}") for d in times)
        exact(table(map("".join, rows)), times)


def test_a_month_on_its_first_day_beside_the_year_on_each():
    parts = where_they_change((f"{d:%b}", f"{d:%d}") for d in LONG)
    labels = (f"{d.year};{month};{day}" for d, (month, day) in zip(LONG, parts, strict=True))
    exact(table(labels, RATES, "Year;Month;Day;x"), LONG, RATES)


def test_the_day_of_each_month_is_no_series():
    exact(
        table((MONTHS + pd.offsets.MonthEnd()).strftime("%Y;%b;%d"), heading="Period;;;x"), MONTHS
    )


def test_headings_that_contradict_the_dates_are_reported():
    series = exact(table(LONG.strftime("%m;%d;%Y"), RATES, "Day;Mon;Year;x"), LONG, RATES)
    assert "each other’s headings" in series.notes[0]


def test_days_without_a_year_are_not_months():
    (series,) = read_text(table(DAYS.strftime("%d-%b"))).series
    assert (series.frequency, "could not be read as dates" in series.notes[0]) == ("undated", True)


def test_a_year_beside_whole_dates_adds_nothing():
    exact(table(DAYS.strftime("%Y;%F"), heading="Year;Date;x"), DAYS)


def test_values_that_look_like_years_or_days_do_not_join_whole_months():
    levels = (1950 + 20 * noise(N).cumsum()).astype(int).tolist()
    exact(table(MONTHS.strftime("%b-%y"), levels), MONTHS, levels)
    yields = [k % 4 + 1 for k in range(N)]
    exact(table(MONTHS.strftime("%Y-%m"), yields, "Date;dy"), MONTHS, yields)


def test_years_that_cannot_be_read_are_reported():
    labels = (f"{time.year + 3760};{time.quarter}" for time in QUARTERS)
    found = read_text(table(labels, heading="Year;Q;x"))
    assert "“Year” could not be read as dates" in found.series[0].notes[0]


def test_a_series_goes_on_under_its_heading_in_another_case():
    labels = MONTHS.strftime("%F")
    exact(table(labels[:30]) + table(labels[30:], VALUES[30:], "DATE;X"), MONTHS)


def test_numbered_units_are_not_days():
    labels = [f"{month:%Y-%m};{unit}" for month in MONTHS[:24] for unit in range(1, 31)]
    found = read_text(table(labels, RATES, "Date;ind;x"))
    assert [(len(one), one.frequency) for one in found.series] == [(24, "monthly")] * 30


@pytest.mark.parametrize(
    "form",
    [
        "Year;Quarter|{y};{q}.º",
        "Año;Periodo|{y};{q}º",
        "Ano;Parte|{y};{q}.ª",
        "Année;Trimestre|{y};{q}ème",
        "Jahr;Quartal|{y};{q}.",
        "Jaar;Kwartaal|{y};{q}e kwartaal",
        "Год;Квартал|{y};{q}-й квартал",
        "Год;Период|{y};{r} кв.",
        "Yıl;Dönem|{y};{q}. Çeyrek",
        "Rok;Okres|{y};{r} kwartał",
        "Year;Quarter|{y};{q}. ceturksnis",
        "Rok;Q|{y};{r}.",
        "年;期|{y};第{q}季度",
        "Año;Trimestre|{y};{q}.º trimestre (p)",
        "Trimestre;Año|{q}.º;{y}",
        "Fecha|{q}.º trimestre de {y}",
        "Fecha|{q}.er trim. {y}",
        "Fecha|{y} {q}.º",
        "Data|{q}°/{y}",
        "Date|{q}/{y}",
        "Date|{q}ème trimestre {y}",
        "Datum|{q}. čtvrtletí {y}",
        "Date|Triwulan {r} {y}",
    ],
)
def test_numbered_quarters(form):
    heading, label = form.split("|")
    labels = (label.format(y=d.year, q=d.quarter, r=ROMAN[d.quarter - 1]) for d in QUARTERS)
    exact(table(labels, heading=f"{heading};x"), QUARTERS)


def test_ordinals_go_by_how_far_they_run():
    exact(table((f"{d.year};{d.month}.º" for d in MONTHS), heading="Año;Parte;x"), MONTHS)
    fifths = (f"{1990 + k // 5};{k % 5 + 1}.º" for k in range(N))
    assert len(read_text(table(fifths, heading="Año;Quintil;x")).series) == 5
    rows = (";".join(map(str, VALUES[k : k + 4])) for k in range(0, N, 4))
    grid = table(range(2001, 2016), rows, "Año;1.º;2.º;3.º;4.º")
    exact(grid, pd.date_range("2001", periods=N, freq="QS"))


@pytest.mark.parametrize("heading", ["open_time", "ts"])
@pytest.mark.parametrize("powers", [(0, 0), (3, 3), (6, 6), (9, 9), (3, 6), (0, 3), (9, 0)])
@pytest.mark.parametrize(
    "times", [DAYS, pd.date_range("2001-09-08 12:00", periods=N, freq="h")], ids=("days", "hours")
)
def test_unix_time_in_any_unit(times, powers, heading):
    counts = [int(time.timestamp()) * 10 ** powers[k > 40] for k, time in enumerate(times)]
    exact(table(counts, heading=f"{heading};x"), times)
    exact(workbook([(heading, "x"), *zip(counts, VALUES, strict=True)]), times)


def test_the_last_nanosecond_of_a_month_is_in_it():
    exact(table(month.end_time.value for month in MONTHS.to_period()), MONTHS)


def test_unix_time_that_a_spreadsheet_has_rounded_is_reported():
    found = read_text(table((f"{day.value / 1e6:.3E}" for day in DAYS), heading="open_time;x"))
    assert "“open_time” could not be read as dates" in found.series[1].notes[0]


def test_a_date_with_its_hour_is_no_unix_time():
    times = pd.date_range("2020-03-30", periods=N, freq="h")
    exact(table(times.strftime("%Y%m%d%H"), heading="time;x"), times)


def test_large_amounts_are_no_unix_time():
    amounts = (1.5e12 + 1e9 * np.abs(noise(N)).cumsum()).astype(int)
    assert len(read_text(table(amounts, heading="Debt;x")).series) == 2


@pytest.mark.parametrize(
    "zone", [".123456+02:00", ".123456789Z", " +0000 UTC", "+01:00[Europe/Paris]", " Asia/Tokyo"]
)
def test_fractions_of_a_second_and_zones(zone):
    exact(table(f"{day:%F}T09:30:00{zone}" for day in DAYS), DAYS)


@pytest.mark.parametrize(
    "remark",
    [
        "{} (prov.)",
        "{}(vorläufig)",
        "{} [first estimate]",
        "{} (revised in 2024)",
        "{} est.",
        "{}prov",
        "{} - données provisoires",
        "{}, forecast",
        "{}#",
        "{} (1)(2)",
        "{}（速報）",
        "{}年(速報)",
        "*{}",
        "(p) {}",
        "Est. {}",
    ],
)
@pytest.mark.parametrize(
    ("times", "form"), [(YEARS, "%Y"), (MONTHS, "%b %Y"), (MONTHS, "%Y-%m"), (DAYS, "%d.%m.%Y")]
)
def test_a_remark_beside_a_date(times, form, remark):
    labels = list(times.strftime(form))
    for row in (0, 30, N - 2, N - 1):
        labels[row] = remark.format(labels[row])
    exact(table(labels), times)


def test_remarks_in_other_layouts():
    labels = [f"{year} (prov.)" if year > 2021 else year for year in YEARS.year]
    assert "“2022 (prov.)” and 1 more" in exact(table(labels), YEARS).notes[0]
    exact(table(labels).replace(";", " "), YEARS)
    exact(workbook([["Series", *labels], ["x", *VALUES]]), YEARS)
    exact(table(f"{year} (census)" for year in YEARS.year), YEARS)
    for form in ("%Y (prov.);%b", "%Y;%b (prov.)", "%Y;%m (prov.)"):
        labels = [f"{d:{form if d.year > 2013 else form.replace(' (prov.)', '')}}" for d in MONTHS]
        exact(table(labels, heading="Year;Month;x"), MONTHS)


@pytest.mark.parametrize(
    "label", ["2024 (Jan-Sep)", "2024 to Q3", "2024-2026 average", "Change on 2022"]
)
def test_a_summary_or_a_part_of_a_year_is_no_year(label):
    series = exact(table([*YEARS.year, label], [*VALUES, 1.5]), YEARS)
    assert f"row 62 (“{label}”)" in series.notes[0]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("form", ["%-m/%-d/%Y", "%d.%m.%Y", "%m/%d/%y", "%F", "%-d-%b", "%d-%b-%y"])
@pytest.mark.parametrize(
    "times",
    [
        pd.date_range("2004-03", periods=N, freq="MS"),
        pd.date_range("2001-01", periods=N, freq="MS"),
        pd.date_range("2002-03", periods=40, freq="3MS"),
    ],
    ids=("months", "from 2001", "quarters"),
)
def test_years_that_were_taken_for_days_in_either_order(times, form, order):
    labels = [f"{d.replace(year=2024, day=d.year % 100):{form}}" for d in times]
    starts = times.to_period("M" if len(times) == N else "Q").start_time
    exact(table(labels, VALUES[: len(times)], order=order), starts, VALUES[: len(times)])


def test_years_that_were_taken_for_days_of_two_years():
    typed = (d.replace(year=2023 + (d.year > 2012), day=d.year % 100) for d in MONTHS)
    assert "2023 and 2024" in exact(table(f"{d:%F}" for d in typed), MONTHS).notes[0]


@pytest.mark.parametrize(
    ("heading", "line"),
    [
        ("Day Mon Year    Open\t Close", "{d.month} {d.day} {d.year}\t{x}\t{x}"),
        ("Day Mon Year Open Close", "{d.month} {d.day} {d.year} {x} {x}"),
        ("Year Month Day Open Close", "{d.year} {d.month} {d.day}\t{x}\t{x}"),
        ("Year\tMonth\tDay\tOpen\tClose", "{d.year} {d.month} {d.day}\t{x} {x}"),
        ("dd mm yyyy\tOpen Close", "{d.day}\t{d.month} {d.year} {x}\t{x}"),
        ("Date\tOpen\tClose", "{d.year} {d.month} {d.day}\t{x}  {x}"),
        ("Date Open\tClose", "{d:%F} {x}\t{x}"),
        ("Date Time Open\tClose", "{d:%F} 00:00\t{x}\t{x}"),
        ("Date Open Close", "{d:%d %b %Y}\t{x} \t {x}"),
    ],
)
def test_tabs_among_spaces(heading, line):
    lines = (line.format(d=day, x=rate) for day, rate in zip(LONG, RATES, strict=True))
    found = read_text("\n".join([heading, *lines])).series
    assert [(one.name, one.span) for one in found] == [
        (name, "2015-01-01 to 2017-12-27") for name in ("Open", "Close")
    ]
    assert found[1].values.tolist() == RATES


def test_tabs_keep_apart_two_series_that_do_not_overlap():
    cells = [f"{value}\t" if k < 30 else f"\t{value}" for k, value in enumerate(VALUES)]
    content = table(MONTHS.strftime("%F"), cells, "Date;Old;New").replace(";", "\t")
    assert [(s.name, len(s)) for s in read_text(content).series] == [("Old", 30), ("New", 30)]


@pytest.mark.parametrize("separator", [",", ".", " ", "\u00a0", "'"])
def test_years_with_a_thousands_separator(separator):
    def grouped(times):
        return [f"{year:,}".replace(",", separator) for year in times.year]

    exact(table(grouped(YEARS), heading="Año;x"), YEARS)
    labels = map("{};{}".format, grouped(QUARTERS), QUARTERS.quarter)
    exact(table(labels, heading="Year;Quarter;x"), QUARTERS)


def test_values_that_look_like_grouped_years_stay_values():
    rates = [round(1.95 + step / 1_000, 3) for step in range(N)]
    dataset = read_text(table(map("{:.3f}".format, rates), heading="Rate;x"))
    assert {series.frequency for series in dataset.series} == {"undated"}
