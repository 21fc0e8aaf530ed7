import re
from html import escape

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtWidgets import QToolTip

from core.cli.main import run
from core.document.page import Step
from core.engine.settings import Settings
from core.examples import EXAMPLES
from core.jobs import Job
from core.presentation.analysis_text import analysis_text
from core.presentation.model import model_text
from core.project.items import AnalysisItem
from core.reading.read import read_file
from core.wording.sentences import templates
from resources import ROOT
from tests.helpers import VERSION_1
from tvgui import manual
from tvgui.manual import FOLDER, PAGES, anchor, explanations, glossary, page_text
from tvgui.views.prose import Prose


def test_every_verdict_and_warning_has_one_explanation():
    tables = (
        "diagnosis.",
        "headline.",
        "warning.",
        "trouble.",
        "prepared.",
        "as-written",
        "forecast.regr",
    )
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
    said = " ".join(f"{analysis_text(item.analysis, ())} {model_text(item.current_model)}".split())
    text = page_text(page)
    quotes = quotes_of(page)
    figures = re.findall(r"(?<=p = )[\d.]+\d|\d{4}Q\d to \d{4}Q\d|[\d,]+ residuals(?=\.)", text)
    assert len(quotes) >= 2 and len(figures) >= 5
    assert [words for words in (*quotes, *figures) if words not in said] == []


def quotes_of(page):
    return re.findall(r"\n\n> (.*)\n\n", page_text(page).replace("\n\n", "\n\n\n\n"))


@pytest.mark.parametrize(
    ("page", "command"),
    [
        ("case-risk", "forecast WTI.csv --start 2005 --end 2018-10 --method average"),
        ("case-moderation", "test US-economy.csv --all-series --end 2006Q4"),
    ],
)
def test_a_worked_case_quotes_what_a_command_says(page, command, capsys, monkeypatch):
    monkeypatch.chdir(ROOT / "examples")
    assert run(command.split(), None) == 0
    said, quotes = " ".join(capsys.readouterr().out.split()), quotes_of(page)
    assert len(quotes) >= 3
    assert [words for words in quotes if words not in said] == []


def top_of(help):
    return help.page.cursorForPosition(QPoint(20, 24)).block().text()


def follow_link(user, label):
    user.wait(label.isVisible)
    label.window().activateWindow()
    user.wait(label.window().isActiveWindow)
    label.setFocus()
    for _ in range(9):
        if label.selectedText() != "Explain":
            user.qtbot.keyClick(label, Qt.Key.Key_Tab)
    assert label.selectedText() == "Explain"
    user.qtbot.keyClick(label, Qt.Key.Key_Return)
    return top_of(user.window.help)


def test_a_verdict_and_its_warnings_link_to_their_explanations(user):
    user.window.files.open_example(next(one for one in EXAMPLES if one.file == "PPIACO.csv"))
    user.settle()
    assert follow_link(user, user.view.answer.headline).startswith(
        "The variance changed, and there"
    )
    notices = user.view.answer.notices
    user.follow(notices[0], notices[0].pieces[-1].text)
    assert follow_link(user, notices[-1]) == "The residuals are seasonal or autocorrelated"
    page = user.go_to(Step.MODEL)
    user.choose(user.setting("scale"), "constant")
    user.settle()
    assert follow_link(user, page.answer.notices[0]).startswith("Every value is in")


def test_a_term_explains_itself_where_it_stands(user, data):
    said = " ".join(label.words for label in user.window.welcome.findChildren(Prose))
    assert "ARCH means that large shocks follow large shocks" in said
    user.open(data)
    reply = user.view.answer.replies[1]
    for term in ("ARCH", "p-value"):
        assert f'href="term:{term}"' in reply.text()
        reply.linkActivated.emit(f"term:{term}")
        assert escape(glossary()[term]) in QToolTip.text()


def test_each_term_is_in_the_glossary_and_is_marked_once():
    assert manual._IN_PLACE.keys() <= glossary().keys()
    text = "MARCH has GJR-GARCH (persistence 0.9, p < 0.1), and more persistence."
    assert [text[place] for _, place in manual.terms_in(text)] == ["GJR-GARCH", "persistence", "p"]


def test_the_verdict_of_an_old_project_is_explained_too(user):
    user.open(VERSION_1)
    assert follow_link(user, user.view.answer.headline) == "ARCH detected, or not detected"


def test_pictures_fit_the_page(user):
    user.menu("Manual")
    help = user.window.help
    help.follow(QUrl("case-gdp.md"))
    help.resize(600, 500)
    user.wait(lambda: help.page.width() < 600)
    assert help.page.document().idealWidth() <= help.page.viewport().width()
    assert help.page.loadResource(0, "pictures/overview.png").height() > 100
