"""The public functions. `tvgui/__init__.py` relies on them to defer no import from `core`."""

from __future__ import annotations

import inspect
import os
import textwrap
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from core.analysis import description
from core.api.descriptions import DescriptionResults
from core.api.forecast_results import ForecastResults
from core.api.model_results import ModelResults
from core.api.regressors import with_regressors_read
from core.api.results import ArchResults
from core.data.conversion import Conversion
from core.data.series import Series
from core.derived.definitions import Definitions, assembled, read_beside
from core.engine.settings import Settings
from core.errors import InputError
from core.forecasting.choice import ForecastChoice
from core.forecasting.run import forecast_series, settled
from core.jobs import Job, core_count
from core.model.choice import Comparing, ModelChoice
from core.model.run import fit_models
from core.options import options
from core.preparation.sample import sample_of
from core.reading.dataset import ReadOptions
from core.reading.python_objects import series_from
from core.reading.read import load, read_file
from core.studies.self_calibration import analyse_as_asked

__all__ = ["InputError", "analyse", "describe", "fit", "forecast", "read"]

Function = TypeVar("Function", bound=Callable[..., Any])


class _UnknownKeyword(InputError, TypeError):
    """Bad input, which Python's own functions call a `TypeError`."""


def _keywords_of(*choices: type) -> Callable[[Function], Function]:
    """Lists the options in a function's signature, and at {keywords} in its docstring."""

    def described(function: Function) -> Function:
        own = [option for kind in choices for option in options(kind).values()]
        types = {name: hint for kind in choices for name, hint in kind.__annotations__.items()}
        signature = inspect.signature(function)
        first = next(iter(signature.parameters.values()))
        keywords = [inspect.Parameter(o.name, first.KEYWORD_ONLY, default=o.default) for o in own]
        function.__signature__ = signature.replace(parameters=[first, *keywords])  # type: ignore[attr-defined]
        entries = "\n".join(
            f"{o.name} : {types[o.name]}, default {o.default!r}\n"
            + textwrap.indent(textwrap.fill(f"{o.explanation}.", 88), "    ")
            for o in own
        )
        function.__doc__ = (inspect.getdoc(function) or "").replace("{keywords}", entries)
        return function

    return described


def _chosen(keywords: dict[str, Any], *choices: Any) -> list[Any]:
    known = [name for kind in choices for name in options(kind)]
    for name in keywords.keys() - known:
        raise _UnknownKeyword(f"There is no keyword “{name}”; choose from {', '.join(known)}.")
    return [kind(**{k: keywords[k] for k in options(kind) if k in keywords}) for kind in choices]


def _series_and_choices(data: Any, keywords: dict[str, Any], *more: Any) -> list[Any]:
    """The series as converted, its settings, and a choice of each further kind."""
    series = series_from(data)
    keywords = with_regressors_read(keywords, series)
    *choices, settings, conversion = _chosen(keywords, *more, Settings, Conversion)
    return [conversion.of(series, settings.repair), settings, *choices]


@_keywords_of(Settings, Conversion)
def describe(data: Any, **settings: Any) -> DescriptionResults:
    """Give the moments of a series, and test it for normality, autocorrelation and a unit root.

    Parameters
    ----------
    data : pandas.Series, array_like, or a series from `read`
        As for `analyse`, whose keywords it takes. Those for the lags and the ARCH tests have no
        effect.
    {keywords}

    Returns
    -------
    DescriptionResults
        The moments and the tests, of the transformed series. `summary()` prints them all.

    Raises
    ------
    InputError
        If the data or a setting cannot be used. The message gives the cause and the remedy.

    Examples
    --------
    The steps of a random walk have no unit root, and its level has one:

    >>> import numpy as np
    >>> import tvgui
    >>> walk = np.random.default_rng(0).standard_normal(400).cumsum()
    >>> found = tvgui.describe(walk, transform="diff")
    >>> p_values = found.to_frame().set_index("test").p_value
    >>> found.n, bool(p_values["adf-wild"] < 0.05 < p_values["adf-wild-level"])
    (399, True)
    """
    series, chosen = _series_and_choices(data, settings)
    job = Job(workers=core_count())
    return DescriptionResults(series, description.describe(sample_of(series, chosen), chosen, job))


@_keywords_of(Settings, Conversion)
def analyse(data: Any, **settings: Any) -> ArchResults:
    """Test a series for ARCH effects, allowing for a variance that changes over time.

    Parameters
    ----------
    data : pandas.Series, array_like, or a series from `read`
        One column of numbers, in which NaN is a missing value. An index of dates, periods or
        years gives the times: the values are sorted by it, and checked for gaps.
    {keywords}

    Returns
    -------
    ArchResults
        The verdict, each test's result and the warnings. `summary()` prints them all.

    Raises
    ------
    InputError
        If the data or a setting cannot be used. The message gives the cause and the remedy.

    Notes
    -----
    The variance is estimated by kernel smoothing of the squared residuals of an autoregression,
    and the tests of [1]_ look for ARCH beyond it. Those of [2]_ and [3]_ assume that it is
    constant. The diagnostic test, which decides by default, and the clustering test are this
    package's own.

    References
    ----------
    .. [1] Patilea, V. and Raïssi, H. (2014). Testing second-order dynamics for autoregressive
       processes in presence of time-varying variance. JASA, 109(507), 1099–1111.
    .. [2] Engle, R. F. (1982). Autoregressive conditional heteroscedasticity with estimates of
       the variance of United Kingdom inflation. Econometrica, 50, 987–1007.
    .. [3] McLeod, A. I. and Li, W. K. (1983). Diagnostic checking ARMA time series models using
       squared-residual autocorrelations. Journal of Time Series Analysis, 4, 269–273.

    Examples
    --------
    A variance that falls, with no ARCH, misleads McLeod and Li's test:

    >>> import numpy as np
    >>> import tvgui
    >>> shocks = np.random.default_rng(0).standard_normal(400)
    >>> found = tvgui.analyse(np.linspace(3, 0.5, 400) * shocks, lags=6)
    >>> found.verdict.arch, found.verdict.diagnosis
    (False, 'changing')
    >>> found.result("lb-standard", 6).p_value < 0.05
    True
    """
    series, chosen = _series_and_choices(data, settings)
    return ArchResults.of(analyse_as_asked(series, chosen, Job(workers=core_count()))[0])


@_keywords_of(ModelChoice, Comparing, Settings, Conversion)
def fit(data: Any, **settings: Any) -> ModelResults:
    """Fit a variance whose long-run level may change, with GARCH around it, and forecast it.

    Parameters
    ----------
    data : pandas.Series, array_like, or a series from `read`
        As for `analyse`. It needs no rescaling. The keywords up to `compare` choose the model,
        and by default follow the diagnosis. The rest are those of `analyse`. A regressor is a
        formula, a series or an array, or a list of those.
    {keywords}

    Returns
    -------
    ModelResults
        The estimates, breaks and warnings. `summary()` prints them all, with the forecast.

    Raises
    ------
    InputError
        If the data or a setting cannot be used. The message gives the cause and the remedy.

    Notes
    -----
    The shock is s_t √g_t ε_t, where s is constant, smooth, broken or moving, and g is the GARCH
    of [1]_, the GJR of [2]_, or one of their kin. The mean is estimated jointly, and standard
    errors are those of [3]_. With ``scale="constant"`` this is the textbook model, on the data as
    given.

    References
    ----------
    .. [1] Bollerslev, T. (1986). Generalized autoregressive conditional heteroskedasticity.
       Journal of Econometrics, 31, 307–327.
    .. [2] Glosten, L. R., Jagannathan, R. and Runkle, D. E. (1993). On the relation between the
       expected value and the volatility of the nominal excess return on stocks. Journal of
       Finance, 48, 1779–1801.
    .. [3] Bollerslev, T. and Wooldridge, J. M. (1992). Quasi-maximum likelihood estimation and
       inference in dynamic models with time-varying covariances. Econometric Reviews, 11, 143–172.

    Examples
    --------
    Shocks that fall to a third of their size after row 200:

    >>> import numpy as np
    >>> import tvgui
    >>> shocks = np.random.default_rng(0).standard_normal(400)
    >>> model = tvgui.fit(np.repeat([3, 1], 200) * shocks)
    >>> model.scale, model.dynamics
    ('breaks', 'none')
    >>> int(model.breaks[0].earliest) <= 200 <= int(model.breaks[0].latest)
    True
    """
    series, chosen, choice, comparing = _series_and_choices(data, settings, ModelChoice, Comparing)
    job = Job(workers=core_count())
    return ModelResults(fit_models(series, chosen, [choice], job, compare=comparing.compare))


@_keywords_of(ForecastChoice, ModelChoice, Settings, Conversion)
def forecast(data: Any, **settings: Any) -> ForecastResults:
    """Forecast the volatility and the risk of a series, and try that on its own past.

    Parameters
    ----------
    data : pandas.Series, array_like, or a series from `read`
        As for `analyse`. The forecast is the average of several methods, unless a keyword of `fit`
        names a model. `backtest_from` is the command line's ``--from``.
    {keywords}

    Returns
    -------
    ForecastResults
        The forecast, its value at risk and its backtest. `summary()` prints them all.

    Raises
    ------
    InputError
        If the data or a setting cannot be used. The message gives the cause and the remedy.

    Notes
    -----
    The backtest fits every method again at each of several origins, to the data before it alone.
    It ranks them by the QLIKE loss of [1]_, and tests each against plain GARCH as in [2]_.

    References
    ----------
    .. [1] Patton, A. J. (2011). Volatility forecast comparison using imperfect volatility proxies.
       Journal of Econometrics, 160, 246–256.
    .. [2] Diebold, F. X. and Mariano, R. S. (1995). Comparing predictive accuracy. Journal of
       Business and Economic Statistics, 13, 253–263.

    Examples
    --------
    Shocks that have fallen to a third of their size are better forecast than by a constant:

    >>> import numpy as np
    >>> import tvgui
    >>> shocks = np.random.default_rng(0).standard_normal(400)
    >>> found = tvgui.forecast(np.repeat([3, 1], 200) * shocks, horizon=5)
    >>> found.method, len(found.to_frame())
    ('average', 5)
    >>> losses = found.backtest().qlike
    >>> bool(losses["average"] < losses["constant"])
    True
    """
    series, chosen, choice, model = _series_and_choices(data, settings, ForecastChoice, ModelChoice)
    job = Job(workers=core_count())
    return ForecastResults(forecast_series(series, chosen, settled(choice, settings), [model], job))


class _ByName(dict[str, Series]):
    """A series that is named after its file's title still answers to its column's heading."""

    def __missing__(self, name: str) -> Series:
        for series in self.values():
            if name and series.heading == name:
                return series
        raise KeyError(name)

    def __contains__(self, name: object) -> bool:
        return self.get(name) is not None

    def get(self, name: Any, default: Any = None) -> Any:
        try:
            return self[name]
        except KeyError:
            return default


@_keywords_of(ReadOptions, Definitions, Conversion)
def read(path: str | os.PathLike[str], **options: Any) -> dict[str, Series]:
    """Read the series of a data file, just as it was downloaded.

    Parameters
    ----------
    path : str or path-like
        A file in any format that the window opens. How to read it is detected, unless a keyword
        says.
    {keywords}

    Returns
    -------
    dict
        Each series by its name, ready for `analyse`.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in two ways.

    See Also
    --------
    analyse : Tests a series.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import tvgui
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "gdp.csv")
    ...     _ = path.write_text("Quarter;GDP\\n2020Q1;1,5\\n2020Q2;-9,1\\n2020Q3;7,8\\n")
    ...     tvgui.read(path)
    {'GDP': <Series 'GDP': 3 quarterly values, 2020Q1 to 2020Q3>}
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"A {type(path).__name__} is not the path of a file; give its name.")
    reading, definitions, conversion = _chosen(options, ReadOptions, Definitions, Conversion)
    dataset = read_file(os.fspath(path), reading)
    others = [read_beside(load(other), Job()) for other in definitions.with_files]
    dataset = assembled(dataset, others, definitions, conversion)
    return _ByName({one.name: replace(one, siblings=dataset.series) for one in dataset.series})
