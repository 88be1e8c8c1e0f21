"""Arrays that carry labels, units or masks give the right numbers, or are refused."""

import astropy.table
import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pint_xarray  # noqa: F401  (it adds the accessor)
import pytest
import xarray as xr
from astropy.nddata import NDDataArray
from astropy.utils.masked import Masked

import pathloss_core as pl

UNITS = pint.UnitRegistry()
METRES, MEGAHERTZ = [1000.0, 2000.0], [2500.0, 3500.0]
HEIGHTS = {"tx_height_m": 25, "rx_height_m": 1.5}


def draw(**link):
    return pl.draw_loss(pl.winner2, rng=np.random.default_rng(1), condition="random", **link)


def separation(*, distance_m, **link):
    """The distance is what it finds, so a height takes the array of lengths."""
    return pl.distance_for_loss(
        pl.free_space, loss_db=110, **{**link, "tx_height_m": distance_m}, max_distance_m=1e5
    )


@pytest.fixture(
    params=[
        pl.winner2,
        pl.winner2.valid,
        pl.winner2.sigma,
        lambda **link: pl.winner2.percentile(90, **link),
        pl.Variant(pl.winner2, scenario="C1"),
        pl.with_clutter(pl.free_space),
        draw,
        separation,
    ]
)
def function(request):
    return lambda distance_m, frequency_mhz=3500: request.param(
        distance_m=distance_m, frequency_mhz=frequency_mhz, **HEIGHTS
    )


def on(dimension, values, labels=None, **more):
    return xr.DataArray(values, dims=dimension, coords=labels and {dimension: labels}, **more)


def test_a_unit_is_converted_wherever_it_is_kept(function):
    for distance in (
        astropy.table.MaskedColumn([1.0, 2.0], unit="km"),
        Masked([1, 2] * u.km),
        on("d", [1.0, 2.0]).pint.quantify("km"),
        on("d", [1.0, 2.0] * UNITS.km),
        on("d", METRES, attrs={"units": "metres"}),
        xr.Variable("d", [1.0, 2.0] * UNITS.km),
        pd.Series([1 * UNITS.km, 2 * UNITS.km], dtype=object),
        [xr.DataArray(1.0).pint.quantify("km"), 2 * u.km],
    ):
        assert np.asarray(function(distance)) == pytest.approx(function(METRES)), distance


def test_a_unit_that_is_only_a_label_must_be_the_keywords(function):
    series = pd.Series([1.0, 2.0])
    series.attrs["units"] = "km"
    for distance in (
        on("d", [1.0, 2.0], attrs={"units": "km"}),
        xr.Dataset(coords={"d": [1.0, 2.0]}).assign_coords(d=("d", [1.0, 2.0], {"units": "km"})).d,
        series,
        NDDataArray(np.array([1.0, 2.0]), unit="km"),
    ):
        with pytest.raises(ValueError, match="_m is labelled as being in km"):
            function(distance)


def test_a_pint_index_in_xarray_is_converted():
    grid = xr.Dataset(coords={"d": [1.0, 2.0]}).pint.quantify(d="km")
    expected_db = pl.free_space(frequency_mhz=900, distance_m=METRES)
    assert pl.free_space(frequency_mhz=900, distance_m=grid.d) == pytest.approx(expected_db)


def test_no_mask_is_dropped(function):
    hidden = np.ma.array(METRES, mask=[False, True])
    for distance in (
        astropy.table.MaskedColumn(hidden, unit="m"),
        astropy.table.MaskedColumn(hidden),
        Masked(METRES * u.m, mask=hidden.mask),
        UNITS.Quantity(hidden, "m"),
        NDDataArray(hidden.data, mask=hidden.mask),
        [hidden, hidden],
        list(hidden),
    ):
        with pytest.raises(ValueError, match="_m has masked elements"):
            function(distance)
    for distance in (pd.Series([1000, None], dtype="Float64"), [1000, True]):
        with pytest.raises(ValueError, match=r"(?s)_m=.*is not allowed"):
            function(distance)


def test_labels_that_disagree_with_positions_are_refused(function):
    square = pd.DataFrame([METRES, METRES])
    grid = xr.DataArray(square.to_numpy(), dims=("f", "d"))
    for distance, frequency, cause in (
        (on("d", METRES), on("f", MEGAHERTZ), "different dimensions"),
        (on("d", [*METRES, 3000]), on("f", MEGAHERTZ), "different dimensions"),
        (grid, on("f", MEGAHERTZ), "different dimensions"),
        (grid, grid.T + 2000, "different dimensions"),
        (on("x", METRES, ["a", "b"]), on("x", MEGAHERTZ, ["b", "a"]), "different indexes"),
        (on("x", METRES, ["a", "b"]), pd.Series(MEGAHERTZ, ["b", "a"]), "different indexes"),
        (square, pd.Series(MEGAHERTZ), "by row or by column"),
        (square.set_axis(["a", "b"], axis=1), pd.Series(MEGAHERTZ), "by row or by column"),
        (square, square.iloc[::-1] + 2000, "different indexes"),
        ([pd.Series(METRES), pd.Series(METRES, [1, 0])], 3500, "different indexes"),
    ):
        with pytest.raises(ValueError, match=cause):
            function(distance, frequency)


def test_labels_that_agree_with_positions_are_taken(function):
    crossed = xr.broadcast(on("f", MEGAHERTZ), on("d", METRES))[::-1]
    expected = function(np.array(METRES), np.c_[MEGAHERTZ])
    assert function(*crossed) == pytest.approx(expected)


def test_a_series_may_stand_for_the_columns_of_a_table():
    table = pd.DataFrame(np.c_[MEGAHERTZ, MEGAHERTZ], columns=["near", "far"])
    found_db = pl.free_space(distance_m=pd.Series(METRES, ["near", "far"]), frequency_mhz=table)
    assert found_db == pytest.approx(
        pl.free_space(distance_m=METRES, frequency_mhz=np.c_[MEGAHERTZ])
    )


def test_a_loss_or_a_percentage_is_held_to_the_same_rules():
    link = {"frequency_mhz": on("f", MEGAHERTZ), **HEIGHTS}
    with pytest.raises(ValueError, match="different dimensions"):
        pl.distance_for_loss(pl.winner2, loss_db=on("loss", [120, 130]), **link)
    with pytest.raises(ValueError, match="different dimensions"):
        pl.winner2.percentile(on("p", [10, 90]), distance_m=500, **link)
