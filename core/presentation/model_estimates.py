"""The estimates of one model, or of several side by side as in a journal."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from core.data.periods import Frequency
from core.document.table import Cell, Row, Table
from core.model.findings import title
from core.model.fit import Fit, Role
from core.model.result import Model
from core.parts.parameters import Parameter
from core.presentation.model_names import PLAIN, names_of, short_name
from core.presentation.model_tables import BLANK, check_cell, size_cell
from core.wording.numbers import p_text, persistence_text
from core.wording.sentences import say, sentence

# A page leaves out a part that has more terms than this.
_MOST_TERMS = 6
_STAR_LEVELS = (0.1, 0.05, 0.01)
_OF_THE_VARIANCE = (Role.DYNAMICS, Role.REGRESSORS, Role.ERRORS)


class _Line(NamedTuple):
    """A row, before it is laid out. Each list has a cell for each fit."""

    label: str
    values: list[Cell]
    key: str = ""
    # Only a parameter has these.
    errors: list[Cell] | None = None
    p_values: list[Cell] | None = None

    def of(self, number: int) -> tuple[Cell, Cell, Cell]:
        errors, p_values = (cells[number] if cells else BLANK for cells in self[3:])
        return self.values[number], errors, p_values


def _estimate_cell(value: float | None) -> Cell:
    """With four decimals, wherever those give three digits or more."""
    if value is not None and 0.01 <= abs(value) < 1_000:
        return Cell.number(value, ".4f")
    return size_cell(value, 3)


def _parameter_lines(fits: Sequence[Fit], *roles: Role) -> Iterator[_Line]:
    """Estimates share a line if they have the same key and the same label."""
    terms = {
        (key, estimate.label): None
        for role in roles
        for fit in fits
        for key, estimate in fit.parameters.items()
        if estimate.role is role
    }
    keys = list(dict.fromkeys(key.rstrip("0123456789") for key, _ in terms))
    if roles == _OF_THE_VARIANCE and len(fits) > 1:
        keys.sort(key=_usual_place)
        terms = dict.fromkeys(sorted(terms, key=lambda t: keys.index(t[0].rstrip("0123456789"))))
    for key, label in terms:
        values, errors, p_values = zip(*(_cells(fit, key, label) for fit in fits), strict=True)
        yield _Line(label, list(values), key, list(errors), list(p_values))


def _usual_place(key: str) -> int:
    order = ("omega", "alpha", "gamma", "beta", "delta", "variance")
    return order.index(key) if key in order else len(order)


def _cells(fit: Fit, key: str, label: str) -> tuple[Cell, Cell, Cell]:
    estimate = fit.parameters.get(key)
    if estimate is None or estimate.label != label:
        return BLANK, BLANK, BLANK
    value, error = _estimate_cell(estimate.value), _estimate_cell(estimate.standard_error).quiet
    if (p_value := fit.p_values[key]) is None:
        return value, error, BLANK
    stars = sum(p_value <= level for level in _STAR_LEVELS)
    return replace(value, stars=stars), error, Cell(p_text(p_value), p_value)


def _persistence_lines(fits: Sequence[Fit], frequency: Frequency) -> Iterator[_Line]:
    if not any(fit.has_arch for fit in fits):
        return
    cells = [
        Cell(persistence_text(fit.persistence, 3), fit.persistence) if fit.persistence else BLANK
        for fit in fits
    ]
    yield _Line("Persistence", cells)
    if any(fit.half_life for fit in fits):
        yield _Line(f"Half-life, {frequency.unit}s", [size_cell(fit.half_life, 2) for fit in fits])


def _fit_lines(fits: Sequence[Fit]) -> list[_Line]:
    def line(label: str, of: Callable[[Fit], float], spec: str = ".2f") -> _Line:
        return _Line(label, [Cell.number(of(fit), spec) for fit in fits])

    return [
        line("Log-likelihood", lambda fit: fit.log_likelihood),
        line("AIC", lambda fit: fit.aic),
        line("BIC", lambda fit: fit.bic),
        line("Observations", lambda fit: len(fit.data), ",d"),
    ]


def _check_lines(fits: Sequence[Fit]) -> list[_Line]:
    checks = {
        "ARCH left": [fit.arch_left for fit in fits],
        "Autocorrelation left": [fit.correlation_left for fit in fits],
        "Sign bias": [fit.sign_bias.joint for fit in fits],
    }
    return [
        _Line(f"{name}, p-value", [replace(check_cell(check), stars=0) for check in each])
        for name, each in checks.items()
    ]


def _sections(fits: Sequence[Fit], frequency: Frequency) -> dict[str, list[_Line]]:
    is_logarithmic = not any(fit.level.window for fit in fits)
    level = "Long-run level: log variance" if is_logarithmic else "Long-run level"
    sections = {
        "Variance": [
            *_parameter_lines(fits, *_OF_THE_VARIANCE),
            *_persistence_lines(fits, frequency),
        ],
        level: list(_parameter_lines(fits, Role.LEVEL)),
        "Mean": list(_parameter_lines(fits, Role.MEAN)),
        "Fit": _fit_lines(fits),
    }
    return {heading: lines for heading, lines in sections.items() if lines}


def _grouped(sections: dict[str, list[_Line]], row: Callable[[_Line], Row]) -> tuple[Row, ...]:
    return tuple(
        one
        for heading, lines in sections.items()
        for one in (Row.of(heading, heading=True), *map(row, lines))
    )


def _main_lines(fits: Sequence[Fit], frequency: Frequency) -> tuple[list[_Line], list[str]]:
    """The variance, a moving level and the mean, with a note on any terms left out."""
    mean, notes = list(_parameter_lines(fits, Role.MEAN)), []
    if len(mean) > _MOST_TERMS:
        asked = [
            line for line in mean if line.key.rstrip("0123456789") in ("mean", "ma", "in_mean")
        ]
        notes.append(f"{len(mean) - len(asked)} terms of the mean are not shown.")
        mean = asked
    level = [line for line in _parameter_lines(fits, Role.LEVEL) if line.key.startswith("lambda")]
    variance = _parameter_lines(fits, *_OF_THE_VARIANCE)
    return [*mean, *variance, *level, *_persistence_lines(fits, frequency)], notes


def _on_stars(fits: Sequence[Fit]) -> str:
    """With each parameter that is tested against something other than 0."""
    parts = (part for fit in fits for part in (fit.dynamics, fit.error_law))
    unusual: list[Parameter] = [one for part in parts for one in part.parameters if one.null]
    nulls = dict.fromkeys(f"{one.symbol} = {one.null:g}" for one in unusual)
    notes = [sentence("model.stars")]
    if nulls:
        notes.append(sentence("model.nulls", nulls=tuple(nulls)))
    if any(fit.is_converged and fit.has_dynamics_on_a_bound for fit in fits):
        notes.append(sentence("model.bounds"))
    if any(fit.leverage and not fit.suits_walds_test for fit in fits):
        notes.append(sentence("model.score-test"))
    if reversed_in := [fit.dynamics.label for fit in fits if fit.dynamics.leverage_sign < 0]:
        notes.append(sentence("model.negative-leverage", names=reversed_in))
    return " ".join(notes)


def _on_ranges(fit: Fit) -> Iterator[str]:
    for estimate in fit.parameters.values():
        if estimate.interval:
            low, high = estimate.interval
            yield sentence("model.range", name=estimate.symbol, low=low, high=high)


def estimates_table(model: Model) -> Table:
    """Every parameter, beside plain GARCH."""
    fit, plain = model.fit, model.plain
    fits = [fit, plain] if plain is not fit and plain.is_converged else [fit]
    notes = [say(title(fit), model), "Sandwich standard errors.", _on_stars(fits)]
    beside = short_name(plain, model)
    if len(fits) > 1:
        notes.append(sentence("model.plain", errors=plain.error_law.phrase))
    if len(fits) > 1 and not fit.data.has_the_rows_of(plain.data):
        notes.append(sentence("model.plain-apart"))
    sections = _sections(fits, model.frequency)

    def table(columns: tuple[str, ...], order: tuple[int, ...]) -> Table:
        def row(line: _Line) -> Row:
            cells = [cell for number in range(len(fits)) for cell in line.of(number)]
            return Row.of(line.label, *(cells[place] for place in order), key=line.key)

        return Table(
            f"Model of the variance: {model.series.label}",
            ("Parameter", *(columns[place] for place in order)),
            _grouped(sections, row),
            (" ".join([*notes, *_on_ranges(fit)]),),
        )

    own = ("Estimate", "Std. error", "p-value")
    if len(fits) == 1:
        return table(own, (0, 1, 2))
    # Programs read a spreadsheet's columns by their names and places, so those never change.
    sheet = table((*own, PLAIN, "Std. error"), (0, 1, 3, 4, 2))
    return replace(sheet, page_form=table((*own, beside, "Std. error"), (0, 1, 2, 3, 4)))


def main_estimates_table(model: Model) -> Table:
    """The same, of which a page has only the model's main estimates."""
    fits = [model.fit]
    lines, notes = _main_lines(fits, model.frequency)
    rows = (
        Row.of(line.label, *line.of(0), key=line.key) for line in (*lines, *_fit_lines(fits)[:3])
    )
    note = " ".join(["Robust standard errors.", _on_stars(fits), *_on_ranges(model.fit), *notes])
    page_form = Table(
        "Estimates", ("Parameter", "Estimate", "Std. error", "p-value"), tuple(rows), (note,)
    )
    return replace(estimates_table(model), page_form=page_form)


def journal_table(models: Sequence[Model]) -> Table:
    """A column for each model, with standard errors beneath. A spreadsheet has them beside."""
    fits, names, frequency = [model.fit for model in models], names_of(models), models[0].frequency
    title = "The models side by side"

    def beside(line: _Line) -> Row:
        cells = (cell for number in range(len(fits)) for cell in line.of(number))
        return Row.of(line.label, *cells, key=line.key)

    sections = _sections(fits, frequency) | {"Checks": _check_lines(fits)}
    columns = tuple(heading for name in names for heading in (name, "Std. error", "p-value"))
    whole = Table(title, ("Parameter", *columns), _grouped(sections, beside), (_on_stars(fits),))

    lines, notes = _main_lines(fits, frequency)
    likelihood, aic, bic, count = _fit_lines(fits)
    rows = []
    for line in (*lines, likelihood, aic, _with_the_best(bic, fits), count, *_check_lines(fits)):
        rows.append(Row.of(line.label, *line.values, key=line.key))
        if line.errors and any(error.text for error in line.errors):
            rows.append(Row.of("", *map(_in_brackets, line.errors)))
    note = " ".join([sentence("model.journal"), _on_stars(fits), *notes])
    return replace(whole, page_form=Table(title, ("", *names), tuple(rows), (note,)))


def _in_brackets(error: Cell) -> Cell:
    return replace(error, text=f"({error.text})") if error.text else error


def _with_the_best(bic: _Line, fits: Sequence[Fit]) -> _Line:
    best = min((fit.bic for fit in fits if fit.is_converged), default=None)
    return bic._replace(values=[replace(cell, is_marked=cell.value == best) for cell in bic.values])
