"""Whatever a release has offered to scripts is still there. Never edit a released contract."""

import json

import pytest

from tests.helpers import FIXTURES
from tests.surface import surface


@pytest.mark.parametrize("file", sorted(FIXTURES.glob("contract-*.json")), ids=lambda f: f.stem)
def test_no_released_name_is_gone_and_columns_are_only_appended(file, tmp_path):
    released, now = json.loads(file.read_text("utf-8")), surface(tmp_path)
    gone = {
        place: set(names) - set(now["names"][place]) for place, names in released["names"].items()
    }
    assert {place: names for place, names in gone.items() if names} == {}
    first_columns = {
        place: now["columns"][place][: len(columns)]
        for place, columns in released["columns"].items()
    }
    assert first_columns == released["columns"]
