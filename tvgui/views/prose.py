"""Wrapped text with links, in which each technical term explains itself."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from html import escape
from typing import NamedTuple

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QLabel, QToolTip

from core.direction import left_to_right
from core.text import unbroken
from tvgui import manual
from tvgui.controls import narrow, tooltip
from tvgui.theme import Theme

_TERM = "term:"
_RESTYLING = (QEvent.Type.PaletteChange, QEvent.Type.FontChange, QEvent.Type.EnabledChange)


class Words(NamedTuple):
    """Plain text, which is never taken for markup."""

    text: str
    is_bold: bool = False
    is_quiet: bool = False
    # As a share of the usual size.
    size: float = 1.0
    has_terms: bool = True


class Link(NamedTuple):
    text: str
    tip: str
    act: Callable[[], object]


class Prose(QLabel):
    def __init__(self, *pieces: Words | Link) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        narrow(self).setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.pieces = pieces
        self._heights: dict[int, int] = {}
        self.linkHovered.connect(self._on_hovered)
        self.linkActivated.connect(self._on_activated)
        self._render()

    def say(self, *pieces: Words | Link) -> None:
        """It takes up no room while it has nothing to say."""
        self.rewrite(*pieces)
        self.setVisible(bool(self.pieces))

    def rewrite(self, *pieces: Words | Link) -> None:
        """Whether it is visible stays as it is."""
        self.pieces = tuple(piece for piece in pieces if piece.text)
        self._render()

    @property
    def words(self) -> str:
        return " ".join(piece.text for piece in self.pieces if isinstance(piece, Words))

    def heightForWidth(self, width: int) -> int:
        """A layout asks many times, and each answer sets the text anew."""
        if width not in self._heights:
            self._heights[width] = super().heightForWidth(width)
        return self._heights[width]

    def sizeHint(self) -> QSize:
        """Qt would try several widths, in search of a pleasing shape."""
        return self.minimumSizeHint() if self.wordWrap() else super().sizeHint()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in _RESTYLING:
            self._render()
        super().changeEvent(event)

    def _render(self) -> None:
        """Each colour is spelt out, since a label keeps those that its links first had."""
        theme = Theme.of(self)
        markup = " ".join(
            self._words(piece, theme) if isinstance(piece, Words) else self._link(at, piece, theme)
            for at, piece in enumerate(self.pieces)
        )
        if markup != self.text():
            self._heights = {}
            self.setText(markup)
            self.setAccessibleName(" ".join(piece.text for piece in self.pieces))
            policy = Qt.FocusPolicy.TabFocus if "<a " in markup else Qt.FocusPolicy.NoFocus
            self.setFocusPolicy(policy)

    def _link(self, number: int, link: Link, theme: Theme) -> str:
        colour = theme.link if self.isEnabled() else theme.faded(0.45)
        text = escape(left_to_right(link.text)).replace(" ", "&nbsp;")
        style = f"color: {colour.name()}; text-decoration: none"
        return f'<a href="{number}" style="{style}">{text}</a>&nbsp;'

    def _words(self, words: Words, theme: Theme) -> str:
        colour = theme.quiet if words.is_quiet else theme.text
        style = f"color: {(colour if self.isEnabled() else theme.faded(0.45)).name()}"
        style += f"; font-size: {words.size * self.font().pointSizeF():.1f}pt"
        if words.is_bold:
            style += "; font-weight: bold"
        text = left_to_right(unbroken(words.text))
        body = "".join(_with_terms(text, style)) if words.has_terms else escape(text)
        return f'<span style="{style}">{body}</span>'

    def _tip(self, target: str) -> str:
        if target.startswith(_TERM):
            return manual.meaning(target.removeprefix(_TERM))
        link = self.pieces[int(target)]
        assert isinstance(link, Link)
        return link.tip

    def _on_hovered(self, target: str) -> None:
        """At once. It is the label's own tooltip too, or else Qt would take it away again."""
        self.setToolTip(tooltip(self._tip(target)) if target else "")
        QToolTip.showText(QCursor.pos(), self.toolTip(), self)

    def _on_activated(self, target: str) -> None:
        if target.startswith(_TERM):
            place = QCursor.pos() if self.underMouse() else self.mapToGlobal(self.rect().center())
            QToolTip.showText(place, tooltip(self._tip(target)), self)
        elif isinstance(link := self.pieces[int(target)], Link):
            link.act()


def _with_terms(text: str, style: str) -> Iterator[str]:
    done = 0
    for term, place in manual.terms_in(text):
        yield escape(text[done : place.start])
        looks = f"{style}; text-underline-style: dotted"
        yield f'<a href="{_TERM}{term}" style="{looks}">{escape(text[place])}</a>'
        done = place.stop
    yield escape(text[done:])
