"""The project dock: a filter, the tree, and the account of how the selected file was read."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut, Qt
from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from core.data.series import Series
from core.project import edits
from core.project.items import FileItem, Item, Study
from core.project.names import names
from tvgui.controls import Label, button, described, narrow, tooltip
from tvgui.dialogs.prompts import ask_before_losing, ask_for_text
from tvgui.panels.tree import ProjectTree
from tvgui.session import Place, Session

_LONGEST_ACCOUNT = 220
# In lines of text. In a lower dock, the tree needs all the room.
_ROOM_FOR_THE_ACCOUNT = 20
_FEWEST_TO_FILTER = 8


class ProjectPanel(QWidget):
    def __init__(
        self, session: Session, review: Callable[[], None], derive: Callable[[], None]
    ) -> None:
        super().__init__()
        self._session = session
        self._known: set[str] = set()
        self.filter = described(
            QLineEdit(placeholderText="Filter…", clearButtonEnabled=True),
            "Filter",
            "Show only the series with this in their name",
        )
        self.tree = ProjectTree(session)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        # Not the standard key, which on X11 includes Ctrl+D.
        remove = QShortcut(QKeySequence("Del"), self.tree, self.remove)
        remove.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.filter.textChanged.connect(self.tree.set_filter)
        self.account = narrow(Label(quiet=True))
        self.review = button(
            "How it was read…", "See the file’s cells, and correct a guess", review
        )
        self.derive = button("New series…", "Make one from others, by a formula", derive)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        for widget in (self.filter, self.tree, self.derive, self.account, self.review):
            layout.addWidget(widget, int(widget is self.tree))
        session.edited.connect(self._show)

    @property
    def renamable(self) -> Place | None:
        places = self.tree.places
        return places[0] if len(places) == 1 and isinstance(places[0], tuple | Study) else None

    def rename(self) -> None:
        if not (place := self.renamable):
            return
        if isinstance(place, tuple):
            label, name = "The series’ name in reports:", place[1].label
        else:
            label, name = "Name:", names(self._session.project)[place.key]

        def take(text: str) -> None:
            # An automatic name that is left as it is must go on following the settings.
            if text != name:
                self._session.rename(place, text)

        ask_for_text(self, "Rename", label, name, take)

    @property
    def removable(self) -> tuple[list[Item], list[Series]]:
        """A series of a file stands for all its analyses, and a file's only one for the file."""
        project, items, derived = self._session.project, list[Item](), list[Series]()
        for place in self.tree.places:
            if not isinstance(place, tuple):
                items.append(place)
            elif place[1].derivation:
                derived.append(place[1])
            elif len(place[0].as_read) == 1:
                items.append(project.file_of(place[0]))
            else:
                items += project.analyses_of(place[1])
        return items, derived

    def remove(self) -> None:
        project, (items, derived) = self._session.project, self.removable
        if items or derived:
            lost = project.derived_and_not_in(edits.remove(project, items, derived))
            remove = partial(self._session.remove, items, derived)
            ask_before_losing(self, [series for series in lost if series not in derived], remove)

    def test_all(self) -> None:
        if dataset := self._session.dataset:
            self._session.test_all(dataset, self.tree.series_to_test())

    def _show(self) -> None:
        dataset, files = self._session.dataset, self._session.project.all(FileItem)
        # A filter that was meant for earlier series must not hide a new one.
        if self._session.project.series.keys() - self._known:
            self.filter.clear()
        self._known = set(self._session.project.series)
        account = " ".join((dataset.summary, *dataset.notes)) if dataset else ""
        self.account.setText(account[:_LONGEST_ACCOUNT] + "…" * (len(account) > _LONGEST_ACCOUNT))
        self.account.setToolTip(tooltip(account))
        self.review.setEnabled(dataset is not None)
        self.derive.setEnabled(bool(files))
        has_many = sum(len(file.dataset.series) for file in files) >= _FEWEST_TO_FILTER
        self.filter.setVisible(has_many or bool(self.filter.text()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        for widget in (self.account, self.review):
            widget.setVisible(self.height() > _ROOM_FOR_THE_ACCOUNT * self.fontMetrics().height())
