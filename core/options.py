"""A user's choice, declared once as a field of a dataclass.

Its check, its flag, its control in the window and its line in a report all follow from `option`.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from numbers import Real
from typing import Any

from core.errors import InputError

AUTO = "auto"


class Kind:
    """What an option's values are like. This one is any text."""

    # It ends a sentence that starts with “give”. Help repeats it where it `needs_telling`.
    wanted, needs_telling, metavar = "text", False, "NAME"

    def read(self, value: Any) -> Any:
        """From a Python value or typed text. It raises `ValueError` or `TypeError` if neither."""
        require(isinstance(value, str))
        return str(value)

    def typed(self, value: Any) -> list[str]:
        """The text that `read` takes back, once for each time that the flag is given."""
        return [str(value)]

    def shown(self, value: Any) -> str:
        return ", ".join(self.typed(value))

    def entered(self, text: str) -> Any:
        """What `read` takes, from the text of one field in the window."""
        return text.strip() or None

    def unknown_word(self, value: Any) -> str | None:
        """A word in a stored value that is not among the choices, which may have grown since."""
        return None


class Switch(Kind):
    wanted = "True or False"

    def read(self, value: Any) -> bool:
        require(not isinstance(value, Iterable) and value in (0, 1))
        return bool(value)

    def shown(self, value: bool) -> str:
        return "yes" if value else "no"


class SwitchOrAutomatic(Switch):
    """A switch whose default, None, leaves the choice to the data. It has a flag for each way."""

    wanted = "True, False or None"


class Number(Kind):
    """A share is shown and typed in the window `in_per_cent`, which is what is wanted there."""

    def __init__(self, wanted: str, allows: Callable[[float], bool], in_per_cent: str = "") -> None:
        self.wanted, self.allows, self.in_per_cent, self.metavar = wanted, allows, in_per_cent, "X"

    def read(self, value: Any) -> float:
        require(isinstance(value, str | Real) and not isinstance(value, bool))
        require(math.isfinite(number := float(value)) and self.allows(number))
        return number

    def shown(self, value: float) -> str:
        return f"{100 * value:g}%" if self.in_per_cent else f"{value:.10g}"


class Whole(Number):
    def __init__(self, least: int, most: float = math.inf) -> None:
        wanted = f"a whole number from {least}"
        if most < math.inf:
            wanted += f" to {most:,}"
        super().__init__(wanted, lambda number: number.is_integer() and least <= number <= most)
        self.least, self.most, self.metavar = least, most, "N"

    def read(self, value: Any) -> int:
        return int(super().read(value))


class OneOf(Kind):
    """`by_label` spares a shell values such as ; and |. Only the program sets an `unlisted` one."""

    def __init__(
        self, labels: Mapping[str, str], by_label: bool = False, unlisted: str = ""
    ) -> None:
        self.labels, self._unlisted, self.needs_telling = labels, unlisted, True
        self._words = {value: label if by_label else value for value, label in labels.items()}
        self.wanted = "one of " + ", ".join(self._words.values())

    def read(self, value: Any) -> str:
        value = {word: own for own, word in self._words.items()}.get(value, value)
        require(value in self.labels or (value and value == self._unlisted))
        return str(value)

    def typed(self, value: str) -> list[str]:
        return [self._words[value]]

    def shown(self, value: str) -> str:
        return self.labels[value]

    def unknown_word(self, value: Any) -> str | None:
        is_known = not isinstance(value, str) or value in (*self.labels, self._unlisted)
        return None if is_known else value


class Several(Kind):
    """Values of one kind, without repeats. Their flag is given once for each."""

    def __init__(self, item: Kind) -> None:
        self._item, self.wanted, self.metavar = item, item.wanted, item.metavar

    def read(self, value: Any) -> tuple[Any, ...]:
        value = value.tolist() if hasattr(value, "tolist") else value
        is_one = isinstance(value, str | bytes) or not isinstance(value, Iterable)
        return tuple(dict.fromkeys(map(self._item.read, [value] if is_one else value)))

    def typed(self, value: tuple[Any, ...]) -> list[str]:
        return [text for item in value for text in self._item.typed(item)]

    def entered(self, text: str) -> list[str]:
        """Commas or semicolons stand between the values, which may hold spaces."""
        return [item.strip() for item in re.split("[,;]", text) if item.strip()]

    def unknown_word(self, value: Any) -> str | None:
        words = map(self._item.unknown_word, value if isinstance(value, list) else [value])
        return next(filter(None, words), None)


@dataclass(frozen=True)
class Option:
    name: str
    default: Any
    kind: Kind
    # An & marks the letter that reaches its control from the keyboard.
    label: str
    help: str
    # The heading that it is listed under in --help.
    group: str = ""
    # Where the flag is not the name with dashes.
    called: str = ""
    # What None stands for, if that is the default.
    blank: str = "Automatic"
    # Folded away in the settings dock, as every switch is.
    is_advanced: bool = False

    @property
    def title(self) -> str:
        return self.label.replace("&", "")

    @property
    def flag(self) -> str:
        dashes = "--no-" if self.default is True else "--"
        return self.called or dashes + self.name.replace("_", "-")

    @property
    def explanation(self) -> str:
        """The help, with what to give where that is not plain."""
        return f"{self.help}: {self.kind.wanted}" if self.kind.needs_telling else self.help

    def read(self, value: Any, called: str) -> Any:
        """The value in its stored form. `called` is the name by which the user knows the option."""
        takes_auto = self.default is None and isinstance(self.kind, Whole)
        if value is self.default or (takes_auto and str(value) == AUTO):
            return self.default
        try:
            return self.kind.read(value)
        except (TypeError, ValueError, OverflowError):
            items = map(str, value if isinstance(value, list | tuple) else [value])
            given = "empty" if value is None else f"“{' '.join(', '.join(items).split())[:60]}”"
            wanted = f"{self.kind.wanted}, or {AUTO}" if takes_auto else self.kind.wanted
            raise InputError(f"{called} cannot be {given}; give {wanted}.") from None

    def arguments(self, value: Any) -> list[str]:
        """The words of a command line that set this value, if any can."""
        if isinstance(self.kind, SwitchOrAutomatic) and value is False:
            return [self.flag.replace("--", "--no-", 1)]
        if isinstance(self.kind, Switch):
            return [self.flag] if value != self.default else []
        if value is None:
            return [self.flag, AUTO] if isinstance(self.kind, Whole) else []
        return [word for text in self.kind.typed(value) for word in flagged(self.flag, text)]

    def shown(self, value: Any) -> str:
        return self.blank.lower() if value is None else self.kind.shown(value) or "none"


def option(default: Any, kind: Kind, label: str, help: str, **more: Any) -> Any:
    """A field of a dataclass. The arguments are those of `Option`."""
    return field(default=default, metadata={"kind": kind, "label": label, "help": help, **more})


def options(of: Any) -> dict[str, Option]:
    """Those of a dataclass or of an instance of one, by name."""
    return _declared(of if isinstance(of, type) else type(of))


@cache
def _declared(kind: Any) -> dict[str, Option]:
    return {f.name: Option(f.name, f.default, **f.metadata) for f in fields(kind) if f.metadata}


class Choices:
    """A frozen dataclass with options. Impossible values raise `InputError` at once."""

    def __post_init__(self) -> None:
        for name, own in options(self).items():
            if (value := getattr(self, name)) is not own.default:
                object.__setattr__(self, name, own.read(value, name))

    def arguments(self, baseline: Choices | None = None) -> list[str]:
        """The flags for whatever differs from `baseline`, or from the defaults."""
        return [
            word
            for name, own in options(self).items()
            if getattr(self, name) != getattr(baseline, name, own.default)
            for word in own.arguments(getattr(self, name))
        ]


def flagged(flag: str, text: str) -> list[str]:
    """Text that starts with a dash would be taken for another flag."""
    return [f"{flag}={text}"] if text.startswith("-") else [flag, text]


def require(condition: object) -> None:
    if not condition:
        raise ValueError
