"""The project as a tree: files, their series and runs, each series' analyses, and simulations."""

from __future__ import annotations

from collections import Counter

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QTreeWidget,
    QTreeWidgetItem,
)

from core.analysis.result import Analysis
from core.data.series import Series
from core.engine.settings import Settings
from core.presentation.colours import colour_of_the_answer
from core.presentation.names import diagnosis_word
from core.project.items import AnalysisItem, BatchItem, FileItem, Key, Study
from core.project.names import names
from core.project.project import Project
from core.wording.sentences import headline
from tvgui.controls import described, letters, paint_later, tooltip
from tvgui.panels.tree_rows import COLOUR, HEADLINE, WORD, Index, Neighbours, RowPainter
from tvgui.session import Place, Session
from tvgui.theme import Theme, tint_selection

_KEY, _SERIES_ID = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_MOST_SIDE_BY_SIDE = 12


class ProjectTree(QTreeWidget):
    """A series with one unnamed analysis stands for that analysis, and has no row under it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setHeaderHidden(True)
        self.setUniformRowHeights(True)
        tip = "Select several, with Ctrl or Shift, to set them side by side. Right-click for more."
        described(self, "Project", tip)
        self.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(RowPainter(self, self._series_at, self._neighbours_at))
        self.setFrameShape(QTreeWidget.Shape.NoFrame)
        tint_selection(self, Theme.of(self))
        self.setIndentation(letters(1.5))
        self._session, self._project, self._filter = session, Project(), ""
        self._nodes: dict[Key, QTreeWidgetItem] = {}
        # By a file's key: its series as they are listed, and their rows.
        self._listed: dict[Key, tuple[tuple[Series, ...], list[QTreeWidgetItem]]] = {}
        self._series_nodes: dict[str, QTreeWidgetItem] = {}
        self._marks: dict[QTreeWidgetItem, Analysis] = {}
        self._simulations = QTreeWidgetItem(self, ["Simulations"])
        self._simulations.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self._simulations.setExpanded(True)
        self._simulations.setHidden(True)
        self._is_following = False
        self._called: dict[Key, str] = {}
        # By their parent, as far as they have been asked for.
        self._neighbours: dict[QTreeWidgetItem, Neighbours] = {}
        # Not the cursor, which Qt moves to the first row when the tree merely gets the focus.
        self.itemSelectionChanged.connect(self._on_selected)
        session.changed.connect(self._follow)

    def place_of(self, node: QTreeWidgetItem | None) -> Place | None:
        item = self._project.get(node.data(0, _KEY)) if node else None
        if node and isinstance(item, FileItem) and (series_id := node.data(0, _SERIES_ID)):
            return item.dataset, item.dataset.by_id[series_id]
        return item

    def _series_at(self, index: Index) -> Series | None:
        place = self.place_of(self.itemFromIndex(index))
        return place[1] if isinstance(place, tuple) else None

    def _neighbours_at(self, index: Index) -> Neighbours:
        parent = self.itemFromIndex(index).parent() or self.invisibleRootItem()
        if parent not in self._neighbours:
            children = map(parent.child, range(parent.childCount()))
            texts = sorted(child.text(0) for child in children if child)
            self._neighbours[parent] = Neighbours(texts, {})
        return self._neighbours[parent]

    def node_of(self, place: Place) -> QTreeWidgetItem:
        if isinstance(place, tuple):
            return self._series_nodes[place[1].id]
        if place.of_series is not None and place.key not in self._nodes:
            return self._series_nodes[place.of_series.id]
        return self._nodes[place.key]

    @property
    def places(self) -> list[Place]:
        """Those of the selected rows."""
        return list(filter(None, map(self.place_of, self.selectedItems())))

    def series_to_test(self) -> list[Series]:
        """Of the selection's file: those selected, or else those listed, if they are several."""
        dataset = self._session.dataset
        nodes = [(one, self._series_nodes[one.id]) for one in (dataset.series if dataset else ())]
        selected = [series for series, node in nodes if node.isSelected()]
        listed = [series for series, node in nodes if not node.isHidden()]
        # A filter that leaves one series served to find it, not to choose what is tested.
        return next((some for some in (selected, listed) if len(some) > 1), [s for s, _ in nodes])

    def set_filter(self, text: str) -> None:
        self._filter = text.casefold()
        for series_id, node in self._series_nodes.items():
            series = self._project.series[series_id]
            node.setHidden(self._filter not in f"{series.name}\n{series.alias}".casefold())

    def _on_selected(self) -> None:
        if self._is_following or not (places := self.places):
            return
        comparable = [place for place in places if isinstance(place, tuple | AnalysisItem)]
        if len(comparable) > _MOST_SIDE_BY_SIDE:
            advice = f"Up to {_MOST_SIDE_BY_SIDE} fit side by side. Test all takes any number."
            self._session.said.emit(advice)
        else:
            self._session.select(*(comparable if len(comparable) > 1 else places[-1:]))

    def _follow(self) -> None:
        before, project = self._project, self._session.project
        if project is before:
            return
        self._project, self._is_following = project, True
        if project.items != before.items:
            self._list_files()
            self._list_items()
            self._mark()
        self._select(is_new=project.selected != before.selected)
        self._is_following = False

    def _list_files(self) -> None:
        files = self._project.all(FileItem)
        listed = {key: series for key, (series, _) in self._listed.items()}
        if listed == {file.key: file.dataset.series for file in files}:
            return
        paint_later(self)
        for key, node in list(self._nodes.items()):
            if node.parent() is not self._simulations:
                del self._nodes[key]
        while self.topLevelItem(0) is not self._simulations:
            self.takeTopLevelItem(0)
        self._listed, self._series_nodes, self._marks, self._neighbours = {}, {}, {}, {}
        for at, file in enumerate(files):
            node = self._nodes[file.key] = _node(file.key)
            rows = [_node(file.key, series.id) for series in file.dataset.series]
            for series, own in zip(file.dataset.series, rows, strict=True):
                own.setText(0, series.label)
                about = f"{series.name}: {len(series):,} {series.frequency} values, {series.span}"
                formula = tooltip(f"= {series.derivation.formula}") if series.derivation else ""
                own.setToolTip(0, tooltip(about) + formula)
                self._series_nodes[series.id] = own
            node.addChildren(rows)
            self.insertTopLevelItem(at, node)
            node.setExpanded(True)
            self._listed[file.key] = file.dataset.series, rows
        self.set_filter(self._filter)

    def _list_items(self) -> None:
        project, called = self._project, names(self._project)
        analyses = project.all(AnalysisItem)
        counts = Counter(item.series.id for item in analyses)
        without_a_row = {item for item in analyses if counts[item.series.id] == 1 and not item.name}
        shown = [item for item in project.items if item not in without_a_row]
        if (listed := {item.key: called[item.key] for item in shown}) != self._called:
            self._called, self._neighbours = listed, {}
        for key in self._nodes.keys() - {item.key for item in shown}:
            node = self._nodes.pop(key)
            self._marks.pop(node, None)
            (node.parent() or self.invisibleRootItem()).removeChild(node)
        positions: dict[QTreeWidgetItem, int] = {}
        for item in shown:
            if isinstance(item, Study):
                parent = self._parent_of(item)
                at = positions[parent] = positions.get(parent, -1) + 1
                if item.key not in self._nodes:
                    parent.insertChild(at, self._nodes.setdefault(item.key, _node(item.key)))
                    parent.setExpanded(True)
            self._nodes[item.key].setText(0, called[item.key])
            self._nodes[item.key].setToolTip(0, tooltip(called[item.key]))
        self._simulations.setHidden(not self._simulations.childCount())

    def _parent_of(self, study: Study) -> QTreeWidgetItem:
        if study.of_series is not None:
            return self._series_nodes[study.of_series.id]
        if study.of_dataset is not None:
            return self._nodes[self._project.file_of(study.of_dataset).key]
        return self._simulations

    def _mark(self) -> None:
        """A series that was never opened has its diagnosis from a run with the same defaults."""
        marks: dict[QTreeWidgetItem, Analysis | None] = {}
        defaults = Settings()
        for batch in self._project.all(BatchItem):
            if batch.settings != defaults:
                continue
            marks |= {
                self._series_nodes[entry.series.id]: entry.analysis for entry in batch.entries
            }
        for item in self._project.all(AnalysisItem):
            marks[self._series_nodes[item.series.id]] = None
            marks[self.node_of(item)] = item.current
        for node in marks.keys() | self._marks.keys():
            if (analysis := marks.get(node)) is not self._marks.get(node):
                node.setData(0, WORD, diagnosis_word(analysis) if analysis else "")
                node.setData(0, COLOUR, colour_of_the_answer(analysis) if analysis else None)
                node.setData(0, HEADLINE, headline(analysis) if analysis else "")
        self._marks = {node: analysis for node, analysis in marks.items() if analysis}

    def _select(self, is_new: bool) -> None:
        """Rows that already stand for the selection stay as they are."""
        project, places = self._project, self.places
        if len(places) > _MOST_SIDE_BY_SIDE and not is_new:
            return
        meant = (project.analyses_of(p[1])[:1] if isinstance(p, tuple) else [p] for p in places)
        if {item.key for items in meant for item in items} != set(project.selected):
            nodes = [self.node_of(item) for item in project.selection]
            self.clearSelection()
            for node in nodes[:1]:
                self.setCurrentItem(node, 0, self.selectionModel().SelectionFlag.NoUpdate)
                self.scrollToItem(node)
            for node in nodes:
                node.setSelected(True)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            tint_selection(self, Theme.of(self))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().height() != event.oldSize().height() and (nodes := self.selectedItems()):
            self.scrollToItem(nodes[0])


def _node(key: Key, series_id: str = "") -> QTreeWidgetItem:
    """A series' row has its file's key, and its own id."""
    node = QTreeWidgetItem()
    node.setData(0, _KEY, key)
    node.setData(0, _SERIES_ID, series_id)
    return node
