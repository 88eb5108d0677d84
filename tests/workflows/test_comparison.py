"""Several results in one table."""

import pytest

import unitroot_models as ur


def test_compare(gnp, data):
    fits = [ur.ADF(gnp, "ct").fit(), ur.KPSS(gnp).fit(), ur.RobustTrendSlope(gnp).fit()]
    table = ur.compare([*fits, ur.DFGLS.fit_many(data[["cpi"]])])
    assert table.to_frame()["pvalue"].tolist()[:3] == [fit.pvalue for fit in fits]
    assert f"{fits[0].statistic:.3f}* " in table.as_text()
    assert "Null of KPSS: stationarity" in " ".join(table.as_text().split())
    wide = ur.compare([ur.ADF(gnp, lags=k).fit(reps=99) for k in (0, 1)], layout="wide")
    assert "ADF t #2" in wide.as_text()
    for bad in ([], [ur.ADF(gnp)]):
        with pytest.raises(ur.UnitRootError):
            ur.compare(bad)
