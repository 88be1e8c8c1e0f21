import csv
import io

import pytest
from helpers import loss

import pathloss_core as pl
from pathloss_core.models.catalogue import ALL_MODELS

HEIGHTS = ["--tx-height", "30", "--rx-height-m=2"]


@pytest.mark.parametrize(
    "words",
    [
        ["3.5GHz", "500m", "2km", *HEIGHTS, "--environment", "Open"],
        ["--frequency", "3500", "--distance-m", "500", "2000", *HEIGHTS, "environment=open"],
        ["-d", "0.5km,2km", "-f", "3.5e9Hz", *HEIGHTS, "-p", "environment=open"],
        ["distance=500:2km:2", "3500MHz", *HEIGHTS, "environment=open"],
    ],
)
def test_losses_however_the_settings_are_written(pathloss, words):
    status, output, error = pathloss("loss", "extended_hata", *words, "--csv")
    rows = list(csv.DictReader(io.StringIO(output)))
    expected_db = loss(pl.extended_hata, distance_m=[500, 2000], environment="open")
    assert status == 0
    assert [float(row["loss_db"]) for row in rows] == pytest.approx(expected_db)
    assert {row["in_range"] for row in rows} == {"False"}
    assert "30 to 3000 MHz" in error


def test_the_plain_table(pathloss):
    assert pathloss("loss", "free_space", "1GHz", "1km")[1].split()[3:] == ["1000", "92.44", "yes"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["loss", "extended_hatta", "3.5GHz", "2km"], "Did you mean extended_hata"),
        (["loss", "sui", "3.5GHz", "2km", *HEIGHTS, "--terain", "A"], "Did you mean terrain"),
        (
            ["loss", "ecc33", "3.5GHz", "2km", *HEIGHTS, "environment=large"],
            "Did you mean large_city",
        ),
        (["loss", "sui", "3.5GHz", "2km"], "needs --tx-height-m, --rx-height-m"),
        (["loss", "free_space", "3500", "2km"], "needs a unit"),
        (["loss", "free_space", "-f", "2km", "-d", "5"], "not a number in MHz, GHz"),
        (["loss", "free_space", "-f", "3,500", "-d", "5"], "ambiguous"),
        (["loss", "free_space", "3GHz", "-d", "-5"], "distance_m=-5"),
        (
            ["loss", "winner2", "3GHz", "2km", *HEIGHTS, "--clutter", "1"],
            "already includes clutter",
        ),
        (["models", "winer2"], "Did you mean winner2"),
        (["modles"], "Did you mean models"),
        (["score", "x.csv", "--frequncy-mhz", "3"], "Did you mean --frequency-mhz"),
    ],
)
def test_a_mistake_gets_one_line(refused, words, cause):
    assert cause in refused(*words)


@pytest.mark.parametrize("model", ALL_MODELS.values(), ids=list(ALL_MODELS))
def test_a_models_card(pathloss, model):
    assert model.title in pathloss("models")[1]
    card = " ".join(pathloss("models", model.name.upper())[1].split())
    options = model.keywords.keys() - {"frequency_mhz", "distance_m", "tx_height_m", "rx_height_m"}
    for expected in (model.source, f"Evidence: {model.evidence}", "Published ranges", *options):
        assert expected in card


def test_a_decimal_comma_is_never_taken_for_a_list(pathloss, refused):
    assert "ambiguous" in refused("loss", "free_space", "3,5GHz", "1,5km")
    assert len(pathloss("loss", "free_space", "3,5GHz", "-d", "100,200,500")[1].splitlines()) == 4


def test_a_fraction_for_a_percentage_is_warned_of_once(pathloss):
    link = ["2GHz", "2km", "tx_height_m=30", "rx_height_m=2"]
    assert (
        pathloss("loss", "p1546", *link, "location_percent=0.95")[2].count("is a percentage") == 1
    )


def test_a_loss_over_a_profile(pathloss, refused, tmp_path):
    rows = "".join(f"{km};{80 * (km == 5)}\n" for km in range(11))
    (tmp_path / "hill.csv").write_text(f"distance;height (m)\n{rows}")
    link = ["2GHz", "tx_height_m=30", "rx_height_m=10", "--profile", "hill.csv", "--csv"]
    assert "distance_unit" in refused("loss", "p1812", *link).replace("-", "_")
    expected_db = pl.p1812(
        profile=pl.read_profile(tmp_path / "hill.csv", distance_unit="km"),
        frequency_mhz=2000,
        tx_height_m=30,
        rx_height_m=10,
        distance_m=[4000, 10_000],
    )
    for distances, row in (([], 1), (["-d", "4km"], 0)):
        output = pathloss("loss", "p1812", *link, "--distance-unit", "km", *distances)[1]
        assert float(output.splitlines()[1].split(",")[1]) == pytest.approx(expected_db[row])
    assert "--profile" in refused("loss", "p1812", *link[:3])
    assert "no option --profile" in refused("loss", "p452", *link)
    assert "FILE.py:NAME" in refused("report", "comparison", "-p", "models=p1812")


def test_a_repeated_flag_is_named(refused):
    assert "--tx-height is given twice" in refused("loss", "p452", *["--tx-height", "30"] * 2)
