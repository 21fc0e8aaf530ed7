"""The settings dock."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal, SignalInstance
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QMenu,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from core.analysis.catalogue import Method, Rule
from core.analysis.selections import EVERY_METHOD, selections_of, tests_for
from core.analysis.settings import (
    HIGHEST_ORDER,
    LARGEST_SEED,
    MOST_DRAWS,
    PRESETS,
    Settings,
    parse_lags,
)
from core.data.periods import period_span
from core.data.transforms import AUTO, TRANSFORMS
from core.errors import InputError
from core.wording.numbers import window_text
from tvgui.controls import Choice, Count, Entry, ErrorLabel, Label, Scroller, button, described, row
from tvgui.panels.gamma import GammaControl
from tvgui.session import Session

Changes = dict[str, Any]

_RULES = {
    None: "Default set",
    Rule.CV: "Cross-validated",
    Rule.THUMB: "Rule of thumb",
    Rule.FIXED: "Fixed",
}
_METHODS = {
    None: "Default set",
    Method.BOOTSTRAP: "Bootstrap",
    Method.MONTE_CARLO: "Monte Carlo",
    Method.CHI2: "χ² (no resampling)",
    EVERY_METHOD: "All",
}
_SWITCHES = {
    "intercept": ("Intercept", "Fit a constant in the mean. The paper has none."),
    "trend": ("Trend", "Fit a linear trend in the mean"),
    "seasonal": ("Seasonal dummies", "Fit a mean for each month or quarter"),
    "seasonal_variance": (
        "Standardise by season",
        "Take out variance that differs by month or quarter",
    ),
    "raw_units": (
        "γ in raw units",
        "Apply the rule of thumb as printed, so that it depends on the data’s units",
    ),
}
_PERIODS = "1959, 1959Q1, 1959-01 or 1959-01-31; a row number where there are no dates"


class SettingsPanel(QWidget):
    calibration_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.error = ErrorLabel()
        self._form = QFormLayout(verticalSpacing=5)
        self._form.setContentsMargins(2, 4, 6, 4)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._add_data_rows()
        self._add_test_rows()
        self._add_advanced_rows()
        page = QWidget()
        page.setLayout(self._form)
        self.presets = described(QPushButton("Presets"), "Presets", "Ready-made settings")
        menu = QMenu(self.presets)
        for name, changes in PRESETS.items():
            menu.addAction(name, partial(self._apply, partial(self._preset, changes)))
        menu.addAction("Reset to the defaults", lambda: session.set_settings(Settings()))
        self.presets.setMenu(menu)
        self.run = button("&Run", "Test with these settings", self.finish_and_run)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 4, 4)
        layout.addWidget(Scroller(page), 1)
        layout.addWidget(self.error)
        layout.addLayout(row(self.presets, None, self.run))
        self.setFocusProxy(self.transform)
        session.settings_changed.connect(self._show)
        session.changed.connect(self._show_window)
        self._show()

    def finish_and_run(self) -> None:
        for entry in self.findChildren(Entry):
            entry.finish()
        if self.error.isHidden():
            self._session.run()

    def _add(
        self,
        label: str,
        tip: str,
        control: QWidget,
        signal: SignalInstance,
        read: Callable[[], Changes],
    ) -> None:
        self._form.addRow(label, described(control, label, tip))
        signal.connect(lambda *_: self._apply(read))

    def _add_data_rows(self) -> None:
        labels = ((t.id, t.label[0].upper() + t.label[1:]) for t in TRANSFORMS.values())
        self.transform = Choice([(AUTO, "Automatic"), *labels])
        self._add(
            "&Transform",
            "Automatic takes first differences of a series that is clearly a level",
            self.transform,
            self.transform.chosen,
            lambda: {"transform": self.transform.value, "replaced": ()},
        )
        self.start, self.end = Entry(), Entry()
        for label, name, entry in (("&Sample from", "start", self.start), ("t&o", "end", self.end)):
            tip = f"The {name} of the sample, before the transform: {_PERIODS}"
            self._add(label, tip, entry, entry.entered, partial(self._period, name, entry))
        self.order = Count(0, HIGHEST_ORDER, "Automatic")
        tip = "The number of lags in the model of the mean, p"
        self._add(
            "AR or&der",
            tip,
            self.order,
            self.order.valueChanged,
            lambda: {"ar_order": self.order.number},
        )

    def _add_test_rows(self) -> None:
        self.lags = Entry()
        tip = "How far back the tests look. The largest m decides the verdict."
        self._add(
            "Lags &m",
            tip,
            self.lags,
            self.lags.entered,
            lambda: {"lags": parse_lags(self.lags.text())},
        )
        self.rule, self.method = Choice(_RULES.items()), Choice(_METHODS.items())
        for choice in (self.rule, self.method):
            choice.setPlaceholderText("Custom")
        self._add(
            "&Bandwidth",
            "How the window of the variance estimate is chosen",
            self.rule,
            self.rule.chosen,
            self._tests,
        )
        self.bandwidth, self.window_hint = Entry(), Label(quiet=True)
        tip = "The window as a share of the sample"
        self._add(
            "Fi&xed b",
            tip,
            self.bandwidth,
            self.bandwidth.entered,
            lambda: {"bandwidth": self.bandwidth.number("b")},
        )
        self._form.addRow("", self.window_hint)
        self.gamma = GammaControl()
        self.gamma.calibration_wanted.connect(self.calibration_wanted)
        self._add(
            "&Gamma γ",
            "The constant of the rule of thumb",
            self.gamma,
            self.gamma.edited,
            self._gamma,
        )
        self._add(
            "Resam&pling",
            "How the p-values are found",
            self.method,
            self.method.chosen,
            self._tests,
        )
        self.draws = Count(1, MOST_DRAWS)
        self.draws.setSingleStep(500)
        tip = "More draws give finer p-values, and take longer"
        self._add(
            "Dra&ws",
            tip,
            self.draws,
            self.draws.valueChanged,
            lambda: {"draws": self.draws.value()},
        )
        self.level = Entry()
        self._add(
            "&Level, %",
            "A test rejects when its p-value is at most this",
            self.level,
            self.level.entered,
            self._level,
        )

    def _add_advanced_rows(self) -> None:
        self.advanced = QToolButton(autoRaise=True)
        self.advanced.setText("Adva&nced")
        self.advanced.setCheckable(True)
        self.advanced.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._form.addRow(
            described(self.advanced, "Advanced", "Show or hide the settings that are seldom needed")
        )
        self._first_advanced = self._form.rowCount()
        self.decider, self.seed = Choice(), Count(0, LARGEST_SEED)
        tip = "The one test behind the verdict. Choose it before you look at the results."
        self._add(
            "De&cide by",
            tip,
            self.decider,
            self.decider.chosen,
            lambda: {"decide_by": self.decider.value},
        )
        tip = "The same seed gives the same draws"
        self._add(
            "S&eed", tip, self.seed, self.seed.valueChanged, lambda: {"seed": self.seed.value()}
        )
        self.switches: dict[str, QCheckBox] = {}
        for name, (label, tip) in _SWITCHES.items():
            box = self.switches[name] = described(QCheckBox(label), label, tip)
            box.clicked.connect(lambda on, name=name: self._apply(lambda: {name: on}))
            self._form.addRow(box)
        self.advanced.toggled.connect(self._fold)
        self._fold(False)

    def _fold(self, is_open: bool) -> None:
        self.advanced.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        for number in range(self._first_advanced, self._form.rowCount()):
            self._form.setRowVisible(number, is_open)

    def _period(self, name: str, entry: Entry) -> Changes:
        if (text := entry.text().strip()) and self._session.series:
            period_span(text, self._session.series.frequency)
        return {name: text or None}

    def _gamma(self) -> Changes:
        return {"gamma": self.gamma.entry.number("γ"), "gammas": (), "calibrated": False}

    def _level(self) -> Changes:
        percent = self.level.number("the level")
        if not (percent and 0 < percent <= 50):
            raise InputError("Give the level in per cent, above 0 and up to 50, such as 5.")
        return {"level": round(percent / 100, 12)}

    def _tests(self) -> Changes:
        settings, analysis = self._session.settings, self._session.analysis
        tests = tests_for(self.rule.value, self.method.value)
        bandwidth = None
        if self.rule.value is Rule.FIXED:
            bandwidth = settings.bandwidth or (
                float(f"{analysis.fits[0].window / analysis.n:.3g}") if analysis else 0.05
            )
        decide_by = settings.decide_by if settings.decide_by in tests else None
        return {"tests": tests, "bandwidth": bandwidth, "decide_by": decide_by}

    def _preset(self, changes: Changes) -> Changes:
        self.advanced.setChecked(True)
        return changes

    def _apply(self, read: Callable[[], Changes]) -> None:
        try:
            self._session.change(**read())
        except InputError as error:
            self.error.show_text(f"{error} The setting is unchanged.")

    def _show(self) -> None:
        settings, series = self._session.settings, self._session.series
        self.error.show_text(None)
        self.transform.set_value(settings.transform)
        for entry, period, index in ((self.start, settings.start, 0), (self.end, settings.end, -1)):
            entry.setText(period or "")
            entry.setPlaceholderText(series.period(index) if series else "")
        self.lags.setText(", ".join(map(str, settings.lags)))
        self.level.set_number(100 * settings.level)
        self.bandwidth.set_number(settings.bandwidth)
        for count, number in (
            (self.order, settings.ar_order),
            (self.draws, settings.draws),
            (self.seed, settings.seed),
        ):
            count.set_number(number)
        for name, box in self.switches.items():
            box.setChecked(getattr(settings, name))
        self._show_tests(settings)

    def _show_tests(self, settings: Settings) -> None:
        selections = selections_of(settings.tests)
        shown = (self.rule.value, self.method.value)
        rule, method = (
            shown if shown in selections else next(iter(selections), ("custom", "custom"))
        )
        self.rule.set_value(rule)
        self.method.set_value(method)
        self.decider.offer((test.id, test.label) for test in settings.chosen_tests)
        self.decider.set_value(settings.deciding_test.id)
        rules = {test.rule for test in settings.chosen_tests}
        self.gamma.show_settings(settings)
        self.gamma.setEnabled(Rule.THUMB in rules)
        for part in (self.bandwidth, self.window_hint):
            self._form.setRowVisible(part, Rule.FIXED in rules)

    def _show_window(self) -> None:
        analysis, bandwidth = self._session.analysis, self._session.settings.bandwidth
        if analysis and bandwidth:
            self.window_hint.setText(window_text(bandwidth * analysis.n, analysis.series.frequency))
