"""The lab's controls: a ready-made experiment, or a design and tests of the user's own."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from core.analysis.result import Analysis
from core.engine.catalogue import TESTS, Rule
from core.engine.settings import SETTINGS
from core.options import options
from core.studies import experiments
from core.studies.designs import ESTIMATED, Design
from core.studies.simulation import RUN, Arm, Contender, Experiment
from tvgui.controls import Choice, described
from tvgui.studies.design_form import DesignForm

OWN, LIKE_MINE = "own", "like-mine"


class LabControls(QWidget):
    """Touching the design or the tests of a ready-made experiment makes it the user's own."""

    edited = Signal()
    design_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._ready = dict(experiments.presets())
        self.preset = described(Choice(), "Experiment", "A ready-made experiment, or your own")
        self.preset.chosen.connect(self._show_preset)
        self.process = DesignForm()
        self.form = self.process.form
        for option in (SETTINGS["lags"], SETTINGS["gamma"], *RUN.values()):
            self.form.add(option)
        self.form.edited.connect(self._on_edited)
        self.tests = described(QListWidget(), "Tests", "Tick the tests to compare")
        self.tests.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._items = {test.id: QListWidgetItem(test.label, self.tests) for test in TESTS.values()}
        # Those of the last ready-made experiment, with their γ or window.
        self._given: dict[str, Contender] = {}
        self.more = described(QCheckBox("Show all tests"), "Show all tests", "Also the unticked")
        self.more.toggled.connect(self._list_tests)
        self.tests.itemChanged.connect(lambda: self._on_edited("tests"))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 4, 0)
        layout.addWidget(self.preset)
        layout.addWidget(self.tests)
        layout.addWidget(self.more)
        layout.addWidget(self.process)
        layout.addStretch(1)
        self._list_presets()
        self.preset.set_value(experiments.LESSON)
        self._show(self._ready[experiments.LESSON])

    def offer(self, analysis: Analysis) -> None:
        """Make the open series available as a design, unless the one before is in use."""
        in_use = (self.form.value("shape"), self.form.value("errors"))
        if self.preset.value != LIKE_MINE and ESTIMATED not in in_use:
            self._ready[LIKE_MINE] = experiments.like(analysis)
            self.process.offer_estimate(self._ready[LIKE_MINE].arms[0].design.estimate)
            self._list_presets()

    def choose_like(self, analysis: Analysis) -> None:
        self._ready[LIKE_MINE] = experiments.like(analysis)
        self._list_presets()
        self.preset.set_value(LIKE_MINE)
        self._show_preset()

    def experiment(self) -> Experiment:
        """Raises `InputError` where the controls describe none."""
        run = {name: self.form.value(name) for name in RUN}
        if self.preset.value != OWN:
            return replace(self._ready[self.preset.value], **run)
        gamma = self.form.value("gamma")
        given = [self._given.get(test) or Contender.of(test) for test in self._ticked()]
        contenders = (Contender.of(one.test, gamma or one.gamma, one.bandwidth) for one in given)
        arm = Arm(self.process.design(), tuple(contenders))
        return Experiment(title="Simulation", arms=(arm,), lags=self.form.value("lags"), **run)

    def _ticked(self) -> list[str]:
        return [t for t, item in self._items.items() if item.checkState() == Qt.CheckState.Checked]

    def _list_tests(self) -> None:
        """A test at a fixed window needs an experiment that gives it one."""
        shown = {*self._given, *self._ticked()}
        if self.more.isChecked():
            shown |= {test.id for test in TESTS.values() if test.rule is not Rule.FIXED}
        for test, item in self._items.items():
            item.setHidden(test not in shown)
        self.tests.setFixedHeight(min(len(shown), 8) * (self.fontMetrics().height() + 4) + 6)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._list_tests()
        super().changeEvent(event)

    def _list_presets(self) -> None:
        value = self.preset.value or OWN
        self.preset.offer(
            [(OWN, "Your own design"), *((name, e.title[:70]) for name, e in self._ready.items())]
        )
        self.preset.set_value(value)

    def _show_preset(self) -> None:
        if self.preset.value != OWN:
            self._show(self._ready[self.preset.value])
        self.edited.emit()
        self.design_changed.emit()

    def _show(self, experiment: Experiment) -> None:
        arm = experiment.arms[len(experiment.arms) // 2]
        self.process.show_design(arm.design)
        self.form.show_values(experiment)
        self.form.widgets["gamma"].clear()
        chosen = self._given = {contender.test: contender for contender in arm.contenders}
        self.tests.blockSignals(True)
        for test, item in self._items.items():
            item.setCheckState(Qt.CheckState.Checked if test in chosen else Qt.CheckState.Unchecked)
        self.tests.blockSignals(False)
        self._list_tests()

    def _on_edited(self, name: str) -> None:
        if name not in RUN:
            self.preset.set_value(OWN)
        self.edited.emit()
        if name in options(Design):
            self.design_changed.emit()
