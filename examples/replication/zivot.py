"""The Dickey-Fuller quantiles in Zivot's (2013) lecture notes."""

import pandas as pd

import unitroot_models as ur

TITLE = "Zivot (2013)"
QUANTILES = {
    "n": [-2.565, -1.941, -1.617],
    "c": [-3.430, -2.861, -2.567],
    "ct": [-3.958, -3.410, -3.127],
}


def replicate(page):
    nulls = {trend: ur.power.null_distribution(ur.ADF, trend=trend) for trend in QUANTILES}
    index = pd.Index(nulls, name="trend")
    page.section("Tables 1 to 3", "Quantiles of the limit distribution, from the shipped tables.")
    quantiles = [null.ppf([0.01, 0.05, 0.1]) for null in nulls.values()]
    page.compare(
        pd.DataFrame(quantiles, index, ["1%", "5%", "10%"]), list(QUANTILES.values()), 0.02, 3
    )
    page.section("The normal critical value", "The share of each distribution below -1.645.")
    shares = pd.DataFrame({"share": [null.cdf(-1.645) for null in nulls.values()]}, index)
    page.compare(shares, [0.0945, 0.4594, 0.7752], 0.005, 4)
