"""A forecast and its backtest, taken apart for the schema and put together again."""

from __future__ import annotations

import numpy as np

from core.analysis.set_aside import SetAside
from core.data.returns import loss_in_per_cent
from core.data.series import Series
from core.forecasting.backtest import Backtest
from core.forecasting.outlook import Outlook
from core.forecasting.risk import LOSSES
from core.preparation.sample import Sample
from core.project.stored.analyses import Fields, restored_rows
from core.project.stored.models import forecast_fields, restored_forecast


def outlook_fields(outlook: Outlook) -> Fields:
    """For `schema.OUTLOOK`."""
    times = {
        name: getattr(outlook, name).astype(np.int64) for name in ("past_times", "later_times")
    }
    return vars(outlook) | times | {"forecast": forecast_fields(outlook.forecast)}


def restored_outlook(fields: Fields, sample: Sample) -> Outlook:
    tested, risk = sample.series, fields["risk"]
    if sample.returns and risk.loss is None:
        # Format 3 has no paths to compound, so each of its figures is converted as it stands.
        falls = -np.array([risk.var, risk.es, risk.horizon_var, risk.horizon_es])
        losses = loss_in_per_cent(sample.returns.log_growth(falls)).tolist()
        fields["risk"] = risk._replace(**dict(zip(LOSSES, losses, strict=True)))
    for name, values in (("past_times", "past_volatility"), ("later_times", "later_residuals")):
        fields[name] = np.array(fields[name], np.int64).astype(tested.times.dtype)
        if fields[name].shape != fields[values].shape:
            raise ValueError("a forecast's dates are not those of its values")
    fields["forecast"] = restored_forecast(fields["forecast"], tested)
    return Outlook(**fields)


def restored_backtest(fields: Fields, tested: Series) -> Backtest:
    rows = fields["rows"] = restored_rows(fields["rows"], SetAside(), len(tested))
    fields["failures"] = np.array(fields["failures"])
    backtest = Backtest(tested, **fields)
    count, starts = len(backtest.methods), len(backtest.horizon_squares)
    shapes = (
        (backtest.means, rows.shape),
        (backtest.variances, (count, len(rows))),
        (backtest.values_at_risk, (count, len(rows))),
        (backtest.law_values_at_risk, (count, len(rows))),
        (backtest.horizon_variances, (count, starts)),
        (backtest.failures, (count,)),
    )
    if any(array is not None and array.shape != shape for array, shape in shapes):
        raise ValueError("the backtest's arrays do not belong together")
    if not all(np.isfinite([one.qlike, one.horizon_qlike or 0]).all() for one in backtest.scores):
        raise ValueError("the backtest has no losses")
    return backtest
