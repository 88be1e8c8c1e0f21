"""P.452 and P.1812 over a profile. The reference tables are run by the tests of verification."""

import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest

import pathloss_core as pl
from pathloss_core.analysis.charts import sweep
from pathloss_core.models.profile import MOST_POINTS

LINK = {"frequency_mhz": 2000, "tx_height_m": 30, "rx_height_m": 4, "time_percent": 5}
AT_TERMINALS = {
    "tx_clutter_height_m": 35,
    "tx_clutter_distance_m": 70,
    "rx_clutter_height_m": 15,
    "rx_clutter_distance_m": 100,
}
VARIANTS = {
    "18": pl.Variant(pl.p452_terrain),
    "17 in clutter": pl.Variant(pl.p452_terrain, edition=17, **AT_TERMINALS),
    "16": pl.Variant(pl.p452_terrain, edition=16, polarization="horizontal"),
    "p1812": pl.Variant(pl.p1812, location_percent=90, resolution_m=100),
}


def synthetic(seed=0, points=90, step_m=200, relief_m=12):
    """Unevenly spaced hills, with clutter and stretches of sea."""
    random = np.random.default_rng(seed)
    return pl.Profile(
        distance_m=np.append(0, random.uniform(0.1, 1.9, points - 1).cumsum()) * step_m,
        height_m=100 + random.normal(0, relief_m, points).cumsum(),
        clutter_height_m=random.choice([0, 0, 10, 20], points),
        zone=random.choice(["inland", "coastal", "sea", "sea"], points // 10).repeat(10),
    )


def level(length_m, points):
    return pl.Profile(distance_m=np.linspace(0, length_m, points), height_m=0)


@pytest.mark.parametrize("name", VARIANTS)
@pytest.mark.parametrize(
    ("step_m", "relief_m", "tx_height_m"), [(200, 12, 30), (20, 0.3, 30), (900, 0.5, 300)]
)
def test_a_receiver_on_a_point_has_the_terms_of_the_profile_cut_there(
    name, step_m, relief_m, tx_height_m
):
    variant, profile = VARIANTS[name], synthetic(step_m, 90, step_m, relief_m)
    link = {**LINK, "tx_height_m": tx_height_m}
    distance_m = profile.distance_m[18:]
    together = variant.terms(profile=profile, distance_m=distance_m, **link)
    alone = [variant.terms(profile=profile.up_to(each), **link) for each in distance_m]
    for term, values in together.items():
        np.testing.assert_allclose(values, [each[term] for each in alone], atol=1e-8, err_msg=term)


@pytest.mark.parametrize("rx_height_m", [10, 30])
def test_level_ground_and_plateaus_give_the_same_loss_both_ways(rx_height_m):
    stairs = pl.Profile(distance_m=50 * np.arange(60), height_m=np.repeat([0, 30, 30, 5], 15))
    link = {**LINK, "rx_height_m": rx_height_m}
    for profile in (level(60_000, 61), stairs):
        distance_m = profile.distance_m[3:]
        alone = [pl.p452_terrain(profile=profile.up_to(each), **link) for each in distance_m]
        together = pl.p452_terrain(profile=profile, distance_m=distance_m, **link)
        np.testing.assert_allclose(together, alone, atol=1e-6)


@pytest.mark.parametrize("edition", [16, 17, 18])
@pytest.mark.parametrize("length_m", [3000, 25_000, 150_000])
def test_a_fine_flat_profile_approaches_the_smooth_model(edition, length_m):
    link = {**LINK, "time_percent": [0.01, 1, 50], "edition": edition}
    smooth = pl.p452.terms(distance_m=length_m, **link)

    def worst_db(points):
        terms = pl.p452_terrain.terms(profile=level(length_m, points), **link)
        return max(np.abs(terms[n] - smooth[n]).max() for n in smooth if n.endswith("_db"))

    assert worst_db(50_001) < min(0.002, worst_db(12))


def test_between_points_the_loss_is_interpolated_in_log_distance():
    profile = synthetic()
    near_m, far_m = profile.distance_m[40:42]
    for model in (pl.p452_terrain, pl.p1812):
        ends_db = model(profile=profile, distance_m=[near_m, far_m], **LINK)
        assert abs(ends_db[0] - ends_db[1]) > 0.1
        middle_db = model(profile=profile, distance_m=np.sqrt(near_m * far_m), **LINK)
        assert middle_db == pytest.approx(ends_db.mean())
        # The clutter of the point just passed must not become a knife edge at the antenna.
        just_past_db = model(profile=profile, distance_m=near_m + 0.001, **LINK)
        assert just_past_db == pytest.approx(ends_db[0], abs=0.001)


def test_too_near_the_transmitter_is_computed_and_marked():
    profile, link = level(20_000, 21), {**LINK, "edition": 18}
    distance_m = [10, 999, 2999, 3000]
    with pytest.warns(pl.ValidityWarning, match="profile points on the path = 1 "):
        loss_db = pl.p452_terrain(profile=profile, distance_m=distance_m, **link)
    np.testing.assert_allclose(loss_db[:2], pl.p452(distance_m=distance_m[:2], **link), atol=0.01)
    assert loss_db[2] == pytest.approx(loss_db[3], abs=0.01)
    valid = pl.p452_terrain.valid(profile=profile, distance_m=distance_m, **link)
    assert valid.tolist() == [False, False, False, True]


@pytest.mark.parametrize("name", VARIANTS)
def test_every_keyword_broadcasts(name):
    variant, profile = VARIANTS[name], synthetic()
    arrays = {
        "frequency_mhz": np.array([700, 3500]).reshape(2, 1, 1, 1),
        "tx_height_m": np.array([10, 60]).reshape(2, 1, 1),
        "delta_n": np.array([[35], [60]]),
        "distance_m": np.linspace(300, profile.length_m, 10),
        "rx_height_m": np.linspace(1.5, 40, 10),
    }
    together = variant.evaluate(profile=profile, **arrays).loss_db
    links = np.reshape(np.broadcast_arrays(*arrays.values()), (len(arrays), -1)).T
    alone = [
        variant.evaluate(profile=profile, **dict(zip(arrays, each, strict=True))).loss_db
        for each in links
    ]
    np.testing.assert_allclose(together.ravel(), alone, atol=1e-8)


def test_a_series_keeps_its_index_and_nothing_gives_nothing():
    distance_m = pd.Series([9000.0, 2000.0], index=["far", "near"])
    loss_db = pl.p1812(profile=synthetic(), distance_m=distance_m, **LINK)
    assert loss_db["near"] == pytest.approx(pl.p1812(profile=synthetic(), distance_m=2000, **LINK))
    assert pl.p1812(profile=synthetic(), distance_m=[], **LINK).shape == (0,)


def test_a_variant_sweeps_and_plots():
    profile = synthetic()
    variant = pl.Variant(pl.p452_terrain, profile=profile)
    link = {name: value for name, value in LINK.items() if name != "rx_height_m"}
    (curve,) = sweep([variant], "rx_height_m", (1, 50), **link).curves
    assert curve.y[-1] == pytest.approx(variant(rx_height_m=50, **link))
    figure = pl.plot_losses([variant], distance_m=(10, profile.length_m), **LINK)
    assert figure.axes[0].lines[0].get_ydata()[-1] == pytest.approx(variant(**LINK))


def test_inversion_finds_a_dip_of_one_point():
    height_m = np.zeros(5001)
    height_m[[500, 4900]] = 150, 2000  # a ridge, and far behind it one point that sees over it
    profile = pl.Profile(distance_m=10 * np.arange(5001), height_m=height_m)
    variant = pl.Variant(pl.p452_terrain, profile=profile)
    found_m = pl.distance_for_loss(variant, loss_db=140, **LINK)
    assert 49_000 < found_m < 49_010
    assert variant(distance_m=found_m, **LINK) == pytest.approx(140)
    with pytest.raises(ValueError, match=r"never reached .* at 50 km"):
        pl.distance_for_loss(variant, loss_db=400, **LINK)


def test_the_profile_gives_the_settings_that_the_caller_does_not():
    bare, settings = synthetic(step_m=900), {"latitude_deg": 10, "delta_n": 70, "n0": 380}
    placed = dataclasses.replace(bare, settings=settings)
    for model in (pl.p452_terrain, pl.p1812):
        assert model(profile=placed, **LINK) == model(profile=bare, **settings, **LINK)
        usual = model(profile=placed, latitude_deg=50, delta_n=45, n0=325, **LINK)
        assert usual == model(profile=bare, **LINK) != model(profile=placed, **LINK)


def test_the_share_of_locations_is_p1812s_percentile():
    link = {"profile": dataclasses.replace(synthetic(), zone="inland"), **LINK}
    spread_db = pl.p1812.percentile(90, location_sigma_db=5.5, **link) - pl.p1812(**link)
    assert spread_db == pytest.approx(1.2816 * 5.5, abs=0.005)


@pytest.mark.parametrize(
    ("model", "keywords", "message"),
    [
        (pl.p452_terrain, {"distance_m": 3001}, "at most 3000, the length of the profile"),
        (pl.p452_terrain, {"profile": "hills.csv"}, "profile must be a Profile"),
        (pl.p452_terrain, {"rx_clutter_height_m": 20}, "0 in edition 18"),
        (pl.p452_terrain, {"edition": 14}, "16, 17 or 18"),
        (pl.p452_terrain, {"edition": 16, **AT_TERMINALS}, "leave 2 of the profile's points"),
        (pl.p452_terrain, {"edition": 16, "distance_m": 150, **AT_TERMINALS}, "to the clutter"),
        (pl.p1812, {"location_percent": 90}, "unless location_sigma_db or resolution_m"),
        (pl.p1812, {"location_sigma_db": 5, "resolution_m": 100}, "give only one"),
        (pl.p1812, {"time_percent": 60}, "time_percent=60"),
    ],
)
def test_impossible_links_are_refused(model, keywords, message):
    with pytest.raises(ValueError, match=message):
        model(**{"profile": level(3000, 4), **LINK, **keywords})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"distance_m": [0, 10, 10, 30]}, "distance_m=10 is repeated at point 3"),
        ({"distance_m": [0, 20, 10, 30]}, "distance_m=10 follows 20"),
        ({"distance_m": [5, 10, 20, 30]}, "0 at the first point"),
        ({"distance_m": [0, 10, 20], "height_m": 0}, "this one has 3"),
        ({"distance_m": np.arange(MOST_POINTS + 1), "height_m": 0}, "4 to 100,000 points"),
        ({"height_m": [1, 2, 3]}, "one for each point"),
        ({"height_m": [1, np.nan, 3, 4]}, "height_m=nan"),
        ({"height_m": [1, -32768, 3, 4]}, "-32768 at 10 m is a void"),
        ({"height_m": np.ma.masked_equal([1, 2, 3, 4], 2)}, "masked"),
        ({"clutter_height_m": -1}, "clutter_height_m=-1"),
        ({"zone": [1, 1, 3, 3]}, "number the zones differently"),
        ({"zone": "lake"}, "inland .A2., coastal .A1. or sea .B."),
        ({"settings": {"dn": 40}}, "not dn"),
    ],
)
def test_impossible_profiles_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        pl.Profile(**{"distance_m": [0, 10, 20, 30], "height_m": [1, 2, 3, 4], **changes})


def test_a_profile_converts_its_input_and_keeps_its_own_copy():
    from astropy import units

    height_m = np.array([1.0, 2, 3, 4])
    profile = pl.Profile(
        distance_m=[0, 1, 2, 3] * units.km, height_m=height_m, zone=["a2", "A1", "Sea", "B"]
    )
    height_m[0] = 99
    assert (profile.length_m, profile.height_m[0]) == (3000, 1)
    assert profile.zone.tolist() == ["inland", "coastal", "sea", "sea"]
    variant = pl.Variant(pl.p1812, profile=profile)
    assert pickle.loads(pickle.dumps(variant))(**LINK) == variant(**LINK)
    with pytest.raises(ValueError, match="read-only"):
        profile.height_m[0] = 99


def test_they_are_not_among_the_models_that_need_no_profile():
    assert not {"p452_terrain", "p1812"} & pl.MODELS.keys()
