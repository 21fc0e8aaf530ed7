"""Series and files for tests."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from core.data.periods import Frequency
from core.data.series import Series
from core.document.figure import Figure
from core.document.report import Text
from core.document.table import Table
from core.forecasting.forecaster import Forecaster
from core.jobs import Job
from core.presentation.report import ReportPlan, Section
from core.project.items import FileItem
from core.project.project import Project
from core.project.report import report_on
from core.reading.dataset import ReadOptions, Source
from core.reading.read import read

AWKWARD_NAMES = ("=1+1", "<b>R&D</b>", "50%_of $x", 'it\'s "q"', "Şimdi", "終値", "-a {b} \\c #~^")
AWKWARD_NAME = " ".join(AWKWARD_NAMES)
FIXTURES = Path(__file__).parent / "fixtures"
VERSION_1 = FIXTURES / "version-1.tvarch"
# Settings away from their defaults.
CHANGED = {
    **{"transform": "diff", "start": "1991", "end": "2008-06", "replaced": ("1995-03", "1999-01")},
    **{"ar_order": 1, "lags": (2, 4), "tests": ("lm-rule-boot", "lb-fixed-mc"), "bandwidth": 0.07},
    **{"gamma": 0.11, "gammas": (("lm-rule-boot", 2, 0.05),), "calibrated": True, "draws": 39},
    **{"level": 0.1, "decide_by": "lb-cv-mc", "seed": 5, "intercept": False, "trend": True},
    **{"seasonal": True, "seasonal_variance": True, "raw_units": True, "set_aside": False},
    "repair": False,
}


def noise(n=240, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


def months(n, start="1990-01"):
    return np.datetime64(start) + np.arange(n)


def monthly(values, name="x"):
    times = months(len(values)).astype("datetime64[s]")
    return Series(name, np.asarray(values, float), times, Frequency.MONTHLY)


def read_text(content, name="data.csv", **options):
    content = content.encode() if isinstance(content, str) else content
    return read(Source(name, content), ReadOptions(**options))


def write_csv(path, **columns):
    """Monthly columns from 1990-01."""
    names = ('"' + name.replace('"', '""') + '"' for name in columns)
    rows = zip(months(len(next(iter(columns.values())))), *columns.values(), strict=True)
    lines = [",".join(["date", *names]), *(",".join(map(str, row)) for row in rows)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def garch(n, alpha, beta=0.0, gamma=0.0, seed=0, nu=None):
    """GJR-GARCH with a variance of 1."""
    rng, variance = np.random.default_rng(seed), 1.0
    values = rng.standard_t(nu, n) * (1 - 2 / nu) ** 0.5 if nu else rng.standard_normal(n)
    for t in range(1, n):
        reaction = alpha + gamma * (values[t - 1] < 0)
        variance = 1 - alpha - gamma / 2 - beta + reaction * values[t - 1] ** 2 + beta * variance
        values[t] *= variance**0.5
    return values


def mf2_garch(n, seed=0, window=21, lambdas=(0.02, 0.1, 0.88)):
    """With α = 0.03, γ = 0.14 and β = 0.75."""
    values, deflated, short_run, long_run = noise(n, seed), [1.0] * window, 1.0, 1.0
    for t in range(n):
        values[t] *= (long_run * short_run) ** 0.5
        deflated.append(values[t] ** 2 / short_run)
        reaction = 0.03 + 0.14 * (values[t] < 0)
        short_run = 0.15 + reaction * values[t] ** 2 / long_run + 0.75 * short_run
        long_run = np.dot(lambdas, [1, np.mean(deflated[-window:]), long_run])
    return values


class OneStepForecasts(NamedTuple):
    means: np.ndarray
    variances: np.ndarray


def run_forward(fit, later):
    forecaster = Forecaster.of_a_fit(fit, fit.data.followed_by(later))
    return OneStepForecasts(
        forecaster.means[len(fit.data) :], forecaster.variances[len(fit.data) :]
    )


def degenerate(rng):
    values = rng.standard_t(rng.choice([1, 3, 30]), n := rng.choice([33, 45, 80, 150]))
    for fault in rng.integers(6, size=3):
        part = slice(*sorted(rng.integers(n, size=2)))
        values[part] = (
            0,
            values[part].round(),
            values[part] * 10.0 ** rng.integers(-12, 12),
            values[part] + 10.0 ** rng.integers(8),
            np.arange(n)[part],
            np.sign(values[part]),
        )[fault]
    return values


def report_of(*studies, sections=None, **plan):
    """As the window would save it. `sections` may be "all"."""
    if sections:
        plan["sections"] = frozenset(Section if sections == "all" else map(Section, sections))
    datasets = dict.fromkeys(study.of_dataset for study in studies if study.of_dataset)
    project = Project((*map(FileItem, datasets), *studies), report_plan=ReportPlan(**plan))
    return report_on(project, studies, Job())


def words_of(blocks):
    """All that a reader would find in them."""
    lines = []
    for block in blocks:
        if isinstance(block, Text):
            lines.append(block.words)
        elif isinstance(block, Table):
            table = block.for_a_page
            rows = (" ".join(cell.shown for cell in row.cells) for row in table.rows)
            lines += [table.title, *table.columns, *rows, *table.notes]
        elif isinstance(block, Figure):
            lines += [block.title, block.caption, *(panel.title for panel in block.panels)]
    return "\n".join(lines)
