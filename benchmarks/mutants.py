"""Breaks one formula at a time in a copy of the tree, and fails unless the tests notice.

The copy has no `../shared` beside it.

python -m benchmarks.mutants [a part of a fault's name]
"""

import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.common import print_header, print_row
from core.jobs import core_count
from resources import ROOT

_TESTED = (
    "loops",
    "parts",
    "stats",
    "model",
    "forecasting",
    "analysis",
    "preparation",
    "project",
    "studies",
)
# By file: the fault, the text as it stands, and what it becomes.
FAULTS = {
    "stats/arch_statistics.py": [
        ("normalised LM times ten", "return 4 * (_sums", "return 40 * (_sums"),
        ("LM's Σ without its off-diagonal", "lags) - common)", "lags))"),
        ("LM's v taken as κ − 1", "kappa - _mean(fit.ratios) ** 2", "kappa - 1"),
        ("LM's score over ĥ² at t − j", "1) / fit.variance, fit.squares,", "1), fit.ratios,"),
        ("Monte Carlo LM without its second sum", "sums += lagged", "_ = lagged"),
        ("Ljung-Box with n² for n(n + 2)", "n * (n + 2)", "n * n"),
        ("ω₄ not squared", "omega4**2 / omega8", "omega4 / omega8"),
        ("portmanteau centred on the mean", "fit.squares - fit.variance", "centred(fit.squares)"),
        ("clustering weights j for 1/j", "1 / np.arange(1, max", "np.arange(1, max"),
        ("Engle's nR²", "(n - m) * np", "n * np"),
        ("χ² with one more degree", "chdtrc(degrees,", "chdtrc(np.add(degrees, 1),"),
    ],
    "stats/bandwidth.py": [
        (
            "cross-validation by absolute error",
            "(variances - squares) ** 2",
            "abs(variances - squares)",
        ),
        ("a shorter grid of windows", "= 0.8, 3, 0.05", "= 0.8, 2, 0.05"),
        ("rule of thumb to the power 1/4", "/ n) ** 0.2", "/ n) ** 0.25"),
        ("raw units not squared", "else unit**2", "else unit"),
        ("no neighbour left out", "_NEIGHBOURS_LEFT_OUT = 1", "_NEIGHBOURS_LEFT_OUT = 0"),
    ],
    "loops/smoothing.c": [("a narrower kernel", "exponent = -0.5 *", "exponent = -0.6 *")],
    "stats/regression.py": [
        ("OLS in place of ALS", "least_squares(design, variance)", "least_squares(design)")
    ],
    "stats/resampling.py": [
        ("Mammen's probabilities swapped", "uniforms >= (_ROOT5 + 1)", "uniforms >= (_ROOT5 - 1)"),
        ("bootstrap without the recursion", "if self._is_recursive:", "if False:"),
        (
            "centred bootstrap errors",
            "= fit.standardised",
            "= fit.standardised - fit.standardised.mean()",
        ),
        ("p-value without its + 1", "return (1 + np.count", "return (np.count"),
    ],
    "stats/checks.py": [
        ("adequacy without lost degrees", "statistic, lags - fitted", "statistic, lags"),
        ("CUSUM with half the covariances", "2 * bartlett", "bartlett"),
        ("order penalised by p", "+ 2 * np.arange", "+ np.arange"),
        ("F test's degrees", "len(values) - len(means)", "len(values) - 1"),
        ("sandwich without weights", "fit.residuals * weights", "fit.residuals"),
    ],
    "loops/student_t.c": [
        ("t errors with a variance of ν/(ν − 2)", "errors[t] / (nu - 2));", "errors[t] / nu);"),
        ("t's information on the variance", "nu / (2 * (nu + 3))", "nu / (2 * (nu + 2))"),
    ],
    "loops/garch.c": [("GJR reacting to rises", "shock - fabs(shock)", "shock + fabs(shock)")],
    "loops/regression.c": [("lags that share their ends", "t = -back; t < 0", "t = 0; t < 0")],
    "loops/candidate.c": [("a candidate's g from 2", "PRESAMPLE = 1;", "PRESAMPLE = 2;")],
    "loops/partitions.c": [
        ("breaks left on the grid", "best_between(&sums, edges[k - 1], edges[k + 1])", "edges[k]")
    ],
    "parts/level.py": [("cosines for the level's sines", "curves = np.sin(", "curves = np.cos(")],
    "parts/garch.py": [
        (
            "a start-up from the median",
            "float(shocks.dot(shocks)) / len(shocks)",
            "np.median(shocks**2)",
        ),
        ("ω left in working units", "return factor**2", "return 1"),
        (
            "a forecast without the leverage to come",
            "fall = share_of_falls * expected[-1]",
            "fall = 0",
        ),
    ],
    "stats/likelihood.py": [
        (
            "the score without the level's own term",
            "jacobian[self.of_level, Slot.LEVEL_TERM] = 1",
            "pass",
        )
    ],
    "stats/estimation.py": [("the Hessian for the sandwich", "influence @ influence.T", "inverse")],
    "forecasting/forecaster.py": [
        ("a forecast that starts from later data", "sample_size=known", "sample_size=None"),
        ("a forecast without its season", "* self.data.factors**2", "* 1"),
    ],
    "stats/forecast_tests.py": [
        ("a forecast's gain tested on one side", "2 * stdtr(", "stdtr("),
        ("a forecast's runs of breaches a step late", "after[before],", "after[after],"),
    ],
    "stats/tails.py": [("a forecast's shortfall from the other tail", "s <= quan", "s >= quan")],
    "stats/candidates.py": [("breaks at half price", "_PER_BREAK * len", "_PER_BREAK / 2 * len")],
    "stats/evidence.py": [
        ("a tail twice as thin", "0) / excess", "0) / excess * 2"),
        ("leverage joined at no price", "own + other - own * other", "own"),
    ],
    "stats/leverage.py": [
        ("leverage without the sizes before", "[::-1] - _discounted_past(sizes))", "[::-1])"),
        (
            "leverage blind to the lags",
            "terms - _through_the_lags",
            "terms - 0 * _through_the_lags",
        ),
    ],
    "stats/break_test.py": [
        ("a break test without Bartlett's weights", "2 * (1 - lag / (lags + 1))", "2"),
        ("a break's range from χ²", "<= DATING_CRITICAL_VALUE *", "<= 2 *"),
    ],
    "stats/description.py": [
        ("description with excess kurtosis", "/ variance**2,", "/ variance**2 - 3,"),
        (
            "description's robust errors not squared",
            "products(deviations**2)",
            "products(abs(deviations))",
        ),
    ],
    "stats/unit_roots.py": [
        (
            "description's wild bootstrap without the variance",
            "copysign(self.shocks,",
            "copysign(1.0,",
        ),
        ("description's KPSS with one zero lost", "np.arange(1, 41)", "np.arange(2, 41)"),
    ],
    "stats/autoregression.py": [("weight on rows across a gap", "shape, np.inf)", "shape, 1.0)")],
    "stats/forecast.py": [
        ("wild draws kept", ">= least_log_likelihood", "!= least_log_likelihood")
    ],
    "engine/catalogue.py": [
        ("pilot window of 1", "pilot=0.8", "pilot=1.0"),
        ("γ = 0.2 for the portmanteau", "gamma=0.12", "gamma=0.2"),
    ],
    "stats/seasonal.py": [("Θ for 1 − Θ", "np.roll((1 - theta) *", "np.roll(theta *")],
    "preparation/adjustment.py": [
        ("seasons frozen on the way back", "(1 - self.theta) * np.clip", "0 * np.clip")
    ],
    "studies/batch.py": [("Bonferroni for Benjamini-Hochberg", "p_values) / ranks", "p_values)")],
    "studies/designs.py": [("the paper's variance", "np.pi / 6", "np.pi / 3")],
}


def first_failure(change=None):
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "tree")
        shutil.copytree(ROOT.parent, copy, ignore=shutil.ignore_patterns(".*", "build", "dist"))
        if change:
            file, old, new = change
            text = (copy / "core" / file).read_text("utf-8")
            assert text.count(old) == 1, f"“{old}” is no longer once in {file}"
            (copy / "core" / file).write_text(text.replace(old, new), "utf-8")
        folders = (f"tests/core/{name}" for name in _TESTED)
        command = [sys.executable, "-m", "pytest", "-qx", "--tb=no", "-p", "no:pytest-qt", *folders]
        done = subprocess.run(command, cwd=copy, capture_output=True, text=True)
        failed = re.search(r"FAILED \S+/(\w+\.py::\w+)", done.stdout)
        assert bool(failed) == bool(done.returncode), done.stdout + done.stderr
        return failed and failed[1]


def main(wanted=""):
    assert not first_failure(), "the tests fail without any fault"
    faults = {n: (file, *c) for file, own in FAULTS.items() for n, *c in own if wanted in n}
    print_header("Fault", "First test to fail")
    missed = 0
    with ThreadPoolExecutor(core_count()) as pool:
        for name, failed in zip(faults, pool.map(first_failure, faults.values()), strict=True):
            print_row(name, failed or "NONE")
            missed += not failed
    print(f"\n{len(faults) - missed} of {len(faults)} caught.")
    sys.exit(missed > 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
