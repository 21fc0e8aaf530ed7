"""Messages, questions and file choices. None blocks: each calls back with the answer."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QInputDialog, QMessageBox, QWidget

from core.data.series import Series
from core.direction import left_to_right
from core.project.file import SUFFIX
from core.reading.dataset import quoted_names
from core.reading.formats.catalogue import INPUT_FORMATS
from core.saving import safe_file_name
from tvgui.controls import without_mnemonic
from tvgui.preferences import Preferences

Alternative = tuple[str, Callable[[], object]]


def open_dialog(dialog: QDialog) -> None:
    dialog.finished.connect(lambda: dialog.deleteLater())
    dialog.open()


def _box(parent: QWidget, icon: QMessageBox.Icon, title: str, text: str) -> QMessageBox:
    box = QMessageBox(icon, left_to_right(title), left_to_right(text), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def tell(parent: QWidget, title: str, text: str) -> None:
    open_dialog(_box(parent, QMessageBox.Icon.Warning, title, text))


def ask(parent: QWidget, title: str, question: str, answers: Sequence[Alternative]) -> None:
    """A button for each answer, and Cancel."""
    box = _box(parent, QMessageBox.Icon.Question, title, question)
    acts = {
        box.addButton(without_mnemonic(text), QMessageBox.ButtonRole.AcceptRole): act
        for text, act in answers
    }
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(next(iter(acts)))
    box.finished.connect(lambda: acts.get(box.clickedButton(), lambda: None)())  # type: ignore[call-overload]
    open_dialog(box)


def ask_before_losing(
    parent: QWidget, derived: Sequence[Series], then: Callable[[], object]
) -> None:
    """Go on at once if there are none."""
    if not derived:
        then()
        return
    names = quoted_names([series.label for series in derived], most=5)
    question = (
        f"{names} {'is' if len(derived) == 1 else 'are'} derived from this, and would go too."
    )
    ask(
        parent,
        "Remove derived series",
        question,
        [("Remove them too" if derived[1:] else "Remove it too", then)],
    )


def ask_for_text(
    parent: QWidget, title: str, label: str, text: str, then: Callable[[str], object]
) -> None:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setLabelText(label)
    dialog.setTextValue(text)
    dialog.textValueSelected.connect(then)
    open_dialog(dialog)


def choose_files(
    parent: QWidget, preferences: Preferences, then: Callable[[list[str]], object]
) -> None:
    data = " ".join(f"*.{suffix}" for known in INPUT_FORMATS for suffix in known.suffixes.split())
    filters = f"Data and projects ({data} *{SUFFIX});;All files (*)"
    dialog = QFileDialog(parent, "Open", str(preferences.folder), filters)
    dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.filesSelected.connect(then)
    open_dialog(dialog)


def choose_target(
    parent: QWidget,
    preferences: Preferences,
    title: str,
    name: str,
    formats: Mapping[str, str],
    then: Callable[[Path], object],
) -> None:
    """`formats` names each suffix. The path always ends in one of them."""
    suffixes = {f"{label} (*{suffix})": suffix for suffix, label in formats.items()}
    dialog = QFileDialog(parent, title, str(preferences.folder), ";;".join(suffixes))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(formats)))
    dialog.selectFile(safe_file_name(name) + next(iter(formats)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))

    def chosen(file: str) -> None:
        path = Path(file)
        preferences.folder = path.parent
        if path.suffix.lower() not in formats:
            path = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
            if path.exists():  # The dialog has checked another name.
                ask(
                    parent,
                    title,
                    f"“{path.name}” exists. Replace it?",
                    [("Replace", lambda: then(path))],
                )
                return
        then(path)

    dialog.fileSelected.connect(chosen)
    open_dialog(dialog)
