import gzip
import io
import sys
import zipfile

import pandas as pd
import pytest
import xlsxwriter

from core.errors import InputError
from core.reading import limits
from core.reading.formats.catalogue import INPUT_FORMATS
from core.reading.read import read_file
from resources import ROOT
from tests.helpers import months, read_text

SAMPLES = sorted((ROOT / "formats").iterdir())
VALUES = [number % 7 + number / 4 for number in range(40)]
CSV = (ROOT / "formats" / "sample.csv").read_text()


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(**sheets):
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for place, column in cells.items():
                sheet.write_column(place, column)
    return packed.getvalue()


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_each_format_is_known_by_its_content(path):
    (series,) = read_text(path.read_bytes(), "misnamed.xls").series
    assert (series.span, series.values.tolist()) == ("2000-01 to 2003-04", VALUES)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "Şimdi"),
        ("utf-16", "終値"),
        ("utf-16-le", "Prix à l’été"),
        ("cp1252", "Größe in €"),
        ("cp932", "日経平均の終値"),
        ("gb18030", "国内生产总值"),
        ("cp949", "소비자물가지수"),
        ("cp1251", "Индекс потребительских цен"),
    ],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(encoding, name, ending):
    (series,) = read_text(CSV.replace("x", name).replace("\n", ending).encode(encoding)).series
    assert (series.name, series.values.tolist()) == (name, VALUES)


@pytest.mark.parametrize(
    ("code", "step", "span"),
    [("tq", "QS", "1960Q1 to 1969Q4"), ("td", "D", "1960-01-01 to 1960-02-09")],
)
def test_stata_dates(code, step, span):
    frame = pd.DataFrame({"x": VALUES, "t": pd.date_range("1960-01-01", periods=40, freq=step)})
    frame.to_stata(content := io.BytesIO(), write_index=False, convert_dates={"t": code})
    assert read_text(content.getvalue()).series[0].span == span


def test_a_sheet_of_prose_is_passed_over_and_any_sheet_can_be_chosen():
    dates = ["date", *map(str, months(40))]
    content = workbook(
        About={"A1": ["Read me", "Version", 2]},
        One={"C5": dates, "D5": ["a", *VALUES]},
        Two={"A1": dates, "B1": ["b", *VALUES]},
    )
    dataset = read_text(content)
    assert dataset.series[0].name == "a"
    assert "dates in column 3; data in rows 6 to 45" in dataset.summary
    assert read_text(content, sheet="Two").series[0].name == "b"
    with pytest.raises(InputError, match="“About”, “One”, “Two”"):
        read_text(content, sheet="Three")


def test_an_archive_opens_on_its_data():
    content = zipped(**{"Metadata.csv": CSV * 2, "data.csv": CSV, "logo.png": b"\0" * 9_000})
    assert "“data.csv”" in read_text(content).summary


def locked_archive():
    content = bytearray(zipped(a=CSV))
    content[content.index(b"PK\x01\x02") + 8] |= 1
    return bytes(content)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"Only some words\nand no numbers\n", "No column of numbers"),
        (bytes(range(256)) * 9, "neither text nor"),
        (b"New MicroTSP Workfile\0\0", "EViews"),
        (b'{"a": [1, 2]}', "JSON"),
        (b"<html><body>Error 404</body></html>", "without a table"),
        (locked_archive(), "password"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (workbook(a={"A1": [1], "XFD1000000": [2]}), "limit"),
        *(
            (p.read_bytes()[: p.stat().st_size // 2], "damaged")
            for p in SAMPLES
            if p.suffix not in (".csv", ".txt")
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_give_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read_text(content)


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped(a=content)])
def test_a_small_archive_that_unpacks_huge_is_refused(pack, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 1_000_000)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read_text(pack(b"1\n" * 1_000_000))


@pytest.mark.parametrize(
    ("library", "suffix"), [("python_calamine", "xlsx"), ("pyreadstat", "sav")]
)
def test_a_library_that_does_not_load_is_not_blamed_on_the_file(library, suffix, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=f"{library}. did not load"):
        read_file(ROOT / "formats" / f"sample.{suffix}")


def test_a_path_that_is_no_file(tmp_path):
    with pytest.raises(InputError, match="no file"):
        read_file(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_file(tmp_path)


@pytest.mark.parametrize("known", INPUT_FORMATS, ids=lambda known: known.suffixes)
def test_the_self_test_has_a_sample_of_each_format(known):
    samples = {path.suffix[1:] for path in (ROOT / "formats").iterdir()}
    assert samples & set(known.suffixes.split())
