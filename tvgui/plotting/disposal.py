"""Getting plots ready to be destroyed, without importing pyqtgraph where none was drawn."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtWidgets import QWidget


def dismantle_plots(widgets: Iterable[QWidget]) -> None:
    for widget in widgets:
        if dismantle := getattr(widget, "dismantle", None):
            dismantle()
