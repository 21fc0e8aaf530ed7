"""Other files, a conversion and formulas, as the command line and Python give them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from os import PathLike, fspath
from typing import Any, NamedTuple

from core.data.conversion import Conversion
from core.data.series import Series
from core.derived.deriving import circular_error, derive
from core.derived.scope import Scope
from core.derived.syntax import BRACKETED_NAME, FormulaError, Name, names_in, parse, spelt
from core.errors import InputError
from core.jobs import Job
from core.options import Choices, Kind, Several, option
from core.reading.dataset import Additions, AmbiguousInput, Dataset, Source
from core.reading.read import DETECT, read

_SHOWN_AROUND = 30


class _File(Kind):
    metavar, wanted = "FILE", "the path of a data file"

    def read(self, value: Any) -> str:
        return super().read(fspath(value) if isinstance(value, PathLike) else value)


class _Definition(Kind):
    metavar, wanted = '"NAME = FORMULA"', "a name and a formula, like “real = 100 * M1 / CPI”"

    def read(self, value: Any) -> str:
        Definition.of(text := super().read(value))
        return text


@dataclass(frozen=True)
class Definitions(Choices):
    with_files: tuple[str, ...] = option(
        (),
        Several(_File()),
        "Other files",
        "Bring in the series of another file",
        group="making series",
        called="--with",
    )
    define: tuple[str, ...] = option(
        (),
        Several(_Definition()),
        "New series",
        "Make a series by a formula, such as “real = 100 * M1 / CPI”",
        group="making series",
    )


class Definition(NamedTuple):
    name: str
    formula: str

    @classmethod
    def of(cls, text: str) -> Definition:
        """It raises `ValueError` unless the text has a name before its =."""
        bracketed = BRACKETED_NAME.match(text := text.strip())
        if bracketed and (rest := text[bracketed.end() :].lstrip()).startswith("="):
            name, formula = bracketed[1].replace("]]", "]"), rest[1:]
        else:
            name, formula = text.split("=", 1)
        if not name.strip():
            raise ValueError("no name")
        return cls(name.strip(), formula.strip())

    @property
    def text(self) -> str:
        return f"{spelt(self.name)} = {self.formula}"


def read_beside(source: Source, job: Job) -> Dataset:
    """Another file. The options for reading are the first file's, so none can help with it."""
    try:
        return read(source, DETECT, job)
    except AmbiguousInput as error:
        raise InputError(
            f"{source.name} can be read in several ways ({error.question}); "
            "make it the first file, or open both in the window."
        ) from None


def assembled(
    dataset: Dataset,
    others: Sequence[Dataset],
    definitions: Definitions,
    conversion: Conversion,
    repair: bool = True,
) -> Dataset:
    """The series of all the files as converted, and then those that are defined.

    One that cannot be converted has the reason as its `problem`.
    """
    if (definitions, conversion) == (Definitions(), Conversion()):
        return dataset
    files = [_converted(file, conversion, repair) for file in (dataset, *others)]
    defined = _defined(files, [Definition.of(text) for text in definitions.define])
    series = {one.name: one for one in (*files[0].series, *defined)}
    scope = Scope([replace(files[0], series=tuple(series.values())), *files[1:]])
    brought = [
        replace(one, name=scope.name_of(one), alias="") for file in files[1:] for one in file.series
    ]
    notes = (f"{other.source.name}: {note}" for other in others for note in other.notes)
    # A command is run in the folder of its files, where their names will do if they differ.
    names = tuple(other.source.name for other in others)
    if len({dataset.source.name, *names}) == len(files):
        definitions = replace(definitions, with_files=names)
    flags = (*definitions.arguments(), *conversion.arguments())
    return replace(
        dataset,
        series=(*files[0].series, *brought, *defined),
        notes=(*dataset.notes, *notes),
        additions=Additions(flags, tuple(other.source for other in others)),
    )


def _converted(dataset: Dataset, conversion: Conversion, repair: bool) -> Dataset:
    def each(series: Series) -> Series:
        try:
            return conversion.of(series, repair)
        except InputError as error:
            return replace(series, problem=str(error))

    return replace(dataset, series=tuple(map(each, dataset.series)))


def _defined(files: Sequence[Dataset], definitions: Sequence[Definition]) -> list[Series]:
    """In the order given, though each may use any other."""
    home, *others = files
    taken = {name for one in home.series for name in (one.name, one.label)}
    for name, _ in definitions:
        if name in taken:
            raise InputError(f"There is a series called “{name}” already; choose another name.")
        taken.add(name)
    made: dict[str, Series] = {}
    for definition in _sources_first(definitions):
        scope = Scope([replace(home, series=(*home.series, *made.values())), *others])
        try:
            made[definition.name] = derive(*definition, scope, home)
        except FormulaError as error:
            raise _placed(error, definition) from None
    return [made[definition.name] for definition in definitions]


def _sources_first(definitions: Sequence[Definition]) -> Iterator[Definition]:
    by_name = {definition.name: definition for definition in definitions}
    uses: dict[str, dict[str, Name]] = {}
    for definition in definitions:
        try:
            mentions = names_in(parse(definition.formula))
        except FormulaError as error:
            raise _placed(error, definition) from None
        uses[definition.name] = {one.text: one for one in mentions if one.text in by_name}
    try:
        return (by_name[name] for name in list(TopologicalSorter(uses).static_order()))
    except CycleError as cycle:
        source, name = cycle.args[1][:2]
        raise _placed(circular_error(name, uses[name][source]), by_name[name]) from None


def _placed(error: FormulaError, definition: Definition) -> InputError:
    """Text has no way to underline, so it quotes and counts."""
    start, stop = error.place
    part = definition.formula[start : min(stop, start + _SHOWN_AROUND)]
    where = f"at “{' '.join(part.split())}” (character {start + 1})" if part else "at its end"
    return InputError(f"In the formula of “{definition.name}”, {where}: {error}")


def as_a_command_has_it(home: Dataset, tested: Sequence[Series], scope: Scope) -> Dataset:
    """A project's file, with the `additions` by which a command makes the tested series too."""
    needed = scope.ancestry(tested)
    derived = [one for one in needed if one.derivation]
    homes = dict.fromkeys(scope.home_of(one) for one in needed if not one.derivation)
    others = [file for file in homes if file is not home]
    files = [_as_a_command_reads(file) for file in (home, *others)]
    plain = [replace(one, alias="") for one in derived]
    named = Scope([replace(files[0], series=(*files[0].series, *plain)), *files[1:]])
    definitions = Definitions(
        tuple(file.source.name for file in others),
        tuple(Definition(one.name, named.formula_of(one)).text for one in derived),
    )
    names = {file.source.name for file in files}
    if len(names) == len(files) and all(file.needs_no_flags for file in others):
        try:
            dataset = assembled(files[0], files[1:], definitions, Conversion())
        except InputError:
            pass
        else:
            made = {one.name: one.values.tobytes() for one in dataset.series if one.derivation}
            if made == {one.name: one.values.tobytes() for one in derived}:
                return replace(dataset, notes=home.notes)
    sources = tuple(file.source for file in others)
    return replace(home, additions=Additions(files=sources, needs_the_project=True))


def _as_a_command_reads(dataset: Dataset) -> Dataset:
    return replace(dataset, series=tuple(replace(one, alias="") for one in dataset.as_read))
