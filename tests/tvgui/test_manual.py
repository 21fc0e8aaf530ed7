import re

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl

from core.analysis.settings import Settings
from core.examples import EXAMPLES
from core.jobs import Job
from core.presentation.analysis_text import analysis_text
from core.presentation.model import model_text
from core.project.items import AnalysisItem
from core.reading.read import read_file
from core.wording.sentences import templates
from resources import ROOT
from tests.helpers import VERSION_1
from tvgui.controls import Explained
from tvgui.manual import FOLDER, PAGES, anchor, explanations, page_text


def test_every_verdict_and_warning_has_one_explanation():
    tables = ("diagnosis.", "headline.", "warning.", "trouble.", "as-written")
    counts = {k: len(list(explanations(k))) for k in templates() if k.startswith(tables)}
    assert len(counts) > 80
    assert {kind: count for kind, count in counts.items() if count != 1} == {}


def test_every_link_leads_somewhere_and_every_file_is_used():
    known = {f"pictures/{path.name}" for path in (FOLDER / "pictures").iterdir()}
    links = {link for page in PAGES for link in re.findall(r"\]\((.*?)\)", page_text(page))}
    assert known <= links
    for page in PAGES:
        headings = re.findall(r"(?m)^#+ (.*)", page_text(page))
        known |= {f"{page}.md", *(f"{page}.md#{anchor(heading)}" for heading in headings)}
    assert links <= known
    assert {path.stem for path in FOLDER.glob("*.md")} == set(PAGES)


def test_every_path_through_the_menus_exists(user):
    text = " ".join(" ".join(map(page_text, PAGES)).split())
    paths = re.findall(r"\*\*(?:File|Edit|Analysis|View) > (?:Open an example > )?(.*?)\*\*", text)
    assert paths
    assert set(paths) <= {entry.rstrip("…") for entry in user.entries}


@pytest.mark.parametrize(
    ("page", "file", "settings"),
    [
        ("case-gdp", "GDP.csv", Settings(end="1999Q2")),
        ("case-oil", "WTI.csv", Settings(start="2009", end="2018")),
    ],
)
def test_a_worked_case_quotes_what_the_program_says(page, file, settings):
    dataset = read_file(ROOT / "examples" / file)
    item = AnalysisItem(dataset, dataset.series[0], settings=settings).completed(Job())
    said = " ".join(f"{analysis_text(item.analysis, ())} {model_text(item.model)}".split())
    text = page_text(page)
    quotes = re.findall(r"\n\n> (.*)\n\n", text.replace("\n\n", "\n\n\n\n"))
    figures = re.findall(r"(?<=p = )[\d.]+\d|\d{4}Q\d to \d{4}Q\d|[\d,]+ residuals(?=\.)", text)
    assert len(quotes) >= 2 and len(figures) >= 5
    assert [words for words in (*quotes, *figures) if words not in said] == []


def top_of(help):
    return help.page.cursorForPosition(QPoint(20, 24)).block().text()


def follow_link(user, label):
    user.wait(label.isVisible)
    label.window().activateWindow()
    user.wait(label.window().isActiveWindow)
    label.setFocus()
    if not label.selectedText():
        user.qtbot.keyClick(label, Qt.Key.Key_Tab)
    assert label.selectedText() == "Explain"
    user.qtbot.keyClick(label, Qt.Key.Key_Return)
    return top_of(user.window.help)


def test_a_verdict_and_its_warnings_link_to_their_explanations(user):
    user.window.files.open_example(next(one for one in EXAMPLES if one.file == "PPIACO.csv"))
    user.settle()
    assert follow_link(user, user.view.verdict.headline).startswith(
        "The variance changed, and there"
    )
    user.view.verdict.more.click()
    last = [w for w in user.view.checks.warnings.findChildren(Explained) if w.isVisible()][-1]
    assert follow_link(user, last) == "The residuals are seasonal or autocorrelated"
    user.show(user.view.model)
    user.choose(user.view.model.editors["scale"].widget, "constant")
    assert follow_link(user, user.view.model.warnings).startswith("Odd values are in")


def test_the_verdict_of_an_old_project_is_explained_too(user):
    user.open(VERSION_1)
    assert follow_link(user, user.view.verdict.headline) == "ARCH detected, or not detected"


def test_pictures_fit_the_page(user):
    user.menu("Manual")
    help = user.window.help
    help.follow(QUrl("case-gdp.md"))
    help.resize(600, 500)
    user.wait(lambda: help.page.width() < 600)
    assert help.page.document().idealWidth() <= help.page.viewport().width()
    assert help.page.loadResource(0, "pictures/overview.png").height() > 100
