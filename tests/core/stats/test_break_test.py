import numpy as np
import pytest
import statsmodels.api as sm

from core.stats.break_test import break_test, sup_wald_p_value
from tests.helpers import noise


def test_it_is_the_largest_wald_statistic_of_statsmodels():
    n = 130
    residuals = 1e-6 * np.where(np.arange(n) < 50, 2, 1) * noise(n)
    sizes, fits = np.sqrt(np.pi / 2) * np.abs(residuals), {}
    for place in range(20, 111):
        step = sm.add_constant((np.arange(n) >= place).astype(float))
        robust = {"maxlags": 4, "use_correction": False}
        fit = sm.OLS(sizes, step).fit()
        # One long-run variance serves both sides.
        variance = (
            n * sm.OLS(fit.resid, np.ones(n)).fit(cov_type="HAC", cov_kwds=robust).bse[0] ** 2
        )
        fits[place] = fit.params[1] ** 2 / (variance * fit.normalized_cov_params[1, 1]), fit.params
    place = max(fits, key=lambda place: fits[place][0])
    wald, (before, step) = fits[place]
    test = break_test(residuals)
    assert (test.place, test.statistic) == (place, pytest.approx(wald))
    assert (test.deviation_before, test.deviation_after) == pytest.approx(
        (before, before + step), rel=1e-9, abs=0
    )


def test_the_p_value_has_andrews_critical_values_and_falls_throughout():
    assert list(map(sup_wald_p_value, (7.17, 8.85, 12.35))) == pytest.approx(
        [0.1, 0.05, 0.01], rel=0.07
    )
    p_values = np.array([sup_wald_p_value(statistic) for statistic in np.linspace(0, 2_000, 9_001)])
    assert 1 >= p_values[0] > 0.99
    assert np.all(np.diff(p_values) <= 0)
    assert p_values[-1] > 0


def test_false_alarms_and_the_range_of_the_date():
    """Each rate is from 400 series, with a standard error of 1.1 points."""
    steady = [break_test(noise(490, seed)) for seed in range(400)]
    assert 0.02 <= np.mean([test.p_value <= 0.05 for test in steady]) <= 0.08
    deviation = np.where(np.arange(490) < 300, 0.8, 0.5)
    broken = [break_test(deviation * noise(490, seed)) for seed in range(400)]
    assert np.mean([test.earliest <= 300 <= test.latest for test in broken]) >= 0.92
    assert np.median([test.latest - test.earliest for test in broken]) < 100


def test_sizes_that_never_vary_have_no_test():
    assert break_test(np.resize([1.0, -1.0], 60) * np.repeat([1, 3], 30)) is None
