"""The flags that say how to read a file, and the output of `inspect`."""

import argparse
import math
from dataclasses import asdict, fields

from core.data.sample import longest_stretch
from core.data.series import Series
from core.reading.dataset import (
    DATE_ORDERS,
    DECIMAL_MARKS,
    DELIMITERS,
    LAYOUTS,
    Dataset,
    ReadOptions,
    quoted_names,
)

# These options are spelled as words on the command line, where a bare ; or | would need quoting.
_WORDS = {"delimiter": DELIMITERS, "decimal": DECIMAL_MARKS}


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the data file")
    add = parser.add_argument_group("reading the file (each is detected unless given)").add_argument
    add("--sheet", metavar="NAME", help="worksheet, or file in an archive")
    add("--encoding", metavar="NAME", help="text encoding, such as utf-8, cp1252 or cp932")
    add("--delimiter", choices=list(DELIMITERS.values()), help="what separates the columns")
    add("--decimal", choices=list(DECIMAL_MARKS.values()), help="the decimal mark")
    add("--date-order", choices=list(DATE_ORDERS), help="the order of day, month and year")
    layouts = "; ".join(f"{name}: {meaning}" for name, meaning in LAYOUTS.items())
    add("--layout", choices=list(LAYOUTS), help=layouts)
    add("--header-row", type=int, metavar="N", help="the row of headings, or 0 for none")
    add("--first-row", type=int, metavar="N", help="the first row of data")
    add("--last-row", type=int, metavar="N", help="the last row of data")
    add("--date-column", type=int, metavar="N", help="the column of dates, or 0 for none")
    add("--missing-code", metavar="X", help="a number that means missing, such as -999, or none")


def read_options(args: argparse.Namespace) -> ReadOptions:
    values = {option.name: getattr(args, option.name) for option in fields(ReadOptions)}
    for name, words in _WORDS.items():
        values[name] = next((mark for mark in words if words[mark] == values[name]), None)
    return ReadOptions(**values)


def reading_flags(options: ReadOptions) -> list[str]:
    """The arguments that `read_options` turns back into these options."""
    arguments = []
    for name, value in asdict(options).items():
        if value is not None:
            flag = "--" + name.replace("_", "-")
            text = _WORDS[name][value] if name in _WORDS else str(value)
            arguments += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return arguments


def inspect_document(dataset: Dataset) -> dict[str, object]:
    return {
        "series": [_describe(series) for series in dataset.series],
        "summary": dataset.summary,
        "sheets": list(dataset.sheets),
        "notes": list(dataset.notes),
    }


def _describe(series: Series) -> dict[str, object]:
    first, last = (float(value) for value in series.values[[0, -1]])
    return {
        "name": series.name,
        "count": len(series),
        "frequency": series.frequency.value,
        "first_period": series.period(0),
        "first_value": first if math.isfinite(first) else None,
        "last_period": series.period(-1),
        "last_value": last if math.isfinite(last) else None,
        "notes": _remarks(series),
    }


def _remarks(series: Series) -> list[str]:
    gaps = None if series.problem else longest_stretch(series)[1]
    return [remark for remark in (series.problem, *series.notes, gaps) if remark]


def inspect_text(dataset: Dataset) -> str:
    rows = [("Frequency", "Values", "From", "To", "Series")]
    rows += [
        (series.frequency, f"{len(series):,}", series.period(0), series.period(-1), series.name)
        for series in dataset.series
    ]
    widths = [max(len(row[column]) for row in rows) for column in range(4)]
    table = [
        f"{frequency:<{widths[0]}}  {count:>{widths[1]}}  {first:<{widths[2]}}  "
        f"{last:<{widths[3]}}  {name}"
        for frequency, count, first, last, name in rows
    ]
    notes = list(dataset.notes)
    notes += [f"{series.name}: {text}" for series in dataset.series for text in _remarks(series)]
    if len(dataset.sheets) > 1:
        notes.append(f"--sheet chooses among {quoted_names(dataset.sheets)}.")
    parts = [f"{dataset.source.name}: {dataset.summary}", "\n".join(table), "\n".join(notes)]
    return "\n\n".join(filter(None, parts))
