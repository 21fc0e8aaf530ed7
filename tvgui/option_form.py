"""A form whose rows follow from declared options."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, cast

from PySide6.QtCore import Signal, SignalInstance
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from core.options import Number, OneOf, Option, Switch, SwitchOrAutomatic, Whole
from core.text import capitalised
from tvgui.controls import Choice, Count, Entry, ErrorLabel, described, narrow


class Editor(NamedTuple):
    widget: QWidget
    # Emitted for the user's changes only.
    edited: SignalInstance
    # The value, or the text that was typed for it.
    read: Callable[[], Any]
    show: Callable[[Any], object]


def choice_editor(choice: Choice) -> Editor:
    return Editor(choice, choice.chosen, lambda: choice.value, choice.set_value)


def editor_for(option: Option) -> Editor:
    kind, blank = option.kind, option.blank * (option.default is None)
    if isinstance(kind, SwitchOrAutomatic):
        return choice_editor(Choice([(None, blank), (True, "Yes"), (False, "No")]))
    if isinstance(kind, Switch):
        box = QCheckBox(option.label)
        return Editor(box, box.clicked, box.isChecked, box.setChecked)
    if isinstance(kind, Whole):
        count = Count(kind.least, int(min(kind.most, 2**31 - 1)), blank)
        return Editor(count, count.valueChanged, lambda: count.number, count.set_number)
    if isinstance(kind, OneOf):
        labels = [(value, capitalised(text)) for value, text in kind.labels.items()]
        return choice_editor(Choice([(None, blank)] * bool(blank) + labels))
    entry = Entry(blank)
    if isinstance(kind, Number):
        return Editor(entry, entry.entered, entry.number_text, entry.set_number)
    return Editor(
        entry,
        entry.entered,
        lambda: kind.entered(entry.text()),
        lambda value: entry.setText("" if value is None else kind.shown(value)),
    )


class OptionForm(QFormLayout):
    # The name of the option that the user changed.
    edited = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, verticalSpacing=5)
        self.widgets: dict[str, Any] = {}
        self._rows: dict[str, tuple[Option, Editor]] = {}
        self._shares: set[str] = set()
        self.error = narrow(ErrorLabel())

    def add(self, option: Option, editor: Editor | None = None) -> None:
        name, kind = option.name, option.kind
        if isinstance(kind, Number) and kind.in_per_cent:
            scaled = Number(kind.in_per_cent, lambda number: kind.allows(number / 100))
            option = replace(option, label=f"{option.label}, %", kind=scaled)
            self._shares.add(name)
        editor = editor or editor_for(option)
        self._rows[name] = option, editor
        tip = option.explanation if isinstance(editor.widget, Entry) else option.help
        widget = self.widgets[name] = described(editor.widget, option.label, tip)
        if isinstance(widget, QCheckBox):
            self.addRow(widget)
        else:
            self.addRow(option.label, widget)
        editor.edited.connect(lambda *_: self.edited.emit(name))

    def show_error(self, widget: QWidget | None, text: str | None) -> None:
        """Under that control, in place of any earlier one."""
        if (at := self.row_of(self.error)) >= 0:
            self.takeRow(at)
        if widget and text:
            self.insertRow(self.row_of(widget) + 1, self.error)
        self.error.show_text(text)

    def row_of(self, widget: QWidget) -> int:
        """Or −1."""
        return cast("tuple[int, object]", self.getWidgetPosition(widget))[0]

    def value(self, name: str) -> Any:
        """Raises `InputError` where the control holds none."""
        option, editor = self._rows[name]
        value = option.read(editor.read(), option.title)
        return round(value / 100, 12) if value and name in self._shares else value

    def values(self) -> dict[str, Any]:
        return {name: self.value(name) for name in self._rows}

    def show_values(self, source: object) -> None:
        """Each row whose option is an attribute of `source`, without a signal."""
        for name, (_, editor) in self._rows.items():
            if hasattr(source, name):
                value = getattr(source, name)
                editor.show(100 * value if value and name in self._shares else value)
