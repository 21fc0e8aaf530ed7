"""One declaration is enough, and no label is an identifier."""

from dataclasses import dataclass

import pytest

from core.document.page import Answer, Page
from core.document.report import Text
from core.document.table import Row, Table
from core.engine.settings import Period
from core.jobs import Job
from core.options import Option, Several, Whole
from core.presentation.report import Chapter
from core.project import edits
from core.project.items import ITEM_KINDS, DataItem, Study
from core.project.report import report_on
from tvgui import main_window
from tvgui.main_window import MainWindow
from tvgui.menus import MenuItem
from tvgui.option_form import OptionForm


@dataclass(frozen=True, eq=False)
class Note(Study, DataItem):
    kind = "note"
    automatic_name = "A note"

    text: str

    @property
    def inputs(self):
        return self.text, self.name

    def with_dataset(self, dataset, successors):
        return Note(dataset, self.text, name=self.name, key=self.key)

    def page(self):
        return Page(Answer("", self.text), ((Table("Note", ("Words",), (Row.of(self.text),)),),))

    def chapter(self, job, wanted):
        return Chapter("Note", "", "", [Text(self.text)])

    def stored(self):
        return {"text": self.text, "name": self.name}

    @classmethod
    def restored(cls, stored, opening):
        return cls(opening.dataset(), stored["text"], name=stored["name"])


def test_a_new_kind_of_item_is_listed_shown_edited_reported_and_stored(user, data, monkeypatch):
    monkeypatch.setitem(ITEM_KINDS, Note.kind, Note)
    user.open(data)
    session = user.session
    session.open(
        edits.add(session.project, Note(session.dataset, "Ask about 1998")), is_saved=False
    )
    user.settle()
    assert user.pages.summary.answer.headline.words == "Ask about 1998"
    user.menu("Duplicate")
    session.rename(session.selected, "Mine")
    session.rename((session.dataset, session.dataset.series[0]), "Renamed")
    user.window.files.save_to(path := data.with_name("notes.tvarch"))
    user.settle()
    user.menu("New project")
    user.open(path)
    assert user.rows()[:4] == ["data.csv", " A note", " Mine", " Renamed"]
    report = report_on(session.project, session.project.studies, Job())
    assert report.blocks.count(Text("Ask about 1998")) == 2
    user.select("data.csv")
    user.menu("Remove")
    assert session.project.items == ()


def test_a_kind_that_lacks_its_report_cannot_be_made(item):
    without = {name: vars(Note)[name] for name in Study.__abstractmethods__ - {"chapter"}}
    with pytest.raises(TypeError, match="chapter"):
        type("Unreported", (Study,), without)()


def test_the_window_starts_with_every_menu_entry_reworded(pool, preferences, monkeypatch, qtbot):
    def reworded(text, *rest, **keywords):
        return MenuItem(text[::-1], *rest, **keywords)

    monkeypatch.setattr(main_window, "MenuItem", reworded)
    qtbot.addWidget(window := MainWindow(pool, preferences))
    assert window.project.tree.actions()[0].text() == "&Duplicate"[::-1]


@pytest.mark.parametrize(
    ("kind", "typed", "values"),
    [(Whole(1), "1, 4;12 ,", (1, 4, 12)), (Period(), "Jan 1959, 1984Q1", ("Jan 1959", "1984Q1"))],
)
def test_a_setting_that_is_a_list_gets_a_field_that_takes_one(qapp, kind, typed, values):
    form = OptionForm()
    form.add(Option("several", (), Several(kind), "Several", ""))
    assert form.value("several") == ()
    form.widgets["several"].setText(typed)
    assert form.value("several") == values
    form.show_values(type("Chosen", (), {"several": values}))
    assert form.value("several") == values
