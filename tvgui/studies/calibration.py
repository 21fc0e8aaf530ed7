"""Calibrating γ, with the evidence for the choice."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QLabel, QVBoxLayout, QWidget

from core.document.page import Answer, Page
from core.engine.settings import LARGEST_SEED, SETTINGS
from core.presentation import calibration as shown
from core.studies.calibration import SUBSAMPLE, Calibration, calibrate, calibrated_tests
from tvgui.controls import Count, button, described, row
from tvgui.preferences import Preferences
from tvgui.session import Session
from tvgui.studies.study_window import StudyWindow
from tvgui.workers import WorkerPool


class CalibrationDialog(StudyWindow):
    def __init__(
        self, parent: QWidget, pool: WorkerPool, preferences: Preferences, session: Session
    ) -> None:
        super().__init__(parent, pool, preferences, "Calibrate γ", QSize(980, 700))
        self.setParent(parent, self.windowFlags())
        assert session.item
        self._session, self._series, self._settings = session, session.item.series, session.settings
        self.calibration: Calibration | None = None
        seed = SETTINGS["seed"]
        self.seed = described(Count(0, LARGEST_SEED), seed.title, seed.help)
        self.seed.set_number(self._settings.seed)
        seed_label = QLabel("&Seed")
        seed_label.setBuddy(self.seed)
        tip = f"Otherwise it is calibrated on {SUBSAMPLE.default:,} evenly spaced values, for speed"
        self.whole = described(QCheckBox("Use the &whole sample"), "Use the whole sample", tip)
        self.apply = button("&Apply", "Use these γ for each test and m", self._apply)
        self.apply.setDefault(True)
        layout = QVBoxLayout(self)
        layout.addWidget(self.page, 1)
        layout.addLayout(
            row(
                seed_label,
                self.seed,
                self.whole,
                button("&Run again", "Calibrate afresh", self.run),
                None,
            )
        )
        layout.addLayout(
            self.bottom_row(self.apply, button("Close", "Leave γ as it is", self.reject))
        )
        self.whole.setVisible(len(self._series) > SUBSAMPLE.default)
        self.runner.succeeded.connect(self._show)
        for signal in (self.runner.cancelled, self.runner.failed):
            signal.connect(self._stopped)
        stored = session.item.calibration
        wanted = {
            (test.id, m) for test in calibrated_tests(self._settings) for m in self._settings.lags
        }
        if stored and wanted <= {(curve.test, curve.m) for curve in stored.curves}:
            self._show(stored)
        else:
            self.run()

    def run(self) -> None:
        self.calibration = None
        self.apply.setEnabled(False)
        self.error.show_text(None)
        doing = "Simulating series with this variance and no ARCH, and testing each at every γ."
        self.page.show_page(Page(Answer(self._series.label, "Calibrating…", remark=doing)))
        longest = max(SUBSAMPLE.default, len(self._series) * self.whole.isChecked())
        settings = replace(self._settings, seed=self.seed.value())
        self.runner.start(partial(calibrate, self._series, settings, subsample=longest))

    def _stopped(self) -> None:
        words = "The calibration did not finish, and γ is unchanged."
        self.page.show_page(Page(Answer(self._series.label, "Stopped", remark=words)))

    def _show(self, calibration: Calibration) -> None:
        self.calibration = calibration
        self.page.show_page(shown.calibration_page(calibration, self._series.label))
        self.apply.setEnabled(True)
        self.apply.setFocus()

    def _apply(self) -> None:
        session = self._session
        if (
            self.calibration
            and session.series is self._series
            and session.settings == self._settings
        ):
            session.apply_calibration(self.calibration)
        self.accept()
