import shutil
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import pathloss_core as pl
from pathloss_core.models.p452 import gases, line_by_line
from pathloss_core.support.bundled import REFERENCE_DATA
from pathloss_core.verification.tables import check_table

LINK = {"frequency_mhz": 22_000, "distance_m": 60_000, "tx_height_m": 90, "rx_height_m": 40}


def test_the_line_by_line_sum_matches_py452():
    rows = pd.read_csv(REFERENCE_DATA / "terms/gas_attenuation_p676.csv")
    inputs = np.array(
        [rows.frequency_mhz / 1000, rows.water_vapour_g_m3, rows.pressure_hpa, rows.temperature_c]
    )
    expected = rows.dry_db_per_km + rows.wet_db_per_km
    together = line_by_line.attenuation_db_per_km(*inputs)
    one_by_one = [line_by_line.attenuation_db_per_km(*row) for row in inputs.T]
    np.testing.assert_allclose(together, expected, rtol=1e-9)
    np.testing.assert_allclose(one_by_one, expected, rtol=1e-9)


def test_frequencies_and_temperatures_broadcast_across_blocks():
    f_ghz, temperature_c = np.linspace(0.1, 50, 700), np.array([[-10.0], [30.0]])
    grid = line_by_line.attenuation_db_per_km(f_ghz, 7.5, 1013, temperature_c)
    assert grid.shape == (2, 700)
    assert grid[1, 650] == pytest.approx(
        line_by_line.attenuation_db_per_km(f_ghz[650], 7.5, 1013, 30)
    )


@pytest.mark.parametrize(
    ("options", "method"),
    [
        ({"edition": 14}, gases),
        ({"edition": 14, "gases": "line_by_line"}, line_by_line),
        ({"edition": 16}, line_by_line),
        ({"edition": 17}, line_by_line),
        ({"edition": 18}, line_by_line),
        ({"edition": 18, "gases": "approximate"}, gases),
    ],
)
def test_the_edition_chooses_the_method_unless_the_caller_does(options, method):
    supplied = {
        "gas_7p5_db_per_km": method.attenuation_db_per_km(22, 7.5, 1013, 15),
        "gas_3_db_per_km": method.attenuation_db_per_km(22, 3, 1013, 15),
    }
    expected = pl.p452.terms(**LINK, edition=options["edition"], **supplied)
    assert pl.p452.terms(**LINK, **options) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("edition", [16, 17, 18])
def test_the_terrain_tables_pass_without_their_gas_values(edition, tmp_path):
    name = f"terrain/p452_terrain--{edition}.csv"
    shutil.copytree(REFERENCE_DATA / "terrain/profiles", tmp_path / "terrain/profiles")
    rows = pd.read_csv(REFERENCE_DATA / name, dtype=str)
    rows.drop(columns=["gas_7p5_db_per_km", "gas_3_db_per_km"]).to_csv(tmp_path / name, index=False)
    result = check_table(tmp_path / name)
    assert result.passed
    assert np.abs(result.errors).max() < 1e-5


def test_a_pycraf_table_without_the_gases_column_still_passes(tmp_path):
    rows = pd.read_csv(REFERENCE_DATA / "loss/p452--16-pycraf.csv", dtype=str)
    path = tmp_path / "p452.csv"
    rows.drop(columns="gases").to_csv(path, index=False)
    assert check_table(path, "loss").passed
    rows.assign(gases="line_by_line").to_csv(path, index=False)
    assert not check_table(path, "loss").passed


def test_an_array_of_frequencies_needs_no_memory_for_each_spectral_line():
    f_ghz = np.linspace(0.1, 50, 50_000)
    tracemalloc.start()
    line_by_line.attenuation_db_per_km(f_ghz, 7.5, 1013, 15)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < 5 * f_ghz.nbytes
