import numpy as np
import pandas as pd
import pytest

from core.data.sample import holes
from core.errors import InputError
from core.reading.python_objects import series_from
from tests.helpers import noise

VALUES, YEARS = noise(48), np.arange(1950, 1998)
QUARTERS = pd.period_range("1990Q1", periods=48, freq="Q")
MONTHS = pd.date_range("1990-01-01", periods=48, freq="MS")
ANNUAL, QUARTERLY, MONTHLY = "1950 to 1997", "1990Q1 to 2001Q4", "1990-01 to 1993-12"
DATED = {
    "years": (pd.Index(YEARS), ANNUAL),
    "a range of years": (pd.RangeIndex(1950, 1998), ANNUAL),
    "years as floats": (pd.Index(YEARS.astype(float)), ANNUAL),
    "years as objects": (pd.Index(YEARS, dtype=object), ANNUAL),
    "years as text": (pd.Index(YEARS.astype(str)), ANNUAL),
    "nullable years": (pd.Index(YEARS, dtype="Int64"), ANNUAL),
    "categorical years": (pd.CategoricalIndex(YEARS), ANNUAL),
    "early years, named": (pd.Index(YEARS - 700, name="Year"), "1250 to 1297"),
    "fractions of years": (pd.Index(1990 + np.arange(48) / 4), QUARTERLY),
    "199001": (pd.Index(100 * MONTHS.year + MONTHS.month), MONTHLY),
    "19900101": (pd.Index(MONTHS.strftime("%Y%m%d").astype(int)), MONTHLY),
    "periods": (QUARTERS, QUARTERLY),
    "periods as objects": (QUARTERS.astype(object), QUARTERLY),
    "periods as text": (QUARTERS.astype(str), QUARTERLY),
    "categorical periods": (pd.CategoricalIndex(QUARTERS), QUARTERLY),
    "timestamps in a zone": (MONTHS.tz_localize("Asia/Tokyo"), MONTHLY),
    "timestamps as objects": (MONTHS.tz_localize("Asia/Tokyo").astype(object), MONTHLY),
    "dates": (pd.Index(MONTHS.date), MONTHLY),
    "datetimes": (pd.Index(MONTHS.to_pydatetime(), dtype=object), MONTHLY),
    "one unit of a panel": (pd.MultiIndex.from_product([["US"], MONTHS]), MONTHLY),
    "year and month": (
        pd.MultiIndex.from_arrays([MONTHS.year, MONTHS.month], names=["year", "month"]),
        MONTHLY,
    ),
}


@pytest.mark.parametrize("kind", DATED)
def test_an_index_of_times_is_sorted_and_shows_its_gaps(kind):
    index, span = DATED[kind]
    data = pd.Series(VALUES, index)
    series = series_from(data.sample(frac=1, random_state=0))
    assert (series.span, series.values.tolist(), series.notes) == (span, VALUES.tolist(), ())
    assert holes(series_from(data.iloc[np.r_[:20, 23:48]])).tolist() == [20]


@pytest.mark.parametrize(
    ("index", "is_remarked_on"),
    [
        (pd.RangeIndex(48), False),
        (pd.RangeIndex(1_200, 1_344, 3), False),
        (pd.RangeIndex(200_000, 200_048), False),
        (pd.timedelta_range(0, periods=48, freq="h"), False),
        # As after sorting a table by its dates, or dropping some of its rows.
        (pd.RangeIndex(48)[::-1], True),
        (pd.Index(np.r_[:20, 23:51]), True),
        (pd.Index([f"day {t}" for t in range(48)]), True),
        (pd.Index([(t, "a") for t in range(48)], tupleize_cols=False), True),
    ],
)
def test_any_other_index_keeps_the_order_given(index, is_remarked_on):
    series = series_from(pd.Series(VALUES, index))
    assert (series.span, series.values.tolist()) == ("rows 1 to 48", VALUES.tolist())
    assert bool(series.notes) == is_remarked_on


def test_levels_without_names_are_read_with_a_word():
    series = series_from(pd.Series(VALUES, MONTHS).groupby([MONTHS.year, MONTHS.month]).mean())
    assert (series.span, "a year and its month" in series.notes[0]) == (MONTHLY, True)


@pytest.mark.parametrize(
    ("index", "cause"),
    [
        (pd.MultiIndex.from_product([["US", "UK"], MONTHS[:24]]), "panel"),
        (pd.MultiIndex.from_product([MONTHS[:24], ["US", "UK"]]), "panel"),
        (pd.MultiIndex.from_product([YEARS[:12], range(1, 5)], names=["year", "firm"]), "panel"),
        (pd.MultiIndex.from_product([range(1, 13), range(1, 5)]), "panel"),
        (pd.Index(np.tile(YEARS[:24], 2)), "1950 twice"),
        (pd.Index([*QUARTERS[:47].astype(str), "Total"]), "“Total” among its dates"),
        (pd.Index([*MONTHS[:47], "Total"]), "“Total” among its dates"),
        (pd.Index([*YEARS[:47].tolist(), "Total"]), "“Total” among its dates"),
        (pd.Index([*YEARS[:47], np.nan]), "“nan” among its dates"),
        (pd.DatetimeIndex([*MONTHS[:47], pd.NaT]), "“NaT” among its dates"),
    ],
)
def test_an_index_that_is_not_one_series_is_refused(index, cause):
    with pytest.raises(InputError, match=cause):
        series_from(pd.Series(VALUES, index))


@pytest.mark.parametrize("data", [pd.DataFrame({"x": VALUES}), VALUES[:, None], iter(VALUES)])
def test_one_column_in_any_form(data):
    assert series_from(data).values.tolist() == VALUES.tolist()
