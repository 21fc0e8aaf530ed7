"""Which scale and dynamics to fit: the user's where given, and else what the accounts favour."""

from __future__ import annotations

from core.analysis.comparison import Comparison, for_accounts
from core.analysis.diagnosis import TO_CHANGE
from core.data.periods import period_span
from core.errors import InputError
from core.jobs import Job
from core.model.choice import CONSTANT, SMOOTH, ModelChoice
from core.model.observations import Observations
from core.options import AUTO
from core.stats.accounts import Account, Scale, Search
from core.stats.fit import least_squares
from core.stats.garch import Dynamics
from core.stats.partitions import Breaks

# In log-likelihood: Akaike's price for β, and about the 5% point of the evidence for ARCH.
_FOR_BETA, _FOR_ARCH = 1.0, 2.8
_SHORTEST_GIVEN, _SCALES_TRIED = 10, 8


def select(
    data: Observations,
    choice: ModelChoice,
    comparison: Comparison,
    diagnosed: Account | None,
    job: Job,
) -> Account:
    residuals = least_squares(data.design, diagnosed.fit.scale if diagnosed else None).residuals
    search = Search(*for_accounts(data.sample.series.values[data.rows], residuals), job)
    scales = _scales(search, data, choice, comparison, diagnosed)

    def worth(account: Account) -> float:
        has_beta = account.fit.dynamics.has_beta
        return account.score - _FOR_BETA * has_beta - TO_CHANGE * account.scale.changes

    def best(*kinds: Dynamics) -> Account:
        still = [search.fit(scale, Dynamics.NONE, search.constant) for scale in scales]
        return max((search.fit(one.scale, kind, one) for one in still for kind in kinds), key=worth)

    if choice.dynamics != AUTO:
        return best(Dynamics(choice.dynamics))
    if not diagnosed or (choice.scale == AUTO and not diagnosed.has_arch):
        return best(Dynamics.NONE)
    if choice.scale == AUTO:
        return best(Dynamics.ARCH, diagnosed.fit.dynamics)
    still, moving = best(Dynamics.NONE), best(Dynamics.ARCH, Dynamics.GARCH, Dynamics.GJR)
    return moving if moving.score - still.score > _FOR_ARCH else still


def _scales(
    search: Search,
    data: Observations,
    choice: ModelChoice,
    comparison: Comparison,
    diagnosed: Account | None,
) -> list[Scale]:
    if choice.scale == AUTO and diagnosed:
        if choice.dynamics in (AUTO, diagnosed.fit.dynamics):
            return [diagnosed.scale]
        ranked = dict.fromkeys(account.scale for account in comparison.accounts)
        return [Scale(), *list(ranked)[:_SCALES_TRIED]]
    if choice.scale in (AUTO, CONSTANT):
        return [Scale()]
    if choice.scale == SMOOTH:
        return [Scale(count) for count in search.terms]
    if choice.break_after:
        return [Scale(0, _given_breaks(data, choice.break_after))]
    cuts = search.cuts()
    if choice.breaks and choice.breaks > len(cuts):
        raise InputError(
            f"{len(data)} values leave room for only {len(cuts)} breaks; "
            "ask for fewer, or use a longer sample."
        )
    return [Scale(0, cut) for cut in cuts if choice.breaks in (None, len(cut))]


def _given_breaks(data: Observations, periods: tuple[str, ...]) -> Breaks:
    series = data.sample.series
    places = {
        period: int(data.times.searchsorted(period_span(period, series.frequency)[1]))
        for period in periods
    }
    for period, at in places.items():
        others = [0, len(data), *(place for other, place in places.items() if other != period)]
        if min(abs(at - other) for other in others) < _SHORTEST_GIVEN:
            raise InputError(
                f"A break after “{period}” leaves under {_SHORTEST_GIVEN} values on one side of it "
                f"({series[data.order :].span}); keep it further from the ends and other breaks."
            )
    return tuple(sorted(places.values()))
