import numpy as np
import pytest

from core.data.periods import Frequency, period_span
from core.errors import InputError

MONTHLY, QUARTERLY, DAILY = Frequency.MONTHLY, Frequency.QUARTERLY, Frequency.DAILY


@pytest.mark.parametrize(
    ("spellings", "frequency", "first", "after"),
    [
        ("1984M03|1984m3|1984:3|1984:03|1984-3|1984/03|3/1984", MONTHLY, "1984-03", "1984-04"),
        ("Mar 1984|march 1984|Mar. 1984|MAR-1984|1984 Mar", MONTHLY, "1984-03", "1984-04"),
        ("1984Q3|1984 q3|1984:Q3|Q3 1984|1984:3", QUARTERLY, "1984-07", "1984-10"),
        (
            "1984-03-05|1984/3/5|5 Mar 1984|05mar1984|March 5, 1984",
            DAILY,
            "1984-03-05",
            "1984-03-06",
        ),
        ("1984-03-05 10:30", DAILY, "1984-03-05T10:30", "1984-03-05T10:31"),
        ("1984", DAILY, "1984", "1985"),
    ],
)
def test_a_period_as_economists_type_it(spellings, frequency, first, after):
    for text in spellings.split("|"):
        assert period_span(text, frequency) == (np.datetime64(first), np.datetime64(after)), text


@pytest.mark.parametrize(
    "text", ["1984:5", "1984:0", "1984M13", "3/5/1984", "Ju 1984", "31 Feb 1984", "Foo 1984"]
)
def test_what_is_impossible_or_ambiguous_is_refused(text):
    with pytest.raises(InputError, match="not a period"):
        period_span(text, QUARTERLY)
