"""A GARCH(1,1) fit with a constant mean and sandwich standard errors, beside that of `arch`."""

import numpy as np
from arch import arch_model

import tvgui
from benchmarks.common import print_header, print_row, timed
from benchmarks.processes import shocks

TEXTBOOK = {"scale": "constant", "dynamics": "garch", "errors": "normal"}


def compare(values):
    def ours():
        return tvgui.fit(values, transform="none", ar_order=0, **TEXTBOOK).std_errors

    def theirs():
        return arch_model(values).fit(disp="off").std_err

    ours(), theirs()
    return timed(ours, 7), timed(theirs, 7)


def main():
    print_header("n", "`tvgui.fit`, ms", "`arch`, ms", "Times as fast")
    for n in (2_000, 20_000):
        series = (shocks(np.random.default_rng(seed), n, 0.1, 0.85) for seed in range(9))
        ours, theirs = 1000 * np.median(list(map(compare, series)), axis=0)
        print_row(f"{n:,}", f"{ours:.1f}", f"{theirs:.1f}", f"{theirs / ours:.1f}")


if __name__ == "__main__":
    main()
