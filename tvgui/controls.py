"""Small widgets that every window uses."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from html import escape
from typing import Any, TypeVar, cast

from PySide6.QtCore import QEvent, QLocale, QPointF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QCursor,
    QFont,
    QFontMetrics,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QPalette,
    QPen,
    QStandardItemModel,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSpinBox,
    QToolButton,
    QWidget,
)

from core.direction import left_to_right
from tvgui.scheduler import Scheduler
from tvgui.theme import Theme
from tvgui.workers import Runner, Turn

Widget = TypeVar("Widget", bound=QWidget)


def tooltip(text: str) -> str:
    """Qt would take text that looks like markup for markup. As rich text, it also wraps."""
    return f"<p>{escape(left_to_right(text))}</p>"


def without_mnemonic(text: str) -> str:
    """For a user's text in a menu or on a button, where & underlines the next letter."""
    return left_to_right(text).replace("&", "&&")


def described(widget: Widget, name: str, tip: str) -> Widget:
    widget.setAccessibleName(name.replace("&", ""))
    widget.setAccessibleDescription(tip)
    widget.setToolTip(tooltip(tip))
    return widget


def button(text: str, tip: str, act: Callable[[], object]) -> QPushButton:
    made = described(QPushButton(text), text, tip)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: act())
    return made


def pop_up(parent: QWidget, choices: Iterable[tuple[str, Callable[[], object]]]) -> QMenu:
    """A menu at the pointer."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for text, act in choices:
        menu.addAction(text, act)
    menu.popup(QCursor.pos())
    return menu


def letters(count: float) -> int:
    """A width that grows with the text."""
    return round(count * QFontMetrics(QApplication.font()).horizontalAdvance("0"))


def row(*parts: QWidget | None, stretch: int | None = None) -> QHBoxLayout:
    """Widgets side by side. None is a stretch of space; or the widget at `stretch` takes it."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    for index, part in enumerate(parts):
        if part is None:
            layout.addStretch(1)
        else:
            layout.addWidget(part, int(index == stretch))
    return layout


def narrow(label: Widget) -> Widget:
    """A long name in it must not widen the window."""
    policy = label.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    label.setSizePolicy(policy)
    return label


class _PaintersTurn(Turn):
    def __init__(self, widget: QWidget) -> None:
        super().__init__(widget, self._allow_painting)

    def _allow_painting(self) -> None:
        cast(QWidget, self.parent()).setUpdatesEnabled(True)


def paint_later(widget: QWidget) -> None:
    """In a turn of the event loop of its own, and not in the one that changes it."""
    # Qt would drop a window's pending request to be painted, and never make another.
    if widget.isWindow():
        return
    widget.setUpdatesEnabled(False)
    Turn.take()
    direct = Qt.FindChildOption.FindDirectChildrenOnly
    (widget.findChild(_PaintersTurn, options=direct) or _PaintersTurn(widget)).start()


def on_white(widget: Widget) -> Widget:
    """On the ground of text, which is dark in the dark palette."""
    widget.setBackgroundRole(QPalette.ColorRole.Base)
    widget.setAutoFillBackground(True)
    return widget


class Fold(QToolButton):
    """A heading that opens and closes whatever is under it."""

    def __init__(self, text: str = "") -> None:
        super().__init__(autoRaise=True)
        self.setText(text)
        self.setCheckable(True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def sizeHint(self) -> QSize:
        return QSize(letters(8), round(1.5 * self.fontMetrics().height()))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, side = Theme.of(self), self.fontMetrics().height() / 4
        with QPainter(self) as painter:
            painter.setPen(theme.text if self.isEnabled() else theme.faded(0.45))
            words = self.rect().adjusted(round(4 * side), 0, 0, 0)
            flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextHideMnemonic
            painter.drawText(words, flags, self.text())
            if self.hasFocus():
                painter.setPen(QPen(theme.link, 1, Qt.PenStyle.DotLine))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(1.5 * side, self.height() / 2)
            painter.rotate(90 if self.isChecked() else 0)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.quiet)
            corners = ((-0.6, -0.9), (0.9, 0), (-0.6, 0.9))
            painter.drawPolygon([QPointF(side * x, side * y) for x, y in corners])


class Scroller(QScrollArea):
    """A page that scrolls only where the window is too small for it."""

    def __init__(self, page: QWidget | None = None) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if page:
            self.setWidget(page)
        self._form = page

    def minimumSizeHint(self) -> QSize:
        """A form is never cut off at the side, however large its text."""
        least = super().minimumSizeHint()
        if self._form:
            bar = self.verticalScrollBar().sizeHint().width()
            least.setWidth(self._form.minimumSizeHint().width() + bar)
        return least


class Label(QLabel):
    """Wrapped text that is never taken for markup."""

    def __init__(self, text: str = "", *, quiet: bool = False, bold: bool = False) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._is_quiet = quiet
        self.setForegroundRole(QPalette.ColorRole.WindowText)
        self.setText(text)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        font = QFont()
        font.setBold(bold)
        self.setFont(font)
        self._recolour()

    def setText(self, text: str) -> None:
        super().setText(left_to_right(text))

    def show_text(self, text: str | None) -> None:
        """It takes up no room while it has nothing to say."""
        self.setText(text or "")
        self.setVisible(bool(text))

    def colour(self, theme: Theme) -> QColor | None:
        return theme.quiet if self._is_quiet else None

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._recolour()
        super().changeEvent(event)

    def _recolour(self) -> None:
        colour, role = self.colour(Theme.of(self)), QPalette.ColorRole.WindowText
        if colour and self.palette().color(role) != colour:
            own = QPalette()
            own.setColor(role, colour)
            self.setPalette(own)


class ErrorLabel(Label):
    def __init__(self) -> None:
        super().__init__(bold=True)
        self.setAccessibleName("Problem")
        self.hide()

    def show_text(self, text: str | None) -> None:
        super().show_text(text and f"✖ {text}")

    def colour(self, theme: Theme) -> QColor:
        return theme.alarm


class Choice(QComboBox):
    """A list of values with their labels. `chosen` is emitted for the user's choices only."""

    chosen = Signal()

    def __init__(self, options: Iterable[tuple[Any, str]] = ()) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(11)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(20)
        self._values: list[Any] = []
        self.offer(options)
        self.activated.connect(self.chosen)

    def offer(self, options: Iterable[tuple[Any, str]]) -> None:
        options = list(options)
        if options != [(value, self.itemText(i)) for i, value in enumerate(self._values)]:
            self._values = [value for value, _ in options]
            self.clear()
            self.addItems([label for _, label in options])

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def set_value(self, value: Any) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)

    def rule_out(self, reasons: Mapping[Any, str]) -> None:
        """A value with a reason is disabled, and has that as its tooltip."""
        for index, value in enumerate(self._values):
            reason = reasons.get(value, "")
            self.setItemData(
                index, tooltip(reason) if reason else None, Qt.ItemDataRole.ToolTipRole
            )
            cast("QStandardItemModel", self.model()).item(index).setEnabled(not reason)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(
            self.view().sizeHintForColumn(0) + 3 * self.fontMetrics().height()
        )
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        _wheel_if_focused(self, event, super().wheelEvent)


class Count(QSpinBox):
    """A whole number. Below `least` it shows `automatic`, if that is given, and is None."""

    def __init__(self, least: int, most: int, automatic: str = "") -> None:
        super().__init__(minimum=least - bool(automatic), maximum=most)
        self.setKeyboardTracking(False)
        self.setSpecialValueText(automatic)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    @property
    def number(self) -> int | None:
        return None if self.specialValueText() and self.value() == self.minimum() else self.value()

    def set_number(self, number: int | None) -> None:
        """Without a signal."""
        self.blockSignals(True)
        self.setValue(self.minimum() if number is None else number)
        self.blockSignals(False)

    def event(self, event: QEvent) -> bool:
        return not _is_undo(event) and super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        _wheel_if_focused(self, event, super().wheelEvent)


def _is_undo(event: QEvent) -> bool:
    """A field would keep these keys for its own text, even with nothing typed to take back."""
    keys = QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo
    is_claim = event.type() == QEvent.Type.ShortcutOverride
    return is_claim and isinstance(event, QKeyEvent) and any(map(event.matches, keys))


def _wheel_if_focused(
    widget: QWidget, event: QWheelEvent, turn: Callable[[QWheelEvent], None]
) -> None:
    """Scrolling a panel must not change the settings that pass under the pointer."""
    if widget.hasFocus():
        turn(event)
    else:
        event.ignore()


class Entry(QLineEdit):
    """A line of text. `entered` is emitted when the user has finished changing it."""

    entered = Signal()

    def __init__(self, placeholder: str = "") -> None:
        super().__init__(placeholderText=placeholder)
        self.editingFinished.connect(self.finish)

    def event(self, event: QEvent) -> bool:
        return (self.isModified() or not _is_undo(event)) and super().event(event)

    def finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.entered.emit()

    def number_text(self) -> str | None:
        """With a decimal point for any decimal comma; None if empty."""
        return self.text().strip().removesuffix("%").replace(",", ".") or None

    def set_number(self, number: float | None) -> None:
        text = "" if number is None else f"{number:.6g}"
        self.setText(text.replace(".", QLocale().decimalPoint()))


class JobBar(QWidget):
    """Progress and Cancel for whichever of some runners is at work."""

    def __init__(self, *runners: Runner | Scheduler, words: Callable[[], str] = str) -> None:
        super().__init__()
        self._runners, self._words = runners, words
        self.label = QLabel()
        self.bar = described(QProgressBar(textVisible=False), "Progress", "How far the work is")
        self.cancel_button = button("Cancel", "Stop the work in progress", self.cancel)
        self.setLayout(row(self.label, self.bar, self.cancel_button))
        # Nothing around it should move when it comes and goes.
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        for runner in runners:
            runner.progressed.connect(self._advance)
            runner.busy_changed.connect(self._refresh)
        self._refresh()

    def cancel(self) -> None:
        for runner in self._runners:
            runner.cancel()

    def _advance(self, fraction: float) -> None:
        self.bar.setValue(round(100 * fraction))
        self.label.setText(left_to_right(self._words()))

    def _refresh(self) -> None:
        self.bar.setValue(0)
        self.label.clear()
        self.setVisible(any(runner.busy for runner in self._runners))
