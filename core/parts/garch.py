"""GJR-GARCH, and the dynamics that are cases of it.

    g_t = ω + Σ α_j v²_(t−j) + γ v²_(t−1)·1[v_(t−1) < 0] + Σ β_j g_(t−j)

Before the sample, v² and g equal the sample's mean of v², and the indicator is ½.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from core.arrays import Floats
from core.findings import Finding, trouble
from core.loops.model import Family
from core.parts.dynamics import LEVERAGE, Dynamics, HalfMoments, Presample, Recursion
from core.parts.parameters import Interval, Parameter
from core.text import subscript

Kind = TypeVar("Kind", bound="Garch")

# Nothing keeps α + β below 1. The upper bounds only stop a search that runs away.
_REACTION = (0.0, 20.0)
OMEGA = Parameter("omega", "ω", "constant", (1e-9, math.inf))
ALPHA = Parameter("alpha", "α", "ARCH", _REACTION, Interval.STRETCHED)
GAMMA = Parameter(LEVERAGE, "γ", "leverage", _REACTION)
BETA = Parameter("beta", "β", "GARCH", (0.0, 0.9999), Interval.FROM_ZERO)

# Where the persistence is held, a reaction may take this share of it, so that β stays defined.
_MOST_OF_THE_PERSISTENCE = 0.95
# Of a shock's effect, which is followed this far before it is taken to fade evenly.
_STEPS_FOLLOWED = 200

# α and β to start from.
LASTING = ((0.03, 0.96), (0.08, 0.88), (0.2, 0.75))
BRIEF = ((0.1, 0.2), (0.4, 0.2))
_PRESAMPLE = np.array([1, 1, 0.5])


class _Coefficients(NamedTuple):
    omega: Any
    alphas: Floats
    gamma: Any
    betas: Floats


@dataclass(frozen=True)
class Garch(Dynamics):
    """Its parameters are ω, each α, any γ, and each β."""

    family = Family.SQUARES

    def _coefficients(self, values: Floats) -> _Coefficients:
        arch_lags, garch_lags = self.lags
        gamma = values[1 + arch_lags] if self.is_asymmetric else 0.0
        betas = values[len(values) - garch_lags :]
        return _Coefficients(values[0], values[1 : 1 + arch_lags], gamma, betas)

    def _as(self, kind: type[Kind], **changes: Any) -> Kind:
        return kind(**{field.name: getattr(self, field.name) for field in fields(Garch)} | changes)

    def with_lags(self, arch_lags: int, garch_lags: int) -> Dynamics:
        lags = (arch_lags, garch_lags)[: self.open_lags] + self.lags[self.open_lags :]
        return self if lags == self.lags else _with_lags(self, *lags)

    def made_symmetric(self) -> Dynamics:
        """In the plain coordinates, in which γ has one of its own."""
        return Dynamics.made_symmetric(self._as(Garch))

    def presample(self, values: Floats, shocks: Floats) -> Presample:
        mean_square = float(shocks.dot(shocks)) / len(shocks)
        return Presample(mean_square, mean_square, mean_square / 2)

    def presample_slopes(self, values: Floats, shocks: Floats, shock_slopes: Floats) -> Floats:
        of_mean_square = np.zeros((len(shock_slopes) + len(values), 1))
        of_mean_square[: len(shock_slopes), 0] = shock_slopes.dot(shocks) * (2 / len(shocks))
        return of_mean_square * _PRESAMPLE

    def expected_variances(
        self, values: Floats, moments: HalfMoments, shocks: Floats, variances: Floats, added: Floats
    ) -> Floats:
        omega, alphas, gamma, betas = self._coefficients(values)
        share_of_falls, known = moments(2)[0], max(1, *self.lags)
        squares, expected = (shocks[-known:] ** 2).tolist(), variances[-known:].tolist()
        fall = squares[-1] if shocks[-1] < 0 else 0
        for regressors in added:
            news = alphas @ squares[: -len(alphas) - 1 : -1] + gamma * fall
            expected.append(omega + regressors + news + betas @ expected[: -len(betas) - 1 : -1])
            squares.append(expected[-1])
            fall = share_of_falls * expected[-1]
        return np.array(expected[-len(added) :])

    def news_impact(self, values: Floats, shocks: Floats, variance: float) -> Floats:
        omega, alphas, gamma, betas = self._coefficients(values)
        reaction = alphas[:1].sum() + gamma * (shocks < 0)
        return omega + reaction * shocks**2 + (alphas[1:].sum() + betas.sum()) * variance

    def state_factor(self, values: Floats, factor: float) -> float:
        return factor**2

    def unit_constant(self, values: Floats) -> float:
        _, alphas, gamma, betas = self._coefficients(values)
        return 1 - alphas.sum() - gamma / 2 - betas.sum()

    def persistence(self, values: Floats, moments: HalfMoments) -> float:
        _, alphas, gamma, betas = self._coefficients(values)
        return float(alphas.sum() + (gamma and gamma * moments(2)[0]) + betas.sum())

    def half_life(self, values: Floats, persistence: float) -> float:
        """With more lags, the time until the effect stays below half its peak."""
        if max(self.lags) == 1:
            return math.log(0.5, persistence)
        _, alphas, _, betas = self._coefficients(values)
        effects, weights = np.zeros(_STEPS_FOLLOWED), np.zeros(max(self.lags))
        effects[: len(alphas)] = alphas
        effects[0] += persistence - alphas.sum() - betas.sum()
        weights += effects[: len(weights)]
        weights[: len(betas)] += betas
        for step in range(1, _STEPS_FOLLOWED):
            earlier = effects[:step][::-1][: len(weights)]
            effects[step] += weights[: len(earlier)] @ earlier
        half = effects.max() / 2
        last = int(np.flatnonzero(effects >= half)[-1])
        if last < _STEPS_FOLLOWED - len(weights):
            decay = effects[last + 1] / effects[last]
        else:
            # The effect may come only at every other lag, so no one step tells how it fades.
            decay = float(np.abs(np.roots([1, *-weights])).max())
        return last + (math.log(half / effects[last], decay) if 0 < decay < 1 else 1)

    def long_run_variance(self, constant: float, persistence: float, path: Floats) -> float:
        return constant / (1 - persistence)

    def held_to(self, persistence: float) -> Dynamics:
        if max(self.lags) > 1:
            return self
        most_reaction = _MOST_OF_THE_PERSISTENCE * persistence if self.memory else persistence
        bounds = {OMEGA.key: OMEGA.bounds, BETA.key: (0.0, 1.0)}
        parameters = tuple(
            replace(parameter, bounds=bounds.get(parameter.key, (0.0, most_reaction)))
            for parameter in self.parameters
        )
        held = self._as(HeldGarch, parameters=parameters, most_persistence=persistence)
        starts = tuple(
            tuple(tuple(held.within_bounds(np.array(start))) for start in group)
            for group in self.starts
        )
        return replace(held, starts=starts)

    def reacts(self, values: Floats) -> bool:
        return any(values[1 : len(values) - self.lags[1]].tolist())

    def has_run_away(self, coordinates: Floats) -> bool:
        pairs = zip(coordinates, self.parameters, strict=True)
        return any(at >= one.bounds[1] and not one.is_fixed for at, one in pairs)

    def equation(self, values: Floats, shock: str, variance: str) -> Recursion:
        omega, alphas, gamma, betas = self._coefficients(values)
        right = [(omega, "")]
        right += [(alpha, f"{shock}²(t−{lag})") for lag, alpha in enumerate(alphas, 1)]
        right.append((gamma, f"{shock}²(t−1) [{shock}(t−1) < 0]"))
        right += [(beta, f"{variance}(t−{lag})") for lag, beta in enumerate(betas, 1)]
        return Recursion(f"{variance}(t)", right)

    def troubles(self, values: Mapping[str, float], on_a_bound: set[str]) -> Iterator[Finding]:
        if max(self.lags) > 1:
            lags = [one.symbol for one in self.parameters[1:] if one.key in on_a_bound]
            if lags:
                yield trouble("idle-lags", symbols=tuple(lags))
        else:
            after_a_rise = values.get(ALPHA.key, 0)
            after_a_fall = after_a_rise + values.get(GAMMA.key, 0)
            if on_a_bound & {ALPHA.key, GAMMA.key} and not (after_a_rise and after_a_fall):
                yield trouble("only-falls" if after_a_fall else "only-rises")
            if BETA.key in on_a_bound and not values[BETA.key]:
                yield trouble("no-memory")
        if OMEGA.key in on_a_bound:
            yield trouble("no-constant")


@dataclass(frozen=True)
class Gjr(Garch):
    """The search has α + γ for γ, since it is that reaction to a fall which cannot be negative."""

    @cached_property
    def _alpha_under_gamma(self) -> Floats:
        matrix = np.zeros((len(self.parameters),) * 2)
        matrix[self.keys.index(GAMMA.key), self.keys.index(ALPHA.key)] = 1
        return matrix

    def to_search(self, values: Floats) -> Floats:
        return values + self._alpha_under_gamma.dot(values)

    def from_search(self, coordinates: Floats) -> Floats:
        return coordinates - self._alpha_under_gamma.dot(coordinates)

    def search_jacobian(self, coordinates: Floats) -> Floats:
        return self.from_search(np.eye(len(coordinates)))


@dataclass(frozen=True)
class Igarch(Garch):
    """The search has α + β for β, and fixes it at 1."""

    @property
    def is_integrated(self) -> bool:
        return True

    def to_search(self, values: Floats) -> Floats:
        return np.array([values[0], values[1], 1.0])

    def from_search(self, coordinates: Floats) -> Floats:
        omega, alpha, persistence = coordinates
        return np.array([omega, alpha, persistence - alpha])

    def search_jacobian(self, coordinates: Floats) -> Floats:
        return self.from_search(np.eye(len(coordinates)))

    def persistence(self, values: Floats, moments: HalfMoments) -> float:
        return 1.0

    def has_run_away(self, coordinates: Floats) -> bool:
        return False

    def troubles(self, values: Mapping[str, float], on_a_bound: set[str]) -> Iterator[Finding]:
        """An ω of 0 is no trouble here: it gives RiskMetrics' weighted average."""
        if ALPHA.key in on_a_bound:
            yield trouble("on-a-bound", symbol=ALPHA.symbol)


@dataclass(frozen=True)
class HeldGarch(Garch):
    """The search has α + γ for γ, and for β its share of the persistence that the shocks leave."""

    most_persistence: float = 1.0

    @cached_property
    def _reactions(self) -> slice:
        """The coordinates of the reactions to a rise and to a fall, which may be one."""
        return slice(1, len(self.parameters) - len(self.memory))

    def _room_for_beta(self, coordinates: Floats) -> float:
        return self.most_persistence - float(coordinates[self._reactions].mean())

    def to_search(self, values: Floats) -> Floats:
        coordinates = values.copy()
        coordinates[self._reactions] = np.cumsum(values[self._reactions])
        if self.memory:
            room = self._room_for_beta(coordinates)
            coordinates[-1] = values[-1] / room if room > 0 else 1
        return coordinates

    def from_search(self, coordinates: Floats) -> Floats:
        values = coordinates.copy()
        values[self._reactions] = np.diff(coordinates[self._reactions], prepend=0)
        if self.memory:
            values[-1] *= self._room_for_beta(coordinates)
        return values

    def search_jacobian(self, coordinates: Floats) -> Floats:
        jacobian, reactions = np.eye(len(coordinates)), self._reactions
        count = reactions.stop - reactions.start
        jacobian[reactions, reactions] -= np.eye(count, k=-1)
        if self.memory:
            jacobian[-1, reactions] = -coordinates[-1] / count
            jacobian[-1, -1] = self._room_for_beta(coordinates)
        return jacobian

    def has_run_away(self, coordinates: Floats) -> bool:
        return False


def _numbered(first: Parameter, count: int) -> list[Parameter]:
    later = (
        replace(first, key=f"{first.key}{lag}", symbol=first.symbol + subscript(lag))
        for lag in range(2, count + 1)
    )
    return [first, *later][:count]


@cache
def _with_lags(first_order: Garch, arch_lags: int, garch_lags: int) -> Garch:
    """With several β terms the likelihood often has two peaks: on the first, and on the last."""
    gammas, betas = [GAMMA] if first_order.is_asymmetric else [], _numbered(BETA, garch_lags)

    def starts(pairs: tuple[tuple[float, float], ...], lag: int) -> Iterator[tuple[float, ...]]:
        """GARCH(1,1), as nearly as it can be written with its β at this lag."""
        for alpha, beta in pairs:
            alphas, at_the_lag = np.zeros(arch_lags), np.zeros(garch_lags)
            if betas:
                alphas[:lag] = alpha * sum(beta**j for j in range(lag)) / min(lag, arch_lags)
                at_the_lag[lag - 1] = beta**lag
            else:
                alphas[:] = min(alpha + beta, 2 * alpha + 0.1) / arch_lags
            omega = 1 - alphas.sum() - at_the_lag.sum()
            yield (omega, *alphas, *[0.0] * len(gammas), *at_the_lag)

    lasting = [tuple(starts(LASTING, lag)) for lag in sorted({1, max(garch_lags, 1)})]
    orders = f"({arch_lags},{garch_lags})" if first_order.open_lags > 1 else f"({arch_lags})"
    return replace(
        first_order,
        phrase=first_order.phrase.partition("(")[0] + orders,
        parameters=(OMEGA, *_numbered(ALPHA, arch_lags), *gammas, *betas),
        starts=(*lasting, tuple(starts(BRIEF, 1))),
        usual_peaks=len(lasting),
        memory=tuple(beta.key for beta in betas),
        nearest_candidate=GJR.key if gammas else GARCH.key,
    )


NO_ARCH = Garch(
    key="none",
    label="no ARCH",
    phrase="no ARCH",
    parameters=(OMEGA,),
    starts=(((1.0,),),),
    nearest_candidate="none",
)
ARCH = Garch(
    key="arch",
    label="ARCH",
    phrase="ARCH(1)",
    parameters=(OMEGA, ALPHA),
    starts=(tuple((1 - alpha, alpha) for alpha, _ in LASTING),),
    nearest_candidate="arch",
    source="Engle (1982)",
    open_lags=1,
)
GARCH = Garch(
    key="garch",
    label="GARCH",
    phrase="GARCH(1,1)",
    parameters=(OMEGA, ALPHA, BETA),
    starts=tuple(
        tuple((1 - alpha - beta, alpha, beta) for alpha, beta in group)
        for group in (LASTING, BRIEF)
    ),
    nearest_candidate="garch",
    source="Bollerslev (1986)",
    memory=(BETA.key,),
    open_lags=2,
)
GJR = Gjr(
    key="gjr",
    label="GJR-GARCH",
    phrase="GJR-GARCH(1,1)",
    parameters=(OMEGA, ALPHA, GAMMA, BETA),
    starts=tuple(
        tuple((1 - alpha - beta, alpha, 0.0, beta) for alpha, beta in group)
        for group in (LASTING, BRIEF)
    ),
    nearest_candidate="gjr",
    source="Glosten, Jagannathan and Runkle (1993)",
    memory=(BETA.key,),
    open_lags=2,
)
IGARCH = Igarch(
    key="igarch",
    label="IGARCH",
    phrase="IGARCH(1,1)",
    parameters=(OMEGA, replace(ALPHA, bounds=(0.0, 1.0)), replace(BETA, bounds=(1.0, 1.0))),
    starts=(
        ((0.002, 0.03, 0.97), (0.01, 0.09, 0.91), (0.05, 0.25, 0.75)),
        ((0.3, 0.7, 0.3),),
        ((1e-6, 0.002, 0.998),),
    ),
    nearest_candidate="garch",
    source="Engle and Bollerslev (1986)",
)
