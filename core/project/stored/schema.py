"""The keys of stored settings and results. Each kind of item has those of its own beside it.

A release may add a key with `or_absent`. Any other change needs a new version of the format.
"""

from __future__ import annotations

from core.analysis.checks import Checks
from core.analysis.comparison import Obstacle
from core.analysis.result import Diagnosis, ModelledLevel, Result, VarianceFit
from core.analysis.set_aside import SetAside
from core.data.periods import Frequency
from core.data.series import Derivation
from core.data.transforms import TRANSFORMS
from core.derived.regressors import Regressor
from core.engine.catalogue import TESTS
from core.engine.settings import Gamma, Settings
from core.findings import Finding, Fix
from core.forecasting.choice import ForecastChoice
from core.forecasting.risk import Risk
from core.loops.model import LONGEST_MEMORY, MOST_LAGS
from core.model.choice import ModelChoice
from core.model.fit import Role
from core.parts.catalogue import DYNAMICS, ERROR_LAWS
from core.parts.level import MOST_CURVE_TERMS, Level
from core.parts.mean import Mean
from core.preparation.adjustment import Seasons
from core.preparation.calendar import CalendarTerm
from core.preparation.sample import Replacement
from core.project.stored.codecs import (
    ARRAY,
    COUNT,
    FACTS,
    FINITE_ARRAY,
    INDICES,
    INTEGER,
    NUMBER,
    NUMBERS,
    PATH,
    POSITIVE,
    POSITIVE_ARRAY,
    POSITIVE_PATH,
    PROBABILITY,
    RANGE,
    SWITCH,
    TEXT,
    UNCHECKED,
    WHOLE,
    Codec,
    among,
    by_key,
    choices,
    known,
    one_of,
    optional,
    or_absent,
    record,
    several,
    such_that,
)
from core.reading.dataset import ReadOptions
from core.stats.break_test import BreakTest
from core.stats.candidates import CANDIDATE_DYNAMICS, GarchCoefficients
from core.stats.checks import Check
from core.stats.forecast import VarianceForecast
from core.stats.likelihood import Paths
from core.studies.calibration import Calibration, Curve, CurvePoint
from core.studies.designs import Design, RealSeries
from core.studies.simulation import Arm, Contender, Experiment
from core.wording.sentences import templates


def _some(codec: Codec) -> Codec:
    return such_that(several(codec), len)


def _pair(codec: Codec) -> Codec:
    return such_that(several(codec), lambda values: len(values) == 2)


_TEXTS, _WHOLES = several(TEXT), several(WHOLE)
# As in `times.bin`. Any that is further off would be millions of years away.
_TIMES = several(such_that(INTEGER, lambda time: abs(time) < 10**14))
# In observations. A far narrower kernel would have no weights.
_WINDOW = such_that(NUMBER, lambda window: window > 0.1)
_TRANSFORM = known("transform", TRANSFORMS)
# The settings are read first, so a test that only a result names is damage.
_CHOSEN_TEST, _TEST = known("test", TESTS), among(TESTS)

# Their series are looked up once the whole project is there.
_REGRESSORS = or_absent(several(record(Regressor, formula=TEXT, ids=_TEXTS)))

SETTINGS = choices(
    Settings,
    mean_regressor=_REGRESSORS,
    tests=or_absent(several(_CHOSEN_TEST)),
    decide_by=or_absent(optional(_CHOSEN_TEST)),
    gammas=several(record(Gamma, test=_CHOSEN_TEST, m=COUNT, value=NUMBER)),
)
MODEL_CHOICE = choices(ModelChoice, variance_regressor=_REGRESSORS)
FORECAST_CHOICE = choices(ForecastChoice)

_SERIES = record(
    dict,
    id=or_absent(TEXT),
    name=TEXT,
    frequency=one_of(Frequency),
    suggested_transform=optional(_TRANSFORM),
    notes=_TEXTS,
    problem=optional(TEXT),
    description=or_absent(TEXT),
    alias=or_absent(TEXT),
    heading=or_absent(TEXT),
    derivation=or_absent(optional(record(Derivation, formula=TEXT, sources=_TEXTS))),
    remarks=or_absent(_TEXTS),
)
DATASET = record(
    dict,
    name=TEXT,
    reading=choices(ReadOptions),
    summary=TEXT,
    notes=_TEXTS,
    sheets=_TEXTS,
    series=several(_SERIES),
    lengths=several(COUNT),
)

_FIX = record(Fix, kind=TEXT, changes=or_absent(FACTS), facts=FACTS)
FINDING = record(Finding, kind=TEXT, facts=FACTS, fixes=or_absent(several(_FIX)))
FINDINGS = record(
    dict,
    headline=FINDING,
    reasons=several(FINDING),
    reasoning=or_absent(several(FINDING)),
    warnings=several(FINDING),
)
# All of a verdict but its findings.
_VERDICT = record(
    dict,
    arch=SWITCH,
    test=_TEST,
    m=COUNT,
    borderline=SWITCH,
    fragile=SWITCH,
    diagnosis=or_absent(optional(one_of(Diagnosis))),
    rival=or_absent(optional(one_of(Diagnosis))),
)
_WARNING_WORDS = record(dict, text=TEXT, fixes=several(record(dict, label=TEXT, changes=FACTS)))
_WORDS = record(dict, headline=TEXT, text=TEXT, reasoning=TEXT, warnings=several(_WARNING_WORDS))
_RESULT = record(
    Result,
    test=_TEST,
    m=COUNT,
    statistic=NUMBER,
    p_value=PROBABILITY,
    bandwidth=optional(POSITIVE),
    window=optional(_WINDOW),
    draws=optional(COUNT),
    gamma=optional(POSITIVE),
    calibrated=SWITCH,
    unreliable=SWITCH,
    clustering_p=or_absent(optional(PROBABILITY)),
)
CONCLUSION = record(
    dict, results=several(_RESULT), verdict=_VERDICT, findings=UNCHECKED, words=_WORDS
)

LEVEL = record(
    Level,
    curve_terms=such_that(WHOLE, lambda count: count <= MOST_CURVE_TERMS),
    breaks=such_that(several(COUNT), lambda breaks: list(breaks) == sorted(set(breaks))),
    period=NUMBER,
    window=or_absent(such_that(WHOLE, lambda window: window <= LONGEST_MEMORY)),
)
_CANDIDATE = record(
    dict,
    level=LEVEL,
    dynamics=by_key("dynamics", CANDIDATE_DYNAMICS),
    log_likelihood=NUMBER,
    level_coefficients=NUMBERS,
    coefficients=record(GarchCoefficients, omega=NUMBER, alpha=NUMBER, gamma=NUMBER, beta=NUMBER),
    nu=NUMBER,
    # s², for the best of each kind, which are those that can be drawn.
    long_run=optional(POSITIVE_PATH),
    is_only_a_guard=or_absent(SWITCH),
)
_SET_ASIDE = record(
    SetAside,
    outliers=_WHOLES,
    flat_spells=several(RANGE),
    shifts=_WHOLES,
    calendars=_TEXTS,
    period=optional(NUMBER),
    is_cycle_marked=or_absent(SWITCH),
    shocks=or_absent(_WHOLES),
    lockdowns=or_absent(RANGE),
)
COMPARISON = record(
    dict,
    set_aside=_SET_ASIDE,
    kept=INDICES,
    order=WHOLE,
    # One number, where there is no cycle.
    factors=such_that(POSITIVE_ARRAY, lambda factors: factors.ndim < 2),
    candidates=several(_CANDIDATE),
    obstacle=optional(one_of(Obstacle)),
    # What its clustering test sees: the series as given, or else these residuals, if any.
    as_given=SWITCH,
    residuals=optional(PATH),
    unscaled_residuals=or_absent(optional(PATH)),
    leverage=or_absent(NUMBER),
    shock_rows=or_absent(INDICES),
)
_CHECK = record(Check, statistic=NUMBER, p_value=PROBABILITY, lags=WHOLE)
_BREAK_TEST = record(
    BreakTest,
    statistic=NUMBER,
    p_value=PROBABILITY,
    place=COUNT,
    earliest=COUNT,
    latest=COUNT,
    deviation_before=NUMBER,
    deviation_after=NUMBER,
)
_SEASONS = record(
    Seasons,
    theta=PROBABILITY,
    by_year=such_that(FINITE_ARRAY, lambda pattern: pattern.ndim == 2 and pattern.size),
    centre=NUMBER,
    largest_error=NUMBER,
)
_ADJUSTMENT = record(
    dict,
    effects=PATH,
    seasons=optional(_SEASONS),
    terms=several(record(CalendarTerm, effect=TEXT, key=TEXT, is_differenced=SWITCH)),
    coefficients=several(NUMBER),
)
# What the settings came to.
ANALYSIS = record(
    dict,
    sample=RANGE,
    # The sample itself, where it is not just those rows of the series. Times are in seconds.
    repaired=or_absent(
        optional(record(dict, values=PATH, times=PATH, frequency=one_of(Frequency)))
    ),
    repairs=or_absent(several(FINDING)),
    holes=or_absent(several(COUNT)),
    adjustment=optional(_ADJUSTMENT),
    lockdowns=RANGE,
    doubts=several(FINDING),
    is_of_an_earlier_release=SWITCH,
    gap=optional(FINDING),
    transform=_TRANSFORM,
    transform_reason=optional(such_that(TEXT, lambda kind: kind in templates())),
    replacements=several(record(Replacement, period=TEXT, original=NUMBER, value=NUMBER)),
    ar_order=WHOLE,
    order_criterion=optional(such_that(ARRAY, lambda criterion: criterion.ndim == 1)),
    seasonal_factors=optional(POSITIVE_PATH),
    checks=record(
        Checks,
        adequacy=_CHECK,
        constant_variance=_CHECK,
        seasonal_mean=optional(_CHECK),
        seasonal_variance=optional(_CHECK),
        break_test=or_absent(optional(_BREAK_TEST)),
    ),
    fits=several(record(VarianceFit, window=_WINDOW, residuals=PATH, variance=POSITIVE_PATH)),
    comparison=optional(COMPARISON),
    modelled_level=or_absent(
        optional(record(ModelledLevel, deviations=POSITIVE_PATH, rows_before_breaks=_WHOLES))
    ),
    conclusion=CONCLUSION,
)

_OBSERVATIONS = record(
    dict,
    rows=INDICES,
    mean=record(Mean, order=WHOLE, intercept=SWITCH, trend=SWITCH, seasonal=SWITCH, shifts=_WHOLES),
    factors=POSITIVE_PATH,
    calendars=_TEXTS,
    set_aside=_SET_ASIDE,
)
_ESTIMATE = record(
    dict,
    key=TEXT,
    role=one_of(Role),
    label=TEXT,
    symbol=TEXT,
    value=NUMBER,
    standard_error=optional(POSITIVE),
    interval=optional(_pair(NUMBER)),
)
_FIT = record(
    dict,
    level=LEVEL,
    dynamics=by_key("dynamics", DYNAMICS),
    lags=or_absent(_pair(such_that(WHOLE, lambda count: count <= MOST_LAGS))),
    error_law=by_key("error law", ERROR_LAWS),
    parameters=several(_ESTIMATE),
    covariance_root=optional(FINITE_ARRAY),
    shock_size=POSITIVE,
    log_likelihood=NUMBER,
    persistence=NUMBER,
    paths=record(Paths, residuals=PATH, long_run=POSITIVE_PATH, short_run=POSITIVE_PATH),
    break_ranges=optional(several(_pair(COUNT))),
    long_run_of_g=optional(POSITIVE),
    regime_deviations=several(NUMBER),
    stored_leverage=or_absent(optional(_CHECK)),
)
_FORECAST = record(
    dict,
    times=_TIMES,
    periods=several(optional(TEXT)),
    variances=record(VarianceForecast, variance=NUMBERS, lower=NUMBERS, upper=NUMBERS),
    assumptions=or_absent(several(FINDING)),
)
MODEL = record(
    dict,
    observations=_OBSERVATIONS,
    fit=_FIT,
    # GARCH with the level held constant, and plain GARCH on the data as given.
    plain=optional(_FIT),
    textbook=or_absent(optional(_FIT)),
    # None if it explodes.
    forecast=optional(_FORECAST),
    # Only where the model had to make a diagnosis of its own.
    comparison=optional(COMPARISON),
    movement=several(FINDING),
    findings=UNCHECKED,
    words=_TEXTS,
)
OUTLOOK = record(
    dict,
    forecast=_FORECAST,
    past_times=_TIMES,
    past_volatility=NUMBERS,
    risk=record(
        Risk,
        level=PROBABILITY,
        var=NUMBER,
        es=NUMBER,
        horizon_var=NUMBER,
        horizon_es=NUMBER,
        errors=COUNT,
        loss=or_absent(optional(NUMBER)),
        shortfall=or_absent(optional(NUMBER)),
        horizon_loss=or_absent(optional(NUMBER)),
        horizon_shortfall=or_absent(optional(NUMBER)),
    ),
    later_times=_TIMES,
    later_residuals=NUMBERS,
    explanations=optional(FINDING),
    warnings=several(FINDING),
    risk_warnings=several(FINDING),
)
BACKTEST = record(
    dict,
    methods=_TEXTS,
    level=PROBABILITY,
    horizon=COUNT,
    overlap=WHOLE,
    origins=COUNT,
    lost_origins=WHOLE,
    rows=INDICES,
    means=PATH,
    variances=POSITIVE_ARRAY,
    values_at_risk=FINITE_ARRAY,
    law_values_at_risk=or_absent(optional(FINITE_ARRAY)),
    horizon_squares=PATH,
    horizon_variances=POSITIVE_ARRAY,
    failures=_WHOLES,
)

_CURVE_POINT = such_that(
    record(CurvePoint, gamma=POSITIVE, rejections=WHOLE, replications=COUNT),
    lambda point: point.rejections <= point.replications,
)
_CURVE = such_that(
    record(
        Curve, test=_TEST, m=COUNT, points=several(_CURVE_POINT), gamma=POSITIVE, reached=SWITCH
    ),
    lambda curve: any(point.gamma == curve.gamma for point in curve.points),
)
CALIBRATION = record(
    Calibration,
    curves=several(_CURVE),
    level=POSITIVE,
    seed=WHOLE,
    draws=COUNT,
    replications=COUNT,
    length=COUNT,
    estimated=NUMBERS,
    smoothed=NUMBERS,
)

_DESIGN = choices(
    Design, estimate=optional(record(RealSeries, name=TEXT, variance=POSITIVE_PATH, errors=PATH))
)
_CONTENDER = record(
    Contender, test=_CHOSEN_TEST, gamma=optional(POSITIVE), bandwidth=optional(POSITIVE)
)
EXPERIMENT = record(
    Experiment,
    title=TEXT,
    arms=_some(record(Arm, design=_DESIGN, contenders=_some(_CONTENDER))),
    axis=optional(among(("n", "alpha"))),
    lags=_some(WHOLE),
    replications=COUNT,
    draws=COUNT,
    level=POSITIVE,
    seed=WHOLE,
    raw_units=SWITCH,
    published=SWITCH,
)
