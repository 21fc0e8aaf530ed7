"""The window at the sizes of real screens, with two common fonts and in both palettes."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QPalette
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QScrollBar, QTabBar

from core.document.figure import Mark
from core.document.page import Step
from core.examples import EXAMPLES
from tvgui import theme
from tvgui.plotting.layers import ring_size
from tvgui.views.figure_view import FigureView
from tvgui.views.prose import Prose
from tvgui.views.table_view import TableView

# What screens of 1366×768 and 1024×600 leave to a window.
LAPTOP, NETBOOK = (1358, 732), (1016, 564)
DECIDING, THEIRS, ENGLE = "Diagnostic test", "Patilea and Raïssi, portmanteau", "Engle’s LM"


@pytest.fixture(params=["DejaVu Sans", "Noto Sans"])
def font(request, qapp, monkeypatch):
    """At 10 points, which is larger than most desktops have it."""
    before, font = qapp.font(), QFont(request.param, 10)
    assert QFontInfo(font).family() == request.param
    monkeypatch.setattr(theme, "_system_font", lambda: font)
    yield
    qapp.setFont(before)
    qapp.setPalette(QPalette())


@pytest.fixture(params=["light", "dark"])
def viewer(request, font, user):
    user.window.appearance.use_scheme(request.param)
    return user


def open_example(user, file, size):
    user.window.resize(*size)
    user.window.files.open_example(next(one for one in EXAMPLES if one.file == file))
    user.settle()
    user.qtbot.wait(40)
    assert user.window.size().toTuple() == size


def is_in_view(page, widget, part=None):
    part = part or widget.rect()
    return page.viewport().rect().contains(part.translated(widget.mapTo(page.viewport(), QPoint())))


def assert_nothing_is_clipped(page):
    width = page.viewport().width()
    for label in filter(Prose.isVisible, page.findChildren(Prose)):
        assert label.height() >= label.heightForWidth(label.width())
        assert label.mapTo(page.viewport(), label.rect().topRight()).x() < width
    for view in page.views(FigureView):
        assert len(view.canvas.plots) == len(view.figure.panels)
        for plot in view.canvas.plots:
            assert plot.vb.height() > 3 * page.fontMetrics().height()
            assert view.canvas.sceneRect().contains(plot.vb.sceneBoundingRect())
    for view in page.views(TableView):
        assert_every_cell_shows(view)
    inner = page.widget().findChildren(QAbstractScrollArea)
    assert not any(bar.isVisible() for area in inner for bar in area.findChildren(QScrollBar))


def assert_every_cell_shows(view):
    model, grids = view.model, [grid for grid in view.grids if grid.isVisible()]
    for column in range(model.columnCount()):
        grid = next(grid for grid in grids if not grid.isColumnHidden(column))
        for row in range(model.rowCount()):
            index, item = model.index(row, column), model.item(row, column)
            if item and item.text() and not grid.isRowHidden(row):
                cell = grid.visualRect(index)
                assert grid.viewport().rect().contains(cell)
                room = QRect(0, 0, cell.width() - 6, 0)
                needed = grid.fontMetrics().boundingRect(
                    room, Qt.TextFlag.TextWordWrap, item.text()
                )
                assert needed.width() <= room.width(), item.text()
                assert needed.height() <= cell.height(), item.text()


@pytest.mark.parametrize("file", ["without-arch.csv", "PPIACO.csv"])
def test_a_laptop_shows_the_answer_both_plots_and_three_tests_without_scrolling(viewer, file):
    open_example(viewer, file, LAPTOP)
    page, results = viewer.view, viewer.view.results
    assert is_in_view(page, page.answer)
    assert is_in_view(page, page.variance)
    names = [cells[0] for cells in viewer.cells()]
    for row in map(names.index, (DECIDING, THEIRS, ENGLE)):
        for column in (0, results.model.columnCount() - 1):
            cell = results.grid.visualRect(results.model.index(row, column))
            assert cell.height()
            assert is_in_view(page, results.grid.viewport(), cell)
    items = (results.model.item(row, column) for row in range(len(names)) for column in range(8))
    (marked,) = (item for item in items if item.font().bold())
    assert (marked.row(), marked.column()) == (0, 7)
    assert_nothing_is_clipped(page)


@pytest.mark.parametrize(("size", "larger"), [(LAPTOP, 3), (NETBOOK, 0)])
def test_a_cramped_window_scrolls_and_drops_nothing(viewer, size, larger):
    viewer.window.appearance.resize_text(larger)
    open_example(viewer, "GDP.csv", size)
    viewer.view.results.set_unfolded(True)
    viewer.unfold("checks")
    for step in Step:
        page = viewer.go_to(step)
        viewer.qtbot.wait(30)
        assert page.plot.current
        assert_nothing_is_clipped(page)
    assert viewer.view.verticalScrollBar().maximum()
    assert viewer.window.toolbar.report.isVisible()


def test_a_wide_table_splits_and_keeps_its_names(font, user):
    open_example(user, "GDP.csv", NETBOOK)
    user.session.change(lags=tuple(range(1, 13)))
    user.settle()
    user.qtbot.wait(30)
    grids = [grid for grid in user.view.results.grids if grid.isVisible()]
    assert len(grids) > 2
    assert not any(grid.isColumnHidden(0) for grid in grids)
    assert_nothing_is_clipped(user.view)


@pytest.mark.parametrize("size", [LAPTOP, NETBOOK])
def test_a_ring_around_the_largest_shock_is_whole(user, size):
    open_example(user, EXAMPLES[0].file, size)
    plot = user.view.variance.canvas.plots[0]
    (rings,) = (layer for layer in plot.panel.layers if layer.mark is Mark.RINGS)
    low, high = plot.viewRange()[1]
    radius = ring_size(theme.Theme.of(user.view)) / 2 * (high - low) / plot.vb.height()
    assert low <= rings.y.min() - radius and rings.y.max() + radius <= high


def test_a_ring_out_of_view_does_not_stretch_a_zoomed_plot(user):
    open_example(user, EXAMPLES[0].file, LAPTOP)
    canvas = user.view.variance.canvas
    plot = canvas.plots[0]
    (rings,) = (layer for layer in plot.panel.layers if layer.mark is Mark.RINGS)
    canvas.zoom_to(np.datetime64("1990-01-01", "s"), np.datetime64("1995-01-01", "s"))
    assert plot.viewRange()[1][1] < rings.y[rings.x > np.datetime64("1995")][0]


def test_presentation_mode_makes_the_plot_large(user):
    open_example(user, "GDP.csv", LAPTOP)
    before = user.view.variance.size()
    user.menu("Presentation mode")
    user.qtbot.wait(40)
    after = user.view.variance.size()
    assert after.width() > 1.3 * before.width()
    assert after.height() > 1.4 * before.height()
    assert is_in_view(user.view, user.view.variance)
    user.qtbot.keyClick(user.view, Qt.Key.Key_Escape)
    assert user.window.project.isVisible()


def test_the_steps_are_the_only_tabs(user):
    open_example(user, "GDP.csv", LAPTOP)
    user.menu("Calibrate γ…")
    windows = user.window, user.window.open_lab()
    assert [bar for one in windows for bar in one.findChildren(QTabBar)] == [user.window.steps]


def contrast(*colours):
    """As the Web Content Accessibility Guidelines define it."""

    def luminance(colour):
        shares = (colour.redF(), colour.greenF(), colour.blueF())
        red, green, blue = (s / 12.92 if s < 0.04 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05

    darker, lighter = sorted(map(luminance, colours))
    return lighter / darker


def test_links_and_quiet_text_stay_readable_when_the_palette_changes(user):
    open_example(user, "GDP.csv", LAPTOP)
    try:
        for scheme in ("dark", "light"):
            user.window.appearance.use_scheme(scheme)
            user.qtbot.wait(20)
            ground = QApplication.palette().base().color()
            markup = user.view.answer.headline.text() + user.view.answer.subject.text()
            colours = {part[:7] for part in markup.split("color: ")[1:]}
            assert len(colours) == 3
            assert min(contrast(QColor(colour), ground) for colour in colours) > 4.5
    finally:
        QApplication.setPalette(QPalette())
