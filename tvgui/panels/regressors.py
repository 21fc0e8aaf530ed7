"""The regressors of the mean or the variance, in the dock."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal

from core.derived.regressors import Regressor
from tvgui.views.prose import Link, Prose, Words


class RegressorList(Prose):
    """Each with a link that removes it, and then one that adds another."""

    # One has been removed.
    edited = Signal()
    another_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.regressors: tuple[Regressor, ...] = ()
        self.show_regressors(())

    def show_regressors(self, regressors: Sequence[Regressor]) -> None:
        self.regressors = tuple(regressors)
        pieces: list[Words | Link] = []
        for regressor in regressors:
            remove = Link("Remove", "Take this regressor out", partial(self._remove, regressor))
            pieces += [Words(regressor.formula, has_terms=False), remove]
        add = Link("Add…", "An event dummy, a series or a formula", self.another_wanted.emit)
        self.rewrite(*pieces, add)

    def _remove(self, regressor: Regressor) -> None:
        self.regressors = tuple(one for one in self.regressors if one is not regressor)
        self.edited.emit()
