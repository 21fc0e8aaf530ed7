"""What the user chooses about a model. Whatever is left to `auto` follows the diagnosis."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from core.derived.regressors import REGRESSORS, Regressor
from core.engine.settings import Lags, Period
from core.errors import InputError
from core.loops.model import MOST_LAGS
from core.options import AUTO, Choices, OneOf, Several, Switch, Whole, option, options
from core.parts.catalogue import DYNAMICS, ERROR_LAWS
from core.parts.dynamics import Dynamics
from core.parts.garch import GARCH, NO_ARCH
from core.parts.level import LevelForm
from core.parts.normal import NORMAL
from core.stats.candidate_search import MOST_BREAKS

_LONGEST_HORIZON = 1_000
LAGS = ("arch_lags", "garch_lags")
_option = partial(option, group="variance model")
_of_the_mean = partial(option, group="mean of the model")


def _automatic_or(labels: Mapping[str, str]) -> OneOf:
    return OneOf({AUTO: "automatic", **labels})


@dataclass(frozen=True, kw_only=True)
class ModelChoice(Choices):
    """The names are those of Python's keywords and of a project file, so none may change."""

    dynamics: str = _option(
        AUTO,
        _automatic_or({key: dynamics.label for key, dynamics in DYNAMICS.items()}),
        "D&ynamics",
        "How shocks move the variance. In GJR, EGARCH and APARCH, falls and rises differ",
    )
    arch_lags: int | None = _option(
        None, Whole(1, MOST_LAGS), "ARCH la&gs", "The number of α terms", blank="1"
    )
    garch_lags: int | None = _option(
        None, Whole(0, MOST_LAGS), "GAR&CH lags", "The number of β terms", blank="1"
    )
    errors: str = _option(
        AUTO,
        _automatic_or({key: law.label for key, law in ERROR_LAWS.items()}),
        "Err&ors",
        "The law of the errors. All but the normal allow fat tails",
    )
    scale: str = _option(
        AUTO,
        _automatic_or({form.value: form.value for form in LevelForm}),
        "&Long-run level",
        "How the long-run level of the variance moves. Constant gives the textbook model",
    )
    breaks: int | None = _option(None, Whole(1, MOST_BREAKS), "&Breaks", "The number of breaks")
    break_after: tuple[str, ...] = _option(
        (), Several(Period()), "&Known break", "The last period before a break that you know of"
    )
    variance_regressor: tuple[Regressor, ...] = _option(
        (), REGRESSORS, "Regre&ssors", "A regressor or an event dummy in the variance"
    )
    ma: tuple[int, ...] = _of_the_mean(
        (),
        Lags(MOST_LAGS, "LAGS", "1 or 1, 4", may_be_none=True),
        "MA lags",
        "The lags of the moving-average terms",
        is_advanced=True,
    )
    in_mean: str | None = _of_the_mean(
        None,
        OneOf({"sd": "volatility", "variance": "variance"}),
        "GARCH-M",
        "Put the standard deviation or the variance in the mean",
        blank="No",
        is_advanced=True,
    )
    horizon: int | None = _option(
        None, Whole(1, _LONGEST_HORIZON), "Hori&zon", "The steps to forecast"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        self._settle_the_breaks()
        self._settle_the_lags()
        self._require_sense()

    @property
    def given_dynamics(self) -> Dynamics | None:
        if self.dynamics == AUTO:
            return None
        dynamics = DYNAMICS[self.dynamics]
        lags = zip((self.arch_lags, self.garch_lags), dynamics.lags, strict=True)
        return dynamics.with_lags(*(usual if given is None else given for given, usual in lags))

    @property
    def is_automatic(self) -> bool:
        """Whether both the level and the dynamics are left to the data."""
        return self.scale == self.dynamics == AUTO

    @property
    def is_textbook(self) -> bool:
        """Whether it is a model that other programs have, which sees the data as given."""
        return self.scale in (LevelForm.CONSTANT, LevelForm.MOVING)

    def changed(self, **changes: Any) -> ModelChoice:
        """A new word on the level or the dynamics replaces what was said of them before."""
        form = self.scale if self.scale == LevelForm.BREAKS else AUTO
        forgotten = {"scale": form, "breaks": None, "break_after": ()}
        if forgotten.keys() & changes.keys():
            changes = forgotten | changes
        if changes.get("dynamics", self.dynamics) != self.dynamics:
            kept = getattr(DYNAMICS.get(changes["dynamics"]), "open_lags", 0)
            changes = dict.fromkeys(LAGS[kept:]) | changes
        return replace(self, **changes)

    def _settle_the_breaks(self) -> None:
        if self.breaks and self.break_after:
            raise InputError("Breaks cannot be given both by number and by date; leave one out.")
        if self.breaks or self.break_after:
            if self.scale not in (AUTO, LevelForm.BREAKS):
                raise InputError(f"A {self.scale} level has no breaks; leave one of the two out.")
            object.__setattr__(self, "scale", LevelForm.BREAKS.value)

    def _settle_the_lags(self) -> None:
        """Lags ask for GARCH, unless dynamics are named. The usual ones count as not given."""
        if (self.arch_lags, self.garch_lags) == (None, None):
            return
        if self.dynamics == AUTO:
            object.__setattr__(self, "dynamics", GARCH.key)
        dynamics = DYNAMICS[self.dynamics]
        for number, (name, usual) in enumerate(zip(LAGS, dynamics.lags, strict=True)):
            if getattr(self, name) in (None, usual):
                object.__setattr__(self, name, None)
            elif number >= dynamics.open_lags:
                kinds = "GARCH or GJR" if number else "ARCH, GARCH or GJR"
                raise InputError(
                    f"The {name.split('_')[0].upper()} lags cannot be set for {dynamics.phrase}; "
                    f"choose {kinds}, or leave them out."
                )

    def _require_sense(self) -> None:
        dynamics = self.given_dynamics
        if dynamics and dynamics.is_integrated and self.scale == LevelForm.MOVING:
            raise InputError(
                "IGARCH never returns to a level, so it cannot have a moving one; "
                "choose other dynamics or another level."
            )
        is_still = dynamics == NO_ARCH and self.scale == LevelForm.CONSTANT
        if is_still and self.in_mean and not self.variance_regressor:
            raise InputError(
                "A constant variance in the mean would only repeat the intercept; "
                "choose dynamics or a changing level, or leave it out of the mean."
            )


@dataclass(frozen=True)
class Comparing(Choices):
    compare: bool = _option(
        False, Switch(), "Compare", "Fit the usual models to the same rows too, and rank them"
    )


MODEL_OPTIONS = options(ModelChoice)
PLAIN_GARCH = ModelChoice(scale=LevelForm.CONSTANT.value, dynamics=GARCH.key, errors=NORMAL.key)
