import contextlib
import csv
import io

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import InputError
from resources import ROOT
from tests.helpers import read_text

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=300)
CALENDARS = {
    "MS": ("%Y-%m", "%YM%m", "%Y%m", "%b %Y", "%Y%b", "%B %Y", "%d.%m.%Y", "%m/%d/%Y", "%Y:%m"),
    "ME": ("%Y-%m-%d", "%Y%m%d", "%d/%m/%Y", "%d %b %Y"),
    "QS": ("%YQ{q}", "%Y Q{q}", "%Y-Q{q}", "%Y:{q}", "%Y-%m-%d"),
    "YS": ("%Y", "%Y-%m-%d"),
    "B": ("%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%Y%m%d", "%Y-%m-%d 16:30", "%b %d, %Y"),
    "W-FRI": ("%Y-%m-%d", "%d-%b-%Y"),
}
STYLES = (
    lambda v: f"{v:.2f}",
    lambda v: f"{v:,.2f}",
    lambda v: f"{v:.2f}".replace(".", ","),
    lambda v: f"{v:,.2f}".translate(str.maketrans(",.-", ".,−")),
    lambda v: f"{v:.2f}%",
    lambda v: f"€{v:.2f}",
    lambda v: f"{v:.2f} p",
)


@st.composite
def files(draw):
    step = draw(st.sampled_from(list(CALENDARS)))
    form, style = draw(st.sampled_from(CALENDARS[step])), draw(st.sampled_from(STYLES))
    count, ragged = draw(st.integers(30, 70)), draw(st.integers(0, 3))
    dates = pd.date_range(f"{draw(st.integers(1850, 2020))}-01-01", periods=count, freq=step)
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    values = np.round(3_000 * rng.standard_normal((2, count)), 2)
    labels = [date.strftime(form.format(q=date.quarter)) for date in dates]
    cells = [[style(value) for value in row] for row in values]
    cells[1][:ragged] = [draw(st.sampled_from(["", ".", "..", ":", "NA", "#N/A", "[x]"]))] * ragged
    order = draw(st.sampled_from([range(count), range(count)[::-1], rng.permutation(count)]))
    layout = draw(st.sampled_from(["down", "across", "long"]))
    if layout == "long":
        table = [["Date", "Name", "Value"]]
        table += [
            [labels[t], name, cells[k][t]] for k, name in enumerate(("é", "b")) for t in order
        ]
    else:
        table = [["Date", "é", "b"], *([labels[t], cells[0][t], cells[1][t]] for t in order)]
        table = list(zip(*table, strict=True)) if layout == "across" else table
    above = draw(st.sampled_from([[], [["A title"], []], [["Source", "Us"], ["Unit", "bn"], []]]))
    below = draw(st.sampled_from([[], [[], ["Note: revised in 2020."]]]))
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=draw(st.sampled_from(",;\t|")),
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    ).writerows([*above, *table, *below])
    encodings = ["utf-8", "utf-8-sig", "utf-16", *["cp1252"] * ("−" not in text.getvalue())]
    return text.getvalue().encode(draw(st.sampled_from(encodings))), dates, values, ragged


@SEEDED
@given(files())
def test_a_series_reads_back_however_it_is_written(file):
    content, dates, values, ragged = file
    first, second = read_text(content).series
    assert (first.name, second.name) == ("é", "b")
    assert first.values.tolist() == values[0].tolist()
    assert second.values.tolist() == values[1, ragged:].tolist()
    unit = "datetime64[M]" if first.frequency.months else "datetime64[D]"
    assert first.times.astype(unit).tolist() == dates.to_numpy().astype(unit).tolist()


ORIGINALS = [path.read_bytes() for path in sorted((ROOT / "formats").iterdir())]


@SEEDED
@given(st.sampled_from(ORIGINALS) | files().map(lambda file: file[0]), st.integers(0, 10**6))
def test_damaged_bytes_raise_only_our_error(original, seed):
    rng, content = np.random.default_rng(seed), bytearray(original)
    for at in rng.integers(len(content), size=rng.integers(1, 12)):
        content[at : at + rng.integers(3)] = rng.bytes(1) if rng.random() < 0.5 else content[:1]
    with contextlib.suppress(InputError):
        dataset = read_text(bytes(content[: None if seed % 3 else rng.integers(len(content))]))
        assert all(len(series) and not np.isnan(series.values).any() for series in dataset.series)
