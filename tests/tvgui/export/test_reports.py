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
from core.document.report import Report, Text
from core.jobs import Job
from core.presentation.analysis_figures import variance_figure
from core.presentation.analysis_tables import results_table
from core.presentation.batch import batch_report
from core.studies.batch import run_batch
from core.wording.sentences import verdict_text, warning_texts
from core.writers.catalogue import REPORT_FORMATS
from resources import ROOT
from tests.helpers import AWKWARD_NAME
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
        text = "".join(node.text for node in docx.Document(path).element.xpath("//w:t"))
    return squeezed(text)


def squeezed(text):
    return "".join(text.split()).replace("ﬁ", "fi").replace("ﬀ", "ff")


@pytest.mark.parametrize("suffix", [".html", ".docx", pytest.param(".pdf", marks=needs_poppler)])
def test_a_report_holds_the_whole_analysis(qapp, item, tmp_path, suffix):
    analysis = item.analysis
    save_report_now(item.report(Job()), path := tmp_path / f"report{suffix}")
    text = text_of(path)
    rows = results_table(analysis).for_a_page.rows
    numbers = ("".join(c.shown for c in row.cells if c.value) for row in rows)
    parts = (
        verdict_text(analysis),
        *warning_texts(analysis),
        *numbers,
        CITATION,
        VERSION,
        "Seed 77",
    )
    for part in (
        *parts,
        "Calibrated γ",
        "not in their paper",
        "--seed 77",
        AWKWARD_NAME.partition("終")[0],
    ):
        assert squeezed(part) in text


@pytest.mark.parametrize("suffix", REPORT_FORMATS)
def test_each_format_is_what_its_suffix_says(qapp, tmp_path, suffix):
    save_report_now(Report("Title", "", (Text("Words"),)), path := tmp_path / f"a{suffix.upper()}")
    assert path.read_bytes().startswith(REPORT_FORMATS[suffix].signature)


def test_a_web_page_needs_no_other_file(qapp, item, tmp_path):
    save_report_now(item.report(Job()), path := tmp_path / "report.html")
    page = lxml.html.fromstring(path.read_text("utf-8"))
    links = [link for _, _, link, _ in page.iterlinks()]
    assert len(links) == 9
    assert all(link.startswith("data:image/png") for link in links)
    assert not page.xpath("//b")


@needs_poppler
def test_a_table_longer_than_a_page_loses_no_row(qapp, item, tmp_path):
    batch = run_batch(item.dataset.series[:1], item.settings.for_other_series(), Job())
    report = batch_report(item.dataset, type(batch)(batch.settings, batch.entries * 90))
    save_report_now(report, path := tmp_path / "many.pdf")
    assert text_of(path).count("otherThevariance") == 90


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
