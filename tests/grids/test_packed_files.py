"""Arrays whose values or times xarray has not decoded, and results on their way back to a file."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import unitroot_models as ur

N = 60
YEARS = pd.date_range("1960", periods=N, freq="YS")
NOISE = np.random.default_rng(0).standard_normal((N, 2, 3))
KELVIN = (280 + 0.03 * np.arange(N)[:, None, None] + 0.2 * NOISE).round(3)
PACKED = np.rint((KELVIN - 280) / 0.001).astype("int16")
PACKING = {"scale_factor": 0.001, "add_offset": 280.0, "units": "K"}


def array(values, attrs=None, time=YEARS):
    coords = {"time": time, "lat": [0.0, 10], "lon": [0.0, 10, 20]}
    return xr.DataArray(values, coords, ("time", "lat", "lon"), "tas", attrs)


def slopes(data, **options):
    table = ur.OLSTrendSlope.fit_many(data, missing="drop", **options)
    return table.to_xarray(per="decade")["slope"]


@pytest.mark.parametrize("form", [lambda x: x, lambda x: x.chunk(lat=1), lambda x: x.to_dataset()])
def test_scale_and_offset(form):
    data = array(PACKED.copy(), PACKING)
    found = slopes(form(data))
    np.testing.assert_allclose(found.squeeze(), slopes(array(KELVIN)))
    assert found.attrs["units"] == "K per decade"
    np.testing.assert_allclose(ur.ADF(data[:, 0, 0]).endog, KELVIN[:, 0, 0])
    assert (data == PACKED).all()


@pytest.mark.parametrize("by_xarray", [False, True])
@pytest.mark.parametrize(
    "valid",
    [
        {"valid_range": np.array([-5000, PACKED.max()], "int16")},
        {"valid_min": np.int16(PACKED.min()), "valid_max": np.int16(5000)},
        {"valid_range": np.array([270, 290], "float32")},  # unpacked, as in NCEP's reanalysis
    ],
)
def test_the_valid_range(valid, by_xarray):
    stored, right = PACKED.copy(), KELVIN.copy()
    stored[20, 0, 0], stored[30, 1, 1] = 30_000, -30_000
    right[20, 0, 0] = right[30, 1, 1] = np.nan
    data = array(stored, PACKING | valid)
    data = xr.decode_cf(data.to_dataset())["tas"] if by_xarray else data
    np.testing.assert_allclose(slopes(data), slopes(array(right)))


def test_a_scale_that_is_no_number():
    with pytest.raises(ur.UnitRootError, match="scale_factor is 'none', not one number"):
        slopes(array(PACKED, {"scale_factor": "none"}))


def test_unsigned_bytes():
    stored = np.clip(150 + 30 * NOISE, 0, 250).astype("uint8")
    stored[-1] = 255
    data = array(stored.view("int8"), {"_Unsigned": "true", "_FillValue": np.int8(-1)})
    np.testing.assert_array_equal(ur.ADF(data[:, 0, 0]).endog, stored[:-1, 0, 0])


def test_a_range_that_is_out_of_date():
    anomalies = array(KELVIN - 280.5, {"valid_range": [0.0, 400.0]})
    with pytest.warns(ur.UnitRootWarning, match="delete them from its attrs"):
        slopes(anomalies)
    del anomalies.attrs["valid_range"]
    np.testing.assert_allclose(slopes(anomalies), slopes(array(KELVIN)))


def counted(numbers, **attrs):
    return array(KELVIN, time=xr.Variable("time", numbers, attrs))


@pytest.mark.parametrize(
    ("numbers", "attrs", "per_year"),
    [
        (1800 + np.arange(N), {"units": "months since 1850-01-01"}, 12),
        (480.5 + np.arange(N), {"units": "months since 1960-01-01", "calendar": "360"}, 12),
        (150 + np.arange(N), {"units": "years since 1850-1-1 00:00:00"}, 1),
        (15 + 30 * np.arange(N), {"units": "days since 2000-01-01", "calendar": "360_day"}, 12),
        (24 * np.arange(N), {"units": "hours since 2000-01-01"}, 365.25),
    ],
)
def test_time_that_counts_from_a_date(numbers, attrs, per_year):
    data, right = counted(numbers, **attrs), per_year * slopes(array(KELVIN))
    np.testing.assert_allclose(slopes(data), right)
    np.testing.assert_allclose(slopes(data.rename(time="T").transpose("lat", ...)), right)
    for model in ur.ADF(data[:, 0, 0]), ur.ADF(KELVIN[:, 0, 0], time=data["time"]):
        assert model.endog.index[0].year == 2000


@pytest.mark.parametrize("units", ["fortnights since 1850-01-01", "months since 1850-13-01"])
def test_other_units_are_refused_by_name(units):
    data = counted(np.arange(N), units=units)
    with pytest.raises(ur.UnitRootError, match=f"{units}.*assign_coords"):
        slopes(data)
    np.testing.assert_allclose(slopes(data.assign_coords(time=YEARS)), slopes(array(KELVIN)))


def test_years_before_the_present():
    data = counted(np.arange(N)[::-1], units="years BP")[:, 0, 0]
    with pytest.raises(ur.UnitRootError, match=r"assign_coords\(time=-data\['time'\].values\)"):
        ur.ADF(data)
    turned = data.assign_coords(time=-data["time"].values)
    np.testing.assert_array_equal(ur.ADF(turned).endog, KELVIN[:, 0, 0])


@pytest.mark.parametrize(
    "time",
    [
        xr.date_range("1960", periods=N, freq="YS", calendar="360_day", use_cftime=True),
        pd.period_range("1960", periods=N, freq="Y"),
        YEARS,
        YEARS.date,
        YEARS.year,
        YEARS.strftime("%Y-%m"),
    ],
    ids=["360 days", "periods", "timestamps", "dates", "years", "text"],
)
def test_tables_with_a_blank_cell_can_be_saved(time, tmp_path):
    values = NOISE + 6.0 * (np.arange(N) >= 30)[:, None, None]
    values[:, 0, 1] = np.nan
    grid = array(values, time=time)[:, :1]
    tables = ur.Pettitt.fit_many(grid), ur.find_breaks(grid, 1, trend="c")
    for table, column in zip(tables, ["break_date", "date_1"], strict=True):
        table.to_xarray().to_netcdf(tmp_path / "saved.nc")
        first, blank, _ = xr.load_dataset(tmp_path / "saved.nc")[column].values.ravel()
        assert str(first).startswith("1990")
        assert pd.isna(blank) or blank == ""


def test_windows_of_periods_can_be_saved(tmp_path):
    y = pd.Series(KELVIN[:, 0, 0], pd.period_range("1960", periods=N, freq="Y"))
    ur.ADF.rolling(y, 58).to_xarray().to_netcdf(tmp_path / "saved.nc")
    assert list(xr.load_dataset(tmp_path / "saved.nc")["series"].dt.year) == [2017, 2018, 2019]
