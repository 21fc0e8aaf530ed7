"""The flags that stand for `Settings`, in both directions."""

from __future__ import annotations

import argparse
import re

from core.analysis.catalogue import DEFAULT_TESTS, all_tests
from core.analysis.settings import Gamma, Settings, parse_lags
from core.data.transforms import AUTO, TRANSFORMS
from core.errors import InputError

_DEFAULTS = Settings()
# Flags whose name, with underscores, is that of the setting.
_VALUES = ("start", "end", "transform", "decide_by", "bandwidth", "draws", "seed", "level")
_SWITCHES = ("trend", "seasonal", "seasonal_variance", "raw_units", "calibrated")


def add_settings_flags(parser: argparse.ArgumentParser) -> None:
    data = parser.add_argument_group("sample").add_argument
    data("--start", metavar="P", help="first period: 1959, 1959Q1, 1959-01, 1959-01-31 or a row")
    data("--end", metavar="P", help="last period; the sample is cut before the transform")
    data("--transform", metavar="NAME", help=", ".join([AUTO, *TRANSFORMS]))
    data(
        "--replace",
        action="append",
        default=[],
        metavar="P",
        help="replace this period's transformed value by the median of its neighbours (repeatable)",
    )
    model = parser.add_argument_group("model").add_argument
    model("--ar", metavar="ORDER", help="the AR order, or auto (the default)")
    model("--no-intercept", action="store_true", help="fit no intercept")
    model("--trend", action="store_true", help="fit a linear trend")
    model("--seasonal", action="store_true", help="fit monthly or quarterly dummies")
    model("--seasonal-variance", action="store_true", help="standardise the residuals by season")
    tests = parser.add_argument_group("tests").add_argument
    tests("--lags", metavar="M,M", help="values of m (default: 1,3,5)")
    tests(
        "--test",
        action="append",
        default=[],
        metavar="ID",
        help=f"a test's id, or all (repeatable; default: {', '.join(DEFAULT_TESTS)})",
    )
    tests("--decide-by", metavar="ID", help="the test behind the verdict (default: clustering)")
    tests(
        "--gamma",
        action="append",
        default=[],
        metavar="G",
        help="γ of the rule of thumb, or ID:M=G for one test and m (repeatable)",
    )
    tests("--calibrated", action="store_true", help="the ID:M=G values come from `calibrate`")
    tests("--raw-units", action="store_true", help="apply the rule of thumb in the data's units")
    tests("--bandwidth", type=float, metavar="B", help="b for the fixed-window tests")
    tests("--draws", type=int, metavar="N", help=f"default: {_DEFAULTS.draws}")
    tests("--seed", type=int, metavar="N", help=f"default: {_DEFAULTS.seed}")
    tests("--level", type=float, metavar="A", help=f"default: {_DEFAULTS.level}")


def settings_from(args: argparse.Namespace, base: Settings = _DEFAULTS) -> Settings:
    """`base` with whatever the flags change."""
    changes = {name: getattr(args, name) for name in _VALUES if getattr(args, name) is not None}
    changes |= {name: True for name in _SWITCHES if getattr(args, name)}
    common = {_number(text) for text in args.gamma if "=" not in text}
    if len(common) > 1:
        raise InputError("--gamma has several plain values; give one, or use the form ID:M=G.")
    if args.gamma:
        changes["gamma"] = common.pop() if common else None
        changes["gammas"] = tuple(_own_gamma(text) for text in args.gamma if "=" in text)
        changes["calibrated"] = args.calibrated
    if args.ar is not None:
        if args.ar != AUTO and not re.fullmatch("[0-9]{1,9}", args.ar):
            raise InputError(f"--ar cannot be “{args.ar}”; give a whole number from 0, or auto.")
        changes["ar_order"] = None if args.ar == AUTO else int(args.ar)
    if args.test:
        everything = all_tests(changes.get("bandwidth", base.bandwidth) is not None)
        changes["tests"] = tuple(t for n in args.test for t in (everything if n == "all" else [n]))
        changes["decide_by"] = args.decide_by
    if args.lags is not None:
        changes["lags"] = parse_lags(args.lags)
    if args.replace:
        changes["replaced"] = tuple(args.replace)
    if args.no_intercept:
        changes["intercept"] = False
    return base.changed(**changes)


def settings_flags(settings: Settings, baseline: Settings = _DEFAULTS) -> list[str]:
    """The flags for whatever differs from `baseline`. `settings_from` reads them back."""

    def differs(name: str) -> bool:
        return bool(getattr(settings, name) != getattr(baseline, name))

    flags: list[str] = []
    for name in filter(differs, _VALUES):
        if (value := getattr(settings, name)) is not None:
            flags += [f"--{name.replace('_', '-')}", str(value)]
    if differs("ar_order"):
        flags += ["--ar", AUTO if settings.ar_order is None else str(settings.ar_order)]
    if differs("intercept") and not settings.intercept:
        flags.append("--no-intercept")
    flags += [
        f"--{n.replace('_', '-')}" for n in filter(differs, _SWITCHES) if getattr(settings, n)
    ]
    if differs("lags"):
        flags += ["--lags", ",".join(map(str, settings.lags))]
    if differs("gamma") and settings.gamma is not None:
        flags += ["--gamma", str(settings.gamma)]
    for name, flag, values in (
        ("replaced", "--replace", settings.replaced),
        ("tests", "--test", settings.tests),
        ("gammas", "--gamma", [f"{g.test}:{g.m}={g.value}" for g in settings.gammas]),
    ):
        if differs(name):
            flags += [word for value in values for word in (flag, value)]
    return flags


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"--gamma cannot be “{text}”; give a number such as 0.2.") from None


def _own_gamma(text: str) -> Gamma:
    if not (parts := re.fullmatch(r"(.+):([0-9]{1,9})=(.+)", text)):
        raise InputError(f"--gamma cannot be “{text}”; write it like lm-rule-boot:3=0.05.")
    return Gamma(parts[1], int(parts[2]), _number(parts[3]))
