"""The paragraph on methods, ready to adapt for an article."""

from __future__ import annotations

from core.analysis.catalogue import RECOMMENDED, Method, Rule
from core.analysis.result import Analysis
from core.text import listed
from core.wording.numbers import percent


def methods_paragraph(analysis: Analysis) -> str:
    return " ".join(filter(None, (_model(analysis), _tests(analysis), _inference(analysis))))


def _model(analysis: Analysis) -> str:
    settings, sample = analysis.settings, analysis.sample
    form = "" if sample.transform.id == "none" else f"the {sample.transform.label} of "
    terms = ["an intercept" if settings.intercept else "no intercept"]
    terms += ["a linear trend"] * settings.trend + ["seasonal dummies"] * settings.seasonal
    chosen = ", its order chosen by a variance-weighted Akaike criterion"
    text = (
        f"We test {form}{analysis.series.name} ({sample.source.span}) for ARCH effects, using the "
        f"{analysis.n:,} residuals of an AR({analysis.ar_order}) with {listed(terms)}"
        f"{chosen if settings.ar_order is None else ''}."
    )
    if sample.replacements:
        periods = listed(change.period for change in sample.replacements)
        text += f" We first replace {periods} by the median of the neighbouring values."
    if settings.seasonal_variance:
        text += " The residuals are standardised by calendar season."
    return text


def _tests(analysis: Analysis) -> str:
    settings = analysis.settings
    tests = settings.chosen_tests
    papers = [test for test in tests if test.is_adaptive and not test.is_ours]
    sentences = []
    if any(test.is_adaptive for test in tests):
        sentences.append(
            "Following Patilea and Raïssi (2014), we estimate the time-varying variance by "
            "leave-one-out Gaussian kernel smoothing of the squared residuals, and refit by "
            "adaptive least squares."
        )
    if papers:
        families = listed(dict.fromkeys(t.family.label.replace("Port", "port") for t in papers))
        calibrated = any(result.calibrated for result in analysis.results)
        rules = {
            Rule.CV: "by cross-validation",
            Rule.THUMB: f"by their rule of thumb (γ {'' if calibrated else 'not '}calibrated)",
            Rule.FIXED: f"at {settings.bandwidth or 0:.4g}",
        }
        ways = " or ".join(dict.fromkeys(rules[test.rule] for test in papers))
        sentences.append(
            f"The adaptive {families} tests are theirs, with the bandwidth set {ways}."
        )
    if any(test.id == RECOMMENDED for test in tests):
        sentences.append(
            "They recommend the cross-validated portmanteau test with Monte Carlo p-values."
        )
    if any(test.is_ours for test in tests):
        sentences.append(
            "The clustering test is not in their paper but belongs to TV-ARCH Tester: it is a "
            "one-sided bootstrap test on a weighted sum of the autocorrelations of the squared "
            "standardised residuals."
        )
    if standard := [test.label for test in tests if test.is_standard]:
        sentences.append(
            f"We also report {listed(standard)} statistics, which assume a constant variance."
        )
    return " ".join(sentences)


def _inference(analysis: Analysis) -> str:
    settings = analysis.settings
    text = (
        f"The conclusion rests on “{settings.deciding_test.label}” at m = {max(settings.lags)} "
        f"and the {percent(settings.level)} level."
    )
    if any(test.method is not Method.CHI2 for test in settings.chosen_tests):
        text += f" Resampled p-values use {settings.draws:,} draws."
    return text + " A non-rejection does not rule out very persistent GARCH."
