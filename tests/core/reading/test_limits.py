import pytest

from core.errors import InputError
from tests.core.reading.oversized import OPENS, REFUSED
from tests.helpers import read_text


@pytest.mark.parametrize("kind", OPENS)
def test_a_table_opens_without_what_is_far_from_it(kind):
    make, said = OPENS[kind]
    found = read_text(make())
    assert [len(series) for series in found.series] in ([40], [60])
    assert said in " ".join(found.notes)


@pytest.mark.parametrize("kind", REFUSED)
def test_what_would_be_huge_is_refused_with_its_cause(kind):
    make, cause = REFUSED[kind]
    with pytest.raises(InputError, match=cause):
        read_text(make())
