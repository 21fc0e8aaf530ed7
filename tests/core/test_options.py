"""What follows from one declaration."""

import argparse
import re
from dataclasses import dataclass

import pytest

from core.cli.flags import SETTINGS_WITH_FLAGS, add_flags, given, settings_from
from core.engine.settings import SETTINGS, Settings
from core.errors import InputError
from core.options import Choices, OneOf, Several, Switch, Whole, option, options
from core.reading.dataset import ReadOptions
from resources import ROOT
from tests.helpers import CHANGED


@dataclass(frozen=True)
class Order(Choices):
    cups: int | None = option(None, Whole(0, 9), "&Cups", "How many, at 100%")
    hot: bool = option(True, Switch(), "Hot", "Heat it")
    extras: tuple[str, ...] = option((), Several(OneOf({"-m": "milk", "s": "sugar"})), "With", "")


def parsed(own, arguments):
    parser = argparse.ArgumentParser()
    add_flags(parser, own)
    assert parser.format_help()
    return parser.parse_args(arguments)


@pytest.mark.parametrize(
    "chosen",
    [Order(), Order(0, False, ("-m", "s")), ReadOptions("-a", None, ";", ",", missing_code=-99)],
)
def test_flags_come_back_as_the_values_that_gave_them(chosen):
    own = options(chosen).values()
    assert type(chosen)(**given(parsed(own, chosen.arguments()), own)) == chosen


def test_so_do_those_of_all_settings_together():
    settings = Settings(**CHANGED)
    assert settings_from(parsed(SETTINGS_WITH_FLAGS, settings.arguments()), Settings()) == settings


def test_a_flag_can_hand_a_number_back_to_the_data():
    assert Order().arguments(Order(cups=3)) == ["--cups", "auto"]
    assert Order(cups="auto").cups is None


def test_a_refusal_names_the_option_the_value_and_what_to_give():
    with pytest.raises(InputError) as raised:
        Order(cups=2.5)
    assert str(raised.value) == "cups cannot be “2.5”; give a whole number from 0 to 9, or auto."


def test_every_flag_is_in_the_manual():
    manual = (ROOT.parent / "docs" / "command-line.md").read_text("utf-8")
    flags = {own.flag for own in (*SETTINGS.values(), *options(ReadOptions).values())}
    assert flags <= set(re.findall("--[a-z-]+", manual))
