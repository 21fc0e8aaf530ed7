"""Whether the answer on ARCH rests on one episode, on holidays, or on the seasons' treatment."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from core.analysis.comparison import Comparison, scaled_for_candidates
from core.analysis.result import Analysis, Diagnosis, Verdict
from core.arrays import Floats, Ints, running_sums
from core.engine.engine import Engine
from core.findings import Finding
from core.jobs import Job
from core.loops.recursions import first_order_recursion
from core.parts.level import Level
from core.preparation.calendar import WORKING_DAYS
from core.stats.autoregression import Autoregression
from core.stats.candidate_search import CandidateSearch, shortest_regime
from core.stats.candidates import Candidate
from core.stats.leverage import leverage_statistic
from core.stats.regression import least_squares

# An episode takes a twentieth of the sample, and at least this many values.
_STRETCHES, _SHORTEST_EPISODE = 20, 8
# Any p-value rises without its strongest stretch. Only a rise beyond this many levels is news.
_CLEARLY_ACCEPTED = 3
# In log-likelihood. With this much evidence outside an episode, nothing rests on it.
_AMPLE_EVIDENCE = 8.0
# Another treatment of the seasons hardly moves a p-value from beyond these multiples of the level.
_OPEN_TO_DOUBT = (0.02, 6)
# An episode is named from the first to the last value with this share of its largest gain.
_NOTABLE = 0.2
# In variances, so that no one shock makes an episode.
_LARGEST_SQUARE = 9.0


def with_doubts(analysis: Analysis, verdict: Verdict, job: Job) -> Verdict:
    """The verdict, which does not sound sure if any of those could reverse its answer on ARCH."""
    comparison = analysis.comparison
    if not (comparison and comparison.candidates and verdict.diagnosis and verdict.is_decided):
        return verdict
    doubt = None
    if verdict.arch:
        doubt = _on_an_episode(analysis, comparison, job) or _on_holidays(analysis)
    doubt = doubt or _on_the_seasons(analysis, comparison, verdict, job)
    if not doubt:
        return verdict
    reasons = [reason for reason in verdict.reasons if not reason.kind.startswith("rival.")]
    after_the_answers = next(k for k, reason in enumerate(reasons, 1) if "test" in reason.facts)
    advice = [Finding("advice.country")] if doubt.kind == "answer.by-holidays" else []
    reasons[after_the_answers:after_the_answers] = [doubt, *advice]
    return replace(
        verdict,
        headline=Finding(f"diagnosis.{verdict.diagnosis}-{doubt.kind.removeprefix('answer.')}"),
        reasons=tuple(reasons),
        fragile=True,
        rival=Diagnosis.of(verdict.diagnosis.changes, not verdict.arch),
        reasoning=(*verdict.reasoning, doubt),
    )


def _on_an_episode(analysis: Analysis, comparison: Comparison, job: Job) -> Finding | None:
    """It tries the stretch that ARCH gains most from, and the one with the largest shocks."""
    residuals = _residuals(analysis, comparison, analysis.engine.values)
    scaled, _ = scaled_for_candidates(residuals, residuals)
    with_arch, without = (comparison.finalist(has_arch) for has_arch in (True, False))
    gains = _log_densities(with_arch, scaled) - _log_densities(without, scaled)
    squares = np.minimum(scaled**2 / np.mean(scaled**2), _LARGEST_SQUARE)
    limit = min(_CLEARLY_ACCEPTED * analysis.settings.level, 0.75)
    for episode in dict.fromkeys([_strongest_stretch(gains), _strongest_stretch(squares)]):
        if comparison.evidence - gains[episode].sum() > _AMPLE_EVIDENCE:
            continue
        rest = np.delete(np.arange(len(residuals)), episode)
        if not _rejects(analysis, comparison, residuals, rest, limit, job):
            ends = comparison.kept[[episode[0], episode[-1]]]
            span = tuple(map(analysis.sample.series.period, ends))
            return Finding("answer.by-episode", {"span": span})
    return None


def _strongest_stretch(scores: Floats) -> range:
    """From the first to the last notable score in the window that has the largest sum."""
    width, sums = max(_SHORTEST_EPISODE, len(scores) // _STRETCHES), running_sums(scores)
    first = int(np.argmax(sums[width:] - sums[:-width]))
    window = scores[first : first + width]
    notable = first + np.flatnonzero(window >= min(window.max(), _NOTABLE * window.max()))
    # ARCH gains from a shock's successors, and the shock itself comes just before.
    return range(max(0, int(notable[0]) - 1), int(notable[-1]) + 1)


def _on_holidays(analysis: Analysis) -> Finding | None:
    """Working days matter, and some months are noisier: the mark of holidays that are left in."""
    adjustment = analysis.sample.adjustment
    if not adjustment or analysis.settings.country or not analysis.set_aside.calendars:
        return None
    return Finding("answer.by-holidays") if WORKING_DAYS in adjustment.calendar_effects else None


def _on_the_seasons(
    analysis: Analysis, comparison: Comparison, verdict: Verdict, job: Job
) -> Finding | None:
    adjustment, level, engine = analysis.sample.adjustment, analysis.settings.level, analysis.engine
    least, most = _OPEN_TO_DOUBT
    if not (adjustment and least * level < analysis.decided.p_value < most * level):
        return None
    for effects in adjustment.rivals:
        values = engine.values + (adjustment.effects - effects) / engine.unit
        residuals, rows = _residuals(analysis, comparison, values), np.arange(len(comparison.kept))
        if _rejects(analysis, comparison, residuals, rows, level, job) != verdict.arch:
            return Finding("answer.by-seasons")
    return None


def _residuals(analysis: Analysis, comparison: Comparison, values: Floats) -> Floats:
    """Those of the comparison's rows and mean, with any cycle in the variance divided out."""
    given = analysis.engine.autoregression
    autoregression = replace(given.with_shifts(comparison.set_aside.shifts), order=comparison.order)
    design = autoregression.design(values)[:, autoregression.rows.searchsorted(comparison.kept)]
    variance = comparison.finalist(has_arch=False).long_run_variances * comparison.factors**2
    return least_squares(design, variance).residuals / comparison.factors


def _log_densities(candidate: Candidate, residuals: Floats) -> Floats:
    """Each residual's part of the candidate's log-likelihood."""
    omega, alpha, gamma, beta = candidate.coefficients
    nu, variances = candidate.nu, candidate.long_run_variances
    if candidate.has_arch:
        reactions = (alpha + gamma * (residuals < 0)) * residuals**2 / variances
        variances = variances * first_order_recursion(np.append(1, omega + reactions[:-1]), beta)
    constant = math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2)
    scales = (nu - 2) * variances
    return constant - np.log(np.pi * scales) / 2 - (nu + 1) / 2 * np.log1p(residuals**2 / scales)


def _rejects(
    analysis: Analysis,
    comparison: Comparison,
    residuals: Floats,
    rows: Ints,
    level: float,
    job: Job,
) -> bool:
    """The diagnostic test on some rows of other residuals, with the leading candidates alone."""
    settings = analysis.settings
    scaled, floor = scaled_for_candidates(
        analysis.engine.values[comparison.kept[rows]], residuals[rows]
    )
    search = CandidateSearch(scaled, floor, job)
    finalists = (comparison.finalist(has_arch) for has_arch in (True, False))
    for leading in dict.fromkeys([*finalists, *comparison.best_of_each_kind]):
        level_alone = _on_rows(leading.level, rows)
        start = search.fit(level_alone, search.constant.dynamics, search.constant)
        search.fit(level_alone, leading.dynamics, start)
    other = replace(
        comparison,
        kept=comparison.kept[rows],
        candidates=tuple(search.fitted),
        engine=Engine(scaled, Autoregression.plain(len(scaled))),
        leverage=leverage_statistic(scaled, comparison.order),
    )
    return bool(
        other.rejects(
            settings.deciding_test, [max(settings.lags)], settings.draws, settings.seed, level, job
        )[0]
    )


def _on_rows(level: Level, rows: Ints) -> Level:
    """With its breaks at the same dates, but for those that would leave a regime too short."""
    breaks, shortest = [0], shortest_regime(len(rows))
    for first in rows.searchsorted(level.breaks).tolist():
        if breaks[-1] + shortest <= first <= len(rows) - shortest:
            breaks.append(first)
    return replace(level, breaks=tuple(breaks[1:]))
