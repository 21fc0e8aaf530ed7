"""Compares this tree's JSON with the last release's, on a spread of files and settings.

python -m benchmarks.same_results FILE...

Every series of each file is tested and modelled by default, and its first under further settings.
"""

import contextlib
import io
import json
import math
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

from benchmarks.common import print_header, print_row
from benchmarks.release import ROOT, call_in, last_release
from core.cli.main import run

TOLERANCES = (1e-9, 1e-6, 1e-4)
TEST_FLAGS = (
    "--test all --bandwidth 0.1 --draws 199",
    "--no-set-aside --ar 2 --trend",
    "--decide-by lm-cv-boot --no-intercept --draws 199",
    "--seasonal --seasonal-variance --test diagnosis --test lm-rule-boot",
)
MODEL_FLAGS = (
    *(
        f"--scale {level} --dynamics {dynamics} --errors {errors} --test diagnosis"
        for level, dynamics, errors in product(
            ("constant", "smooth", "breaks"), ("none", "arch", "garch", "gjr"), ("normal", "t")
        )
    ),
    "--scale constant",
    "--breaks 2 --ar 0 --no-intercept",
    "--dynamics garch --trend --horizon 3",
)
SIMULATIONS = (
    "simulate --variance burst --alpha 0.2 --n 200 --replications 40",
    "simulate --ar 0.5 --errors t5 --n 150 --test all --replications 20",
)


def output(*arguments):
    printed, complaint = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(complaint):
        status = run([*arguments, "--json"], None)
    return complaint.getvalue() if status else json.loads(printed.getvalue())


def documents(paths):
    """By the command that gave each."""
    results = {command: output(*command.split()) for command in SIMULATIONS}
    for path in paths:
        name = Path(path).name
        for command, key in (("test", "analyses"), ("model", "models")):
            for entry in output(command, path, "--all-series")[key]:
                results[f"{command} {name} --series {entry['series']}"] = entry
        first = output("inspect", path)["series"][0]["name"]
        for command, variants in (("test", TEST_FLAGS), ("model", MODEL_FLAGS)):
            for flags in variants:
                document = output(command, path, "--series", first, *flags.split())
                results[f"{command} {name} {flags}"] = document
    return results


def differences(old, new, key=""):
    """Each value's key and relative change, which is infinite for all but numbers."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old:
            yield from differences(old[name], new.get(name), f"{key}.{name}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for before, after in zip(old, new, strict=True):
            yield from differences(before, after, key)
    elif isinstance(old, float) and isinstance(new, float):
        yield key, abs(new - old) / max(abs(old), abs(new), 1e-300), old, new
    else:
        yield key, 0.0 if old == new else math.inf, old, new


def topic(command, key):
    if not command.startswith("model"):
        return "Tests, verdicts and simulations"
    return "Ranges of forecasts" if key.endswith((".lower", ".upper")) else "All else of a model"


def report(old, new):
    """The largest change of each result, where it is past the widest tolerance; then a count."""
    largest = defaultdict(list)
    print_header("Command", "Key", "Last release", "Now")
    for command in old:
        by_topic = defaultdict(list)
        for difference in differences(old[command], new[command]):
            by_topic[topic(command, difference[0])].append(difference)
        for name, found in by_topic.items():
            key, change, before, after = max(found, key=lambda difference: difference[1])
            largest[name].append(change)
            if change > TOLERANCES[-1]:
                print_row(command, key, str(before)[:60], str(after)[:60])
    print_header("What", "Results", *(f"The same to {tolerance:g}" for tolerance in TOLERANCES))
    for name, changes in largest.items():
        counts = (sum(change <= tolerance for change in changes) for tolerance in TOLERANCES)
        print_row(name, len(changes), *counts)


def main(*paths):
    paths = [str(Path(path).resolve()) for path in paths]
    with last_release() as release, ThreadPoolExecutor() as pool:
        old, new = pool.map(lambda tree: call_in(tree, documents, paths), (release, ROOT))
    report(old, new)


if __name__ == "__main__":
    main(*sys.argv[1:])
