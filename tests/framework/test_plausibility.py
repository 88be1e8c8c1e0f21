"""Absurd inputs are never in range, and real ones are not held to be absurd."""

import numpy as np
import pytest
from helpers import LINK, every_variant

import pathloss_core as pl
from pathloss_core.cli.output import warnings_said
from pathloss_core.framework import PercentWarning
from pathloss_core.framework.validity import bounds_to_check


@pl.define_model(title="Mine", source="A test")
def mine(*, distance_m, n0=2.0, coast_distance_m=500.0, time_percent=50.0, coverage_percent=90.0):
    return 10 * n0 * np.log10(distance_m)


@pytest.mark.parametrize("model", [*pl.MODELS.values(), mine], ids=lambda model: model.name)
def test_no_model_has_an_absurd_link_in_range(model):
    for changes in (
        {"distance_m": 1e15},
        {"distance_m": 0.01, "tx_height_m": 2},
        {"frequency_mhz": 3.5e9},
        {"frequency_mhz": 1e-4},
        {"tx_height_m": 1e15},
    ):
        try:
            valid = model.valid(**LINK | changes)
        except ValueError:
            valid = False  # the formula is undefined there
        assert not valid, changes


@pytest.mark.parametrize(
    ("model", "changes", "bound"),
    [
        (pl.p452, {"distance_m": 1e9}, "20000 km"),
        (pl.p452, {"distance_m": 0.1}, "0.5 m"),
        (pl.p452, {"temperature_c": 288}, "-100 to 70 °C"),
        (pl.p452, {"pressure_hpa": 101_300}, "100 to 1200 hPa"),
        (pl.free_space, {"frequency_mhz": 3.5e9}, "0.003 to 3000000 MHz"),
        (pl.free_space, {"frequency_mhz": 0.01}, "from 1"),
        (mine, {"rx_height_m": 1e-3}, "0.01 m to 100 km"),
    ],
)
def test_the_warning_does_not_call_a_bound_published(model, changes, bound):
    with pytest.warns(pl.ValidityWarning, match=rf"\(physically plausible: [^)]*{bound}"):
        model(**LINK | changes)
    ((keyword, absurd),) = changes.items()
    usual = LINK.get(keyword, model.keywords[keyword].default)
    assert list(model.valid(**LINK | {keyword: [usual, absurd]})) == [True, False]


def test_a_published_limit_takes_the_place_of_the_bound():
    @pl.define_model(title="Orbit", source="A test", ranges={"distance_m": (0, 4e7)})
    def orbit(*, distance_m):
        return np.log10(distance_m)

    distances_m = [0.1, 3.6e7, 5e7]
    assert list(orbit.valid(**LINK | {"distance_m": distances_m})) == [False, True, False]
    assert mine.describe().ranges == {}


def test_no_default_is_near_a_bound():
    for variant in every_variant():
        inputs = variant.model.read_inputs(**LINK, **variant.options)
        assert bounds_to_check(variant.model._bounds, {}, inputs) == {}, variant


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        (pl.p1546, {"tx_effective_height_m": 597}),
        (pl.p1546, {"tx_effective_height_m": -50}),
        (pl.p452, {"tx_height_m": 20_000, "distance_m": 1e6, "tx_gain_dbi": 65}),
        (pl.ieee80211_c, {"distance_m": 1, "tx_height_m": 1, "rx_height_m": 1}),
        (pl.extended_hata_srd, {"frequency_mhz": 433, "distance_m": 1, "tx_height_m": 2}),
        (pl.free_space, {"distance_m": 1, "tx_height_m": None, "rx_height_m": None}),
        (mine, {"n0": 3.5, "coast_distance_m": 0.1}),
        (pl.free_space, {"distance_m": 3.6e7, "frequency_mhz": 12_000}),
        (pl.free_space, {"distance_m": 0.001, "tx_height_m": 550_000}),
        (pl.with_clutter(pl.free_space), {"distance_m": 3.6e7}),
    ],
)
def test_real_uses_stay_in_range(model, changes):
    assert model.valid(**LINK | changes)


@pytest.mark.parametrize(
    "call",
    [
        lambda p: pl.distance_for_loss(
            pl.winner2,
            loss_db=140,
            location_probability_percent=p,
            frequency_mhz=3500,
            tx_height_m=25,
            rx_height_m=1.5,
        ),
        lambda p: pl.p2108_clutter(frequency_mhz=3500, distance_m=1000, location_percent=[p, p]),
        lambda p: pl.with_clutter(pl.free_space, location_percent=p),
        lambda p: pl.Variant(pl.p1546, location_percent=p),
        lambda p: pl.winner2.percentile(p, **LINK),
        lambda p: mine(**LINK, coverage_percent=p),
    ],
)
def test_a_percentage_that_looks_like_a_fraction_gets_a_warning(call):
    call(95)
    with pytest.warns(PercentWarning, match="taken as 0.95 %. For 95 %, give 95") as caught:
        call(0.95)
    assert {warning.filename for warning in caught} == {__file__}


def test_small_percentages_that_are_meant_get_none():
    assert mine(**LINK, time_percent=0.01) == mine(**LINK, coverage_percent=[0.5, 50])[0]
    rng = np.random.default_rng(1)
    draws_db = [pl.draw_loss(pl.with_clutter(pl.free_space), rng=rng, **LINK) for _ in range(300)]
    assert min(draws_db) < pl.with_clutter(pl.free_space).percentile(1, **LINK)


def test_a_command_says_each_warning_once(capsys):
    with warnings_said():
        pl.Variant(mine, coverage_percent=0.9).evaluate(**LINK)
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("warning: coverage_percent=0.9 is a percentage")
