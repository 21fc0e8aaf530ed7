"""Menus built from a table, with each entry enabled by its own condition."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar


class MenuItem(NamedTuple):
    text: str
    act: Callable[[], object]
    # Shortcuts with "; " between them, or the system's own.
    keys: str | QKeySequence.StandardKey = ""
    when: Callable[[], object] | None = None
    # For one of a set of alternatives: whether it is the one in use.
    is_chosen: Callable[[], bool] | None = None
    # Its shortcut also works in the other windows.
    is_global: bool = False
    role: QAction.MenuRole = QAction.MenuRole.TextHeuristicRole
    # For a switch: whether it is on.
    is_on: Callable[[], bool] | None = None
    # What it would act on, to follow its text.
    detail: Callable[[], str] | None = None
    # By which the toolbar or a context menu offers it too.
    id: str = ""


class Menu(NamedTuple):
    """None is a separator. A function is asked for the entries each time that the menu opens."""

    text: str
    entries: Entries | Callable[[], Sequence[MenuItem]]


Entries = Sequence[MenuItem | Menu | QAction | None]


class Menus(QObject):
    # An entry is about to act.
    acting = Signal()

    def __init__(self, bar: QMenuBar, menus: Sequence[Menu]) -> None:
        super().__init__(bar)
        # Those that have an id, by it.
        self.actions: dict[str, QAction] = {}
        self.items: dict[QAction, MenuItem] = {}
        for menu in menus:
            self._add_menu(bar, menu)
        self.refresh()

    def refresh(self) -> None:
        for action, item in self.items.items():
            action.setEnabled(bool(not item.when or item.when()))
            action.setChecked(bool((state := item.is_chosen or item.is_on) and state()))
            if item.detail:
                action.setText(f"{item.text} {item.detail().replace('&', '&&')}".strip())

    def _add_menu(self, parent: QMenuBar | QMenu, menu: Menu) -> None:
        made, entries = parent.addMenu(menu.text), menu.entries
        if callable(entries):
            made.aboutToShow.connect(lambda: _refill(made, entries()))
            return
        made.aboutToShow.connect(self.refresh)
        alternatives = QActionGroup(made)
        for entry in entries:
            if isinstance(entry, Menu):
                self._add_menu(made, entry)
            elif isinstance(entry, MenuItem):
                action = _add_item(made, entry, self.acting.emit)
                if entry.id:
                    self.actions[entry.id] = action
                self.items[action] = entry
                if entry.is_chosen:
                    alternatives.addAction(action)
            else:
                made.addAction(entry) if entry else made.addSeparator()


def _refill(menu: QMenu, items: Sequence[MenuItem]) -> None:
    menu.clear()
    for item in items:
        _add_item(menu, item)
    if not items:
        menu.addAction("None yet").setEnabled(False)


def _add_item(menu: QMenu, item: MenuItem, before: Callable[[], object] = tuple) -> QAction:
    action = menu.addAction(item.text)
    if isinstance(item.keys, str):
        action.setShortcuts(QKeySequence.listFromString(item.keys))
    else:
        action.setShortcut(item.keys)
    if item.is_global:
        action.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
    action.setCheckable(bool(item.is_chosen or item.is_on))
    action.setMenuRole(item.role)
    action.triggered.connect(lambda: (before(), item.act()))
    return action
