"""The settings dock. Its rows are the declared settings."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QFormLayout, QMenu, QPushButton, QToolButton, QVBoxLayout, QWidget

from core.analysis.catalogue import Rule
from core.analysis.selections import METHODS, RULES, selections_of, tests_for
from core.analysis.settings import PRESETS, SETTINGS, UNCALIBRATED, Period
from core.data.periods import period_span
from core.data.sample import cut
from core.errors import InputError
from core.options import Switch
from core.project.items import AnalysisItem
from core.wording.numbers import window_text
from tvgui.controls import Choice, Entry, Label, Scroller, button, described, row
from tvgui.option_form import Editor, OptionForm, choice_editor
from tvgui.panels.gamma import GammaControl
from tvgui.session import Session

Changes = dict[str, Any]

# A warning's fix or a calibration sets these.
_WITHOUT_A_ROW = {"replaced", "calibrate", *UNCALIBRATED}
# What a change to a setting makes meaningless.
_ALSO: dict[str, Changes] = {"transform": {"replaced": ()}, "gamma": UNCALIBRATED}


class SettingsPanel(QWidget):
    calibration_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.window_hint, self.form = Label(quiet=True), OptionForm()
        self.error = self.form.error
        self.form.setContentsMargins(2, 4, 6, 4)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.form.edited.connect(self._on_edited)
        self.rule, self.method = Choice(RULES.items()), Choice(METHODS.items())
        self.gamma, self.decider = GammaControl(), Choice()
        self.gamma.calibration_wanted.connect(self.calibration_wanted)
        self._add_rows(basic=True)
        self.advanced = QToolButton(autoRaise=True)
        self.advanced.setText("Adva&nced")
        self.advanced.setCheckable(True)
        self.advanced.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.advanced.toggled.connect(self._fold)
        tip = "Show or hide the settings that are seldom needed"
        self.form.addRow(described(self.advanced, "Advanced", tip))
        self._add_rows(basic=False)
        self._fold(False)
        page = QWidget()
        page.setLayout(self.form)
        self.error.setParent(page)
        self._scroller = Scroller(page)
        self.presets = described(QPushButton("Presets"), "Presets", "Ready-made settings")
        menu = QMenu(self.presets)
        for preset in PRESETS:
            changes = partial(self._preset, preset.changes)
            menu.addAction(preset.label, partial(self._apply, self.advanced, changes))
        menu.addAction("Reset to the defaults", session.reset_settings)
        self.presets.setMenu(menu)
        self.run = button("&Run", "Test with these settings", self.finish_and_run)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 4, 4)
        layout.addWidget(self._scroller, 1)
        layout.addLayout(row(self.presets, None, self.run))
        self.setFocusProxy(self.form.widgets["transform"])
        session.edited.connect(self._show)
        session.scheduler.calibrated.connect(self._show_gamma)
        session.changed.connect(self._show_window)
        self._show()

    def finish_and_run(self) -> None:
        for entry in self.findChildren(Entry):
            entry.finish()
        if self.error.isHidden():
            self._session.run()

    def _add_rows(self, basic: bool) -> None:
        gamma = self.gamma
        own_editors = {
            "gamma": Editor(gamma, gamma.edited, gamma.entry.number_text, gamma.entry.set_number),
            "decide_by": choice_editor(self.decider),
        }
        for name, option in SETTINGS.items():
            is_basic = not (option.is_advanced or isinstance(option.kind, Switch))
            if is_basic != basic or name in _WITHOUT_A_ROW:
                continue
            if name == "tests":
                self._add_selector(
                    "&Window",
                    "How the stretch of time that the variance is averaged over is chosen",
                    self.rule,
                )
                continue
            self.form.add(option, own_editors.get(name))
            if name == "bandwidth":
                self.form.addRow("", self.window_hint)
            elif name == "gamma":
                self._add_selector("Resam&pling", "How the p-values are found", self.method)

    def _add_selector(self, label: str, tip: str, choice: Choice) -> None:
        """The tests are chosen by two lists, rather than by their ids."""
        choice.setPlaceholderText("Custom")
        choice.chosen.connect(lambda: self._apply(choice, self._tests))
        self.form.addRow(label, described(choice, label, tip))

    def _fold(self, is_open: bool) -> None:
        self.advanced.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        for number in range(self.form.row_of(self.advanced) + 1, self.form.rowCount()):
            self.form.setRowVisible(number, is_open)

    def _on_edited(self, name: str) -> None:
        self._apply(self.form.widgets[name], partial(self._changes, name))

    def _changes(self, name: str) -> Changes:
        value, item = self.form.value(name), self._session.configurable
        if item and value and isinstance(SETTINGS[name].kind, Period):
            if isinstance(item, AnalysisItem):
                ends = {"start": item.settings.start, "end": item.settings.end, name: value}
                cut(item.series, **ends)
            else:
                period_span(value, item.tested[0].frequency)
        return {name: value, **_ALSO.get(name, {})}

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

    def _apply(self, control: QWidget, read: Callable[[], Changes]) -> None:
        try:
            if control is self.gamma and self.gamma.slide:
                self._session.slide(self.gamma.slide, **read())
            else:
                self._session.change(**read())
        except InputError as error:
            self.form.show_error(control, str(error))
            QTimer.singleShot(20, self, lambda: self._scroller.ensureWidgetVisible(self.error))

    def _show(self) -> None:
        settings, series, widgets = self._session.settings, self._session.series, self.form.widgets
        self.setEnabled(self._session.configurable is not None)
        self.gamma.calibrate.setEnabled(series is not None)
        self.form.show_error(None, None)
        self.form.show_values(settings)
        for name, index in (("start", 0), ("end", -1)):
            widgets[name].setPlaceholderText(series.period(index) if series else "")
        selections, shown = selections_of(settings.tests), (self.rule.value, self.method.value)
        rule, method = shown if shown in selections else next(iter(selections), ("custom",) * 2)
        self.rule.set_value(rule)
        self.method.set_value(method)
        self.decider.offer((test.id, test.label) for test in settings.chosen_tests)
        self.decider.set_value(settings.deciding_test.id)
        self.gamma.show_settings(settings)
        self.gamma.setEnabled(settings.uses(Rule.THUMB))
        for part in (widgets["bandwidth"], self.window_hint):
            self.form.setRowVisible(part, settings.uses(Rule.FIXED))

    def _show_gamma(self) -> None:
        """Nothing else is shown afresh, since the user may be typing."""
        if not self.gamma.entry.isModified():
            self.gamma.show_settings(self._session.settings)

    def _show_window(self) -> None:
        analysis, bandwidth = self._session.analysis, self._session.settings.bandwidth
        if analysis and bandwidth:
            self.window_hint.setText(window_text(bandwidth * analysis.n, analysis.frequency))
        else:
            self.window_hint.setText("of each sample")
