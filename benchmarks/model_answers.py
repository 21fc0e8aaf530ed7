"""False alarms of the tests for leverage and sign bias, and the choice of a moving level.

python -m benchmarks.model_answers [REPLICATIONS]
"""

import sys
from functools import partial

import numpy as np

from benchmarks.common import mean_over_seeds, print_header, print_row, undated
from core.engine.settings import Settings
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.run import fit_model
from tests.helpers import garch, mf2_garch

SETTINGS = Settings(transform="none", ar_order=0, tests="diagnosis", draws=99)
# α, β, γ and ν.
DESIGNS = {
    "no ARCH": (0, 0, 0, None),
    "GARCH(0.02, 0.95)": (0.02, 0.95, 0, None),
    "GARCH(0.1, 0.85)": (0.1, 0.85, 0, None),
    "GARCH(0.1, 0.85), t(6)": (0.1, 0.85, 0, 6),
    "ARCH(0.3)": (0.3, 0, 0, None),
    "GJR(0, 0.88), γ = 0.15": (0, 0.88, 0.15, None),
}
ASYMMETRIC = ("gjr", "egarch", "aparch")


def rejections(design, seed):
    alpha, beta, gamma, nu = design
    series, found = undated(garch(1_000, alpha, beta, gamma, seed, nu)), []
    for dynamics in (*ASYMMETRIC, "garch"):
        choice = ModelChoice(scale="constant", dynamics=dynamics, errors="normal")
        fit = fit_model(series, SETTINGS, choice, Job()).fit
        check = fit.sign_bias.joint if dynamics == "garch" else fit.leverage
        found.append(bool(check and check.p_value <= 0.05))
    return found


def with_breaks(count, ratio, seed):
    rng = np.random.default_rng([seed, 1])
    lengths = 150 + rng.multinomial(3_000 - 150 * (count + 1), rng.dirichlet(np.ones(count + 1)))
    sizes = np.repeat(ratio ** (np.arange(count + 1) % 2), lengths)
    return sizes * garch(3_000, 0.05, 0.75, 0.1, seed, 8)


LEVELS = {
    "4 breaks that double or halve": partial(with_breaks, 4, 2.0),
    "6 breaks by half again": partial(with_breaks, 6, 1.5),
    "8 breaks that double or halve": partial(with_breaks, 8, 2.0),
    "MF2-GARCH": lambda seed: mf2_garch(3_000, seed, 21, (0.01, 0.09, 0.9)),
    "GJR-GARCH": lambda seed: garch(3_000, 0.03, 0.9, 0.11, seed, 8),
}


def chosen_level(name, seed):
    level = fit_model(undated(LEVELS[name](seed)), SETTINGS, ModelChoice(), Job()).fit.level
    return [bool(level.window), len(level.breaks) >= 4]


def main(replications="500"):
    print_header("Rejections at 5%, n = 1,000", "GJR", "EGARCH", "APARCH", "Sign bias of GARCH")
    for name, design in DESIGNS.items():
        shares = mean_over_seeds(partial(rejections, design), int(replications))
        print_row(name, *(f"{100 * share:.1f}" for share in shares))
    print_header("The default's level, n = 3,000", "Moving, %", "4 breaks or more, %")
    for name in LEVELS:
        shares = mean_over_seeds(partial(chosen_level, name), int(replications) // 5)
        print_row(name, *(f"{100 * share:.0f}" for share in shares))


if __name__ == "__main__":
    main(*sys.argv[1:])
