import io
import zipfile

import docx
import pytest
from PySide6.QtGui import QFont, QImage, QTextDocumentFragment, QTextLayout

from core.direction import left_to_right
from core.document.report import Report, Style, Text
from core.document.table import Row, Table
from core.writers.html import clipboard_html, report_html
from core.writers.word import report_docx
from tests.helpers import noise, write_csv
from tvgui.controls import Label
from tvgui.export.pdf_strips import TITLE, Cutter

ARABIC, HEBREW = "سعر النفط (دولار)", "מדד"


def places(text, *pieces):
    """From the left, as Qt sets them."""
    layout = QTextLayout(text, QFont())
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()
    return [line.cursorToX(text.index(piece) + 1)[0] for piece in pieces]


def is_in_order(text, *pieces):
    return places(text, *pieces) == sorted(places(text, *pieces))


@pytest.mark.parametrize("start", ["", "In "])
def test_names_keep_their_places_and_their_own_direction(qapp, start):
    sentence, pieces = f"{start}{ARABIC}, {HEBREW}, 1990 to 2009.", ("سعر", HEBREW, "1990", "2009")
    assert not is_in_order(sentence, *pieces)
    assert is_in_order(marked := left_to_right(sentence), *pieces)
    assert is_in_order(marked, "دولار", "النفط", "سعر")
    assert left_to_right(marked) == marked == Label(sentence).text()


def test_other_text_is_left_alone():
    assert left_to_right("γ in Şimdi 終値") == "γ in Şimdi 終値"


def test_the_window_shows_the_sentence_in_order_and_keeps_the_name(user, tmp_path):
    user.open(write_csv(tmp_path / "a.csv", **{ARABIC: noise()}))
    shown = QTextDocumentFragment.fromHtml(user.view.answer.subject.text()).toPlainText()
    assert is_in_order(shown, "سعر", "1990", "2009")
    assert user.session.series.name == ARABIC


def test_reports_mark_their_sentences_but_nothing_that_is_run_or_pasted():
    words, table = f"{HEBREW}, 1990", Table("Values", ("Series",), (Row.of(HEBREW),))
    report = Report("Title", "", (Text(words), Text(f"tvgui {HEBREW}", Style.CODE), table))
    assert left_to_right(words) in report_html(report, [])
    assert f"<pre>tvgui {HEBREW}</pre>" in report_html(report, [])
    assert f">{HEBREW}<" in clipboard_html(table)
    word = zipfile.ZipFile(io.BytesIO(report_docx(report, []))).read("word/document.xml").decode()
    assert f'<w:rtl/></w:rPr><w:t xml:space="preserve">{HEBREW}<' in word
    assert f">tvgui {HEBREW}<" in word


def test_a_pdf_joins_arabic_letters_and_no_others(qapp):
    cutter = Cutter(QImage(9, 9, QImage.Format.Format_RGB32), 500)
    arabic, latin = (cutter.font(TITLE, words).styleStrategy() for words in (ARABIC, "fi"))
    assert latin == QFont.StyleStrategy.PreferNoShaping != arabic


@pytest.mark.parametrize("name", ["Title", "Heading 1", "Normal", "Cell"])
def test_word_sets_arabic_like_the_text_around_it(name):
    style = docx.Document(io.BytesIO(report_docx(Report(ARABIC, "", ()), []))).styles[name]
    assert style.element.xpath("w:rPr/w:szCs/@w:val") == style.element.xpath("w:rPr/w:sz/@w:val")
    assert style.element.xpath("w:rPr/w:rFonts/@w:cs") == [style.font.name]
    assert style.font.cs_bold == style.font.bold
