import random
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.derived.deriving import derive
from core.derived.ready_made import READY_MADE, likely_unit
from core.derived.scope import Scope
from core.derived.syntax import DEEPEST, FUNCTIONS, MOST_PARTS, FormulaError, parse, spelt
from core.preparation.transform_choice import choose_transform
from tests.helpers import AWKWARD_NAMES, noise, read_text

MONTHS = pd.date_range("2000-01", periods=60, freq="MS")
A = pd.Series(100 * np.exp(noise(60).cumsum() / 20), MONTHS)
B = pd.Series(50 + noise(60, 1), MONTHS)
LATE = pd.Series(9 + noise(60, 2), MONTHS.shift(12))
DAILY = pd.Series(5 + noise(900, 3) / 9, pd.bdate_range("2000-01-12", periods=900))


def file_of(name, **columns):
    return read_text(pd.DataFrame(columns).rename_axis("date").to_csv(), name)


HOME = file_of("home.csv", a=A, b=B, **{"CPI, all items": B})
SCOPE = Scope([HOME, file_of("late.csv", late=LATE), file_of("daily.csv", y=DAILY)])


def made(formula, scope=SCOPE, name="new"):
    return derive(name, formula, scope, scope.datasets[0])


def failure(formula, scope=SCOPE):
    with pytest.raises(FormulaError) as raised:
        made(formula, scope)
    return raised.value


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("100 * a / [CPI, all items]", 100 * A / B),
        ("a - b - 2 / b * 3", A - B - 2 / B * 3),
        ("-a^2 + 2^-1 + 2^3^2", -(A**2) + 0.5 + 512),
        ("(a − b) × .5e1", (A - B) * 5),
        ("LOG(A) + exp(-b / 50) + sqrt(abs(-a))", np.log(A) + np.exp(-B / 50) + A**0.5),
        ("diff(log(a)) + lag(b, 3)", np.log(A).diff() + B.shift(3)),
        ("diff(a, 12) ^ 0", A[12:] ** 0),
        ("a / late", A / LATE),
        ("lag(late) * after(2002-02)", LATE.shift() * (LATE.index > "2002-02")),
        ("during(2001Q2, Jan 2002)", 0 * A + ((MONTHS >= "2001-04") & (MONTHS <= "2002-01"))),
        ("monthly(y, last) - b", DAILY.resample("MS").last()[1:-1] - B),
        ("quarterly(diff(y)^2, sum)", (DAILY.diff() ** 2).resample("QS").sum()[1:-1]),
    ],
)
def test_the_values_are_those_of_pandas(formula, expected):
    series, expected = made(formula), expected.dropna()
    assert series.times.tolist() == expected.index.to_numpy("M8[s]").tolist()
    np.testing.assert_allclose(series.values, expected)
    assert series.notes == ()


def test_each_lost_date_is_counted_once_and_lags_lose_none():
    assert made("a - lag(a, 2)").remarks == ()
    assert "24 dates at the ends" in made("a / late + a").remarks[0]
    holed = file_of("holed.csv", h=B.drop(MONTHS[[5, 9]]))
    (remark,) = made("a * h", Scope([HOME, holed])).remarks
    assert remark.endswith("2 dates where one of its series has no value: 2000-06 and 2000-10.")
    series, count = made("log(b - 50) + a"), (B <= 50).sum()
    assert (len(series), series.remarks) == (60 - count, ())
    assert f"{count} dates where it is undefined" in series.notes[0]


def test_a_lag_never_skips_a_missing_or_an_undefined_value():
    holed = Scope([file_of("holed.csv", h=B.drop(MONTHS[5]))])
    expected = B.drop(MONTHS[5]).reindex(MONTHS).diff(2).dropna()
    np.testing.assert_allclose(made("diff(h, 2)", holed).values, expected)
    negative = DAILY.where(np.arange(900) != 400, -1)
    series = made("diff(log(p))", Scope([file_of("oil.csv", p=negative)]))
    assert len(series) == 897
    assert "2 dates" in series.notes[0]


def test_running_totals_are_undone_first_unless_they_are_asked_for_raw():
    totals = B.groupby(MONTHS.year).cumsum()
    scope = Scope([file_of("totals.csv", t=totals)])
    mended, raw = made("quarterly(t, sum)", scope), made("1 * raw(t)", scope)
    np.testing.assert_allclose(mended.values, B.resample("QS").sum())
    assert "write raw(t)" in mended.notes[0]
    np.testing.assert_allclose(raw.values, totals)
    assert raw.notes == ()


def test_returns_are_taken_to_be_in_per_cent_where_fractions_could_not_be_so_large():
    returns = replace(HOME.series[0], values=noise(60))
    assert likely_unit(returns) == " / 100"
    assert likely_unit(replace(returns, values=returns.values / 10)) == ""


def test_weeks_are_matched_whatever_day_they_bear():
    def weekly(name, day):
        weeks = pd.date_range("2020-01-06", periods=40, freq=f"W-{day}")
        return file_of(f"{name}.csv", **{name: pd.Series(np.arange(40.0), weeks)})

    series = made("m - f", Scope([weekly("m", "MON"), weekly("f", "FRI")]))
    assert series.values.tolist() == [0] * 40
    assert "same week" in series.remarks[0]


@pytest.mark.parametrize(
    ("formula", "place", "cause"),
    [
        ("a + bb", "bb", "nearest is b"),
        ("a + ln(b)", "ln", "write log."),
        ("a - a(-12)", "a(-12)", "write lag(a, 12)."),
        ("2 * (a + b", "(", "never closed"),
        ("a + b) * 2", ")", "closes nothing"),
        ("1,5 * a", ",", "point"),
        ("a ** 2", "*", "written with ^"),
        ("CPI all", "a", "square brackets"),
        ("a / [CPI", "[", "never closed"),
        ("a +", "", "missing"),
        ("1 + lag(a, -1)", "lag(a, -1)", "lag(x, 1)"),
        ("monthly(y, median)", "monthly(y, median)", "mean, last, sum or compound"),
        ("a * after(soon)", "after(soon)", "not a period"),
        ("during(2003, 2001)", "during(2003, 2001)", "swap"),
        ("log(-a)", "log(-a)", "undefined at every date"),
        ("lag(a, 60)", "lag(a, 60)", "shorter lag"),
        ("weekly(a)", "weekly(a)", "too few values"),
        ("1e999 * a", "1e999", "too large"),
        ("__import__('os')", "__import__", "no function"),
    ],
)
def test_an_error_is_at_its_place(formula, place, cause):
    error = failure(formula)
    assert formula[slice(*error.place)] == place
    assert cause in str(error)


def test_unlike_frequencies_are_offered_a_conversion_that_works():
    formula = "b - 2 * (y + 1)"
    error = failure(formula)
    assert "is daily, and b is monthly" in str(error)
    assert error.rewrite.of(formula) == "b - monthly(2 * (y + 1), mean)"
    assert made(error.rewrite.of(formula)).frequency == "monthly"


def test_rows_of_two_files_are_not_matched():
    one, other = (read_text(f"{name}\n1\n4\n2\n8\n", f"{name}.csv") for name in "pq")
    assert "without dates" in str(failure("p / q", Scope([one, other])))
    assert "no dates" in str(failure("a / q", Scope([HOME, other])))
    assert made("diff(p) * after(2)", Scope([one])).values.tolist() == [0, -2, 6]


def test_two_series_of_one_name_go_by_their_files():
    scope = Scope([HOME, file_of("other.csv", a=B), file_of("other.csv", a=2 * B)])
    assert "[home.csv: a] or [other.csv: a]" in str(failure("a", scope))
    for series in scope.series.values():
        assert made(spelt(scope.name_of(series)), scope).derivation.sources == (series.id,)


@pytest.mark.parametrize("name", [*AWKWARD_NAMES, "a]b", "[x]]", "log", "2020", "a.b"])
def test_any_name_can_be_written(name):
    scope = Scope([replace(HOME, series=(replace(HOME.series[0], name=name),))])
    np.testing.assert_allclose(made(f"2*{spelt(name)}", scope).values, 2 * A)


def test_length_and_depth_are_limited():
    assert len(made("+".join("a" * (MOST_PARTS // 2)))) == 60
    assert "parts" in str(failure("a+" * 1_000_000))
    for opening in ("(", "-", "log(", "2^"):
        assert f"{DEEPEST} deep" in str(failure(opening * 100_000 + "a"))


def test_no_text_gives_anything_but_a_series_or_an_error_at_a_place():
    rng, series = random.Random(0), 0
    atoms = ("a", "b", "y", "late", "[CPI, all items]", "0", "2", "1e308", "after(2001)")
    junk = (*"+-*/^()[],. \n\0'=😀", "]]", "2001-03", "last", *(f"{f}(" for f in FUNCTIONS))

    def sound(depth):
        if not depth:
            return rng.choice(atoms)
        function = rng.choice([name for name in FUNCTIONS if "(x" in FUNCTIONS[name]] + [""] * 5)
        return f"{function}({sound(depth - 1)}{rng.choice('+-*/^')}{sound(rng.randrange(depth))})"

    for _ in range(3_000):
        formula = sound(rng.randrange(4))
        for _ in range(rng.choice((0, 1, 1, 3))):
            at = rng.randint(0, len(formula))
            formula = formula[:at] + rng.choice(junk) + formula[at + rng.randrange(3) :]
        try:
            values = made(formula).values
        except FormulaError as error:
            assert 0 <= error.place.start <= error.place.stop <= len(formula), formula
        else:
            series += 1
            assert len(values) and np.isfinite(values).all(), formula
    assert 300 < series < 2_700


def test_each_ready_made_choice_writes_a_formula():
    answers = {
        "unit": " / 100",
        "frequency": "annual",
        "aggregate": "sum",
        "first": "2001",
        "last": "2002-03",
    }
    for choice in READY_MADE:
        series = choice.guess(["a", "b", "CPI, all items"], "a")
        name, formula = choice.written(answers | series)
        assert parse(formula) and len(made(formula, name=name))
    deflated = next(choice for choice in READY_MADE if choice.hint)
    assert deflated.guess(["M1", "CPI"], "CPI") == {"a": "M1", "b": "CPI"}


def test_the_automatic_transform_knows_what_a_formula_makes():
    level = file_of("gdp.csv", GDP=pd.Series(np.exp(9 + (1 + noise(60)).cumsum() / 90), MONTHS))
    transforms = {"100 * log(GDP)": "diff", "GDP / 1000": "logdiff", "diff(GDP)": "none"}
    for formula, transform in transforms.items():
        assert choose_transform(made(formula, Scope([level]), "z"))[0].id == transform


def test_a_series_that_goes_by_its_title_is_found_by_part_of_its_files_name():
    title = "Consumer Price Index for All Urban Consumers"
    content = f"Title: {title}\n\n" + A.rename("VALUE").rename_axis("DATE").to_csv()
    scope = Scope([file_of("money.csv", m1=B), read_text(content, "fred_CPIAUCSL.csv")])
    rewrite = failure("m1 / CPI", scope).rewrite
    assert (rewrite.label, rewrite.of("m1 / CPI")) == ("Use that series", f"m1 / [{title}]")
