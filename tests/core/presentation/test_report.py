import re
from dataclasses import replace

import numpy as np
import pytest

from core.analysis.run import analyse
from core.document.report import Style, Text
from core.engine.settings import Settings
from core.jobs import Job
from core.model.choice import ModelChoice
from core.model.run import fit_model
from core.parts.level import Level
from core.presentation.model_page import against_the_tests
from core.presentation.report import ReportPlan
from core.project.items import AnalysisItem, BatchItem
from core.project.items.base import new_key
from core.reading.read import read_file
from core.studies.batch import run_batch
from core.wording.references import works
from core.wording.sentences import templates
from tests.helpers import garch, monthly, noise, report_of, words_of, write_csv

QUICK = Settings(draws=99, ar_order=0)
CITED = r"(?:[A-Z][\w-]+(?:, | and ))*(?:(?:van )?[A-Z][\w-]+|others) \(\d{4}\)"


@pytest.fixture(scope="module")
def dataset(tmp_path_factory):
    columns = {
        "broken": np.repeat([3, 1], 200) * garch(400, 0.4),
        "burst": np.repeat([1, 4, 1], [180, 40, 180]) * noise(400),
    }
    return read_file(write_csv(tmp_path_factory.mktemp("data") / "a.csv", **columns))


@pytest.fixture(scope="module")
def broken(dataset):
    return AnalysisItem(dataset, dataset.series[0], settings=QUICK).completed(Job())


@pytest.fixture(scope="module")
def run(dataset):
    entries = run_batch(dataset.series, QUICK, Job()).entries
    return BatchItem(dataset, dataset.series, settings=QUICK, entries=entries, is_finished=True)


def styled(report, style):
    return [text.words for text in report.blocks if isinstance(text, Text) and text.style is style]


def with_model(item, **choice):
    return replace(item, key=new_key(), choices=(ModelChoice(**choice),))


def test_by_default_it_is_a_paper_without_commands_or_advice(broken):
    report = report_of(with_model(broken, dynamics="none"))
    text = words_of(report.blocks)
    assert not (styled(report, Style.CODE) or report.contents)
    assert "the diagnostic test of TV-ARCH Tester" in text
    assert "ARCH is left in the residuals" in text
    assert "try GARCH" not in text
    assert "Try GARCH" not in text


def test_every_trouble_parts_its_fault_from_its_advice():
    troubles = [text for kind, text in templates().items() if kind.startswith("trouble.")]
    assert {text.count("; ") for text in troubles} == {1}


def test_it_speaks_in_a_courses_words(item, broken, run):
    text = words_of(report_of(item, broken, run, sections="all").blocks)
    text += " ".join(re.sub("{.*?}", "", template) for template in templates().values())
    avoided = (
        r"(?i)\b(our|ours|accounts?|swings|oddities|rivals?|fits worse|shocks (fell|rose) by)\b"
    )
    assert [found for found, _ in re.findall(avoided, text.replace("size of shocks", ""))] == []


@pytest.mark.parametrize("sections", [None, "all", ["tests"], ["model", "methods"]])
def test_the_references_are_exactly_what_it_cites(item, broken, run, sections):
    report = report_of(item, with_model(broken, dynamics="gjr"), run, sections=sections)
    body = [one for one in report.blocks if getattr(one, "style", "") is not Style.REFERENCE]
    cited = {words.removeprefix("See ") for words in re.findall(CITED, words_of(body))}
    assert styled(report, Style.REFERENCE) == sorted(works()[words] for words in cited)


def test_the_companion_papers_get_their_credit(dataset):
    report = report_of(AnalysisItem(dataset, dataset.series[0], settings=Settings(draws=99)))
    listed = " ".join(styled(report, Style.REFERENCE))
    assert "Autoregressive order identification" in listed
    assert "Corrected portmanteau tests" in listed


def test_models_share_one_diagnosis_and_the_summary_has_the_runs(broken, run):
    models = [with_model(broken, dynamics=dynamics) for dynamics in ("garch", "gjr")]
    report = report_of(broken, *models, run)
    titles = [table.for_a_page.title for table in report.tables]
    assert (titles.count("Tests for ARCH effects"), titles.count("Estimates")) == (1, 3)
    parts = ["Summary", "broken", "a.csv, All 2 series", "Methods", "References"]
    assert [part.words.removesuffix(", AR(0), Draws 99") for part in report.contents] == parts
    assert "of 2 series" in styled(report, Style.BULLET)[1]
    assert words_of(report.blocks).count("leave-one-out") == 1


def test_a_check_that_misses_a_change_does_not_call_the_variance_constant(dataset):
    item = AnalysisItem(dataset, dataset.series[1], settings=QUICK).completed(Job())
    assert item.current.verdict.diagnosis.changes
    assert item.current.checks.constant_variance.p_value > 0.05
    text = words_of(report_of(item, sections="all").blocks)
    assert "variance is constant" not in text
    assert "the CUSUM of squares misses the change that the diagnostic test finds" in text


def test_a_model_that_differs_from_the_tests_says_so(broken):
    text = words_of(report_of(with_model(broken, scale="constant", dynamics="none")).blocks)
    assert "keeps the long-run level constant, although the tests find a change" in text
    assert "leaves out the ARCH that the tests find" in text
    assert "although" not in words_of(report_of(broken).blocks)


@pytest.mark.parametrize("fall", [1, 3])
def test_seasonal_factors_stand_for_a_cycle_but_not_for_a_lasting_change(fall):
    values = np.repeat([fall, 1], 300) * np.tile([4, *[1] * 11], 50) * noise(600)
    analysis = analyse(monthly(values), QUICK)
    fit = fit_model(analysis.series, QUICK, ModelChoice(), Job(), analysis).fit
    assert fit.data.has_factors
    said = " ".join(against_the_tests(replace(fit, level=Level()), analysis))
    assert ("the tests find a change" in said) == (fall > 1)


def test_gamma_is_never_said_to_be_both_calibrated_and_not(item, broken):
    calibrated, plain = (words_of(report_of(one, sections="all").blocks) for one in (item, broken))
    assert "rule of thumb, calibrated" in calibrated
    assert not re.search(r"not calibrated|Calibrate γ no", calibrated)
    assert "not calibrated" in plain
    assert "calibrated" not in plain.replace("not calibrated", "")


def test_two_projects_that_become_one_keep_the_notes_of_both():
    joined = ReportPlan(title="A", notes="One.").joined(ReportPlan("B", "Author", "Two."))
    assert joined == ReportPlan("A", "Author", "One.\nTwo.")
