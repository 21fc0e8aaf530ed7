"""The manual, offline, and About."""

from __future__ import annotations

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QVBoxLayout, QWidget

from core.about import CITATION, NAME, VERSION
from resources import ROOT
from tvgui.controls import button, described, row

PAGES = (
    "tour",
    "reading-the-result",
    "model",
    "projects",
    "choosing-a-test",
    "what-next",
    "data-files",
    "exercise",
)


def page_text(name: str) -> str:
    return (ROOT / "help" / f"{name}.md").read_text(encoding="utf-8")


def _browser(name: str) -> QTextBrowser:
    browser = described(QTextBrowser(openLinks=False), name, name)
    browser.setToolTip("")
    browser.document().setDocumentMargin(14)
    return browser


class HelpWindow(QDialog):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Help")
        self.resize(900, 640)
        self.topics = described(QListWidget(), "Topics", "The pages of the manual")
        self.topics.addItems([page_text(name).partition("\n")[0].lstrip("# ") for name in PAGES])
        self.page = _browser("Help page")
        self.page.anchorClicked.connect(self._follow)
        self.topics.currentRowChanged.connect(
            lambda at: self.page.setMarkdown(page_text(PAGES[at]))
        )
        self.topics.setCurrentRow(0)
        layout = QHBoxLayout(self)
        layout.addWidget(self.topics, 1)
        layout.addWidget(self.page, 3)

    def _follow(self, link: QUrl) -> None:
        if (name := link.path().removesuffix(".md")) in PAGES:
            self.topics.setCurrentRow(PAGES.index(name))


class AboutDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About")
        self.resize(720, 600)
        self.text = _browser("About")
        self.text.setMarkdown(
            f"# {NAME} {VERSION}\n\nTests for ARCH effects that stay valid when the variance "
            f"changes over time. If you use it, please cite:\n\n> {CITATION}\n\n"
            + (ROOT / "CREDITS.md").read_text(encoding="utf-8").partition("\n")[2]
        )
        layout = QVBoxLayout(self)
        layout.addWidget(self.text)
        layout.addLayout(row(None, button("Close", "Close this window", self.accept)))
