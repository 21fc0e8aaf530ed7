"""The settings dock. Its rows are the declared settings of the step in view."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QFormLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from core.data.periods import period_span
from core.data.sample import cut
from core.derived.regressors import REGRESSORS
from core.document.page import Step
from core.engine.catalogue import Rule
from core.engine.selections import METHODS, RULES, selections_of, tests_for
from core.engine.settings import PRESETS, SETTINGS, UNCALIBRATED, Period
from core.errors import InputError
from core.forecasting.choice import FORECAST_OPTIONS, MODEL, ForecastChoice
from core.model.choice import LAGS, MODEL_OPTIONS, ModelChoice
from core.options import AUTO, Option
from core.project.items import AnalysisItem
from core.wording.numbers import window_text
from tvgui.controls import Choice, Entry, Fold, Label, Scroller, button, described, on_white, row
from tvgui.option_form import Editor, OptionForm, choice_editor
from tvgui.panels.gamma import GammaControl
from tvgui.panels.model_rows import model_names, show_choice, unused_rows
from tvgui.panels.regressors import RegressorList
from tvgui.panels.setting_groups import grouped_options, is_folded, steps_of
from tvgui.session import Session

Changes = dict[str, Any]

# What a change to a setting makes meaningless.
_ALSO: dict[str, Changes] = {"transform": {"replaced": ()}, "gamma": UNCALIBRATED}


class SettingsPanel(QWidget):
    calibration_wanted = Signal()
    # The name of the option that is to get another.
    regressor_wanted = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.window_hint, self.form = Label(quiet=True), OptionForm()
        self.error = self.form.error
        self.form.setContentsMargins(8, 2, 8, 4)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.form.edited.connect(self._on_edited)
        self.rule, self.method = Choice(RULES.items()), Choice(METHODS.items())
        self.gamma, self.decider = GammaControl(), Choice()
        self.gamma.calibration_wanted.connect(self.calibration_wanted)
        self.models = described(Choice(), "Model", "The model that is in view, and that you change")
        self.models.chosen.connect(lambda: session.show_model(self.models.value))
        self.forecaster = Choice()
        self.more = described(Fold("More"), "More", "Settings that are seldom needed")
        self.more.toggled.connect(self._list_rows)
        # The steps that show each row, and whether it is folded away.
        self._rows: dict[QWidget, tuple[Collection[Step], bool]] = {}
        self._step: Step | None = None
        self._add_rows()
        page = QWidget()
        page.setLayout(self.form)
        self.error.setParent(page)
        self._scroller = on_white(Scroller(page))
        self._scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.presets = described(QPushButton("Presets"), "Presets", "Ready-made settings")
        menu = QMenu(self.presets)
        for preset in PRESETS:
            changes = partial(self._preset, preset.changes)
            menu.addAction(preset.label, partial(self._apply, self.more, changes))
        menu.addAction("Reset to the defaults", session.reset_settings)
        self.presets.setMenu(menu)
        self.run = button("&Run", "Work it out afresh with these settings", self.finish_and_run)
        buttons = row(self.presets, None, self.run)
        buttons.setContentsMargins(8, 0, 8, 6)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._scroller, 1)
        layout.addLayout(buttons)
        self.setFocusProxy(self.form.widgets["transform"])
        session.edited.connect(self._show)
        session.scheduler.calibrated.connect(self._show_gamma)
        session.changed.connect(self._follow)
        self._show()

    def finish_and_run(self) -> None:
        for entry in self.findChildren(Entry):
            entry.finish()
        if self.error.isHidden():
            self._session.run()

    def _add_rows(self) -> None:
        folded = []
        for group, options in grouped_options().items():
            shown = [option for option in options if not is_folded(option)]
            folded += [(option, steps_of(option)) for option in options if is_folded(option)]
            if shown:
                heading = Label(group, quiet=True, bold=True)
                heading.setContentsMargins(0, 8, 0, 0)
                self.form.addRow(heading)
                steps = {step for one in shown for step in steps_of(one)}
                self._rows[heading] = steps, False
                if MODEL_OPTIONS["dynamics"] in shown:
                    self.form.addRow("&Model", self.models)
                    self._rows[self.models] = steps, False
            for option in shown:
                self._rows |= dict.fromkeys(self._add(option), (steps_of(option), False))
        self.form.addRow(self.more)
        self._rows[self.more] = {step for _, steps in folded for step in steps}, False
        for option, own_steps in folded:
            self._rows |= dict.fromkeys(self._add(option), (own_steps, True))

    def _add(self, option: Option) -> Iterator[QWidget]:
        """It yields the control of each row."""
        gamma = self.gamma
        own_editors = {
            "gamma": Editor(gamma, gamma.edited, gamma.entry.number_text, gamma.entry.set_number),
            "decide_by": choice_editor(self.decider),
            # `_follow` fills it, since it lists the models.
            "method": Editor(self.forecaster, self.forecaster.chosen, self._method, lambda _: None),
        }
        if option.name == "tests":
            tip = "How the stretch of time that the variance is averaged over is chosen"
            yield self._add_selector("&Window", tip, self.rule)
            return
        if option.kind is REGRESSORS:
            own_editors[option.name] = self._regressor_editor(option.name)
        if option.name in LAGS:
            option = replace(option, default=1)
        self.form.add(option, own_editors.get(option.name))
        yield self.form.widgets[option.name]
        if option.name == "bandwidth":
            self.form.addRow("", self.window_hint)
            yield self.window_hint
        elif option.name == "gamma":
            yield self._add_selector("Resam&pling", "How the p-values are found", self.method)

    def _regressor_editor(self, name: str) -> Editor:
        listed = RegressorList()
        listed.another_wanted.connect(partial(self.regressor_wanted.emit, name))
        return Editor(listed, listed.edited, lambda: listed.regressors, listed.show_regressors)

    def _add_selector(self, label: str, tip: str, choice: Choice) -> Choice:
        """The tests are chosen by two lists, rather than by their ids."""
        choice.setPlaceholderText("Custom")
        choice.chosen.connect(lambda: self._apply(choice, self._tests))
        self.form.addRow(label, described(choice, label, tip))
        return choice

    def _list_rows(self) -> None:
        step = self._step = self._session.step
        item, settings, widgets = self._session.item, self._session.settings, self.form.widgets
        choice = item.choice if item else ModelChoice()
        unused = list(unused_rows(self.form, choice))
        if not settings.uses(Rule.FIXED):
            unused += [widgets["bandwidth"], self.window_hint]
        if item and item.current and not item.current.sample.returns:
            unused.append(widgets["risk_level"])
        tested = self._session.configurable.tested if self._session.configurable else ()
        if not (settings.country or any(series.frequency.seasons for series in tested)):
            unused.append(widgets["country"])
        if not (item and len(item.choices) > 1):
            unused.append(self.models)
        for widget, (steps, is_under_more) in self._rows.items():
            is_open = self.more.isChecked() or not is_under_more
            is_shown = step in steps and is_open and widget not in unused
            if is_shown != self.form.isRowVisible(widget):
                self.form.setRowVisible(widget, is_shown)
        self.presets.setVisible(step is Step.TESTS)

    def _on_edited(self, name: str) -> None:
        if name in MODEL_OPTIONS:
            self._choose_model(name)
        elif name in FORECAST_OPTIONS:
            self._choose_forecast(name)
        else:
            self._apply(self.form.widgets[name], partial(self._changes, name))

    def _choose_model(self, name: str) -> None:
        if item := self._session.item:
            try:
                self._session.choose_model(item.choice.changed(**{name: self.form.value(name)}))
            except InputError as error:
                self._refuse(self.form.widgets[name], error)

    def _method(self) -> str:
        """The average is the default, so choosing it leaves nothing to save."""
        return AUTO if self.forecaster.value is None else MODEL

    def _choose_forecast(self, name: str) -> None:
        try:
            shown = self.forecaster.value if name == "method" else None
            self._session.choose_forecast(shown, **{name: self.form.value(name)})
        except InputError as error:
            self._refuse(self.form.widgets[name], error)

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
        self.more.setChecked(True)
        return changes

    def _apply(self, control: QWidget, read: Callable[[], Changes]) -> None:
        try:
            if control is self.gamma and self.gamma.slide:
                self._session.slide(self.gamma.slide, **read())
            else:
                self._session.change(**read())
        except InputError as error:
            self._refuse(control, error)

    def _refuse(self, control: QWidget, error: InputError) -> None:
        self.form.show_error(control, str(error))
        QTimer.singleShot(20, self, lambda: self._scroller.ensureWidgetVisible(self.error))

    def _show(self) -> None:
        settings, series, widgets = self._session.settings, self._session.series, self.form.widgets
        self.setEnabled(self._session.configurable is not None)
        self.gamma.calibrate.setEnabled(series is not None)
        self.form.show_error(None, None)
        self.form.show_values(settings)
        show_choice(self.form, item.choice if (item := self._session.item) else ModelChoice())
        self.form.show_values(item.forecast_choice if item else ForecastChoice())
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
        self._list_rows()

    def _show_gamma(self) -> None:
        """Nothing else is shown afresh, since the user may be typing."""
        if not self.gamma.entry.isModified():
            self.gamma.show_settings(self._session.settings)

    def _follow(self) -> None:
        if self._session.step is not self._step:
            self._show()
        if (item := self._session.item) and self._step in (Step.MODEL, Step.FORECAST):
            models = list(enumerate(model_names(item)))
            self.models.offer(models)
            self.models.set_value(item.shown)
            self.forecaster.offer([(None, "The average"), *models])
            self.forecaster.set_value(item.shown if item.forecast_choice.method == MODEL else None)
            self._list_rows()
        analysis, bandwidth = self._session.analysis, self._session.settings.bandwidth
        if analysis and bandwidth:
            self.window_hint.setText(window_text(bandwidth * analysis.n, analysis.frequency))
        else:
            self.window_hint.setText("of each sample")
