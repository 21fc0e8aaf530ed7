from dataclasses import astuple, replace
from functools import cache
from itertools import product

import numpy as np
import pytest

from core.analysis import comparison
from core.analysis.diagnosis import diagnosed_candidate, diagnosis
from core.analysis.result import Diagnosis
from core.analysis.run import analyse
from core.analysis.set_aside import SetAside
from core.engine.settings import Settings
from core.errors import InputError
from core.parts.garch import ARCH, GJR, NO_ARCH
from core.parts.level import Level
from core.presentation.analysis_figures import variance_figure
from core.reading.read import read_file
from core.stats.candidates import CANDIDATE_DYNAMICS
from core.stats.evidence import joint_p_value
from core.wording.sentences import headline, reasoning_text, say, templates, verdict_text
from tests.helpers import degenerate, garch, monthly, noise

N, QUICK = 600, Settings(draws=99)
BREAK = np.where(np.arange(N) < 240, 3, 1)
TRUTHS = {
    "steady": lambda seed: noise(N, seed),
    "changing": lambda seed: BREAK * noise(N, seed),
    "arch": lambda seed: garch(N, 0.4, seed=seed),
    "both": lambda seed: BREAK * garch(N, 0.4, seed=seed),
}


@cache
def analysed(truth, seed=0):
    return analyse(monthly(TRUTHS[truth](seed)), QUICK)


@pytest.mark.parametrize("truth", TRUTHS)
def test_a_clear_case_is_diagnosed(truth):
    """At a true rate of 88%, fewer than six of ten has a chance of 0.4%."""
    verdicts = [analysed(truth, seed).verdict for seed in range(10)]
    assert sum(verdict.diagnosis == truth for verdict in verdicts) >= 6
    assert {(verdict.test, verdict.m) for verdict in verdicts} == {("diagnosis", 5)}


def test_persistent_garch_is_found_or_named_as_the_rival():
    found = [analyse(monthly(garch(N, 0.1, 0.85, seed=seed)), QUICK) for seed in range(12)]
    assert sum(one.verdict.arch or one.verdict.rival in ("arch", "both") for one in found) >= 9
    assert sum(one.verdict.arch for one in found) > sum(
        one.rejects(one.result("clustering")) for one in found
    )


def test_a_break_is_told_by_its_date_and_size():
    values = BREAK * np.sign(noise(N)) * (1 + 0.3 * noise(N, 1))
    first = analyse(monthly(values), replace(QUICK, ar_order=0)).verdict.reasons[0]
    assert (first.kind, first.facts["period"]) == ("answer.fall", "2009-12")
    assert first.facts["share"] == pytest.approx(2 / 3, abs=0.03)


@pytest.mark.parametrize(
    ("n", "unit", "for_beta"),
    [(150, np.log(600) / 4**0.4, np.log(4)), (600, np.log(600), 0), (900, np.log(600), 0)],
)
def test_the_statistic_joins_the_evidence_with_the_other_two_tests(n, unit, for_beta):
    values = garch(n, 0.02, 0.5, gamma=0.7)
    analysis = analyse(monthly(values), replace(QUICK, set_aside=False, ar_order=0))

    def penalised(candidate, unit):
        terms, breaks, period, _ = astuple(candidate.level)
        cost = (0.5 + 0.22 * terms) * bool(terms) + 0.85 * len(breaks) + 1.5 * bool(period)
        cost += 0.3 * (candidate.dynamics is GJR)
        return candidate.log_likelihood - cost * unit

    candidates = analysis.comparison.candidates
    assert [a.criterion for a in candidates] == pytest.approx(
        [penalised(a, np.log(n)) for a in candidates]
    )
    still, brief, even, uneven = (
        max(penalised(a, unit) for a in candidates if a.dynamics is kind)
        for kind in CANDIDATE_DYNAMICS.values()
    )
    evidence = max(brief, max(even, uneven) - for_beta) - still
    for m in (1, 3, 5):
        joint = evidence - 0.35 * np.log(analysis.result("clustering", m).p_value)
        leverage = analysis.result("leverage", m).p_value
        share = 0.2 if n < 300 else 0.1
        expected = -np.log(min(joint_p_value(joint, n) / (1 - share), leverage / share))
        assert analysis.result("diagnosis", m).statistic == pytest.approx(expected)


def test_a_quickening_wave_in_a_short_series_seldom_passes_for_arch():
    """At a true rate of 14%, nine or more of 30 has a chance of 1.8%."""
    deviation = np.exp(np.sin(10 * np.pi * np.linspace(0, 1, 200) ** 2) / 2)
    found = [analyse(monthly(deviation * noise(200, seed)), QUICK) for seed in range(30)]
    assert sum(one.verdict.arch for one in found) < 9


def test_no_candidate_has_a_wave_too_fast_to_pass_for_arch():
    values = np.resize([1, 1.3], N) * noise(N)
    candidates = analyse(monthly(values), replace(QUICK, set_aside=False)).comparison.candidates
    assert min(one.level.period for one in candidates if one.level.period) >= 4


def test_a_wave_does_not_hide_a_break():
    analysis = analysed("changing")
    best = analysis.comparison.best(has_arch=False, changes=True)
    theta = np.append(best.level_coefficients, [1, 1])
    candidates = [replace(best, level=replace(best.level, period=50.0), level_coefficients=theta)]
    candidates += [one for one in analysis.comparison.candidates if not one.level.changes]
    found = replace(analysis, comparison=replace(analysis.comparison, candidates=candidates))
    assert diagnosis(found).reasons[0].kind == "answer.drift-and-fall"


@pytest.mark.parametrize("phase", range(4))
def test_a_wave_does_not_count_towards_the_size_of_a_break(phase):
    level = Level(0, (240,), 7.3)
    variance = BREAK**2 * np.exp(np.sin(2 * np.pi * np.arange(N) / level.period + phase))
    theta = np.linalg.lstsq(level.regime_regressors(N).T, np.log(variance))[0]
    best = analysed("changing").comparison.candidates[0]
    assert replace(best, level=level, level_coefficients=theta).break_ratios == pytest.approx(
        [1 / 3]
    )


def test_leverage_shows_arch_in_a_year_of_returns_where_nothing_else_does():
    """GJR like a stock index's. At a true rate of 55%, under 10 of 30 has a chance of 0.5%."""
    years = [monthly(garch(250, 0, 0.8, gamma=0.34, seed=seed)) for seed in range(30)]
    verdicts = [analyse(year, replace(QUICK, tests="diagnosis")).verdict for year in years]
    assert sum(verdict.arch for verdict in verdicts) >= 10
    assert any(one.kind == "answer.leverage" for verdict in verdicts for one in verdict.reasons)


def test_a_short_series_that_calms_down_is_said_to_have_changed():
    analysis = analyse(monthly(np.r_[300 * noise(13), noise(23, 1)]), replace(QUICK, ar_order=0))
    assert (analysis.comparison.obstacle, analysis.verdict.diagnosis.changes) == ("short", True)
    assert "times as large from 1990-02 to 1991-01 as from" in verdict_text(analysis)


def test_a_faint_season_guards_the_test_but_is_no_finding():
    def with_a_season(factor):
        values = np.where(np.arange(3_000) % 12 < 3, factor, 1) * noise(3_000)
        return analyse(monthly(values), replace(QUICK, tests="diagnosis", ar_order=0))

    faint, marked = with_a_season(1.3), with_a_season(3)
    assert faint.set_aside.calendars == marked.set_aside.calendars == ("month",)
    assert ("cycle" in verdict_text(faint), "cycle" in verdict_text(marked)) == (False, True)


def test_a_season_does_not_hide_a_break():
    values = BREAK * np.where(np.arange(N) % 12 < 3, 3, 1) * noise(N)
    kinds = [one.kind for one in analyse(monthly(values), QUICK).verdict.reasons]
    assert kinds[:2] == ["answer.fall", "answer.cycle"]


@pytest.mark.parametrize(("depth", "rounds", "is_told"), [(0.6, 7, 1), (0.2, 7, 0), (0.6, 2.5, 0)])
def test_a_wave_is_the_finding_only_if_it_is_large_and_comes_round_often(depth, rounds, is_told):
    values = np.exp(depth * np.sin(2 * np.pi * rounds * np.arange(N) / N)) * noise(N)
    analysis = analyse(monthly(values), replace(QUICK, set_aside=False))
    assert diagnosed_candidate(analysis).level.period == pytest.approx(is_told * N / rounds, 0.05)


def test_the_level_decides():
    analysis = analysed("steady")
    for level in (0.01, 0.05, 0.5):
        found = analyse(analysis.series, replace(QUICK, level=level), earlier=analysis)
        assert found.decided.p_value == analysis.decided.p_value
        assert found.verdict.arch == (found.decided.p_value <= level)
        assert found.verdict.arch == (found.verdict.diagnosis in ("arch", "both"))


def test_the_papers_test_can_decide_instead():
    verdict = analyse(analysed("both").series, replace(QUICK, decide_by="lb-cv-mc")).verdict
    assert (verdict.test, verdict.diagnosis, verdict.rival) == ("lb-cv-mc", None, None)


@pytest.mark.parametrize("change", [{"gamma": 0.05}, {"lags": (2, 7)}, {"seed": 4}])
def test_a_change_of_gamma_or_m_refits_nothing(change, monkeypatch):
    earlier, settings = analysed("both"), replace(QUICK, **change)
    afresh = analyse(earlier.series, settings)
    monkeypatch.setattr(comparison, "fit_candidates", lambda *_: pytest.fail("refitted"))
    again = analyse(earlier.series, settings, earlier=earlier)
    assert (again.results, again.verdict) == (afresh.results, afresh.verdict)


@pytest.mark.parametrize("change", [{"set_aside": False}, {"ar_order": 3}, {"start": "1995"}])
def test_any_other_change_does(change):
    earlier = analysed("both")
    again = analyse(earlier.series, replace(QUICK, **change), earlier=earlier)
    assert again.comparison is not earlier.comparison


@pytest.mark.parametrize(
    ("values", "why"),
    [
        (noise(35), "Too few values"),
        (np.where(noise(N, 1) > 0.5, noise(N), 0), "Too many values are equal"),
    ],
)
def test_a_series_that_cannot_be_fitted_keeps_the_papers_tests_and_says_why(values, why):
    analysis = analyse(monthly(values), replace(QUICK, ar_order=0))
    assert len(analysis.results) == 24
    assert why in verdict_text(analysis)
    assert analysis.verdict.rival
    assert not analysis.verdict.is_decided
    assert "To find out" in verdict_text(analysis)


def test_a_short_sample_is_never_called_free_of_arch():
    assert "too short" in headline(analyse(monthly(noise(80)), QUICK))


@pytest.mark.filterwarnings("error")
def test_no_degenerate_series_breaks_it():
    tested = 0
    for seed in range(150):
        values = degenerate(np.random.default_rng(seed))
        try:
            analysis = analyse(monthly(values), Settings(tests="diagnosis", draws=19))
        except InputError:
            continue
        tested += 1
        assert 0 < analysis.decided.p_value <= 1
        assert "nan" not in f"{verdict_text(analysis)} {reasoning_text(analysis)}".split()
    assert tested > 100


def every_diagnosis():
    """All that the candidates and the tests can come to, on made-up scores."""
    base = analysed("both")
    fit, n = base.comparison.candidates[0], len(base.comparison.kept)
    t = np.arange(n)
    paths = [(Level(3), 1 + t), (Level(3), n - t), (Level(period=50.0), 2 + np.sin(t))]
    paths += [(Level(0, breaks), 1 + t) for breaks in ((100, 200, 300), (100, 200, 300, 400))]
    paths += [
        (Level(terms, (300,)), np.where(t < 300, 1, ratio))
        for terms, ratio in product((0, 1), (0.3, 2, 9))
    ]

    def candidate(level, path, dynamics, score):
        theta = np.linalg.lstsq(level.regime_regressors(n).T, np.log(path))[0]
        own = replace(
            fit, level=level, dynamics=dynamics, level_coefficients=theta, log_likelihood=0
        )
        return replace(own, log_likelihood=score - own.criterion, stored_long_run=path)

    def comparisons():
        scores = [(gain, gain) for gain in (-3, 0.5, 2, 30)] + [(30, -3), (-3, 30)]
        for (level, path), gains, lead in product(paths, scores, (-1, 40)):
            candidates = [
                candidate(own, variance, dynamics, gain * own.changes + ahead)
                for own, variance in ((Level(), np.ones(n)), (level, path))
                for dynamics, gain, ahead in zip((NO_ARCH, ARCH), gains, (0, lead), strict=True)
            ]
            candidates.sort(key=lambda a: -a.criterion)
            found = replace(base.comparison, candidates=candidates, residuals=np.sqrt(path))
            yield found
            if level == Level(3):
                short = {"kept": found.kept[:60], "residuals": found.residuals[:60]}
                yield replace(found, candidates=shortened(found), **short)
                for set_aside in (
                    SetAside(period=7.0, is_cycle_marked=True),
                    SetAside(outliers=(9,), shocks=(9,)),
                    SetAside(outliers=(7, 8, 9), shocks=(7, 8, 9)),
                ):
                    yield replace(found, set_aside=set_aside)
        for obstacle in comparison.Obstacle:
            yield replace(base.comparison, candidates=(), obstacle=obstacle)

    def shortened(found):
        return [
            replace(a, n=60, stored_long_run=a.long_run_variances[:60]) for a in found.candidates
        ]

    def with_series(values):
        sample = replace(base.sample, series=replace(base.sample.series, values=values))
        return replace(base.prepared, sample=sample)

    even, uneven = with_series(noise(N)), with_series(noise(N) * BREAK**2)
    for found, ours, (theirs, prepared) in product(
        comparisons(), (0.001, 0.04, 0.08, 0.5), ((0.01, even), (0.5, even), (0.5, uneven))
    ):
        results = [replace(r, p_value=ours if r.clustering_p else theirs) for r in base.results]
        checks = replace(
            base.checks,
            constant_variance=replace(base.checks.constant_variance, p_value=theirs),
            break_test=replace(base.checks.break_test, p_value=theirs),
        )
        analysis = replace(
            base, prepared=prepared, comparison=found, results=results, checks=checks
        )
        yield replace(analysis, verdict=diagnosis(analysis)), theirs < 0.05 or prepared is uneven
    results = [replace(r, p_value=0.01 if r.test == "lm-standard" else 0.5) for r in base.results]
    only_engle = replace(base, comparison=next(comparisons()), results=results)
    yield replace(only_engle, verdict=diagnosis(only_engle)), False


def test_every_diagnosis_is_short_and_agrees_with_its_words():
    used = set()
    for analysis, shows_a_change in every_diagnosis():
        verdict = analysis.verdict
        if shows_a_change:
            assert verdict.diagnosis.changes or verdict.rival.changes
            assert "No lasting change" not in verdict_text(analysis)
        # The advice on a tie comes from the default model.
        needs_advice = not verdict.is_decided and "-too-" in verdict.headline.kind
        assert needs_advice == any(one.kind.startswith("advice.") for one in verdict.reasons)
        used |= {one.kind for one in (verdict.headline, *verdict.reasons, *verdict.reasoning)}
        assert len(headline(analysis).split()) <= 12
        assert all(len(say(answer, analysis).split()) <= 20 for answer in verdict.reasons)
        assert verdict.rival != verdict.diagnosis
        assert verdict.arch == (verdict.diagnosis in (Diagnosis.ARCH, Diagnosis.BOTH))
        if verdict.arch or verdict.rival in (Diagnosis.ARCH, Diagnosis.BOTH):
            assert "No ARCH" not in headline(analysis)
        agrees = analysis.rejects(analysis.result("lb-cv-mc")) == verdict.arch
        assert ("disagrees" in verdict_text(analysis)) != agrees
        assert "diagnostic test" in verdict_text(analysis)
        assert reasoning_text(analysis)
    tables = ("diagnosis.", "answer.", "advice.", "rival.", "reasoning.")
    # Those need real residuals, and are in test_doubts.py.
    others = ("by-episode", "by-holidays", "by-seasons", "country", "lockdowns")
    kinds = {kind for kind in templates() if kind.startswith(tables) and not kind.endswith(others)}
    # And these need a model, as in test_conclusion.py.
    by_the_model = ("simple", "arch-explains", "advice.use")
    assert {kind for kind in kinds - used if not any(map(kind.count, by_the_model))} == set()


@pytest.mark.parametrize("file", ["paper/m-intc7303.txt", "wild/bundesbank_usd_eur_daily.csv"])
def test_textbook_garch_series_are_not_headlined_as_free_of_arch(shared, file):
    analysis = analyse(read_file(shared / "data" / file).series[0], QUICK)
    assert analysis.verdict.arch or analysis.verdict.rival in ("arch", "both")
    assert "No ARCH" not in headline(analysis)


def test_the_great_moderation(shared):
    series = read_file(shared / "data/paper/GDPC1.csv").series[0]
    analysis = analyse(series, replace(QUICK, start="1953Q1", end="1999Q2"))
    assert "after 1984Q1" in verdict_text(analysis)


def test_the_plot_shows_the_diagnosed_variance():
    band = variance_figure(analysed("changing")).panels[0].layers[0].y
    assert (band[0], band[-1]) == pytest.approx((6, 2), rel=0.15)


def test_a_long_steady_series_is_seldom_called_changing():
    """At a true rate of 4%, four or more of 20 has a chance of 0.7%."""
    settings = Settings(tests="diagnosis", draws=19)
    found = [analyse(monthly(garch(3_000, 0, nu=5, seed=seed)), settings) for seed in range(20)]
    assert sum(one.verdict.diagnosis in ("changing", "both") for one in found) < 4
