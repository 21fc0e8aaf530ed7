"""The empty window, which invites."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QGridLayout,
    QLabel,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from core.about import NAME
from core.examples import EXAMPLES
from core.reading.formats.catalogue import INPUT_FORMATS
from core.text import listed
from tvgui.controls import Label, Scroller, button, row, without_mnemonic
from tvgui.preferences import Preferences
from tvgui.project_files import ProjectFiles

_RECENT_SHOWN = 4


class Welcome(Scroller):
    def __init__(self, files: ProjectFiles, preferences: Preferences) -> None:
        super().__init__()
        self._files, self._preferences = files, preferences
        self.setBackgroundRole(QPalette.ColorRole.Base)
        opening = button(
            "&Open a file…", "Data as you downloaded them, or a saved project", files.choose
        )
        pasting = button("&Paste cells", "Cells copied from a spreadsheet", files.paste)
        self.examples = [
            button(example.title, example.description, partial(files.open_example, example))
            for example in EXAMPLES
        ]
        examples = QGridLayout()
        examples.setColumnStretch(1, 1)
        examples.setHorizontalSpacing(14)
        for number, (example, opener) in enumerate(zip(EXAMPLES, self.examples, strict=True)):
            examples.addWidget(opener, number, 0)
            examples.addWidget(QLabel(example.description), number, 1)
        self._recent_title, self._recent = Label("Recent files", bold=True), QVBoxLayout()
        column = QVBoxLayout()
        column.addWidget(QLabel(f"<h1>{NAME}</h1>"))
        column.addWidget(
            Label("Do large shocks follow large shocks, or has the variance merely changed?")
        )
        column.addSpacing(16)
        column.addLayout(row(opening, pasting, QLabel("  or drop a file on this window."), None))
        formats = dict.fromkeys(name for known in INPUT_FORMATS for name in known.names)
        column.addWidget(Label(f"{listed(formats, 'or')}, just as it came.", quiet=True))
        column.addSpacing(16)
        column.addWidget(Label("Examples", bold=True))
        column.addLayout(examples)
        column.addSpacing(16)
        column.addWidget(self._recent_title)
        column.addLayout(self._recent)
        page = QWidget()
        centred = QGridLayout(page)
        centred.addLayout(column, 1, 1)
        for outer in (0, 2):
            centred.setRowStretch(outer, 2 + outer // 2)
            centred.setColumnStretch(outer, 1)
        self.setWidget(page)
        self.setFocusProxy(opening)
        for made in (opening, pasting, *self.examples):
            _roomy(made)
        files.recent_changed.connect(self.list_recent)
        self.list_recent()

    def list_recent(self) -> None:
        while (item := self._recent.takeAt(0)) and (old := item.widget()):
            old.deleteLater()
        paths = self._preferences.recent_files[:_RECENT_SHOWN]
        self._recent_title.setVisible(bool(paths))
        for path in paths:
            opener = button(
                without_mnemonic(Path(path).name[:70]), path, partial(self._files.open_path, path)
            )
            self._recent.addWidget(_roomy(opener), alignment=Qt.AlignmentFlag.AlignLeft)


def _roomy(made: QPushButton) -> QPushButton:
    made.setMinimumSize(made.sizeHint().width() + 24, made.sizeHint().height() + 8)
    made.setAutoDefault(True)
    return made
