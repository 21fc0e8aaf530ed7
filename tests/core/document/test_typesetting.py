import pytest

from core.document.columns import columns_of, fitted, needed_widths, row_texts
from core.document.equation import Atom, Equation, Face
from core.document.table import Cell, Row, Table


def test_an_equation_is_read_into_letters_with_their_powers_and_subscripts():
    first, second = Equation("σ²(t) = 1.20e-05 + 0.3 u²(t−1) [u(t−1) < 0]").terms
    assert first[0] == Atom("σ", Face.VARIABLE, (Atom("t", Face.VARIABLE),), "2")
    assert [(atom.text, atom.power) for atom in first[2:]] == [
        ("1.20", ""),
        ("×", ""),
        ("10", "−5"),
    ]
    assert "".join(atom.text for atom in second) == "+0.3 u I(u<0)"
    assert "".join(atom.text for atom in second[3].subscript) == "t−1"


def test_a_long_equation_breaks_only_between_its_terms():
    equation = Equation("y(t) = 1" + " − 0.5 (2r − 1) + 2 [after 2001-01-31]" * 4)
    assert len(equation.terms) == 9
    assert len(equation.lines) > 1
    assert all(line[0].text in "+−" for line in equation.lines[1:])
    assert sum(map(len, equation.lines)) == sum(map(len, equation.terms))


def test_digits_line_up():
    cells = (
        Cell("-177.9", 1),
        Cell("0.0213", 1, stars=1),
        Cell("< 0.001", 1),
        Cell("1,047", 1),
    )
    table = Table("", ("x",), tuple(map(Row.of, cells)))
    texts = [row_texts(row, columns_of(table))[0] for row in table.rows]
    after_the_units = [len(text) - max(text.find("."), text.find("\u2008")) for text in texts]
    assert after_the_units == [6] * 4
    assert not any(" " in text or "-" in text for text in texts)


@pytest.mark.parametrize("room", [45, 60, 90, 400])
def test_parts_fill_the_room_and_keep_each_pair_together(room):
    headings = ("Test", *(name for m in range(6) for name in ("", f"m = {m}")))
    table = Table("", headings, (Row.of("A name of several words", *[Cell("12.345", 1)] * 12),))
    parts = fitted(table, needed_widths(table, columns_of(table), len, 2), room, 2)
    assert [column for part in parts for column in list(part)[1:]] == list(range(1, 13))
    for part in parts:
        assert 0 in part
        assert len(part) % 2
        assert min(part.values()) >= len("12.345") + 2
        assert sum(part.values()) == pytest.approx(room)
