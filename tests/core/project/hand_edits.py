"""Edits that someone might make in `project.json`, and all that can be asked of what then opens."""

import base64
import json
from contextlib import suppress
from functools import reduce
from operator import getitem

import numpy as np

from core.derived.regressors import Regressor
from core.document.figure import Figure
from core.document.table import Table
from core.engine.settings import Settings
from core.errors import InputError
from core.forecasting.choice import ForecastChoice
from core.jobs import Job
from core.model.choice import ModelChoice
from core.presentation import tests_page
from core.presentation.analysis_json import analysis_document
from core.presentation.analysis_report import dated_table
from core.presentation.data_page import plain_data_page
from core.presentation.forecast_page import forecast_page
from core.presentation.forecast_report import forecast_document
from core.presentation.model import model_document
from core.presentation.model_page import model_page
from core.presentation.report import Section
from core.presentation.side_by_side import side_by_side
from core.project.file import project_bytes
from core.project.items import AnalysisItem, Study
from core.project.project import Project
from core.reading.read import read_file
from core.writers.spreadsheets import table_csv
from tests.core.preparation.raw_series import raw_series
from tests.helpers import garch, noise, write_csv

CHOICES = {
    "breaks": (ModelChoice(breaks=2, dynamics="gjr", errors="t"),),
    "several": (
        ModelChoice(dynamics="egarch", errors="skew-t", ma=1, scale="smooth"),
        ModelChoice(dynamics="aparch", errors="ged", scale="constant", in_mean="sd"),
    ),
    "moving": (ModelChoice(scale="moving"),),
    "prepared": (ModelChoice(),),
}


def project_with_everything(folder, kind):
    """Tests, models with regressors, a forecast by one of them, and a backtest."""
    returns = np.repeat([3, 1, 2], 110) * garch(330, 0.15, 0.6, gamma=0.1)
    returns[40] = 45
    if kind == "prepared":
        returns = 100 * np.diff(np.log(raw_series(408, evolution=0.5, easter=9).values))
        returns[[40, 363, -1]] = 900, -30, 60
    dataset = read_file(write_csv(folder / "a.csv", returns=returns, x=noise(len(returns), 1) ** 2))
    x = (Regressor.of(dataset.series[1]),)
    first, *others = CHOICES[kind]
    item = AnalysisItem(
        dataset,
        dataset.series[0],
        settings=Settings(transform="none", draws=19, lags=(1,), mean_regressor=x),
        choices=(first.changed(variance_regressor=x if others else ()), *others),
        forecast_choice=ForecastChoice(method="model"),
    ).completed(Job())
    basis = item.forecasting
    return Project.of(item.with_outlook(basis.outlook(Job())).with_backtest(basis.backtest(Job())))


def hand_edits(value, path=()):
    """Each is a path and its new value. Of a long list, only the first and the last are edited."""
    if path and value is not None:
        yield path, None
    if isinstance(value, dict) and "base64" in value:
        array = np.frombuffer(base64.b64decode(value["base64"]), "<f8")
        for other in (-array, 0 * array, array + np.nan, array + 1e300):
            yield (*path, "base64"), base64.b64encode(other.tobytes()).decode()
        yield (*path, "shape"), [*value["shape"], 1]
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield from hand_edits(inner, (*path, key))
    elif isinstance(value, list) and value:
        for other in (value[::-1], value[1:], [*value, value[-1]], []):
            if other != value:
                yield path, other
        are_unlike = path[-1] in ("items", "parameters")
        for index in range(len(value)) if are_unlike else sorted({0, len(value) - 1}):
            yield from hand_edits(value[index], (*path, index))
    elif isinstance(value, bool):
        yield path, not value
    elif isinstance(value, int):
        yield from ((path, other) for other in {0, -1, value + 1, 9_999, 10**18} - {value})
    elif isinstance(value, float):
        yield from ((path, other) for other in {0.0, -1.0, 1e300, 1e-300, 1e5} - {value})
    elif isinstance(value, str):
        yield from ((path, other) for other in ("", "{x}") if other != value)


def making(path, value):
    return lambda document: reduce(getitem, path[:-1], document).__setitem__(path[-1], value)


@np.errstate(all="ignore")
def use(project):
    """Build every page, report and export, and save it again. It returns the figures."""
    job, blocks, pages = Job(), [], [item.page() for item in project.items]
    for item in project.all(AnalysisItem):
        if not item.current:
            continue
        pages.append(tests_page.tests_page(item.current, item.calibration))
        pages.append(plain_data_page(item.series, item.current.sample, item.settings))
        documents = [analysis_document(item.current)]
        blocks.append(side_by_side([item.column("a"), item.column("b")]))
        for model in item.models.fitted if item.models else ():
            pages.append(model_page(model, item.current, item.models))
            with suppress(InputError):  # Its forecast may explode.
                documents.append(model_document(model))
        if forecasts := item.current_forecasts:
            pages.append(forecast_page(forecasts))
            documents.append(forecast_document(forecasts))
            blocks.append(dated_table(item.analysed, job))
            with suppress(InputError):  # As after a change of the risk level.
                afresh = forecasts._replace(outlook=item.forecasting.outlook(job))
                pages.append(forecast_page(afresh))
                documents.append(forecast_document(afresh))
        json.dumps(documents, allow_nan=False)
    for page in filter(None, pages):
        blocks += page.printed()
        for detail in page.details:
            with suppress(InputError):
                blocks += detail.blocks(job)
    for study in project.all(Study):
        # The pages have the details, and the description takes nothing from stored results.
        sections = set(Section) - {Section.DETAILS, Section.DATA}
        if isinstance(study, AnalysisItem) and not study.current_forecasts:
            sections -= {Section.FORECAST}
        if study.has_results:
            with suppress(InputError):
                study.chapter(job, frozenset(sections))
    for block in blocks:
        if isinstance(block, Table):
            table_csv(block)
    project_bytes(project, job)
    return [block for block in blocks if isinstance(block, Figure)]
