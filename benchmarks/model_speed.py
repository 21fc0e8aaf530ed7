"""A GARCH(1,1) fit with a constant mean and sandwich standard errors, beside other programs.

python -m benchmarks.model_speed [FILE]

The first series of the file is fitted as it is, and then two simulated ones. gretl is timed if
`gretlcli` is on the path. The programs take turns, and each is timed in a process of its own.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import tvgui
from benchmarks.common import print_header, print_row, timed
from benchmarks.processes import shocks
from benchmarks.release import ROOT, call_in, last_release

TEXTBOOK = {"scale": "constant", "dynamics": "garch", "errors": "normal"}
ROUNDS, FITS = 9, 40
GRETL_SCRIPT = """
open "{path}" --quiet
setobs 1 1 --time-series
garch 1 1 ; y const --robust --quiet
matrix seconds = zeros({fits}, 1)
loop i = 1..{fits} --quiet
    set stopwatch
    garch 1 1 ; y const --robust --quiet
    seconds[i] = $stopwatch
endloop
printf "median %.9f\\n", median(seconds)
"""


def our_seconds(path):
    values = np.loadtxt(path, skiprows=1)

    def fit():
        return tvgui.fit(values, transform="none", ar_order=0, **TEXTBOOK).std_errors

    fit()
    return timed(fit, FITS)


def arch_seconds(path):
    from arch import arch_model

    values = np.loadtxt(path, skiprows=1)

    def fit():
        return arch_model(values, rescale=False).fit(disp="off").std_err

    fit()
    return timed(fit, FITS // 4)


def gretl_seconds(path):
    if not shutil.which("gretlcli"):
        return np.nan
    script = Path(path).with_suffix(".inp")
    script.write_text(GRETL_SCRIPT.format(path=path, fits=FITS))
    done = subprocess.run(["gretlcli", "-b", "-q", script], capture_output=True, check=True)
    (line,) = (line for line in done.stdout.splitlines() if line.startswith(b"median"))
    return float(line.split()[1])


def main(*paths):
    cases = {Path(path).name: next(iter(tvgui.read(path).values())).values for path in paths}
    for n in (2_000, 20_000):
        cases[f"simulated, n = {n:,}"] = shocks(np.random.default_rng(0), n, 0.1, 0.85)
    print_header("ms", "`tvgui.fit`", "gretl", "The last release", "`arch`")
    with tempfile.TemporaryDirectory() as folder, last_release() as release:
        path = str(Path(folder, "values.csv"))
        for name, values in cases.items():
            np.savetxt(path, values, header="y", comments="")
            rounds = [
                (
                    call_in(ROOT, our_seconds, path),
                    gretl_seconds(path),
                    call_in(release, our_seconds, path),
                    call_in(ROOT, arch_seconds, path),
                )
                for _ in range(ROUNDS)
            ]
            print_row(name, *(f"{1000 * seconds:.1f}" for seconds in np.median(rounds, axis=0)))


if __name__ == "__main__":
    main(*sys.argv[1:])
