"""How often ARCH is found in a single year of a stock index's daily returns.

python -m benchmarks.index_years SP500_PRICES NIKKEI_RETURNS

The S&P 500 has ten years from May 2014, and the Nikkei 1984 to 2000. The Nasdaq, 1999 to 2018,
comes with the package `arch`.
"""

import sys
from collections import Counter

from arch.data import nasdaq

from benchmarks.common import every_series, print_header, print_row
from core.engine.settings import Settings
from core.model.conclusion import conclude
from core.reading.python_objects import series_from


def years(sp500_path, nikkei_path):
    """The name of the index, its series, and the settings that cut a year from it."""
    sp500, nikkei = (next(every_series([path])) for path in (sp500_path, nikkei_path))
    for year in range(2014, 2024):
        yield "S&P 500", sp500, Settings(start=f"{year}-05", end=f"{year + 1}-04")
    closes = series_from(nasdaq.load()["Adj Close"])
    for name, series, first, last in (
        ("Nasdaq", closes, 1999, 2018),
        ("Nikkei", nikkei, 1984, 2000),
    ):
        for year in range(first, last + 1):
            yield name, series, Settings(start=str(year), end=str(year))


def main(*paths):
    counts = {}
    for name, series, settings in years(*paths):
        verdict = conclude(series, settings).verdict
        outcome = "No ARCH found" if verdict.is_decided else "Undecided"
        counts.setdefault(name, Counter())["ARCH" if verdict.arch else outcome] += 1
    outcomes = ("ARCH", "Undecided", "No ARCH found")
    print_header("Single years", *outcomes)
    for name, count in counts.items():
        print_row(name, *(count[outcome] for outcome in outcomes))


if __name__ == "__main__":
    main(*sys.argv[1:])
