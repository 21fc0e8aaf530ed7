"""Against a separate, direct implementation, whose resampled p-values used 19,999 draws."""

import csv
import math

import numpy as np
import pytest

from core.analysis.run import analyse
from core.engine.catalogue import TESTS, all_tests
from core.engine.settings import PLAIN_AUTOREGRESSION, Settings
from core.reading.read import read_file
from tests.helpers import monthly

DRAWS = 3999


@pytest.mark.parametrize("name", ["M1SL", "PPIACO", "CUSR0000SAE2"])
def test_every_reference_row(shared, name):
    with (shared / "expected" / "reference_values.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"] == f"paper/{name}.csv"]
    first = rows[0]
    settings = Settings(
        start=first["start"],
        end=first["end"],
        transform=first["transform"],
        ar_order=int(first["ar"]),
        intercept=first["intercept"] == "true",
        tests=[
            test for test in all_tests(with_fixed_window=False) if not TESTS[test].is_diagnostic
        ],
        draws=DRAWS,
        **PLAIN_AUTOREGRESSION,
    )
    analysis = analyse(read_file(shared / "data" / first["file"]).series[0], settings)
    assert len(rows) == len(analysis.results) == 45
    # Its clustering rows are for another choice of window.
    for row in (row for row in rows if row["test"] != "clustering"):
        result, expected = analysis.result(row["test"], int(row["m"])), float(row["p_value"])
        assert analysis.n == int(row["n"])
        assert result.statistic == pytest.approx(float(row["statistic"]), rel=1e-6), row
        if row["bandwidth"]:
            assert result.bandwidth == pytest.approx(float(row["bandwidth"]), rel=1e-6), row
        else:
            assert result.bandwidth is None
        if TESTS[row["test"]].is_resampled:
            error = math.sqrt(expected * (1 - expected) * (1 / DRAWS + 1 / 19_999))
            assert abs(result.p_value - expected) <= 3.5 * error + 1 / (DRAWS + 1), row
        else:
            assert result.p_value == pytest.approx(expected, rel=1e-6, abs=0), row


def test_the_clustering_statistic_at_the_reference_bandwidths(shared):
    with (shared / "expected" / "reference_values.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["test"] == "clustering"]
    assert len(rows) == 9
    for row in rows:
        settings = Settings(
            **{name: row[name] for name in ("start", "end", "transform")},
            ar_order=int(row["ar"]),
            intercept=row["intercept"] == "true",
            tests=("clustering-fixed",),
            bandwidth=float(row["bandwidth"]),
            lags=(int(row["m"]),),
            draws=19,
            **PLAIN_AUTOREGRESSION,
        )
        (result,) = analyse(read_file(shared / "data" / row["file"]).series[0], settings).results
        assert result.statistic == pytest.approx(float(row["statistic"]), rel=1e-6)


def test_engles_statistic_in_tsays_textbook(shared):
    returns = read_file(shared / "data/paper/m-intc7303.txt").series[0].values
    settings = Settings(transform="none", ar_order=0, intercept=False, tests="lm-standard", lags=12)
    (result,) = analyse(monthly(np.log1p(returns)), settings).results
    assert result.statistic == pytest.approx(43.50412, abs=1e-5)
