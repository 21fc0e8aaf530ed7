"""Reports on what is selected or on the whole project, and an analysis's values by date."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QWidget

from core.presentation.analysis_report import dated_table
from core.project.items import Study
from core.project.names import full_names
from core.project.report import report_on
from tvgui.dialogs.prompts import ask
from tvgui.export.exporter import Exporter
from tvgui.session import Session


class Reports:
    def __init__(self, window: QWidget, session: Session, exporter: Exporter) -> None:
        self._window, self._session, self._exporter = window, session, exporter

    @property
    def selection(self) -> list[Study]:
        """A file stands for all that was done with it. Empty if there is nothing to report yet."""
        project, item = self._session.project, self._session.selected
        if isinstance(item, Study):
            return [item] if item.has_results else []
        if item:
            return [study for study in project.studies if study.of_dataset is item.of_dataset]
        return [study for study in project.selection if isinstance(study, Study)]

    def on_selection(self) -> None:
        self._save(self.selection)

    def on_all(self) -> None:
        """The user may well have clicked through many series without meaning to report them."""
        items, work = self._session.project.studies, self._session.project.work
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
            table = partial(dated_table, item.analysed)
            self._exporter.save_data(f"{item.series.label} residuals", table)

    def _save(self, items: list[Study]) -> None:
        project = self._session.project
        name = full_names(project)[items[0].key] if len(items) == 1 else "ARCH tests"
        self._exporter.save_report(name, partial(report_on, project, items))
