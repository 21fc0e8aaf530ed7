"""What the program remembers between runs, in an INI file in the user's own folder."""

from __future__ import annotations

import json
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

from core.about import COMMAND

FORMAT_VERSION = 1
SCHEMES = ("system", "light", "dark")
TEXT_SIZES = (80, 90, 100, 115, 130, 150, 175, 200)
_RECENT_FILES = 8


def user_folder() -> Path:
    base = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericConfigLocation)
    return Path(base) / COMMAND


class Preferences:
    """A value that is missing or damaged reads as its default."""

    def __init__(self, path: Path | None = None) -> None:
        path = path or user_folder() / "preferences.ini"
        self.recovery_folder = Path(path).parent / "recovery"
        self._file = QSettings(str(path), QSettings.Format.IniFormat)
        if not self._file.contains("version"):
            self._file.setValue("version", FORMAT_VERSION)

    def reset(self) -> None:
        self._file.clear()
        self._file.setValue("version", FORMAT_VERSION)

    def flush(self) -> None:
        self._file.sync()

    def _text(self, key: str) -> str:
        return str(self._file.value(key, ""))

    @property
    def recent_files(self) -> list[str]:
        try:
            return [path for path in json.loads(self._text("recent")) if isinstance(path, str)]
        except (ValueError, TypeError):
            return []

    @recent_files.setter
    def recent_files(self, paths: list[str]) -> None:
        self._file.setValue("recent", json.dumps(list(dict.fromkeys(paths))[:_RECENT_FILES]))

    def remember(self, path: Path) -> None:
        self.recent_files = [str(path.absolute()), *self.recent_files]
        self.folder = path.absolute().parent

    @property
    def folder(self) -> Path:
        """Where a file dialog starts."""
        place = QStandardPaths.StandardLocation.DocumentsLocation
        options = (self._text("folder"), QStandardPaths.writableLocation(place))
        return next((Path(path) for path in options if path and Path(path).is_dir()), Path.home())

    @folder.setter
    def folder(self, path: Path) -> None:
        self._file.setValue("folder", str(path))

    @property
    def scheme(self) -> str:
        return self._text("scheme") if self._text("scheme") in SCHEMES else SCHEMES[0]

    @scheme.setter
    def scheme(self, name: str) -> None:
        self._file.setValue("scheme", name)

    @property
    def text_size(self) -> int:
        """In per cent."""
        return next((size for size in TEXT_SIZES if str(size) == self._text("text_size")), 100)

    @text_size.setter
    def text_size(self, percent: int) -> None:
        self._file.setValue("text_size", percent)

    def layout(self, part: str) -> QByteArray:
        saved = self._file.value(f"layout/{part}")
        return saved if isinstance(saved, QByteArray) else QByteArray()

    def set_layout(self, part: str, state: QByteArray) -> None:
        self._file.setValue(f"layout/{part}", state)
