"""Every kind of dynamics and errors beside `arch`: on real series, and against the clock.

python -m benchmarks.model_family speed
python -m benchmarks.model_family real FILE...

The two programs start their recursions differently. So `arch` counts as higher only where its
estimates beat ours under our own likelihood. It has no IGARCH, and another skewed t.
"""

import json
import sys
import time
import warnings
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product

import numpy as np
from arch import arch_model

import tvgui
from benchmarks.common import every_series, print_header, print_row, timed
from core.engine.settings import Settings
from core.errors import InputError
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.run import fit_model
from core.presentation.model import model_document, model_text
from tests.helpers import garch

# Our keywords, and theirs.
DYNAMICS = {
    "ARCH(5)": ({"dynamics": "arch", "arch_lags": 5}, {"p": 5, "q": 0}),
    "GARCH(1,1)": ({"dynamics": "garch"}, {}),
    "GARCH(2,2)": ({"dynamics": "garch", "arch_lags": 2, "garch_lags": 2}, {"p": 2, "q": 2}),
    "GJR": ({"dynamics": "gjr"}, {"o": 1}),
    "EGARCH": ({"dynamics": "egarch"}, {"vol": "EGARCH", "o": 1}),
    "APARCH": ({"dynamics": "aparch"}, {"vol": "APARCH", "o": 1}),
    "IGARCH": ({"dynamics": "igarch"}, {}),
}
LAWS = {"normal": "normal", "t": "t", "ged": "ged", "skew-t": "skewt"}
HIGHER, FEWEST = 0.05, 100


def theirs(values, name, law):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = arch_model(values, dist=LAWS[law], rescale=False, **DYNAMICS[name][1])
        return model.fit(disp="off", show_warning=False)


def speed():
    sizes = (2_000, 20_000)
    print_header("Times as fast as `arch`", *(f"{law}, {n:,}" for n in sizes for law in LAWS))
    for name, (keywords, _) in DYNAMICS.items():
        ratios = []
        for n, law in product(sizes, LAWS):
            seconds = np.zeros(2)
            for seed in range(3):
                values = 0.05 + garch(n, 0.05, 0.87, gamma=0.08, seed=seed, nu=8)
                textbook = {"transform": "none", "ar_order": 0, "scale": "constant", "errors": law}
                ours = partial(tvgui.fit, values, **textbook, **keywords)
                other = partial(lambda *given: theirs(*given).std_err, values, name, law)
                rounds = [(timed(ours, 3), timed(other)) for _ in range(3)]
                seconds += np.min(rounds, axis=0)
            ratios.append(f"{seconds[1] / seconds[0]:.1f}")
        print_row(name, *ratios)
    values = np.repeat([1, 1.6], 1_250) * garch(2_500, 0.03, 0.87, gamma=0.12, nu=6)
    seconds = timed(lambda: tvgui.fit(values, compare=True).comparison, 5)
    print(f"\nThe diagnosis and the usual models, n = 2,500: {seconds:.2f} s")


def outcomes(series):
    """For each kind: what became of the fit, and how long it took."""
    found = []
    for name, law in product(DYNAMICS, LAWS):
        choice = ModelChoice(scale="constant", errors=law, **DYNAMICS[name][0])
        start = time.perf_counter()
        try:
            model = fit_model(series, Settings(ar_order=0), choice, Job())
        except InputError:
            found.append((name, law, {"refused"}, 0, series.name))
            continue
        seconds, kinds = time.perf_counter() - start, {"fitted", *_kinds(model, name, law)}
        found.append((name, law, kinds, seconds, series.name))
    return found


def _kinds(model, name, law):
    fit = model.fit
    if not fit.is_converged:
        yield "no clear maximum"
    try:
        json.dumps(model_document(model), allow_nan=False)
        assert not {"nan", "inf", "-inf"} & set(model_text(model).split())
    except InputError:
        yield "no forecast"
    if name == "IGARCH" or law == "skew-t":
        return
    # It needs data of about unit size.
    unit = fit.data.observed.values.std()
    estimates = theirs(fit.data.observed.values / unit, name, law).params.to_numpy().copy()
    likelihood = fit.likelihood()
    estimates[0] *= unit
    place = likelihood.of_dynamics
    with np.errstate(all="ignore"):
        estimates[place] = fit.dynamics.rescaled(estimates[place], unit)
        if likelihood.at(estimates).log_likelihood > fit.log_likelihood + HIGHER:
            yield "`arch` higher"
    yield "compared"


def real(*paths):
    columns = ("fitted", "refused", "no clear maximum", "no forecast", "compared", "`arch` higher")
    counts, slowest = defaultdict(Counter), 0
    series = [one for one in every_series(paths) if len(one) >= FEWEST and not one.problem]
    with ProcessPoolExecutor() as pool:
        for found in pool.map(outcomes, series):
            for name, law, kinds, seconds, of in found:
                counts[name].update(kinds)
                counts["All"].update(kinds)
                slowest = max(slowest, seconds)
                if "`arch` higher" in kinds:
                    print(of, name, law, *sorted(kinds), file=sys.stderr)
    print_header(f"{len(series)} series", *columns)
    for name in (*DYNAMICS, "All"):
        print_row(name, *(counts[name][column] for column in columns))
    print(f"\nThe slowest fit took {slowest:.2f} s")


if __name__ == "__main__":
    {"speed": speed, "real": real}[sys.argv[1]](*sys.argv[2:])
