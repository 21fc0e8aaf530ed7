"""The statistics and p-values of an analysis: whole for a spreadsheet, and set for a page."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from core.about import PAPER
from core.analysis.result import Analysis, Result
from core.document.table import PENDING, Cell, Row, Table
from core.engine.catalogue import DEFAULT_TESTS, RECOMMENDED, STANDARD, TESTS, ArchTest, Rule
from core.engine.settings import Settings
from core.text import listed
from core.wording.numbers import p_text, percent, window_number, window_text
from core.wording.sentences import sentence

# With the default tests, a page shows these beside the deciding one.
_IN_VIEW = (RECOMMENDED, "lm-rule-boot", STANDARD[0])
_RULES = {Rule.CV: "cross-validated", Rule.THUMB: "rule of thumb", Rule.FIXED: "fixed window"}
# On a page, a test's name and a remark come before the numbers.
_WORD_COLUMNS = 2
_DAGGER = "† "


def results_table(analysis: Analysis) -> Table:
    """The numbers of an unfinished analysis are dots."""
    settings = analysis.settings
    # A project of an older format has no result for a test that came later.
    tests = [t for t in settings.chosen_tests if not analysis.verdict or analysis.result(t.id)]
    rows = []
    for heading, family in groupby(tests, family_heading):
        rows.append(Row.of(heading, heading=True))
        rows.extend(_whole_row(analysis, test) for test in family)
    numbers = (f"{kind}, m = {m}" for m in settings.lags for kind in ("Stat.", "p"))
    return Table(
        f"ARCH tests: {analysis.series.label}",
        ("Test", *numbers, "Window", "Note"),
        tuple(rows),
        (" ".join([_key(analysis), *_resolution(settings)]),),
        _page_form(analysis, tests),
    )


def family_heading(test: ArchTest) -> str:
    if test.is_standard:
        return "Standard tests, which assume a constant variance"
    return f"Tests of {test.source}, which allow for a changing variance"


def statistic_cell(result: Result) -> Cell:
    size = abs(result.statistic)
    return Cell.number(result.statistic, ".2f" if size < 1e3 else ".0f" if size < 1e7 else ".2e")


def p_cell(result: Result, level: float) -> Cell:
    text = p_text(result.p_value, result.draws, level)
    details = f"Statistic {result.statistic:.6g}, p = {result.p_value:.4g}"
    if result.bandwidth:
        details += f", window {100 * result.bandwidth:.4g}% of the sample"
    if result.gamma:
        details += f", γ = {result.gamma:.4g}"
    flagged = _DAGGER + text if result.unreliable else text
    return Cell(flagged, result.p_value, result.p_value <= level, details)


def result_at(analysis: Analysis, test: str, column: int) -> Result | None:
    """That of a cell of the page's form. A test's name stands for the largest m."""
    lags = dict(enumerate((m for m in analysis.settings.lags for _ in range(2)), _WORD_COLUMNS))
    return analysis.result(test, lags.get(column))


def _key(analysis: Analysis) -> str:
    key = f"* rejects “no ARCH” at the {percent(analysis.settings.level)} level."
    has_unreliable = any(result.unreliable for result in analysis.results)
    return f"{key} † has too wide a window to trust." if has_unreliable else key


def _resolution(settings: Settings) -> Iterator[str]:
    if any(test.is_resampled for test in settings.chosen_tests):
        smallest = p_text(1 / (settings.draws + 1), settings.draws).removeprefix("≤ ")
        yield f"With {settings.draws:,} draws, the smallest resampled p-value is {smallest}."


def _results_of(analysis: Analysis, test: ArchTest) -> list[Result]:
    return [result for result in analysis.results if result.test == test.id]


def _windows(analysis: Analysis, results: Sequence[Result]) -> str:
    windows = sorted({result.window for result in results if result.window})
    if not windows:
        return ""
    widest = window_text(windows[-1], analysis.frequency)
    is_one = window_number(windows[0]) == window_number(windows[-1])
    return widest if is_one else f"{window_number(windows[0])} to {widest}"


def _tip(test: ArchTest) -> str:
    origin = f"In the paper: {test.notation}" if test.notation else f"From {test.source}"
    return f"{test.label}<br>{origin}"


def _numbers(analysis: Analysis, test: ArchTest) -> Iterator[Cell]:
    settings = analysis.settings
    for m in settings.lags:
        if result := analysis.result(test.id, m):
            decides = test is settings.deciding_test and m == max(settings.lags)
            yield statistic_cell(result).quiet
            yield replace(p_cell(result, settings.level), is_marked=decides)
        else:
            yield from (PENDING, PENDING)


def _whole_row(analysis: Analysis, test: ArchTest) -> Row:
    results = _results_of(analysis, test)
    remarks = ["result.decides"] if test is analysis.settings.deciding_test else []
    if test.id == RECOMMENDED:
        remarks.append("result.recommended")
    remarks += dict.fromkeys(result.remark for result in results if result.remark)
    return Row.of(
        Cell(test.label, tooltip=_tip(test)),
        *_numbers(analysis, test),
        _windows(analysis, results),
        "; ".join(map(sentence, remarks)),
        key=test.id,
    )


def _page_form(analysis: Analysis, tests: Sequence[ArchTest]) -> Table:
    """The deciding test first, then Patilea and Raïssi's, then the standard ones."""
    settings = analysis.settings

    def place(test: ArchTest) -> tuple[bool, bool, bool]:
        return test is not settings.deciding_test, test.source != PAPER, not test.is_standard

    def is_in_view(test: ArchTest) -> bool:
        is_asked_for = test.source == PAPER and settings.tests != DEFAULT_TESTS
        return test is settings.deciding_test or test.id in _IN_VIEW or is_asked_for

    rows = tuple(
        Row.of(
            Cell(_page_name(test), tooltip=_tip(test)),
            Cell(_remark(analysis, test), is_quiet=True),
            *(
                replace(cell, text=cell.text.removeprefix(_DAGGER))
                for cell in _numbers(analysis, test)
            ),
            key=test.id,
            is_folded=not is_in_view(test),
        )
        for test in sorted(tests, key=place)
    )
    headings = (heading for m in settings.lags for heading in ("", f"m = {m}"))
    notes = (
        f"Each pair is a statistic and its p-value. {_key(analysis)}",
        " ".join([*_resolution(settings), *_windows_used(analysis)]),
    )
    columns = ("Test of “no ARCH”", "", *headings)
    return Table("Tests for ARCH effects", columns, rows, tuple(filter(None, notes)))


def _page_name(test: ArchTest) -> str:
    return f"Patilea and Raïssi, {test.family}" if test.source == PAPER else test.label


def _remark(analysis: Analysis, test: ArchTest) -> str:
    """It bears the dagger of the row, which beside each number would widen every column."""
    remark = ", ".join(_remarks(analysis, test))
    is_unreliable = any(result.unreliable for result in _results_of(analysis, test))
    return f"{remark}†" if is_unreliable else remark


def _remarks(analysis: Analysis, test: ArchTest) -> Iterator[str]:
    settings = analysis.settings
    if test is settings.deciding_test:
        yield f"decides at m = {max(settings.lags)}"
    if test.is_standard:
        yield "assumes constant variance"
    if test.source != PAPER:
        return
    yield _RULES[test.rule]
    if test.rule is Rule.THUMB:
        yield _calibration_remark(settings, test)
    if settings.tests != DEFAULT_TESTS:
        yield test.method.label
    elif test.id == RECOMMENDED:
        yield sentence("result.recommended")


def _calibration_remark(settings: Settings, test: ArchTest) -> str:
    calibrated = [str(m) for m in settings.lags if settings.is_calibrated(test, m)]
    if len(calibrated) == len(settings.lags):
        return "calibrated"
    return f"calibrated only at m = {listed(calibrated)}" if calibrated else "not calibrated"


def _windows_used(analysis: Analysis) -> Iterator[str]:
    used = []
    for rule, name in _RULES.items():
        results = [result for result in analysis.results if TESTS[result.test].rule is rule]
        if results:
            used.append(f"{_windows(analysis, results)} ({name})")
    if used:
        yield f"Patilea and Raïssi’s tests smooth the variance over {listed(used)}."
