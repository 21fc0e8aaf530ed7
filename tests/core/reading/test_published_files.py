import csv

import pytest

from core.analysis.run import analyse
from core.cli.inspect import inspect_document
from core.engine.settings import Settings
from core.reading.read import read_file
from tests.conftest import SHARED

ROWS = [
    row | {"file": f"{folder}/{row['file']}"}
    for folder, name in (
        (".", "SOURCES.tsv"),
        ("eviews", "SOURCES.tsv"),
        ("awkward", "expected.tsv"),
    )
    if (path := SHARED / "data" / folder / name).exists()
    for row in csv.DictReader(path.read_text("utf-8").splitlines(), delimiter="\t")
]
# Where the list describes a series instead of naming it.
NAMES = {"Jan..Dec (whole grid)": "", "OBS_VALUE where REF_AREA=USA": "USA"}


@pytest.mark.parametrize("row", ROWS or [None], ids=lambda row: row and row["file"])
def test_a_download_opens_untouched(shared, row):
    dataset = read_file(shared / "data" / row["file"])
    series = dataset.find(NAMES.get(row["series"], row["series"]))
    found = inspect_document(dataset)["series"][dataset.series.index(series)]
    assert found["count"] == int(row["true_count"])
    assert found["frequency"] == ("undated" if "undated" in row["frequency"] else row["frequency"])
    for end in ("first", "last"):
        assert found[f"{end}_period"] == row[f"{end}_period"]
        assert found[f"{end}_value"] == pytest.approx(float(row[f"{end}_value"]), rel=1e-12)
    assert len(series) < 40 or analyse(series, Settings(draws=19)).verdict
