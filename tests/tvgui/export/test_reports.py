import os
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import docx
import lxml.html
import numpy as np
import pytest
from PySide6.QtGui import QColor, QPalette

from core.about import CITATION, VERSION
from core.document.figure import Figure, Layer, Mark, Panel
from core.document.report import Report, Style, Text
from core.document.table import Cell, Row, Table
from core.engine.settings import Settings
from core.examples import EXAMPLES
from core.jobs import Job
from core.model.choice import ModelChoice
from core.presentation.analysis_figures import variance_figure
from core.presentation.batch_page import batch_chapter
from core.presentation.description_tables import summary_table
from core.presentation.report import ReportPlan, composed
from core.presentation.results_table import results_table
from core.project.items import AnalysisItem
from core.reading.read import read_file
from core.studies.batch import run_batch
from core.wording.sentences import headline, warning_texts
from core.writers.catalogue import REPORT_FORMATS
from resources import ROOT
from tests.helpers import AWKWARD_NAME, monthly, report_of
from tvgui.export.pdf_report import save_report_now
from tvgui.export.pictures import Easel

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")


def text_of(path):
    """Without white space, which each format breaks in its own way."""
    if path.suffix == ".pdf":
        text = subprocess.check_output(["pdftotext", "-raw", path, "-"]).decode()
    elif path.suffix == ".html":
        text = lxml.html.fromstring(path.read_text("utf-8")).body.text_content()
    else:
        nodes = docx.Document(path).element.xpath("//w:t | //w:noBreakHyphen")
        text = "".join("-" if node.tag.endswith("Hyphen") else node.text or "" for node in nodes)
    return squeezed(text)


def squeezed(text):
    return "".join(text.split()).replace("ﬁ", "fi").replace("ﬀ", "ff").replace("−", "-")


@pytest.mark.parametrize("suffix", [".html", ".docx", pytest.param(".pdf", marks=needs_poppler)])
def test_a_report_holds_the_whole_analysis(qapp, item, tmp_path, suffix):
    analysis = item.analysis
    plan = {"title": "<My> study", "author": "A & B", "notes": "First.\n<b>Second</b>."}
    save_report_now(report_of(item, sections="all", **plan), path := tmp_path / f"report{suffix}")
    text = text_of(path)
    rows = results_table(analysis).for_a_page.rows
    numbers = ("".join(c.shown for c in row.cells if c.value) for row in rows)
    parts = (headline(analysis), *warning_texts(analysis), *numbers, CITATION, VERSION, "Seed 77")
    more = ("Calibrated γ", "not in their paper", "--seed", AWKWARD_NAME.partition("終")[0])
    for part in (*parts, *more, "<My> study", "A & B", "<b>Second</b>."):
        assert squeezed(part) in text


@pytest.fixture(scope="module")
def prices():
    """With warnings, a long mean, breaks and ARCH: about as long as a report gets."""
    example = next(one for one in EXAMPLES if one.file == "PPIACO.csv")
    dataset = read_file(example.path)
    settings, choice = Settings(**example.changes), ModelChoice(dynamics="gjr", breaks=3)
    return AnalysisItem(dataset, dataset.series[0], settings=settings, choices=(choice,)).completed(
        Job()
    )


def pages_of(path):
    return subprocess.check_output(["pdftotext", "-layout", path, "-"]).decode().split("\f")[:-1]


@needs_poppler
def test_one_analysis_takes_at_most_four_pages(qapp, prices, tmp_path):
    save_report_now(report_of(prices, author="A student"), path := tmp_path / "a.pdf")
    assert 2 < len(pages_of(path)) <= 4


@needs_poppler
def test_so_do_daily_returns_with_their_risk_and_the_news_impact_curve_waits_in_the_details(
    qapp, tmp_path
):
    dataset = read_file(ROOT / "examples" / "WTI.csv")
    choices, settings = (ModelChoice(dynamics="gjr"),), Settings(draws=99)
    oil = AnalysisItem(dataset, dataset.series[0], settings=settings, choices=choices)
    oil = oil.completed(Job())
    save_report_now(report_of(oil, author="A student"), path := tmp_path / "a.pdf")
    assert len(pages_of(path)) <= 4
    assert "Christoffersen" in text_of(path)
    details = report_of(oil, sections=["model", "details"]).figures
    assert [figure.title for figure in details].count("News impact curve") == 1


@needs_poppler
def test_the_contents_of_a_long_report_give_each_parts_page(qapp, item, prices, tmp_path):
    report = report_of(item, prices)
    save_report_now(report, path := tmp_path / "a.pdf")
    pages = pages_of(path)
    assert len(report.contents) == 5
    for title in ("Summary", report.contents[2].words, "Methods", "References"):
        words = r"\s+".join(map(re.escape, title.split()))
        number = int(re.search(rf"(?m)^\s*{words}\s+(\d+)$", pages[0])[1])
        assert re.search(rf"(?m)^\s*{words}\s*$", pages[number - 1])


def test_word_and_the_web_page_have_native_equations_and_linked_contents(
    qapp, item, prices, tmp_path
):
    report = report_of(item, prices)
    for suffix in (".docx", ".html"):
        save_report_now(report, tmp_path / f"a{suffix}")
    word = docx.Document(tmp_path / "a.docx").element
    assert "σt2" in {
        "".join(node.xpath(".//*[local-name()='t']/text()")) for node in word.xpath("//m:sSubSup")
    }
    assert word.xpath("//w:hyperlink/@w:anchor") == word.xpath("//w:bookmarkStart/@w:name") != []
    page = lxml.html.fromstring((tmp_path / "a.html").read_text("utf-8"))
    assert "σt2" in {node.text_content() for node in page.xpath("//math//msubsup")}
    assert page.xpath("//nav//a/@href") == [f"#{name}" for name in page.xpath("//h2/@id")] != []


@needs_poppler
def test_a_wide_table_splits_and_no_number_breaks(qapp, tmp_path):
    numbers = [f"{82.99 + k:.2f}" for k in range(30)]
    row = Row.of("A long name of a row", *(Cell(text, float(text)) for text in numbers))
    table = Table("Wide", ("Name", *(f"m = {k}" for k in range(30))), (row,))
    for suffix in (".docx", ".pdf"):
        save_report_now(Report("", "", (table,)), tmp_path / f"a{suffix}")
    assert set(numbers) <= set(pages_of(tmp_path / "a.pdf")[0].split())
    document = docx.Document(tmp_path / "a.docx")
    parts, page = document.tables, document.sections[0]
    between_the_margins = page.page_width.mm - page.left_margin.mm - page.right_margin.mm
    assert [cell.text for part in parts for cell in part.rows[1].cells[1:]] == numbers
    for part in parts:
        # Five characters of Times at 9 points take 7.2 mm, and a cell's margins 1.8.
        assert min(column.width.mm for column in part.columns) > 9.5
        assert sum(column.width.mm for column in part.columns) < between_the_margins + 1


@pytest.mark.parametrize("suffix", REPORT_FORMATS)
def test_each_format_is_what_its_suffix_says(qapp, tmp_path, suffix):
    save_report_now(Report("Title", "", (Text("Words"),)), path := tmp_path / f"a{suffix.upper()}")
    assert path.read_bytes().startswith(REPORT_FORMATS[suffix].signature)


def test_a_web_page_needs_no_other_file(qapp, item, tmp_path):
    save_report_now(report_of(item), path := tmp_path / "report.html")
    page = lxml.html.fromstring(path.read_text("utf-8"))
    links = [link for _, _, link, _ in page.iterlinks()]
    assert len(links) == 4
    assert all(link.startswith("data:image/png") for link in links)
    assert not page.xpath("//b")


@needs_poppler
def test_a_table_longer_than_a_page_loses_no_row(qapp, item, tmp_path):
    batch = run_batch(item.dataset.series[:1], item.settings.for_other_series(), Job())
    many = type(batch)(batch.settings, batch.entries * 90)
    report = composed([batch_chapter(item.dataset, many, Job(), frozenset())], ReportPlan())
    save_report_now(report, path := tmp_path / "many.pdf")
    assert text_of(path).count("othernotfound") == 90
    assert text_of(path).count("Adjusted") > 1


def test_plots_are_on_white_in_a_dark_theme(qapp, item):
    figure = variance_figure(item.analysis)
    qapp.setPalette(QPalette(QColor("black")))
    try:
        easel = Easel()
        image, svg, pdf = easel.record(figure).image(), easel.svg(figure), easel.pdf(figure)
    finally:
        qapp.setPalette(QPalette())
    assert image.width() > 2_000
    assert {image.pixelColor(x, y).name() for x, y in ((1, 1), (5, image.height() - 5))} == {
        "#ffffff"
    }
    words = [
        "".join(node.itertext()) for node in ElementTree.fromstring(svg).iterfind(".//{*}text")
    ]
    assert "2000" in words
    assert b"<image" not in svg
    drawn = ElementTree.fromstring(svg).findall(".//{*}g/{*}path")
    assert "non-scaling-stroke" not in {path.get("vector-effect") for path in drawn}
    assert b"/Subtype /Image" not in pdf


def test_an_svg_keeps_curves_that_leave_a_log_scale_off_its_axis_labels(qapp):
    line = Layer(Mark.LINE, np.arange(9.0), np.array([1, 1e-9] * 4 + [1]))
    svg = Easel().svg(Figure("", (Panel("x", "y", (line,), log_y=True, y_range=(0.1, 10)),)))
    root = ElementTree.fromstring(svg)
    clipped = [
        g
        for g in root.iterfind(".//{*}g[@clip-path]")
        if g.find(".//{*}g[@stroke='#0072b2']") is not None
    ]
    clip = root.find(f".//*[@id='{clipped[0].get('clip-path')[5:-1]}']/{{*}}path").get("d")
    lowest = max(float(y) for y in re.findall(r",([0-9.]+)", clip))
    assert lowest < float(root.get("viewBox").split()[3]) - 25


def test_the_command_line_writes_a_report_without_a_screen(tmp_path):
    command = [sys.executable, ROOT.parent / "main.py", "test", ROOT / "examples" / "with-arch.csv"]
    environment = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "QT_QPA_PLATFORM")}
    subprocess.run([*command, "--report", tmp_path / "r.pdf"], env=environment, check=True)
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("level", [1, 300, 20_000])
def test_word_keeps_the_first_table_whole(qapp, tmp_path, level):
    returns = np.random.default_rng(0).standard_t(3, 2_000)
    prices = level * np.exp(returns.cumsum() / 100)
    table = summary_table([("As derived", monthly(prices)), ("As tested", monthly(returns))], 0.05)
    save_report_now(Report("", "", (table,)), tmp_path / "a.docx")
    assert len(docx.Document(tmp_path / "a.docx").tables) == 1


@needs_poppler
def test_a_command_stays_with_the_sentence_that_introduces_it(qapp, tmp_path):
    ending = Text("Run this:"), Text("tvgui test \\\n  a.csv \\\n  --json", Style.CODE)
    for lines in range(34, 44):
        report = Report("", "", (*(Text("A line.") for _ in range(lines)), *ending))
        save_report_now(report, tmp_path / "a.pdf")
        assert "Run this:" in pages_of(tmp_path / "a.pdf")[-1]
    assert len(pages_of(tmp_path / "a.pdf")) == 2
    save_report_now(report, tmp_path / "a.docx")
    assert docx.Document(tmp_path / "a.docx").paragraphs[-2].paragraph_format.keep_with_next
