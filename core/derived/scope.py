"""The series that a formula can name: those of every open file."""

from __future__ import annotations

import difflib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import PurePath

from core.data.series import Series
from core.derived.syntax import FormulaError, Name, Rewrite, spelt, with_names
from core.reading.dataset import Dataset, quoted_names

_MOST_COMPARED, _LONGEST_IN_A_LINK = 2_000, 40


class Scope:
    """Where two series have one name, each goes by its file's too: [prices.csv: Close]."""

    def __init__(self, datasets: Sequence[Dataset]) -> None:
        self.datasets = tuple(datasets)
        self.series = {one.id: one for dataset in datasets for one in dataset.series}
        self._homes = {one.id: dataset for dataset in datasets for one in dataset.series}

    def home_of(self, series: Series) -> Dataset:
        return self._homes[series.id]

    def name_of(self, series: Series) -> str:
        """One that `find` takes for this series alone."""
        if len(self._by_label[series.label]) == 1:
            return series.label
        return self._long_names[series.id]

    def find(self, name: Name) -> Series:
        """By the name that it shows, or else by the file's for it, in any case of letters."""
        by_long_name = self._by_long_name.get(name.text)
        matches = (
            self._by_label.get(name.text)
            or ([by_long_name] if by_long_name else [])
            or self._by_any_name.get(name.text.casefold(), [])
        )
        if len(matches) == 1:
            return matches[0]
        if matches:
            choices = " or ".join(spelt(self.name_of(one)) for one in matches[:3])
            message = f"{len(matches)} series are called “{name.text}”; write {choices}."
            raise FormulaError(message, name.place)
        raise self._unknown(name)

    def formula_of(self, series: Series) -> str:
        """With the names that its sources have now."""
        assert series.derivation
        names = [self.name_of(self.series[source]) for source in series.derivation.sources]
        return with_names(series.derivation.formula, names)

    def ancestry(self, series: Iterable[Series]) -> list[Series]:
        """These and all that they are made from, each after its sources."""
        ordered: dict[str, Series] = {}
        entered = set()
        waiting = list(series)[::-1]
        while waiting:
            one = waiting[-1]
            sources = one.derivation.sources if one.derivation else ()
            if not (missing := [source for source in sources if source not in ordered]):
                ordered.setdefault(one.id, waiting.pop())
            elif one.id in entered:
                raise ValueError("a series is made from itself")
            else:
                entered.add(one.id)
                waiting += [self.series[source] for source in reversed(missing)]
        return list(ordered.values())

    def descendants(self, ids: Iterable[str]) -> list[Series]:
        """All that are made from these, each after its sources."""
        reached, found = set(ids), []
        for series in self.ancestry(one for one in self.series.values() if one.derivation):
            if series.derivation and reached.intersection(series.derivation.sources):
                reached.add(series.id)
                found.append(series)
        return found

    def _plain_names(self, series: Series) -> Iterator[str]:
        # FRED names a file whose column is only VALUE after its series.
        stem = PurePath(self.home_of(series).source.name).stem if series.heading else ""
        return filter(None, (series.label, series.name, series.heading, stem))

    @cached_property
    def _by_label(self) -> dict[str, list[Series]]:
        return _grouped((one.label, one) for one in self.series.values())

    @cached_property
    def _by_any_name(self) -> dict[str, list[Series]]:
        def names(series: Series) -> Iterator[str]:
            for name in self._plain_names(series):
                yield name.casefold()
                yield f"{self.home_of(series).source.name}: {name}".casefold()

        return _grouped((name, one) for one in self.series.values() for name in set(names(one)))

    @cached_property
    def _by_long_name(self) -> dict[str, Series]:
        named: dict[str, Series] = {}
        for series in self.series.values():
            name = plain = f"{self.home_of(series).source.name}: {series.label}"
            # Two sheets of one workbook have the same file.
            number = 1
            while name in named or name in self._by_label:
                number += 1
                name = f"{plain} ({number})"
            named[name] = series
        return named

    @cached_property
    def _long_names(self) -> dict[str, str]:
        return {series.id: name for name, series in self._by_long_name.items()}

    def _unknown(self, name: Name) -> FormulaError:
        names = [self.name_of(series) for series in self.series.values()]
        by_folded = {one.casefold(): one for one in names[:_MOST_COMPARED]}
        wanted = name.text.casefold()[:100]
        near = [one for one in by_folded if wanted in one] or [
            one.casefold()
            for one, series in zip(names[:_MOST_COMPARED], self.series.values(), strict=False)
            if any(wanted in other.casefold() for other in self._plain_names(series))
        ]
        near = near if len(near) == 1 else difflib.get_close_matches(wanted, by_folded, 1)
        cause = f"No series is called “{name.text[:60]}”"
        if not near:
            return FormulaError(f"{cause}; choose one of {quoted_names(names, 6)}.", name.place)
        meant = spelt(by_folded[near[0]])
        label = f"Use {meant}" if len(meant) <= _LONGEST_IN_A_LINK else "Use that series"
        rewrite = Rewrite(label, name.place, meant)
        return FormulaError(f"{cause}; the nearest is {meant}.", name.place, rewrite)


def _grouped(pairs: Iterable[tuple[str, Series]]) -> dict[str, list[Series]]:
    groups = defaultdict(list)
    for name, series in pairs:
        groups[name].append(series)
    return dict(groups)
