"""Counts the diagnoses and warnings of the default analysis, over every series of some files.

python -m benchmarks.real_series [--by-year] FILE...
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from benchmarks.common import print_header, print_row
from core.engine.settings import Settings
from core.errors import InputError
from core.model.conclusion import conclude
from core.reading.prices import closing_price
from core.reading.read import read_file


def cases(paths, by_year):
    for dataset in map(read_file, paths):
        for series in [close] if (close := closing_price(dataset)) else dataset.series:
            years = (
                sorted({series.period(t)[:4] for t in range(len(series))}) if by_year else [None]
            )
            yield from ((series, Settings(start=year, end=year)) for year in years)


def kinds(case):
    try:
        analysis = conclude(*case)
    except InputError:
        return None
    warnings = {warning.kind for warning in analysis.warnings}
    return {analysis.verdict.headline.kind, f"transform.{analysis.transform}", *warnings} | (
        {"any warning"} if warnings else set()
    )


def main(*arguments):
    paths = [argument for argument in arguments if argument != "--by-year"]
    with ProcessPoolExecutor() as pool:
        found = list(pool.map(kinds, cases(paths, "--by-year" in arguments)))
    tested = list(filter(None, found))
    print_header(f"Of {len(tested)} series ({len(found) - len(tested)} refused)", "Count", "%")
    for kind, count in sorted(Counter(kind for own in tested for kind in own).items()):
        print_row(kind, count, f"{100 * count / len(tested):.0f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
