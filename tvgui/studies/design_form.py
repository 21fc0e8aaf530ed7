"""The controls for a simulated process."""

from __future__ import annotations

from PySide6.QtCore import QLocale, QSignalBlocker, Qt
from PySide6.QtWidgets import QLabel, QSlider, QWidget

from core.options import Number, Option, options
from core.studies.designs import ERRORS, ESTIMATED, SHAPES, Design, RealSeries
from tvgui.controls import described, row
from tvgui.option_form import Editor, OptionForm

_STEP = 0.05


class DesignForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._estimate: RealSeries | None = None
        self.sliders: dict[str, QSlider] = {}
        self.form = OptionForm(self)
        self.form.setContentsMargins(0, 0, 0, 0)
        for name, option in options(Design).items():
            if type(option.kind) is Number:
                self.form.add(option, self._slider(option, option.kind))
            elif name != "multiplied":
                self.form.add(option)
        self._names = list(self.form.widgets)
        self.form.widgets["n"].setSingleStep(50)
        self.show_design(Design())

    def _slider(self, option: Option, kind: Number) -> Editor:
        slider = described(QSlider(Qt.Orientation.Horizontal), option.label, option.help)
        steps = [step for step in range(-100, 101) if kind.allows(round(step * _STEP, 2))]
        slider.setRange(steps[0], steps[-1])
        number, both = QLabel(), QWidget()
        number.setMinimumWidth(self.fontMetrics().horizontalAdvance("-0.00"))
        both.setLayout(row(slider, number, stretch=0))
        both.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        both.setFocusProxy(slider)
        self.sliders[option.name] = slider

        def value() -> float:
            return round(slider.value() * _STEP, 2)

        def show(shown: float) -> None:
            with QSignalBlocker(slider):
                slider.setValue(round(shown / _STEP))
            number.setText(QLocale().toString(value(), "f", 2))

        slider.valueChanged.connect(lambda: show(value()))
        return Editor(both, slider.valueChanged, value, show)

    def design(self) -> Design:
        """Raises `InputError` where the controls describe none."""
        values = {name: self.form.value(name) for name in self._names}
        # An estimated variance already includes whatever ARCH adds to it.
        return Design(**values, multiplied=values["shape"] == ESTIMATED, estimate=self._estimate)

    def offer_estimate(self, estimate: RealSeries | None) -> None:
        self._estimate = estimate or self._estimate
        own = [(ESTIMATED, f"As in {self._estimate.name[:40]}")] if self._estimate else []
        for name, known in (("shape", SHAPES), ("errors", ERRORS)):
            choice = self.form.widgets[name]
            value = choice.value
            choice.offer([*((name, option.label) for name, option in known.items()), *own])
            choice.set_value(value)

    def show_design(self, design: Design) -> None:
        self.offer_estimate(design.estimate)
        self.form.show_values(design)
