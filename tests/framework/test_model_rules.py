"""The rules that every model follows, whatever its formula."""

import inspect
import multiprocessing
import pickle
import subprocess
import sys
import tracemalloc
import warnings

import astropy.table
import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest
from helpers import LINK, every_variant, loss

import pathloss_core as pl

each_model = pytest.mark.parametrize("model", pl.MODELS.values(), ids=list(pl.MODELS))
IN_RANGE = {**LINK, "frequency_mhz": 1800}


@pytest.mark.parametrize("variant", list(every_variant()), ids=str)
def test_broadcasting_equals_scalar_calls(variant):
    rng = np.random.default_rng(1)
    inputs = {
        "frequency_mhz": 10 ** rng.uniform(2, 4, (2, 1, 1)),
        "distance_m": 10 ** rng.uniform(0.5, 5, 6),
        "tx_height_m": rng.uniform(3, 100, (2, 1)),
        "rx_height_m": rng.uniform(1.7, 12, (2, 1)),
    }
    together = variant.evaluate(**inputs)
    columns = np.broadcast_arrays(*inputs.values())
    assert together.loss_db.shape == together.valid.shape == (2, 2, 6)
    for index in np.ndindex(2, 2, 6):
        alone = variant.evaluate(**{k: c[index] for k, c in zip(inputs, columns, strict=True)})
        assert type(alone.loss_db) is float
        assert alone.loss_db == pytest.approx(together.loss_db[index], abs=1e-8)
        assert alone.valid is bool(together.valid[index])


@pytest.mark.parametrize("variant", list(every_variant()), ids=str)
def test_one_warning_exactly_where_the_mask_is_false(variant):
    rng = np.random.default_rng(2)
    for _ in range(12):
        inputs = {
            "frequency_mhz": rng.choice([900, 1900, 2500, 5500]),
            "distance_m": 10 ** rng.uniform(1, 4.6, 2),
            "tx_height_m": rng.choice([2, 15, 40]),
            "rx_height_m": rng.choice([2, 6]),
            **variant.options,
        }
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            variant.model(**inputs)
        expected = [] if variant.model.valid(**inputs).all() else [pl.ValidityWarning]
        assert [warning.category for warning in caught] == expected


def test_the_warning_names_the_input_the_range_and_the_callers_line():
    with pytest.warns(pl.ValidityWarning, match="frequency_mhz = 3500.*30 to 3000 MHz") as caught:
        pl.extended_hata(**LINK)
    assert caught[0].filename == __file__


@each_model
@pytest.mark.parametrize("keyword", LINK)
def test_impossible_numbers_are_refused_by_name(model, keyword):
    for value in (0, -1, np.nan, np.inf, "30", [1, np.nan], [[1], [1, 2]], True, 1j, [None]):
        with pytest.raises(ValueError, match=f"{keyword}=.*finite number above 0"):
            model(**{**LINK, keyword: value})


@pytest.mark.parametrize(
    ("model", "changes", "named"),
    [
        (pl.winner2, {"condition": "LOS", "rx_height_m": 1}, "rx_height_m=1 .*environment"),
        (pl.winner2, {"scenario": "B1", "tx_height_m": 0.5}, "tx_height_m=0.5"),
        (pl.winner2, {"scenario": "B5b", "rx_height_m": 1.6}, "rx_height_m=1.6"),
        (pl.winner2, {"scenario": "B2", "side_street_m": 1000}, "side_street_m=1000"),
        (pl.winner2, {"scenario": "C4", "indoor_distance_m": 1000}, "indoor_distance_m=1000"),
        (pl.winner2, {"scenario": "A1", "walls": 1.5}, "walls=1.5.*whole"),
        (pl.winner1, {"scenario": "C2", "condition": "LOS"}, "condition='LOS'"),
        (pl.p452, {"time_percent": 51}, "time_percent=51.*at most 50"),
        (pl.p452_simplified, {"time_percent": 51}, "time_percent=51"),
        (pl.p452, {"frequency_mhz": 54_001}, "frequency_mhz=54001"),
        (pl.p452, {"edition": 12}, "edition=12.*14, 16, 17 or 18"),
        (pl.p452, {"edition": 18, "rx_clutter_height_m": 9}, "rx_clutter_height_m=9"),
        (pl.p452, {"rx_clutter_height_m": 9, "rx_clutter_distance_m": 1000}, "distance_m=1000"),
        (pl.p452_simplified, {"clutter_category": 10}, "clutter_category=10"),
        (pl.epm73, {"tx_height_m": 3000, "rx_height_m": 300}, "below 266.7 km"),
        (pl.p1546, {"location_percent": 100}, "location_percent=100"),
        (pl.extended_hata, {"environment": "urbn"}, "environment='urbn'.*Did you mean urban"),
        (pl.extended_hata, {"environment": ["urban"]}, "environment="),
        (pl.free_space, {"distance_m": [1, 2], "frequency_mhz": [1, 2, 3]}, "do not broadcast"),
        (pl.free_space, {"distance_m": 1e200}, "undefined for.*distance_m=1e"),
        (pl.free_space, {"distance_m": np.ma.array([1, 2], mask=[0, 1])}, "masked"),
    ],
)
def test_what_leaves_a_formula_undefined_is_refused(model, changes, named):
    for function in (model, model.valid):
        with pytest.raises(ValueError, match=named):
            function(**{**LINK, **changes})


def test_keywords_are_checked_and_shown():
    with pytest.raises(TypeError, match="Did you mean environment"):
        pl.ecc33(**LINK, enviroment="large_city")
    with pytest.raises(TypeError, match="needs tx_height_m and rx_height_m"):
        pl.ecc33(frequency_mhz=3500, distance_m=1000)
    with pytest.raises(TypeError, match="keywords only"):
        pl.ecc33(3500, 1000, 30, 5)
    assert list(inspect.signature(pl.ecc33).parameters) == [*LINK, "environment"]


def test_choices_ignore_letter_case():
    assert loss(pl.winner2, scenario="d2A") == loss(pl.winner2, scenario="D2a")
    assert loss(pl.sui, terrain="a") == loss(pl.sui, terrain="A") != loss(pl.sui)


@each_model
def test_series_keep_their_index_and_inputs_are_left_alone(model):
    distance_m = pd.Series([500.0, 2000.0], index=["near", "far"])
    frozen = np.array([30.0, 40.0])
    frozen.flags.writeable = False
    result = model.evaluate(**{**LINK, "distance_m": distance_m, "tx_height_m": frozen})
    assert list(result.loss_db.index) == list(result.valid.index) == ["near", "far"]
    assert list(distance_m) == [500, 2000]
    assert loss(model, distance_m=[]).shape == (0,)


def test_series_with_different_indexes_are_refused():
    with pytest.raises(ValueError, match="different indexes"):
        pl.free_space(frequency_mhz=pd.Series([1, 2]), distance_m=pd.Series([1, 2], index=[1, 0]))


def test_narrow_types_are_computed_in_double_precision():
    for kind in (np.int16, np.float32):
        narrow = loss(pl.free_space, distance_m=np.array([30_000], kind))
        assert narrow[0] == pytest.approx(loss(pl.free_space, distance_m=30_000), abs=1e-12)


def test_quantities_are_converted():
    units, expected = pint.UnitRegistry(), loss(pl.p452, temperature_c=20)
    for changes in (
        {"frequency_mhz": 3.5 * u.GHz, "distance_m": 1 * u.km, "temperature_c": 293.15 * u.K},
        {"distance_m": [1 * u.km], "temperature_c": 20},
        {"distance_m": astropy.table.Column([1.0], unit="km"), "temperature_c": 20},
        {"distance_m": [1] * units.km, "temperature_c": 293.15 * units.K},
    ):
        assert loss(pl.p452, **changes) == pytest.approx(expected, abs=1e-9)
    for wrong in (1 * u.s, 1 * units.s):
        with pytest.raises(ValueError, match=r"distance_m=.*cannot be converted to m"):
            loss(pl.p452, distance_m=wrong)


def test_sigma_raises_where_none_is_published():
    with pytest.raises(ValueError, match="no shadowing deviation is published for cost231_hata"):
        pl.cost231_hata.sigma(**IN_RANGE)
    assert list(pl.ieee80211_c.sigma(**{**LINK, "distance_m": [5, 6]})) == [3, 5]


@pytest.mark.parametrize("shape", [(600_000,), (3, 200_000), (1000, 600)])
def test_blocks_and_threads_change_no_bit(shape, monkeypatch):
    rng = np.random.default_rng(3)
    inputs = {
        "distance_m": 10 ** rng.uniform(1, 5, shape[-1]),
        "tx_height_m": rng.uniform(10, 100, (*shape[:-1], 1)),
    }
    results = []
    for threads in ("1", "2"):
        monkeypatch.setenv("PATHLOSS_THREADS", threads)
        results.append(loss(pl.extended_hata, **inputs))
    np.testing.assert_array_equal(*results)
    some = {name: np.broadcast_to(values, shape).ravel()[::211] for name, values in inputs.items()}
    np.testing.assert_allclose(
        results[0].ravel()[::211], loss(pl.extended_hata, **some), rtol=0, atol=1e-11
    )


def test_an_error_in_a_late_block_reaches_the_caller():
    heights_m = np.r_[np.full(1_000_000, 1.5), 0.9]
    with pytest.raises(ValueError, match=r"rx_height_m=0\.9"):
        loss(pl.winner2, condition="LOS", rx_height_m=heights_m)


@pytest.mark.parametrize("model", [pl.extended_hata, pl.p452_simplified, pl.p1546], ids=repr)
def test_peak_memory_is_little_more_than_the_output(model, monkeypatch):
    monkeypatch.setenv("PATHLOSS_THREADS", "2")
    distance_m = np.linspace(10, 50_000, 4_000_000, dtype=np.float32)
    tracemalloc.start()
    result = loss(model, distance_m=distance_m)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * result.nbytes


def _large_sum(model):
    return model(**{**IN_RANGE, "distance_m": np.linspace(1000, 9000, 600_000)}).sum()


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
@pytest.mark.filterwarnings("ignore:This process.*multi-threaded")
def test_models_work_in_other_processes_after_threads_have_run(method):
    expected = _large_sum(pl.cost231_hata)
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply_async(_large_sum, [pl.cost231_hata]).get(120) == expected
    assert pickle.loads(pickle.dumps(pl.winner2.los_probability)) is pl.winner2.los_probability


def test_importing_loads_nothing_heavier_than_numpy():
    code = (
        "import sys, numpy; before = set(sys.modules); import pathloss_core.cli;"
        "print(*{name.split('.')[0] for name in set(sys.modules) - before}"
        " - sys.stdlib_module_names - {'numpy'})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        "pathloss_core"
    ]


def test_every_model_is_exported_under_its_name():
    for name, model in pl.MODELS.items():
        assert name in pl.__all__
        assert getattr(pl, name) is model
