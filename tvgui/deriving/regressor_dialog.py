"""A regressor for the mean or the variance, written as a new series is."""

from __future__ import annotations

from PySide6.QtWidgets import QCheckBox, QWidget

from core.data.series import Series
from core.derived.ready_made import FOR_REGRESSORS
from core.derived.regressors import Regressor
from core.engine.settings import SETTINGS
from core.preparation.regressors import rows_with_all
from tvgui.controls import described
from tvgui.deriving.dialog import SeriesDialog
from tvgui.export.exporter import Exporter
from tvgui.session import Session
from tvgui.workers import WorkerPool


class RegressorDialog(SeriesDialog):
    kinds = FOR_REGRESSORS

    def __init__(
        self, parent: QWidget, session: Session, exporter: Exporter, pool: WorkerPool, option: str
    ) -> None:
        """`option` is the name of the one that the regressor joins."""
        analysis = session.current
        self._option, self._tested = option, analysis.sample.series if analysis else None
        super().__init__(parent, session, exporter, pool)
        self.setWindowTitle(f"Regressor in the {'mean' if option in SETTINGS else 'variance'}")
        described(self.add, "Add", "It is used as it is written, with no transform")
        self.form.setRowVisible(self.name, False)
        self.in_every_model = described(
            QCheckBox("In &every model"), "In every model", "Or else only in the one in view"
        )
        self.in_every_model.setChecked(True)
        self.form.addRow("", self.in_every_model)
        has_several = bool(session.item and len(session.item.choices) > 1)
        self.form.setRowVisible(self.in_every_model, has_several and option not in SETTINGS)
        self.ready_made.choose(self.kinds[0])

    def made(self, name: str, formula: str) -> Series:
        series = super().made(name, formula)
        if self._tested:
            rows_with_all([Regressor(formula).within(self._scope)], self._tested)
        return series

    def keep(self, series: Series) -> None:
        regressor = Regressor(self.formula.formula.strip()).within(self._scope)
        self._session.add_regressor(self._option, regressor, self.in_every_model.isChecked())
