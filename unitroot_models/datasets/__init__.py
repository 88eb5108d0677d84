"""Data shipped with the package."""

from importlib.resources import files

import pandas as pd

__all__ = ["load_nelson_plosser"]


def load_nelson_plosser() -> pd.DataFrame:
    """Return the 14 annual US series of Nelson and Plosser (1982), from 1860 to 1988.

    The data were extended by Schotman and van Dijk (1991), and are as distributed with the R
    package ``urca``. All are logarithms except ``interest``. They start in different years.

    Returns
    -------
    DataFrame
        Indexed by year, with columns ``cpi``, ``employmt``, ``gnpdefl``, ``nomgnp``,
        ``interest``, ``indprod``, ``gnpperca``, ``realgnp``, ``wages``, ``realwag``, ``sp500``,
        ``unemploy``, ``velocity`` and ``M`` (the money stock).
    """
    with files(__name__).joinpath("nelson_plosser.csv").open() as file:
        return pd.read_csv(file, index_col="year")
