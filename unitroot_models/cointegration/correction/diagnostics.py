"""Tests on the residuals of an error-correction model."""

from typing import Any

import numpy as np
import pandas as pd

from ...errors import UnitRootError
from ...inputs.arguments import as_integer
from ...numerics import Array
from ...numerics.error_correction import triangular
from ...numerics.lagged import lag_view
from ...numerics.reduced_rank import regression_blocks
from .fitted import FittedSystem

_PORTMANTEAU_LAGS, _RAO_LAGS = 10, 2


def residual_tests(fit: FittedSystem, portmanteau_lags: Any, rao_lags: Any) -> pd.DataFrame:
    """Check the arguments of ``diagnostics``, and return its frame."""
    from scipy.special import chdtrc, fdtrc
    from scipy.stats import jarque_bera

    system, count, nobs = fit.system, fit.system.count, fit.system.nobs
    centred = fit.resid - fit.resid.mean(axis=1, keepdims=True)
    # As in statsmodels, normality is judged with the centred residuals' own covariance.
    shocks, own = (_whitened(centred, x) for x in (fit.resid, centred))
    rows = {}

    order = system.lags + 1
    usual = min(max(_PORTMANTEAU_LAGS, 2 * order), max(nobs // 2, order))
    if lags := _lags(portmanteau_lags, "portmanteau_lags", usual, order, nobs - 1):
        each = (
            np.sum((shocks[:, j:] @ shocks[:, :-j].T) ** 2) / (nobs - j) for j in range(1, lags + 1)
        )
        statistic, df = (
            sum(each),
            count**2 * (lags - system.lags) - fit.restrictions.A.shape[1] * fit.rank,
        )
        rows["portmanteau"] = [statistic, lags, df, np.nan, chdtrc(df, statistic)]

    spare = nobs - len(system.terms.free) - count * system.lags - fit.rank
    if lags := _lags(rao_lags, "rao_lags", _RAO_LAGS, 1, spare // count - 1):
        statistic, df, df_denom = _rao(fit, lags, spare)
        rows["rao_F"] = [statistic, lags, df, df_denom, fdtrc(df, df_denom, statistic)]

    statistic = jarque_bera(own, axis=1).statistic.sum()
    rows["jarque_bera"] = [statistic, np.nan, 2 * count, np.nan, chdtrc(2 * count, statistic)]
    columns = ["statistic", "lags", "df", "df_denom", "pvalue"]
    return pd.DataFrame.from_dict(rows, "index", columns=columns).astype({"lags": "Int64"})


def _whitened(rows: Array, resid: Array) -> Array:
    return np.linalg.solve(triangular(resid[None])[0], rows) * np.sqrt(resid.shape[1])


def _lags(given: Any, name: str, usual: int, fewest: int, most: int) -> int:
    """Return the lags that were given, or else the usual ones; 0 if the sample allows none."""
    if given is None:
        return min(usual, most) if most >= fewest else 0
    if as_integer(given, name, fewest) > most:
        raise UnitRootError(f"{name} must be at most {max(most, 0)} in this sample, not {given}.")
    return int(given)


def _rao(fit: FittedSystem, lags: int, spare: int) -> tuple[float, int, float]:
    """Return Rao's F for adding lagged residuals to the model, and its degrees of freedom."""
    system, count, added = fit.system, fit.system.count, fit.system.count * lags
    lagged, levels, _ = (x[0] for x in regression_blocks(system.stack, system.lags, system.terms))
    past = lag_view(np.pad(fit.resid, [(0, 0), (lags, 0)]), lags)[:, 1:].reshape(added, -1)
    columns = system.terms.freed(np.vstack([fit.vecm.beta.T @ levels, lagged, past, fit.resid]))
    # The relations can explain what restricted loadings leave, so both models are refitted.
    tail = triangular(columns[None])[0, -count:, -count - added :]
    with np.errstate(invalid="ignore"):  # collinear lags are NaN already
        without, with_lags = (np.linalg.slogdet(x @ x.T)[1] for x in (tail, tail[:, added:]))
    root = np.sqrt(((count * added) ** 2 - 4) / (count**2 + added**2 - 5))
    df_denom = root * (spare - added - (count - added + 1) / 2) - count * added / 2 + 1
    return (
        np.expm1((without - with_lags) / root) * df_denom / (count * added),
        count * added,
        df_denom,
    )
