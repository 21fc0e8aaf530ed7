import numpy as np
import pytest

from core.errors import InputError
from tests.helpers import months, read_text

DATES = [str(month) for month in months(24, "2001-01")]
A = [round(1.5 + 0.37 * i, 2) for i in range(24)]
B = [round(90.25 - 1.1 * i, 2) for i in range(24)]
NAMES = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()  # noqa: SIM905


def rows(form, order=range(24)):
    return "".join(
        form.format(
            d=DATES[i], a=A[i], b=B[i], y=2001 + i // 12, m=i % 12 + 1, n=NAMES[i % 12], i=i + 1
        )
        + "\n"
        for i in order
    )


def across(label, values):
    return ",".join([label, *map(str, values)]) + "\n"


def grid(header, values=A, lead=""):
    return header + across(f"{lead}2001", values[:12]) + across(f"{lead}2002", values[12:])


SHUFFLED = np.random.default_rng(0).permutation(24)
PLAIN = rows("{d},{a},{b}")
TWO_SERIES = {
    "plain": ("date,a,b\n" + PLAIN, "a", "b"),
    "title and notes": (
        f"Prices, 2001\nAs of 2003-01-15\n\nMonth,a,b\n{PLAIN}\nSource: us, 2003\n",
        "a",
        "b",
    ),
    "dated title": (f"2003-01\n\ndate,a,b\n{PLAIN}", "a", "b"),
    "no header": (PLAIN, "Column 2", "Column 3"),
    "units under the header": ("date,a,b\n,bn,%\n" + PLAIN, "a", "b"),
    "units, and no heading over the dates": (",a,b\n,bn,%\n" + PLAIN, "a", "b"),
    "facts under a title": ("Title,a,b\nUnit,bn,%\n\nSource,us,them\n" + PLAIN, "a", "b"),
    "long, with a passing attribute": (
        "id,date,kind,v\n" + rows("7,{d},{n},{a}") + rows("9,{d},{n}{y},{b}"),
        "id 7",
        "id 9",
    ),
    "blank line under the header": ("date,a,b\n\n" + PLAIN, "a", "b"),
    "price, ticker and date rows": (
        "Price,Close,Open\nTicker,X,X\nDate,,\n" + PLAIN,
        "Close",
        "Open",
    ),
    "two tickers": ("Price,Close,Close\nTicker,X,Y\nDate,,\n" + PLAIN, "X", "Y"),
    "merged headings": (",Exports,\ndate,goods,goods\n" + PLAIN, "goods", "goods (2)"),
    "newest first": ("date,a,b\n" + rows("{d},{a},{b}", range(23, -1, -1)), "a", "b"),
    "no order": ("date,a,b\n" + rows("{d},{a},{b}", SHUFFLED), "a", "b"),
    "dates last": ("a,b,date\n" + rows("{a},{b},{d}"), "a", "b"),
    "row numbers": (",date,a,b\n" + rows("{i},{d},{a},{b}"), "a", "b"),
    "row names of R": ('"date" "a" "b"\n' + rows('"{i}" {d} {a} {b}'), "a", "b"),
    "empty margin": (",,,\n,date,a,b\n" + rows(",{d},{a},{b}"), "a", "b"),
    "year and month": ("year,month,a,b\n" + rows("{y},{m},{a},{b}"), "a", "b"),
    "year, month and day": ("Day,Month,Year,a,b\n" + rows("28,{m},{y},{a},{b}"), "a", "b"),
    "year and month name": ("Jahr;Monat;a;b\n" + rows("{y};{n};{a};{b}"), "a", "b"),
    "spaces": ("date     a     b\n" + rows("{d}  {a:6} {b:6}"), "a", "b"),
    "dates in words among spaces": ("# date a b\n" + rows("01 {n} {y} {a} {b}"), "a", "b"),
    "delimiter hint": ("sep=|\ndate|a|b\n" + rows("{d}|{a}|{b}"), "a", "b"),
    "whole lines quoted": ('"date,a,b"\n' + rows('"{d},{a},{b}"'), "a", "b"),
    "stray quote": ('"Prices\ndate,a,b\n' + PLAIN, "a", "b"),
    "header repeated": (
        "date,a,b\n"
        + rows("{d},{a},{b}", range(12))
        + "date,b,a\n"
        + rows("{d},{b},{a}", range(12, 24)),
        "a",
        "b",
    ),
    "tables one below another": (
        "North\ndate,x\n" + rows("{d},{a}") + "\nSouth\ndate,x\n" + rows("{d},{b}"),
        "x (North)",
        "x (South)",
    ),
    "across": (across("name", DATES) + across("a", A) + across("b", B), "a", "b"),
    "across, years over months": (
        across("", [2001, *[""] * 11, 2002, *[""] * 11])
        + across("", NAMES * 2)
        + across("a", A)
        + across("b", B),
        "a",
        "b",
    ),
    "long": ("date,name,value\n" + rows("{d},a,{a}") + rows("{d},b,{b}"), "a", "b"),
    "long, interleaved": ("geo,time,value,flag\n" + rows("a,{d},{a},p\nb,{d},{b},"), "a", "b"),
    "long, numbered": ("id,date,x\n" + rows("7,{d},{a}") + rows("9,{d},{b}"), "id 7", "id 9"),
    "grids by key": (grid(across("Area,Year", NAMES), A, "a,") + grid("", B, "b,"), "a", "b"),
    "web page": (
        "<html><table><tr><th>date<th>a<th>b</tr>"
        + rows("<tr><td>{d}</td><td>{a}</td><td>{b}</td></tr>")
        + "</table>",
        "a",
        "b",
    ),
}


@pytest.mark.parametrize("layout", TWO_SERIES)
def test_two_monthly_series(layout):
    text, *names = TWO_SERIES[layout]
    dataset = read_text(text)
    assert [series.name for series in dataset.series] == names
    for series, values in zip(dataset.series, (A, B), strict=True):
        assert (series.span, series.frequency) == ("2001-01 to 2002-12", "monthly")
        assert series.values.tolist() == values
        assert (series.notes, series.problem) == ((), None)


@pytest.mark.parametrize(
    "text",
    [
        grid(across("Year", NAMES)),
        grid(across("Year", range(1, 13))),
        "Title\n"
        + across("Year", [*NAMES, "Annual"])
        + across("2001", [*A[:12], 9])
        + across("2002", [*A[12:], 9]),
        "Month,2001,2002,2003\n" + "".join(f"{NAMES[i]},{A[i]},{A[12 + i]},\n" for i in range(12)),
    ],
)
def test_year_by_month_grid(text):
    (series,) = read_text(text).series
    assert (series.span, series.values.tolist()) == ("2001-01 to 2002-12", A)


def test_year_by_quarter_grid():
    text = "Year,Q1,Q2,Q3,Q4\n" + "".join(
        across(str(2001 + i), A[4 * i : 4 * i + 4]) for i in range(6)
    )
    (series,) = read_text(text).series
    assert (series.span, series.values.tolist()) == ("2001Q1 to 2006Q4", A)


def test_a_grid_of_fiscal_years_is_refused():
    with pytest.raises(InputError, match="does not start in January"):
        read_text(grid(across("Year", NAMES[6:] + NAMES[:6])))


def test_tables_side_by_side_keep_their_own_dates():
    later = months(24, "2005-03")
    text = "Date,a,,Date,b\n" + "".join(
        f"{DATES[i]},{A[i]},,{later[i]},{B[i]}\n" for i in range(24)
    )
    assert [s.span for s in read_text(text).series] == ["2001-01 to 2002-12", "2005-03 to 2007-02"]


def test_stacked_frequencies_come_finest_first():
    years = "".join(f"{year},7\n" for year in range(1990, 2000))
    quarters = "".join(f"{year} Q{q},8\n" for year in (1990, 1991) for q in range(1, 5))
    dataset = read_text("Title,x\n" + years + quarters + rows("{y} {n},{a}"))
    found = [(series.name, len(series)) for series in dataset.series]
    assert found == [("x", 24), ("x (quarterly)", 8), ("x (annual)", 10)]


@pytest.mark.parametrize(
    "text",
    [
        rows("{a}"),
        "x\n" + rows("{a}"),
        "A title\n\nx\n" + rows("{a}") + "Source: us\n",
        "t,x\n" + rows("{i},{a}"),
        rows("{i},{a}"),
        rows("{i} {a}"),
        "0\n" + rows("{a}"),
        ",0\n" + rows("{i},{a}"),
        "x\n" + rows("{a}").replace(".", ","),
        "x\n\n" + rows("{a}\n"),
        "Observations,24\nlabel,x\n" + rows("obs {n}{i}x,{a}"),
    ],
)
def test_one_series_without_dates(text):
    (series,) = read_text(text).series
    assert (series.span, series.values.tolist()) == ("rows 1 to 24", A)


def test_a_file_of_bare_numbers_and_numbered_notes():
    assert len(read_text("1.5\nnote,2\n").series[0]) == 1


def test_one_long_row():
    (series,) = read_text(",".join(map(str, A + B))).series
    assert series.values.tolist() == A + B


def test_transform_codes_are_not_observations():
    dataset = read_text("sasdate,a,b\nTransform:,5,2\n" + PLAIN)
    assert [(len(s), s.suggested_transform) for s in dataset.series] == [
        (24, "logdiff"),
        (24, "diff"),
    ]


def test_an_empty_cell_in_aligned_text_stays_in_its_column():
    lines = rows("{d}  {a:6} {b:6}").splitlines()
    lines[0] = lines[0][:9] + " " * 6 + lines[0][15:]
    a, b = read_text("\n".join(["date a b", *lines])).series
    assert (a.values.tolist(), b.values.tolist()) == (A[1:], B)


def test_a_missing_cell_that_cannot_be_placed_is_refused():
    with pytest.raises(InputError, match="Row 26 has 2 values"):
        read_text("date a b\n" + rows("{d} {a} {b}") + "2003-01 4.123456789\n")


def test_a_number_split_by_the_delimiter_is_refused():
    with pytest.raises(InputError, match="Row 26 has 3 cells under 2 headings"):
        read_text("date,a\n" + rows("{d},{a}") + "2003-01,1,234.5\n")


def test_every_guess_can_be_overruled():
    text = "x,y,z\ndate,a,b\n" + PLAIN
    a, _ = read_text(text, header_row=1, first_row=5, last_row=10).series
    assert (a.name, a.values.tolist()) == ("y", A[2:8])
    assert read_text(text, date_column=0).series[0].frequency == "undated"
    assert len(read_text(grid(across("Year", NAMES)), layout="down", date_column=1).series) == 12
    with pytest.raises(InputError, match="no row 99"):
        read_text(text, first_row=99)
