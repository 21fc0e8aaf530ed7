"""A new series from a formula, and the same series again once its sources have changed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain, count

from core.data.conversion import LOWER_FREQUENCIES
from core.data.periods import Frequency
from core.data.repairs import as_a_source
from core.data.series import Derivation, Series
from core.derived.evaluation import evaluate
from core.derived.scope import Scope
from core.derived.syntax import (
    FormulaError,
    Name,
    Node,
    Number,
    Operation,
    names_in,
    parse,
    raw_names_in,
    spelt,
)
from core.errors import InputError
from core.reading.dataset import Dataset

# What a formula that ends in one of these makes, in words that the `auto` transform knows.
_OUTCOMES = {"log": "logarithm", "diff": "change"}
_ABOUT = "In “"


def derive(
    name: str, formula: str, scope: Scope, home: Dataset, replacing: Series | None = None
) -> Series:
    """One without a series, such as a dummy, has the dates of `home`. It raises `InputError`."""
    tree = parse(formula)
    sources = {mention: scope.find(mention) for mention in names_in(tree)}
    if replacing is None:
        return _made(name, formula, tree, sources, scope, home)
    circular = {replacing.id, *(one.id for one in scope.descendants([replacing.id]))}
    for mention, source in sources.items():
        if source.id in circular:
            raise circular_error(replacing.label, mention)
    return replace(_made(name, formula, tree, sources, scope, home), id=replacing.id)


def free_name(name: str, scope: Scope, replacing: Series | None = None) -> str:
    """With a number, if another series has it."""
    others = (one for one in scope.series.values() if one is not replacing)
    taken = {text for one in others for text in (one.name, one.label)}
    numbered = (f"{name} ({number})" for number in count(2))
    return next(one for one in chain([name], numbered) if one not in taken)


def circular_error(name: str, mention: Name) -> FormulaError:
    message = (
        f"The formula is circular, since “{name}” would be made from itself; use other series."
    )
    return FormulaError(message, mention.place)


def remade(series: Series, scope: Scope) -> Series:
    """From its sources as they are now. If that fails, it has the reason as its `problem`."""
    assert series.derivation
    formula = scope.formula_of(series)
    tree = parse(formula)
    mentions = zip(names_in(tree), series.derivation.sources, strict=True)
    sources = {mention: scope.series[source] for mention, source in mentions}
    try:
        made = _made(series.name, formula, tree, sources, scope, scope.home_of(series))
    except InputError as error:
        cause = str(error)
        problem = f"Its formula no longer works: {cause[0].lower()}{cause[1:]}"
        return replace(series, problem=problem, remarks=())
    return replace(made, id=series.id, alias=series.alias)


def _made(
    name: str, formula: str, tree: Node, sources: Mapping[Name, Series], scope: Scope, home: Dataset
) -> Series:
    _require_usable(sources, scope)
    used = as_used(tree, sources)
    series, notes, remarks = evaluate(formula, tree, used, max(home.as_read, key=len))
    earlier = (_about(one, remark) for one in used.values() for remark in one.remarks)
    made = replace(
        series,
        name=name,
        notes=tuple(dict.fromkeys((*notes, *inherited_notes(used.values())))),
        remarks=tuple(dict.fromkeys((*earlier, *remarks))),
        derivation=Derivation(formula, tuple(source.id for source in sources.values())),
    )
    core = _without_scaling(tree)
    if isinstance(core, Name):
        source = sources[core]
        description = f"{source.name} {source.description}"
        return replace(
            made, description=description, suggested_transform=source.suggested_transform
        )
    return replace(made, description=_OUTCOMES.get(getattr(core, "name", ""), ""))


def as_used(tree: Node, sources: Mapping[Name, Series]) -> dict[Name, Series]:
    """Repaired, but for those inside raw(…)."""
    raw = set(raw_names_in(tree))
    mended = {
        source: as_a_source(source, f"write raw({spelt(source.name)}) to keep them")
        for source in {sources[mention] for mention in sources.keys() - raw}
        if not source.derivation
    }
    return {name: one if name in raw else mended.get(one, one) for name, one in sources.items()}


def inherited_notes(sources: Iterable[Series]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_about(one, note) for one in sources for note in one.notes))


def _about(source: Series, note: str) -> str:
    """One that has come down through several formulas names only the series that it is of."""
    return note if note.startswith(_ABOUT) else f"{_ABOUT}{source.name}”: {note}"


def _require_usable(sources: Mapping[Name, Series], scope: Scope) -> None:
    undated_files = set()
    for mention, source in sources.items():
        if source.problem:
            raise FormulaError(source.problem, mention.place)
        if source.frequency is Frequency.UNDATED:
            undated_files.add(scope.home_of(source))
        if len(undated_files) > 1:
            raise FormulaError(
                "Series of two files cannot be matched without dates; put them in one file, "
                "or give each a column of dates.",
                mention.place,
            )


def _without_scaling(node: Node) -> Node:
    """What the formula is, apart from its units and its frequency."""
    while isinstance(node, Operation):
        operands = [one for one in node.operands if not isinstance(one, Number)]
        scales = node.name == "*" or (node.name == "/" and isinstance(node.operands[1], Number))
        if len(operands) != 1 or not (scales or node.name in ("()", "raw", *LOWER_FREQUENCIES)):
            break
        node = operands[0]
    return node
