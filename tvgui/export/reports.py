"""Reports on what is selected or on the whole project, and an analysis's values by date."""

from __future__ import annotations

from functools import partial

from core.presentation.analysis_report import dated_table
from core.presentation.names import full_names
from core.presentation.project_report import report_on
from core.project.items import AnalysisItem, BatchItem, FileItem, Item
from tvgui.export.exporter import Exporter
from tvgui.session import Session


class Reports:
    def __init__(self, session: Session, exporter: Exporter) -> None:
        self._session, self._exporter = session, exporter

    @property
    def all(self) -> list[Item]:
        return [item for item in self._session.project.items if not isinstance(item, FileItem)]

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
        self._save(self.all)

    def by_date(self) -> None:
        if (item := self._session.item) and item.current:
            self._exporter.save_data(f"{item.series.label} residuals", partial(dated_table, item))

    def _save(self, items: list[Item]) -> None:
        project = self._session.project
        name = full_names(project)[items[0].key] if len(items) == 1 else "ARCH tests"
        self._exporter.save_report(name, partial(report_on, project, items))
