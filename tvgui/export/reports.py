"""Reports on what is selected or on the whole project, and an analysis's values by date."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QWidget

from core.presentation.analysis_report import dated_table
from core.presentation.report import Section
from core.project.items import Study
from core.project.names import full_names
from core.project.report import report_on
from tvgui.dialogs.prompts import open_dialog
from tvgui.dialogs.report import ReportDialog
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

    @property
    def scopes(self) -> dict[str, list[Study]]:
        """What a report could cover. The user may have clicked through many series idly."""
        project, scopes = self._session.project, dict[str, list[Study]]()
        worked_on = [study for study in project.studies if study.key in project.work]
        if self.selection:
            scopes["What is selected"] = self.selection
        for name, studies in (
            ("All that you worked on", worked_on),
            ("All that you opened", project.studies),
        ):
            is_new = studies not in (*scopes.values(), project.selection)
            if studies and is_new:
                scopes[f"{name} ({len(studies):,})"] = studies
        return scopes

    def ask(self) -> None:
        scopes, session = self.scopes, self._session
        dialog = ReportDialog(self._window, session.project.report_plan, list(scopes))
        # The time that the user spends here is enough for a backtest.
        session.scheduler.want_forecasts(Section.FORECAST in session.project.report_plan.sections)

        def finish(is_accepted: int) -> None:
            session.plan_reports(dialog.plan)
            if is_accepted:
                self._save(list(scopes.values())[dialog.scope.value])

        dialog.finished.connect(finish)
        open_dialog(dialog)

    def by_date(self) -> None:
        if (item := self._session.item) and item.current:
            table = partial(dated_table, item.analysed)
            self._exporter.save_data(f"{item.series.label} residuals", table)

    def _save(self, items: list[Study]) -> None:
        project = self._session.project
        # They may have got their results while the dialog was open.
        items = [one for item in items if isinstance(one := project.get(item.key), Study)]
        name = full_names(project)[items[0].key] if len(items) == 1 else "ARCH tests"
        self._exporter.save_report(
            project.report_plan.title or name, partial(report_on, project, items)
        )
