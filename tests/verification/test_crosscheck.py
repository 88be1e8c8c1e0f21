"""Faults are injected into every model, and the cross-check must catch and name them."""

import functools
import math
import warnings

import numpy as np
import pandas as pd
import pytest

import pathloss_core as pl
from pathloss_core.support.bundled import REFERENCE_DATA

vectors = functools.cache(pl.vectors_for)
each_model = pytest.mark.parametrize("model", pl.MODELS.values(), ids=list(pl.MODELS))
NS3 = REFERENCE_DATA / "crosscheck" / "ns-3.37--okumura_hata.csv"


def run(model, program):
    """The vectors, with the losses of a program that takes one case at a time and rounds."""

    def loss_db(row):
        try:
            return round(
                program({k: v for k, v in row.items() if k in model.keywords and v == v}), 2
            )
        except ValueError:
            return math.nan

    cases = vectors(model)
    with warnings.catch_warnings(action="ignore"):
        return cases.assign(loss_db=[loss_db(row) for row in cases.to_dict("records")])


def changed(model, **changes):
    """A program that computes the model on other inputs, each a value or a function of the case."""
    return lambda case: model(
        **case | {k: v(case) if callable(v) else v for k, v in changes.items()}
    )


def plus(model, term_db):
    return lambda case: model(**case) + term_db(case)


@each_model
def test_the_vectors_are_about_200_round_cases_that_cover_the_ranges(model):
    cases = vectors(model)
    assert 190 <= len(cases) <= 210
    assert cases.equals(pl.vectors_for(model))
    assert not cases.drop(columns="reference_db").duplicated().any()
    assert cases.in_range.sum() > 180
    for name in ("frequency_mhz", "distance_m", "tx_height_m", "rx_height_m"):
        assert all(float(f"{value:.4g}") == value for value in cases[name])
        low, high = model.describe().ranges.get(name, (0, math.inf))
        assert low == 0 or low in set(cases[name])
        # EPM-73 also limits the horizon, which its highest base station would exceed.
        assert high == math.inf or high in set(cases[name]) or (model, high) == (pl.epm73, 3000)
    assert cases.in_range.all() == (not model.describe().ranges)


@pytest.mark.parametrize(
    ("model", "name", "breakpoint"),
    [
        ("winner2 scenario=C2 condition=LOS", "distance_m", 4 * 29 * 0.5 * 3500 / 300),
        ("winner2", "distance_m", 4 * 30 * 1.5 * 3500 / 300),
        ("ieee80211_c", "distance_m", 5),
        *(("extended_hata", "distance_m", each) for each in (40, 100, 20_000)),
        *(("extended_hata", "frequency_mhz", each) for each in (150, 1500, 2000)),
        ("okumura_hata", "frequency_mhz", 200),
    ],
)
def test_the_vectors_straddle_each_breakpoint(model, name, breakpoint):
    ratios = vectors(model)[name] / breakpoint
    assert ratios.between(0.9, 1, inclusive="left").any()
    assert ratios.between(1, 1.11, inclusive="right").any()


@each_model
def test_a_correct_program_passes_and_noise_is_unexplained(model):
    cases = run(model, changed(model))
    result = pl.crosscheck(cases, model)
    assert (result.passed, result.cause) == (True, None)
    assert result.rows.difference_db.abs().max() <= 0.005 + 1e-9
    for sigma_db in (0.1, 3):
        noise_db = np.random.default_rng(1).normal(0, sigma_db, len(cases))
        assert (
            pl.crosscheck(cases.assign(loss_db=cases.loss_db + noise_db), model).cause
            == "unexplained"
        )


def faults_of(model):
    yield "offset", plus(model, lambda case: 2.15)
    yield "coefficient", plus(model, lambda case: 0.7 * math.log10(case["distance_m"] / 1e3))
    yield "coefficient", plus(model, lambda case: 1.5 * math.log10(case["rx_height_m"]) ** 2)
    yield "unit", changed(model, distance_m=lambda case: case["distance_m"] / 1e3)
    yield "unit", changed(model, frequency_mhz=lambda case: case["frequency_mhz"] / 1e3)
    swapped = {"tx_height_m": lambda c: c["rx_height_m"], "rx_height_m": lambda c: c["tx_height_m"]}
    yield "heights_swapped", changed(model, **swapped)

    def slant_m(case):
        return math.hypot(case["distance_m"], case["tx_height_m"] - case["rx_height_m"])

    yield "slant_distance", changed(model, distance_m=slant_m)

    def clamped(case):
        ranges = model.describe(**case).ranges
        return model(**{k: np.clip(v, *ranges[k]) if k in ranges else v for k, v in case.items()})

    yield "clamped", clamped

    def floored(case):
        link = {name: case[name] for name in pl.free_space.keywords}
        return max(model(**case), pl.free_space(**link))

    yield "free_space_floor", floored


@each_model
def test_each_kind_of_fault_is_named_unless_it_changes_nothing(model):
    named = 0
    for cause, program in faults_of(model):
        cases = run(model, program)
        if (cases.loss_db - cases.reference_db).abs().max() > 0.11:
            result = pl.crosscheck(cases, model)
            assert result.cause == cause, result.explanation
            assert (result.rows.explained_db - result.rows.loss_db).abs().max() <= 0.1
            named += 1
    assert named >= 5


def natural_logarithm(case):
    return 69.55 + 26.16 * math.log(case["frequency_mhz"]) + 35 * math.log(case["distance_m"] / 1e3)


def sui_with_a_step(case):
    """The frequency term has MHz over GHz from 2000 MHz on, and the median includes a margin."""
    return pl.sui(**case) + 8.2 + (18 if case["frequency_mhz"] > 2000 else 0)


def rescaled_heights(case):
    return pl.ecc33(
        **case | {"rx_height_m": case["rx_height_m"] / (2 if case["rx_height_m"] > 10 else 1)}
    )


@pytest.mark.parametrize(
    ("model", "program", "cause", "words"),
    [
        (
            pl.cost231_hata,
            changed(
                pl.cost231_hata,
                frequency_mhz=lambda case: case["frequency_mhz"] / 1e3,
                distance_m=lambda case: case["distance_m"] * 1e3,
            ),
            "unit",
            "frequency in GHz as if in MHz, and reads the distance in m as if in km",
        ),
        (pl.sui, sui_with_a_step, "unexplained", "verified"),
        (pl.ecc33, rescaled_heights, "unexplained", "differ only"),
        (pl.okumura_hata, natural_logarithm, "unexplained", "None of the usual causes"),
        (
            pl.tr38901,
            changed(
                pl.tr38901, condition=lambda c: "LOS" if c["scenario"] == "UMi" else c["condition"]
            ),
            "option",
            "the scenario is UMi and the condition is NLOS. There, every row is explained if your "
            "program computes the option condition=LOS",
        ),
        (pl.sui, changed(pl.sui, as_printed=True), "option", "as_printed=True"),
        (
            pl.cost231_hata,
            plus(pl.cost231_hata, lambda case: -3 if case["environment"] == "metropolitan" else 0),
            "option",
            "environment=medium_city. It would also fit if it adds a constant -3.00 dB",
        ),
        (pl.p452, changed(pl.p452, edition=14), "option", "edition=14"),
        (
            pl.sui,
            lambda case: pl.sui_802_16j(**{k: case[k] for k in pl.sui_802_16j.keywords}),
            "option",
            "sui_802_16j",
        ),
        (pl.epm73, plus(pl.epm73, lambda case: 1), "offset", "yours may well be the right one"),
        (
            pl.free_space,
            plus(pl.free_space, lambda case: 20 * math.log10(max(1, case["distance_m"] / 320))),
            "coefficient",
            "There, every row is explained if your program adds +20 × log(distance / 320 m)",
        ),
        (
            pl.extended_hata,
            plus(pl.extended_hata, lambda case: 3 if case["frequency_mhz"] > 2000 else 0),
            "offset",
            "only above 2 GHz",
        ),
    ],
)
def test_faults_that_programs_have_shipped(model, program, cause, words):
    result = pl.crosscheck(run(model, program), model)
    assert result.cause == cause
    assert words in result.explanation


def test_the_wrong_digit_of_ns3_is_found_in_its_real_values():
    result = pl.crosscheck(NS3, "okumura_hata")
    assert (result.cause, result.region) == ("coefficient", "where the environment is open")
    assert "+0.08 × [log(frequency in MHz)]²" in result.diagnosis


def test_the_ground_distance_for_the_slant_distance_is_named_on_steep_links_too():
    cases = vectors("tr38901 scenario=UMa")
    d, f, hb, hm = cases.distance_m, cases.frequency_mhz, cases.tx_height_m, cases.rx_height_m
    breakpoint_m = 4 * (hb - 1) * (hm - 1) * f / 300
    far_db = 40 * np.log10(d) - 9 * np.log10(breakpoint_m**2 + (hb - hm) ** 2)
    los_db = 28 + np.where(d <= breakpoint_m, 22 * np.log10(d), far_db)
    nlos_db = np.maximum(los_db, 13.54 + 39.08 * np.log10(d) - 0.6 * (hm - 1.5))
    loss_db = np.where(cases.condition == "LOS", los_db, nlos_db) + 20 * np.log10(f / 1e3)
    assert (d < hb - hm).any()
    assert pl.crosscheck(cases.assign(loss_db=loss_db), "tr38901").cause == "slant_distance"


def test_a_missing_breakpoint_is_located_and_not_taken_for_a_unit():
    cases = vectors("winner2 scenario=C2 condition=LOS")
    loss_db = 26 * np.log10(cases.distance_m) + 39 + 20 * np.log10(cases.frequency_mhz / 5000)
    result = pl.crosscheck(cases.assign(loss_db=loss_db), "winner2")
    assert result.cause == "unexplained"
    assert result.region.startswith("beyond")


def test_heights_in_metres_beside_a_distance_in_km_are_a_unit():
    cases = vectors(pl.free_space)
    slant_km = np.hypot(cases.distance_m / 1e3, cases.tx_height_m - cases.rx_height_m)
    loss_db = 32.44 + 20 * np.log10(cases.frequency_mhz * slant_km)
    result = pl.crosscheck(cases.assign(loss_db=loss_db), "free_space")
    assert result.diagnosis == "reads the antenna heights in m as if in km"


def test_a_small_difference_in_one_band_is_not_taken_for_a_constant():
    cases = vectors(pl.extended_hata)
    loss_db = cases.reference_db + 0.18 * cases.frequency_mhz.between(200, 1500)
    assert pl.crosscheck(cases.assign(loss_db=loss_db), "extended_hata").cause == "unexplained"


def test_a_limit_that_holds_for_every_scenario_is_given_without_them():
    cases = run(pl.winner2, plus(pl.winner2, lambda case: 3 if case["distance_m"] > 500 else 0))
    assert pl.crosscheck(cases, pl.winner2).region == "beyond 500 m"


def test_the_vectors_leave_out_options_that_the_scenario_does_not_use():
    assert "walls" in vectors("winner2 scenario=A1")
    assert "walls" not in vectors("winner2 scenario=C2")


def test_one_mistyped_row_is_given_no_cause():
    cases = run(pl.winner2, changed(pl.winner2))
    cases.loc[57, "loss_db"] += 9
    assert pl.crosscheck(cases, pl.winner2).cause == "unexplained"


def test_a_users_own_model_and_an_added_loss_have_vectors_too():
    @pl.define_model(title="Plane Earth", source="Two rays")
    def plane_earth(*, frequency_mhz, distance_m, tx_height_m, rx_height_m):
        return 40 * np.log10(distance_m) - 20 * np.log10(tx_height_m * rx_height_m)

    for model in (plane_earth, pl.p2108_clutter, pl.p2109_building_entry):
        cases = run(model, plus(model, lambda case: 1))
        assert pl.crosscheck(cases, model).cause == "offset"


OWN_TABLE = "Free space\n\nRun;Distance (km);Path loss (dB)\na;1,0;103,32\nb;2,0;109,34\nc;4,0;\n"


def test_a_table_of_ones_own_with_constants(pathloss, tmp_path):
    (tmp_path / "mine.txt").write_text(OWN_TABLE, "utf-16")
    command = ("crosscheck", "mine.txt", "--model", "free_space", "--frequency-mhz")
    status, said, _ = pathloss(*command, "3.5GHz")
    assert status == 0
    assert "lack of a loss: 1 row. Columns not used: run." in " ".join(said.split())
    status, said, _ = pathloss(*command, "3.5")
    assert (status, said.splitlines()[0]) == (1, "FAILED: unit")
    assert pathloss(*command, "3.6GHz", "--tolerance-db", "0.3")[0] == 0
    frame = pd.DataFrame({"Distance (km)": [1], "Path loss (dB)": [103.32]})
    assert pl.crosscheck(frame, pl.free_space, frequency_mhz=3500).passed


def test_the_printed_vectors_are_those_of_the_function(pathloss, tmp_path):
    assert pathloss("vectors", "p452_simplified", "subpath=false", "--out", "cases.csv")[0] == 0
    cases = pd.read_csv(tmp_path / "cases.csv")
    assert cases.reference_db.equals(vectors("p452_simplified subpath=false").reference_db)
    cases.assign(loss_db=cases.reference_db).to_excel(tmp_path / "mine.xlsx", index=False)
    assert pathloss("crosscheck", "mine.xlsx", "--model", "p452_simplified")[0] == 0


@pytest.mark.parametrize(
    ("rows", "model", "words"),
    [
        ("distance_m,loss_db\n1000,103", "free_space", "it has no frequency_mhz"),
        ("frequency_mhz,distance_m\n900,1000", "free_space", "needs the columns loss_db"),
        ("frequency_mhz,distance_m,loss_db\n900,1000,", "free_space", "loss_db is empty"),
        (
            "frequency_mhz,distance_m,loss_db\n900,1,5\n900,0,5",
            "free_space",
            "line 3: distance_m=0",
        ),
        ("frequency_mhz,distance_m,loss_db\n900,1,5\n900,,5", "free_space", "line 3"),
        ("frequency_mhz,distance_m,loss_db\n900,1,5\n900,2,NaN", "free_space", "line 3"),
        ("frequency_mhz,distance_m,loss_db\n900,1,5", "free_space frequency=800", "for all rows"),
        ("distance_m,terrain,loss_db\n100,D,5", "sui", "line 2: terrain='D'"),
        ("frequency_mhz,distance_m,loss_db\n900,1,5", "p1812", "needs a terrain profile"),
    ],
)
def test_bad_input_gets_one_line(refused, tmp_path, rows, model, words):
    (tmp_path / "mine.csv").write_text(rows)
    assert words in refused("crosscheck", "mine.csv", "--model", model)


def test_vectors_do_not_replace_a_file(refused, tmp_path):
    (tmp_path / "mine.csv").write_text("my losses")
    assert "choose another name" in refused("vectors", "sui", "--out", "mine.csv")
    assert (tmp_path / "mine.csv").read_text() == "my losses"
