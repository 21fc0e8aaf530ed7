import numpy as np
import pytest

from core.document.figure import Figure, Layer, Mark, Panel
from tvgui.plotting.canvas import Canvas
from tvgui.theme import Theme


@pytest.mark.parametrize("units", [(1e15, 1e-8), (1e-8, 1e15)])
@pytest.mark.parametrize("mark", [Mark.LINE, Mark.POINTS])
def test_a_plot_can_follow_one_in_quite_other_units(qtbot, units, mark):
    qtbot.addWidget(canvas := Canvas(), before_close_func=Canvas.dismantle)
    canvas.show()
    for unit in units:
        shocks = unit * np.linspace(-4, 4, 161)
        layer = Layer(mark, shocks, shocks**2, "News", is_named=True)
        for _ in canvas.drawing(Figure("", (Panel("", "", (layer,)),)), Theme.of(canvas)):
            canvas.grab()
    (left, right), (_, top) = canvas.plots[0].viewRange()
    assert [left / unit, right / unit, top / unit**2] == pytest.approx([-4, 4, 16], rel=0.15)
