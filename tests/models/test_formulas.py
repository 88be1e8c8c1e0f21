"""What the reference tables leave out: properties, single terms and known faults."""

import numpy as np
import pandas as pd
import pytest
from helpers import LINK, loss

import pathloss_core as pl
from pathloss_core.analysis.naming import as_variant
from pathloss_core.analysis.variants import Variant
from pathloss_core.models import erc68_gases
from pathloss_core.models.p452.gases import attenuation_db_per_km
from pathloss_core.models.p1546.curves import annex8_field
from pathloss_core.support.bundled import REFERENCE_DATA


def table(name):
    return pd.read_csv(REFERENCE_DATA / f"{name}.csv")


@pytest.mark.parametrize(
    ("variant", "changes", "expected_db"),
    [
        ("okumura_hata environment=open", {"frequency_mhz": 900}, 97.90),
        ("okumura_hata", {"frequency_mhz": 900}, 126.40),
        ("cost231_hata", {"frequency_mhz": 1800}, 136.20),
        ("sui terrain=A", {"rx_height_m": 2}, 132.74),
        ("tr38901 scenario=UMi condition=LOS", {"distance_m": 100, "tx_height_m": 10}, 85.31),
        ("tr38901 scenario=UMi condition=NLOS", {"distance_m": 100, "tx_height_m": 10}, 104.64),
    ],
)
def test_faults_that_other_programs_shipped(variant, changes, expected_db):
    result = as_variant(variant).evaluate(**{**LINK, "rx_height_m": 1.5, **changes})
    assert result.loss_db == pytest.approx(expected_db, abs=0.005)


def test_sui_has_no_step_at_2000_mhz():
    assert np.ptp(loss(pl.sui, frequency_mhz=[1999.999, 2000, 2000.001])) < 1e-4


def test_ecc33_warns_and_uses_the_heights_as_given():
    with pytest.warns(pl.ValidityWarning, match="tx_height_m = 10.*rx_height_m = 20"):
        result_db = pl.ecc33(**{**LINK, "tx_height_m": 10, "rx_height_m": 20})
    # Halving the mast and doubling the terminal, by the Report's G_b and G_r at 1 km.
    change_db = np.log10(2) * (13.958 - 42.57 - 13.7 * np.log10(3.5))
    assert result_db == pytest.approx(loss(pl.ecc33, tx_height_m=20, rx_height_m=10) + change_db)


@pytest.mark.parametrize(
    ("variant", "largest_step_db"),
    [
        ("extended_hata environment=urban", 0),
        ("extended_hata environment=open", 0),
        ("ieee80211_c", 0),
        ("sui_802_16j", 0),
        ("epm73", 0),
        ("p1546", 0),
        ("p452_simplified", 0),
        ("winner1 scenario=C1 condition=LOS", 0),
        ("winner1 scenario=D1 condition=LOS", 0),
        ("winner2 scenario=B5b", 0),
        ("m2135 scenario=RMa condition=LOS", 0),
        ("tr38901 scenario=UMa condition=LOS", 0),
        ("tr38901 scenario=UMi", 0),
        # The published constants are rounded, so the two slopes miss each other slightly.
        ("winner2 scenario=C1 condition=LOS", 0.05),
        ("winner2 scenario=C2 condition=LOS", 0.05),
        ("winner2 scenario=D1 condition=LOS", 0.05),
    ],
)
def test_loss_is_continuous_in_distance(variant, largest_step_db):
    rng = np.random.default_rng(4)
    distance_m = np.geomspace(1, 100_000, 200_001)
    for _ in range(3):
        link = {
            "frequency_mhz": rng.uniform(2000, 4000),
            "tx_height_m": rng.uniform(20, 60),
            "rx_height_m": rng.uniform(2, 8),
        }
        loss_db = as_variant(variant).evaluate(distance_m=distance_m, **link).loss_db
        assert np.abs(np.diff(loss_db)).max() < 0.02 + largest_step_db


@pytest.mark.parametrize(
    "variant",
    [
        "free_space",
        "extended_hata",
        "extended_hata_srd",
        "ieee80211_c",
        "epm73",
        "f1402",
        "spherical_diffraction",
        "p452_simplified clutter_category=5",
        "p452 edition=14 time_percent=10",
        "winner2 scenario=C1 condition=LOS",
        "winner2 scenario=C2",
        "winner2 scenario=D1",
    ],
)
def test_swapping_the_ends_changes_nothing(variant):
    rng = np.random.default_rng(5)
    first_m, second_m = rng.uniform(1.5, 80, (2, 300))
    path = {"frequency_mhz": 3500, "distance_m": 10 ** rng.uniform(1, 5, 300)}
    forward, back = (
        as_variant(variant).evaluate(tx_height_m=tx, rx_height_m=rx, **path).loss_db
        for tx, rx in ((first_m, second_m), (second_m, first_m))
    )
    np.testing.assert_allclose(forward, back, rtol=0, atol=1e-6)


def test_erc68_gases():
    rows = table("terms/gas_attenuation_erc68")
    f_ghz = rows.frequency_mhz.to_numpy() / 1000
    water = erc68_gases.water_vapour_db_per_km(f_ghz, rows.water_vapour_g_m3)
    np.testing.assert_allclose(erc68_gases.dry_air_db_per_km(f_ghz), rows.gamma_o_db_km, rtol=1e-12)
    np.testing.assert_allclose(water, rows.gamma_w_db_km, rtol=1e-12)


def test_p1546_annex8_curves():
    for (mhz, percent), rows in table("terms/p1546_annex8_seamcat").groupby(
        ["frequency_mhz", "time_percent"]
    ):
        field = annex8_field(mhz, percent, rows.distance_m / 1000, rows.tx_effective_height_m)
        np.testing.assert_allclose(field, rows.field_dbuv_m, rtol=0, atol=1e-6)


def test_clutter_in_the_plugin_and_in_the_recommendation():
    for category, rows in table("terms/p452_clutter").groupby("clutter_category"):
        link = {**LINK, "rx_height_m": rows.antenna_height_m}
        plugin = Variant(pl.p452_simplified, clutter_category=category).terms(**link)
        full = pl.p452.terms(
            **link,
            rx_clutter_height_m=rows.clutter_height_m,
            rx_clutter_distance_m=1000 * rows.clutter_distance_km,
        )
        np.testing.assert_allclose(plugin["rx_clutter_db"], rows.loss_db, rtol=0, atol=1e-9)
        np.testing.assert_allclose(
            full["rx_clutter_db"], rows.loss_zero_above_clutter_db, rtol=0, atol=1e-9
        )


def test_p452_gases_and_their_override():
    computed = attenuation_db_per_km(np.array([2, 3.5, 5]), 7.5, 1013, 15)
    np.testing.assert_allclose(computed, [0.0068885, 0.0077888, 0.0087318], rtol=0, atol=5e-8)
    none, some = (pl.p452.terms(**LINK, gas_7p5_db_per_km=gas)["los_db"] for gas in (0, 2))
    assert some - none == pytest.approx(2)


def test_p452_edition_18_equals_17_without_clutter():
    rows = table("loss/p452--17-py452").query("tx_clutter_height_m == rx_clutter_height_m == 0")
    rows = rows[rows.polarization == "vertical"]
    inputs = rows.loc[:, :"temperature_c"].drop(columns=["edition", "polarization"])
    assert len(rows) > 300
    assert (abs(pl.p452(**inputs, edition=18) - rows.loss_db) <= rows.tolerance_db).all()


@pytest.mark.parametrize("edition", [14, 16, 17])
def test_p452_has_no_spike_at_the_horizon(edition):
    horizon_m = 1000 * np.sqrt(6371 * 157 / 112 / 500) * (np.sqrt(30) + np.sqrt(2))
    near = horizon_m * (1 + np.array([-1e-6, -1e-12, 0, 1e-15, 1e-12, 1e-9, 1e-6]))
    assert np.ptp(loss(pl.p452, distance_m=near, edition=edition, time_percent=10)) < 0.01


def test_the_plugin_goes_on_beyond_the_horizon_as_smooth_earth_diffraction():
    link = {**LINK, "distance_m": 50_000}
    with pytest.warns(pl.ValidityWarning, match="horizon"):
        beyond_db = pl.p452_simplified(**link)
    # This lapse rate gives the plug-in's Earth radius, 8500 km.
    assert beyond_db == pytest.approx(pl.spherical_diffraction(**link, delta_n=39.25))


def test_the_plugins_parts_are_optional():
    link = {**LINK, "distance_m": 15_000}
    terms = pl.p452_simplified.terms(**link, clutter_category=7)
    assert terms["subpath_loss_db"] > 1
    assert pl.p452_simplified(**link, subpath=False) == terms["los_loss_db"]
    assert pl.p452_simplified(**link) == terms["los_loss_db"] + terms["subpath_loss_db"]


def test_unconfirmed_formulas_against_a_separate_evaluation_of_the_same_constants():
    """Not independent: these show that the code has the intended constants, and no more."""
    link = {"rx_height_m": 1.5}
    epm73_db = loss(pl.epm73, distance_m=[100, 1e3, 1e4, 5e4, 1e5], **link)
    np.testing.assert_allclose(epm73_db, [88.329, 108.734, 136.007, 182.310, 202.429], atol=5e-4)
    sakagami_db = loss(pl.sakagami, distance_m=[100, 1000, 3000], **link)
    np.testing.assert_allclose(sakagami_db, [101.112, 141.112, 160.197], atol=5e-4)
    distance_m = np.array([100, 1000, 5000])
    free_db = 20 * np.log10(4 * np.pi * distance_m * 3.5e9 / 299_792_458)
    excess_db = loss(pl.f1402, distance_m=distance_m, tx_height_m=10) - free_db
    np.testing.assert_allclose(excess_db, [3.981, 17.175, 26.397], atol=5e-4)


@pytest.mark.parametrize(
    ("variant", "evidence"),
    [
        ("epm73", "unconfirmed"),
        ("sakagami", "unconfirmed"),
        ("f1402", "unconfirmed"),
        ("p452_simplified", "unconfirmed"),
        ("p452_simplified subpath=false", "documented"),
        ("winner1", "documented"),
        ("winner2 scenario=B5b", "unconfirmed"),
        ("winner2 scenario=C4", "documented"),
        ("winner2", "verified"),
    ],
)
def test_evidence_follows_the_options(variant, evidence):
    assert as_variant(variant).evidence == evidence


@pytest.mark.parametrize(
    ("variant", "near_db", "far_db"),
    [
        ("scenario=A1 condition=LOS", 3, 3),
        ("scenario=A1 wall_option=RR_heavy", 8, 8),
        ("scenario=A2", 7, 7),
        ("scenario=B1 condition=LOS", 3, 3),
        ("scenario=B2", 4, 4),
        ("scenario=B3", 4, 4),
        ("scenario=B5b", 3, 7),
        ("scenario=B5f", 8, 8),
        ("scenario=C3", 8, 8),
        ("scenario=C4 condition=LOS", 10, 10),
        ("scenario=D2a", 4, 6),
    ],
)
def test_winner2_deviations_of_table_4_4(variant, near_db, far_db):
    sigma_db = as_variant(f"winner2 {variant}").sigma(**{**LINK, "distance_m": [50, 4000]})
    assert list(sigma_db) == [near_db, far_db]


def test_winner2_scenarios_that_borrow_a_law():
    def winner2(scenario, condition="NLOS", **changes):
        return loss(pl.winner2, scenario=scenario, condition=condition, **changes)

    assert winner2("B5d") == winner2("C3", "LOS") == winner2("C2")
    assert winner2("D2a") == winner2("D1", "LOS")
    assert winner2("C4", "LOS") == pytest.approx(winner2("C2", "LOS") + 17.4 - 0.8 * 2)
    assert winner2("B1") == pytest.approx(winner2("B1", side_street_m=1000 / np.sqrt(2)))
    assert winner2("B1", side_street_m=9) == winner2("B1", "LOS")


def test_winner2_los_probability_of_the_scenarios_without_a_table():
    def probability(scenario, distance_m):
        return pl.winner2.los_probability(distance_m=distance_m, scenario=scenario)

    assert probability("B1", 100) == pytest.approx(0.23, abs=0.005)
    assert probability("A1", 10) == pytest.approx(1 - 0.9 * (1 - 0.63**3) ** (1 / 3))
    assert list(probability("A1", [2.5, 1e4])) == [1, 0]
    assert probability("B3", [10, 55]) == pytest.approx([1, np.exp(-1)])
    assert (probability("C4", 10), probability("B5a", 5000)) == (0, 1)


def test_p1546_handles_an_antenna_below_the_terrain():
    heights_m = np.array([-50, -1e-6, 1e-6, 10 - 1e-6, 10, 1200, 2000])
    loss_db = loss(
        pl.p1546, distance_m=50_000, tx_effective_height_m=heights_m, environment="rural"
    )
    assert loss_db[0] > loss_db[1] > loss_db[4] > loss_db[5] > loss_db[6]
    assert loss_db[[1, 3]] == pytest.approx(loss_db[[2, 4]], abs=0.01)


def test_random_mode_draws_a_condition_and_never_averages():
    link = {**LINK, "distance_m": 200, "scenario": "C1"}
    draw = {"rng": np.random.default_rng(6), "size": 100_000, "condition": "random", **link}
    los_db, nlos_db = (pl.winner2(**link, condition=each) for each in ("LOS", "NLOS"))
    medians_db = pl.draw_loss(pl.winner2, shadowing=False, **draw)
    assert set(medians_db) == {los_db, nlos_db}
    p = np.exp(-1)
    assert np.mean(medians_db == los_db) == pytest.approx(p, abs=0.006)
    variance = p * 4**2 + (1 - p) * 8**2 + p * (1 - p) * (nlos_db - los_db) ** 2
    assert pl.draw_loss(pl.winner2, **draw).var() == pytest.approx(variance, rel=0.02)


def test_draws_follow_the_seed_and_warn_once():
    def draw(seed, **changes):
        return pl.draw_loss(pl.winner2, rng=np.random.default_rng(seed), **{**LINK, **changes})

    assert draw(1) == draw(1) != draw(2)
    assert type(draw(1, condition="random")) is float
    with pytest.warns(pl.ValidityWarning) as caught:
        draw(1, condition="random", frequency_mhz=900, size=50)
    assert len(caught) == 1


def test_the_plugins_shortcut_for_clear_paths_changes_no_loss():
    rng = np.random.default_rng(7)
    exponents = {
        "frequency_mhz": (2, 4.6),
        "distance_m": (1, 5),
        "tx_height_m": (-1, 3),
        "rx_height_m": (-1, 3),
    }
    link = {name: 10 ** rng.uniform(*ends, 50_000) for name, ends in exponents.items()}
    terms, within = Variant(pl.p452_simplified).terms(**link), pl.p452_simplified.valid(**link)
    expected_db = np.maximum(0, 1 - 5 / 3 * terms["clearance_over_r1"]) * terms["horizon_loss_db"]
    np.testing.assert_allclose(terms["subpath_loss_db"][within], expected_db[within], atol=1e-9)


def test_the_breakpoint_and_the_horizon_are_among_the_terms():
    link = {"frequency_mhz": 5000, "distance_m": 900, "tx_height_m": 25, "rx_height_m": 1.5}
    los = {**link, "scenario": "C1", "condition": "LOS"}
    assert pl.winner1.terms(**los) == {"loss_db": pl.winner1(**los), "breakpoint_m": 2500}
    assert pl.winner1.terms(**los, breakpoint_m=1000)["breakpoint_m"] == 1000
    horizon_m = pl.p452_simplified.terms(**link | {"tx_height_m": 10})["horizon_m"]
    assert horizon_m == pytest.approx(18_088, abs=0.5)
