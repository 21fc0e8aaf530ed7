"""Holds the default verdict and model of real series against plain arithmetic on their data.

python -m benchmarks.audit FILE...

No rule assumes that any model is true. Each yields a few words where the data contradict a claim.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise

import numpy as np
from dateutil.easter import easter
from scipy.stats import chi2, f_oneway, spearmanr

from benchmarks.common import print_header, print_row
from core.arrays import root_mean_square
from core.data.periods import period_span, season_numbers
from core.engine.settings import Settings
from core.errors import InputError
from core.forecasting.choice import ForecastChoice
from core.forecasting.run import Forecasting
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.conclusion import conclude
from core.model.run import fit_model, fit_models
from core.presentation.model import model_document
from core.presentation.model_names import short_name
from core.reading.read import read_file
from core.stats.arch_statistics import centred

SETTINGS = Settings(tests="diagnosis", draws=199)
EXPLAINS_THE_MODEL = ("answer.simplest-", "answer.arch-for-lockdowns")


def names_a_change(verdict):
    return verdict.diagnosis.changes or bool(verdict.rival and verdict.rival.changes)


def a_change_is_denied(analysis):
    moves = np.abs(np.diff(analysis.sample.series.values))
    for parts in (2, 3):
        typical = [np.median(part) for part in np.array_split(moves, parts)]
        if max(typical) > 4 * min(typical) > 0 and not names_a_change(analysis.verdict):
            yield f"one of {parts} parts moves {max(typical) / min(typical):.0f} times as much"


def clustering_is_denied(analysis):
    """Under a steady variance without ARCH, the sizes of neighbouring residuals are unrelated."""
    verdict = analysis.verdict
    if verdict.diagnosis == "steady" and not verdict.rival:
        sizes = np.abs(analysis.comparison.residuals)
        related = spearmanr(sizes[1:], sizes[:-1], alternative="greater")
        if related.pvalue < 1e-4:
            yield f"neighbouring sizes have a rank correlation of {related.statistic:.2f}"


def sized_breaks(findings):
    """The ratio that is told for each, by its last period."""
    kinds = ("answer.fall", "answer.rise", "answer.leap")
    return {one.facts["period"]: one.facts["ratio"] for one in findings if one.kind in kinds}


def a_break_goes_the_other_way(analysis):
    """By the median and by the root mean square alike, with nothing set aside."""
    told = sized_breaks(analysis.verdict.reasons)
    ends = [period_span(period, analysis.frequency)[1] for period in told]
    places = [analysis.times.searchsorted(end) for end in ends]
    regimes = np.split(np.abs(analysis.engine.ols.residuals), places)
    for claimed, (before, after) in zip(told.values(), pairwise(regimes), strict=True):
        ratios = [measure(after) / measure(before) for measure in (np.median, root_mean_square)]
        if all((ratio < 1) != (claimed < 1) for ratio in ratios):
            yield f"the ratio is said to be {claimed:.2f}, and is {ratios[1]:.2f}"


def the_newest_data_are_ignored(analysis, model):
    ignored = len(model.sample.series) - 1 - model.fit.data.rows[-1]
    if ignored > 12 or analysis.sample.source.times[-1] < analysis.series.times[-13]:
        yield f"{ignored} values"


def rows_are_left_out_unlisted(analysis, model):
    source = model.sample.source
    periods = [source.period(t) for t in range(len(source))]
    accounted = set(model.sample.source_rows[model.fit.data.rows].tolist())
    for span in model_document(model)["left_out"]:
        accounted.update(
            range(*(periods.index(end) + step for step, end in enumerate(span.values())))
        )
    if unlisted := set(range(min(accounted), len(source))) - accounted:
        yield f"{len(unlisted)} rows"


def the_level_is_not_the_datas(analysis, model):
    fit = model.fit
    regimes = pairwise((0, *fit.level.breaks, len(fit.data)))
    for (first, stop), quoted in zip(regimes, fit.regime_deviations, strict=True):
        claimed = max(root_mean_square(fit.long_run[first:stop]), quoted)
        ratio = claimed / root_mean_square(fit.residuals[first:stop])
        if ratio > 1.75 and stop - first >= 12:
            yield f"{ratio:.1f} times the size of a regime's residuals"
            return


def the_model_is_not_stationary(analysis, model):
    if model.fit.persistence >= 1 or not model.fit.is_converged:
        yield f"a persistence of {model.fit.persistence:.3f}"


def the_forecast_is_wild(analysis, model):
    expected, lower, upper = np.sqrt(model.forecast.variances)
    if np.any((expected < lower) | (expected > upper)):
        yield "it lies outside its range"
    if (ratio := expected.max() / np.abs(model.fit.residuals).max()) > 1.5:
        yield f"it is {ratio:.3g} times the largest shock"
    if (ratio := upper[0] / expected[0]) > 3:
        yield f"the first step's range reaches {ratio:.3g} times the forecast"


def a_change_has_two_sizes(analysis, model):
    """In the verdict, in the model's words, and in the level that is drawn."""
    fit = model.fit
    drawn = {
        fit.data.period(first - 1): fit.long_run[first] / fit.long_run[first - 1]
        for first in fit.level.breaks
    }
    for findings in (analysis.verdict.reasons, model.movement) if drawn else ():
        for period, ratio in sized_breaks(findings).items():
            if not np.isclose(ratio, drawn.get(period, np.nan)):
                yield f"{ratio:.3g} after {period}, and {drawn.get(period, 1):.3g} in the plot"


def the_verdict_and_the_model_disagree(analysis, model):
    verdict, fit = analysis.verdict, model.fit
    if verdict.arch and not fit.has_arch:
        yield "ARCH is found, and the model has none"
    is_named = any(one.kind.startswith(EXPLAINS_THE_MODEL) for one in verdict.reasons)
    if fit.has_arch and not (verdict.arch or is_named):
        yield "the model has ARCH, of which the verdict says nothing"


def a_usual_model_is_far_better(analysis, model):
    """Any that is stationary counts, sound or not. Many ties let a likelihood grow for ever."""
    if np.mean(np.diff(analysis.series.values) == 0) > 0.1:
        return
    ranking = fit_models(analysis.series, SETTINGS, [model.choice], Job(), analysis, True).ranking
    stationary = [one for one in ranking.ranked if one.fit.persistence < 1]
    best = min(stationary, key=lambda one: one.fit.bic)
    if (behind := model.fit.bic - best.fit.bic) > 10:
        soundness = "" if best.is_sound else ", which is unsound,"
        yield f"{short_name(best.fit, model)}{soundness} by {behind:.0f} in BIC"


def the_average_exceeds_every_recent_shock(analysis, model):
    outlook = Forecasting(analysis, ForecastChoice(), None, None).outlook(Job())
    ratio = (
        outlook.forecast.variances.variance.max() ** 0.5 / np.abs(model.fit.residuals[-60:]).max()
    )
    if ratio > 2:
        yield f"{ratio:.3g} times the largest of the last 60"
    if (outlook.risk.horizon_shortfall or 0) > 100:
        yield "more than the whole position is lost"


def a_growing_level_is_not_transformed(analysis):
    values = analysis.sample.source.values
    thirds = [np.median(third) for third in np.array_split(values, 3)]
    is_steady = spearmanr(values, range(len(values))).statistic > 0.7
    if (
        analysis.transform == "none"
        and values.min() > 0
        and is_steady
        and thirds[2] > 1.5 * thirds[0]
    ):
        yield f"it grows {thirds[2] / thirds[0]:.1f} times"


def the_mean_leaves_a_pattern(analysis, model):
    """In eight years or more of monthly or quarterly residuals, each test at 0.1%."""
    fit, seasons = model.fit, analysis.frequency.seasons
    if not seasons or len(fit.data) < 8 * seasons:
        return
    errors = centred(fit.standardised.clip(-4, 4))
    season, starts = season_numbers(fit.data.times, seasons), fit.data.times.astype("M8[M]")
    ends = starts + 12 // seasons
    sundays = np.array([easter(day.year) for day in starts.tolist()], "M8[D]")
    days = np.busday_count(starts.astype("M8[D]"), ends.astype("M8[D]"))
    calendar = np.array([days, (starts <= sundays) & (sundays < ends)], float)
    for one in range(seasons):
        calendar[:, season == one] = centred(calendar[:, season == one])

    def p_value(scores):
        t_ratios = [row.sum() / np.linalg.norm(row) for row in scores if row.any()]
        return chi2.sf(np.sum(np.square(t_ratios)), len(t_ratios))

    p_values = {
        "seasons": f_oneway(*(errors[season == one] for one in range(seasons))).pvalue,
        "the calendar": p_value(np.diff(calendar) * errors[1:]),
        "lags": p_value(errors[lag:] * errors[:-lag] for lag in range(1, 2 * seasons + 1)),
    }
    yield from (f"{name}, p = {p:.0e}" for name, p in p_values.items() if p < 0.001)


OF_THE_VERDICT = (
    a_growing_level_is_not_transformed,
    a_change_is_denied,
    clustering_is_denied,
    a_break_goes_the_other_way,
)
OF_THE_MODEL = (
    the_mean_leaves_a_pattern,
    the_newest_data_are_ignored,
    rows_are_left_out_unlisted,
    the_level_is_not_the_datas,
    the_model_is_not_stationary,
    the_forecast_is_wild,
    a_change_has_two_sizes,
    the_verdict_and_the_model_disagree,
    a_usual_model_is_far_better,
    the_average_exceeds_every_recent_shock,
)
REFUSED = "no model is offered"


def audit(series):
    """Each rule that is broken, with its words. None if the series cannot be tested."""
    try:
        analysis = conclude(series, SETTINGS)
    except InputError:
        return None
    faults = [(rule.__name__, words) for rule in OF_THE_VERDICT for words in rule(analysis)]
    try:
        model = fit_model(series, SETTINGS, ModelChoice(), Job(), analysis)
        return faults + [
            (rule.__name__, words) for rule in OF_THE_MODEL for words in rule(analysis, model)
        ]
    except InputError as error:
        return [*faults, (REFUSED, str(error)[:60])]


def main(*paths):
    every = [series for path in paths for series in read_file(path).series]
    with ProcessPoolExecutor() as pool:
        audits = list(pool.map(audit, every))
    counts = Counter()
    print_header("Series", "Rule", "What the data show")
    for series, faults in zip(every, audits, strict=True):
        for rule, words in faults or ():
            print_row(series.name[:40], rule.replace("_", " "), words)
        if faults is not None:
            rules = {rule for rule, _ in faults}
            counts.update(tested=1, contradicted=bool(rules - {REFUSED}), refused=REFUSED in rules)
    print_header("Series", "Contradicted", "Without a model")
    print_row(counts["tested"], counts["contradicted"], counts["refused"])


if __name__ == "__main__":
    main(*sys.argv[1:])
