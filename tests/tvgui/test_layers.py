import numpy as np

from core.document.figure import Layer, Mark
from tvgui.plotting.layers import layer_items
from tvgui.theme import Theme


def test_a_level_with_a_break_is_drawn_from_its_corners(qapp):
    x, y = np.arange(6_000.0), np.repeat([2.0, 1.0], [1_000, 5_000])
    (line,) = layer_items(Layer(Mark.LINE, x, y), x, y, Theme.paper(1))
    assert (line.xData.tolist(), line.yData.tolist()) == ([0, 999, 1_000, 5_999], [2, 2, 1, 1])
