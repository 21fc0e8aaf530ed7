"""The flags of any options, and the settings that they come to."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from functools import partial
from typing import Any

from core.engine.settings import SETTINGS, Settings
from core.errors import InputError
from core.options import Option, Several, Switch, SwitchOrAutomatic


def add_flags(parser: argparse.ArgumentParser, own: Iterable[Option], heading: str = "") -> None:
    groups: dict[str, Any] = {}
    for option in own:
        title, kind = heading or option.group, option.kind
        if title not in groups:
            groups[title] = parser.add_argument_group(title)
        add = partial(groups[title].add_argument, option.flag, dest=option.name, help=_help(option))
        if isinstance(kind, SwitchOrAutomatic):
            add(action=argparse.BooleanOptionalAction)
        elif isinstance(kind, Switch):
            add(action="store_const", const=not option.default)
        else:
            add(action="append" if isinstance(kind, Several) else "store", metavar=kind.metavar)


def _help(option: Option) -> str:
    if isinstance(option.kind, SwitchOrAutomatic):
        text = f"{option.help} (default: chosen from the data)"
    elif isinstance(option.kind, Switch):
        text = f"Turn this off: {option.help}" if option.default else option.help
    else:
        repeatable = "repeatable; " * isinstance(option.kind, Several)
        default = (
            [option.blank.lower()] if option.default is None else option.kind.typed(option.default)
        )
        text = f"{option.explanation} ({repeatable}default: {', '.join(default) or 'none'})"
    return text.replace("%", "%%")


def given(args: argparse.Namespace, own: Iterable[Option]) -> dict[str, Any]:
    """The value of each option whose flag was given."""
    typed = ((option, getattr(args, option.name)) for option in own)
    return {o.name: o.read(text, o.flag) for o, text in typed if text is not None}


# Its flag is also that of `gammas`, and the text tells which is meant.
_GAMMA = SETTINGS["gamma"]
SETTINGS_WITH_FLAGS = [option for option in SETTINGS.values() if option is not _GAMMA]


def settings_from(args: argparse.Namespace, base: Settings) -> Settings:
    """`base` with whatever the flags change."""
    changes = given(args, (option for option in SETTINGS_WITH_FLAGS if option.name != "gammas"))
    if args.gammas:
        common = {_GAMMA.read(text, _GAMMA.flag) for text in args.gammas if "=" not in text}
        if len(common) > 1:
            raise InputError("--gamma has several plain values; give one, or use the form ID:M=G.")
        own = SETTINGS["gammas"].read([text for text in args.gammas if "=" in text], _GAMMA.flag)
        changes |= {"gamma": max(common, default=None), "gammas": own}
        changes.setdefault("calibrated", False)
    if args.tests:
        changes.setdefault("decide_by", None)
    return base.changed(**changes)
