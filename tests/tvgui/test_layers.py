import numpy as np
import pytest

from core.document.figure import Figure, Layer, Mark, Panel
from tvgui.export.pictures import Easel
from tvgui.plotting.layers import layer_items
from tvgui.theme import Theme


def test_a_level_with_a_break_is_drawn_from_its_corners(qapp):
    x, y = np.arange(6_000.0), np.repeat([2.0, 1.0], [1_000, 5_000])
    (line,) = layer_items(Layer(Mark.LINE, x, y), x, y, Theme.paper(1))
    assert (line.xData.tolist(), line.yData.tolist()) == ([0, 999, 1_000, 5_999], [2, 2, 1, 1])


@pytest.mark.parametrize("y_range", [None, (0, np.inf)])
@pytest.mark.parametrize("odd", [np.nan, np.inf])
def test_a_value_that_is_not_finite_does_not_stop_a_plot(qapp, odd, y_range):
    layer = Layer(Mark.POINTS, np.array([0, 1, 2, odd]), np.array([1, odd, 2, 3]))
    figure = Figure("Title", (Panel("x", "y", (layer,), y_range=y_range),))
    assert Easel(is_for_reports=True).record(figure).png().startswith(b"\x89PNG")


def test_a_name_stands_beside_a_ring_of_its_own_kind(qapp):
    x = np.arange(101.0)
    early = Layer(Mark.RINGS, x[[20]], np.ones(1), label="Early", is_named=True)
    late = Layer(Mark.RINGS, x[[80]], np.ones(1), label="Late", is_named=True)
    panel = Panel("x", "y", (Layer(Mark.LINE, x, 0 * x), early, late), y_range=(0, 2))
    easel = Easel()
    easel.record(Figure("Title", (panel,)))
    (plot,) = easel._canvas.plots
    is_on_the_left = {text: box.left < plot.vb.width() / 2 for text, _, box in plot.names.placed}
    assert is_on_the_left == {"Early": True, "Late": False}
