"""Reports on what is selected or on the whole project, and an analysis's values by date."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QWidget

from core.presentation.analysis_report import dated_table
from core.presentation.names import full_names
from core.presentation.project_report import report_on
from core.project.items import AnalysisItem, BatchItem, FileItem, Item, SimulationItem
from tvgui.dialogs.prompts import ask
from tvgui.export.exporter import Exporter
from tvgui.session import Session


class Reports:
    def __init__(self, window: QWidget, session: Session, exporter: Exporter) -> None:
        self._window, self._session, self._exporter = window, session, exporter

    @property
    def all(self) -> list[Item]:
        """In the order of the tree."""
        project, found = self._session.project, list[Item]()
        for file in project.all(FileItem):
            found += [run for run in project.all(BatchItem) if run.dataset is file.dataset]
            own = [item for item in project.all(AnalysisItem) if item.dataset is file.dataset]
            found += sorted(own, key=lambda item: item.dataset.series.index(item.series))
        return [*found, *project.all(SimulationItem)]

    @property
    def selection(self) -> list[Item]:
        """A file stands for all that was done with it. Empty if there is nothing to report yet."""
        session, item = self._session, self._session.selected
        if isinstance(item, FileItem):
            return [one for one in self.all if getattr(one, "dataset", None) is item.dataset]
        is_lacking = isinstance(item, AnalysisItem) and not item.current
        is_empty = isinstance(item, BatchItem) and not item.entries
        return [] if is_lacking or is_empty else session.project.selection

    def on_selection(self) -> None:
        self._save(self.selection)

    def on_all(self) -> None:
        """The user may well have clicked through many series without meaning to report them."""
        items, work = self.all, self._session.project.work
        own = [item for item in items if item.key in work]
        if not own or len(own) == len(items):
            self._save(items)
            return
        question = f"You opened {len(items) - len(own):,} series without changing anything."
        answers = [
            ("Include them", partial(self._save, items)),
            ("Leave them out", partial(self._save, own)),
        ]
        ask(self._window, "Save report", question, answers)

    def by_date(self) -> None:
        if (item := self._session.item) and item.current:
            self._exporter.save_data(f"{item.series.label} residuals", partial(dated_table, item))

    def _save(self, items: list[Item]) -> None:
        project = self._session.project
        name = full_names(project)[items[0].key] if len(items) == 1 else "ARCH tests"
        self._exporter.save_report(name, partial(report_on, project, items))
