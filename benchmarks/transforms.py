"""The automatic transform against FRED-MD's own codes, and on simulated series without names.

python -m benchmarks.transforms FRED-MD.csv
"""

import argparse
from dataclasses import replace

import numpy as np
from scipy.signal import lfilter

from benchmarks.common import print_header, print_row, undated
from core.data.transforms import TRANSFORMS
from core.preparation.transform_choice import choose_transform
from core.reading.read import read_file

PATHS = 1000
LENGTHS = (100, 250, 1000)
QUESTIONS = {
    "Same transform": lambda transform: transform.id,
    "Logs or not": lambda transform: transform.logs,
    "Differenced or not": lambda transform: transform.id not in ("none", "log"),
}


def autoregression(shocks, coefficient=0.8):
    return lfilter([1], [1, -coefficient], shocks)


def second_half(shocks):
    return np.arange(len(shocks)) >= len(shocks) / 2


def garch(shocks):
    variance, values = 1.0, []
    for shock in shocks:
        values.append(variance**0.5 * shock)
        variance = 0.02 + 0.1 * values[-1] ** 2 + 0.88 * variance
    return np.array(values)


def centred(values):
    return values - values.mean()


# From standard normal shocks, with the transform that each should get.
PROCESSES = {
    "White noise, mean 100": ("none", lambda e: 100 + e),
    "White noise, shift of 10": ("none", lambda e: e + 10 * second_half(e)),
    "White noise, outliers": ("none", lambda e: e + 30 * (np.arange(len(e)) % 70 == 40)),
    "GARCH": ("none", garch),
    "AR(1) 0.8": ("none", autoregression),
    "AR(1) 0.8, mean 10": ("none", lambda e: 10 + autoregression(e)),
    "AR(1) 0.8, mean 100": ("none", lambda e: 100 + autoregression(e)),
    "AR(1) 0.5, shift of 5": ("none", lambda e: autoregression(e, 0.5) + 5 * second_half(e)),
    "AR(1) 0.8, shift of 5": ("none", lambda e: autoregression(e) + 5 * second_half(e)),
    "Random walk around 0": ("diff", lambda e: centred(e.cumsum())),
    "Price from 100": ("logdiff", lambda e: 100 * np.exp(0.01 * e.cumsum())),
    "Price from 1": ("logdiff", lambda e: np.exp(0.01 * e.cumsum())),
}


def against_codes(path):
    coded = [series for series in read_file(path).series if series.suggested_transform]
    codes = [TRANSFORMS[series.suggested_transform] for series in coded]
    print_header(f"Of {len(coded)} series", *QUESTIONS)
    for label, hidden in (("With names", {}), ("Names hidden", {"name": "x", "description": ""})):
        chosen = [
            choose_transform(replace(series, suggested_transform=None, **hidden))[0]
            for series in coded
        ]
        pairs = list(zip(chosen, codes, strict=True))
        print_row(label, *(sum(ask(a) == ask(b) for a, b in pairs) for ask in QUESTIONS.values()))
    beyond = sum(code.id not in ("none", "diff", "logdiff") for code in codes)
    print(f"\n{beyond} codes are transforms that the rule never picks.")


def on_simulations():
    print_header(f"Right, of {PATHS} paths", "Wanted", *(f"n = {n}" for n in LENGTHS))
    for label, (wanted, process) in PROCESSES.items():
        counts = []
        for length in LENGTHS:
            shocks = np.random.default_rng(length).standard_normal((PATHS, length))
            counts.append(
                sum(choose_transform(undated(process(e)))[0].id == wanted for e in shocks)
            )
        print_row(label, wanted, *counts)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", help="a monthly file of FRED-MD, with its row of codes")
    against_codes(parser.parse_args().file)
    on_simulations()
