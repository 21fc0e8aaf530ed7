"""γ, to type or to slide."""

from __future__ import annotations

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSlider, QVBoxLayout, QWidget

from core.engine.catalogue import ArchTest
from core.engine.settings import Settings
from core.studies.self_calibration import lacks_calibration
from tvgui.controls import Entry, button, described

_STEPS_PER_DECADE = 20
_DECADES = (-3, 0)


class GammaControl(QWidget):
    edited = Signal()
    calibration_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        tip = (
            "A larger γ widens the window of the rule-of-thumb tests. If it is empty, γ starts at "
            "0.2 for LM and 0.12 for the portmanteau, and then calibrates itself."
        )
        self.entry = described(Entry(), "γ", tip)
        self.entry.entered.connect(self.edited)
        self.slider = described(
            QSlider(Qt.Orientation.Horizontal),
            "γ slider",
            "A larger γ gives a wider window",
        )
        self.slider.setRange(*(_STEPS_PER_DECADE * decade for decade in _DECADES))
        self.slider.valueChanged.connect(self._on_slid)
        self._slides = 0
        self.slider.sliderPressed.connect(self._on_pressed)
        self.calibrate = button(
            "Calibrate…", "Choose γ from these data, by simulation", self.calibration_wanted.emit
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for widget in (self.entry, self.slider, self.calibrate):
            layout.addWidget(widget)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setFocusProxy(self.entry)

    @property
    def slide(self) -> int:
        """A number for the drag of the slider that is under way, or else 0."""
        return self._slides * self.slider.isSliderDown()

    def _on_pressed(self) -> None:
        self._slides += 1

    def show_settings(self, settings: Settings) -> None:
        own = (
            "Automatic"
            if lacks_calibration(settings)
            else "Calibrated"
            if settings.calibrated
            else "By test"
        )
        self.entry.setPlaceholderText(own if settings.gammas else "Automatic")
        self.entry.set_number(None if settings.gammas else settings.gamma)
        self.slider.blockSignals(True)
        self.slider.setValue(
            round(_STEPS_PER_DECADE * math.log10(settings.gamma or ArchTest.gamma))
        )
        self.slider.blockSignals(False)

    def _on_slid(self, step: int) -> None:
        self.entry.set_number(float(f"{10 ** (step / _STEPS_PER_DECADE):.2g}"))
        self.edited.emit()
