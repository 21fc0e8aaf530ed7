"""Simulates the joint statistic of the candidates and the clustering test without ARCH.

It writes `resources/evidence.csv`.

The variances are the least favourable that were found: changes so gentle, or so nearly undone by a
break, that GARCH can imitate them, and in a short series uneven swings too. Under most others the
test is conservative.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.common import undated
from benchmarks.processes import gentle_curve, shocks
from core.analysis.run import analyse
from core.engine.settings import Settings
from core.stats.evidence import P_VALUES, TABLE, joint_statistic

REPLICATIONS = {50: 2400, 100: 2400, 200: 3000, 600: 3000, 2_000: 1500, 8_000: 420}


def statistic(n, number):
    rng, r = np.random.default_rng([12, n, number]), np.arange(1, n + 1) / n
    step = r > rng.uniform(0.2, 0.8)
    phase = rng.uniform(1, n / 35) * r ** rng.uniform(1, 2) + rng.uniform()
    log_variance = (
        gentle_curve(rng, r),
        gentle_curve(rng, r) / 2 + rng.normal(0, 0.7) * step,
        rng.uniform(1, 2.5) * (r - rng.uniform(0.4, 0.9) * step),
        rng.uniform(0.5, 1.3) * np.sin(2 * np.pi * phase),
    )[number // 2 % (4 if n < 600 else 3)]
    values = np.exp(log_variance / 2) * shocks(rng, n, nu=(None, 5)[number % 2])
    settings = Settings(transform="none", tests="diagnosis", lags=5, draws=199, seed=number)
    analysis = analyse(undated(values), settings)
    if not analysis.comparison.candidates:
        return np.nan
    return joint_statistic(analysis.comparison.evidence, analysis.decided.clustering_p)


def cautious(quantile, excess, count):
    """Their upper 95% limits under an exponential tail, so that chance adds no false alarms."""
    error = 1.645 * excess / (P_VALUES[-1] * count) ** 0.5
    return quantile + error * (1 - P_VALUES[-1]) ** 0.5, excess + error


def main():
    rows = [",".join(["n", *(f"p={p:g}" for p in P_VALUES), "mean excess"])]
    with ProcessPoolExecutor() as pool:
        for n, count in REPLICATIONS.items():
            found = np.array(list(pool.map(partial(statistic, n), range(count), chunksize=10)))
            quantiles = np.nanquantile(found, np.maximum(1 - np.array(P_VALUES), 0.005))
            excess = np.mean(found[found > quantiles[-1]] - quantiles[-1])
            quantiles[-1], excess = cautious(quantiles[-1], excess, count)
            rows.append(",".join([str(n), *(f"{value:.3f}" for value in (*quantiles, excess))]))
            print(rows[-1], flush=True)
    TABLE.write_text("\n".join(rows) + "\n", "utf-8")


if __name__ == "__main__":
    main()
