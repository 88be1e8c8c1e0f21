"""A user's own model goes wherever a published one does."""

import hashlib
import json
import math
from typing import Literal

import astropy.units as u
import numpy as np
import pytest
from helpers import LINK, ROOT, visible_text

import pathloss_core as pl
from pathloss_core.analysis.naming import as_variant, as_variants

SOURCE = """\
import numpy as np
import pathloss_core as pl

print("loading")

@pl.define_model(title="Plane Earth", source="Our note of 2026", sigma_db=6)
def plane_earth(*, frequency_mhz, distance_m, tx_height_m, rx_height_m, margin_db=0):
    return 40 * np.log10(distance_m) - 20 * np.log10(tx_height_m * rx_height_m) + margin_db

def bare(distance_m):
    return 100
"""
ENDS = {"frequency_mhz": 3600, "tx_height_m": 25, "rx_height_m": 1.5}
PLANE_EARTH_DB = 120 - 20 * math.log10(25 * 1.5)
pytestmark = pytest.mark.filterwarnings("ignore::pathloss_core.ValidityWarning")


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my models.py").write_text(SOURCE)
    return tmp_path / "my models.py"


@pytest.fixture(params=["own", "variant", "calibrated", "text", "cluttered"])
def any_model(request, file):
    return {
        "own": lambda: as_variant("my models.py:plane_earth").model,
        "variant": lambda: pl.Variant(pl.winner2, scenario="C1"),
        "calibrated": lambda: pl.calibrate(pl.synthetic_drive()),
        "text": lambda: "my models.py:plane_earth margin_db=3",
        "cluttered": lambda: "p452 edition=18 clutter=1",
    }[request.param]()


def test_every_function_takes_every_kind_of_model(any_model):
    variant = as_variant(any_model)
    loss_db = variant(distance_m=1200, **ENDS)
    assert pl.distance_for_loss(any_model, loss_db=loss_db, **ENDS) == pytest.approx(1200)
    rng = np.random.default_rng(0)
    drawn_db = pl.draw_loss(any_model, rng=rng, size=4000, distance_m=1200, **ENDS)
    assert np.median(drawn_db) == pytest.approx(loss_db, abs=0.5)
    assert drawn_db.std() > 3
    assert pl.score(pl.synthetic_drive(), [any_model]).label.tolist() == [variant.label]
    assert pl.plot_losses([any_model], distance_m=(100, 5000), **ENDS).axes[0].lines
    fit = pl.calibrate(pl.synthetic_drive(), "offset", model=any_model)
    assert fit(distance_m=1200, **ENDS) == pytest.approx(loss_db + fit.parameters["offset_db"])


def test_a_keyword_may_not_contradict_a_variant():
    suburban = pl.Variant(pl.winner2, scenario="C1")
    with pytest.raises(ValueError, match="scenario='C2' contradicts WINNER II C1"):
        pl.distance_for_loss(suburban, loss_db=140, scenario="c2", **ENDS)
    rng = np.random.default_rng(0)
    assert pl.draw_los(suburban, rng=rng, size=9000, distance_m=200).mean() == pytest.approx(
        math.exp(-1), abs=0.02
    )


def test_a_function_for_single_numbers_that_changes_its_input():
    @pl.define_model(title="Two slopes", source="A note", ranges={"distance_m": (10, 2000)})
    def two_slopes(distance_m, kind: Literal["flat", "steep"] = "flat"):
        distance_m /= 1000
        return 100 + (40 if distance_m > 1 and kind == "steep" else 20) * math.log10(distance_m)

    distance_m = np.array([100.0, 10_000])
    loss_db, valid = two_slopes.evaluate(distance_m=distance_m, kind="STEEP", **ENDS)
    assert (loss_db.tolist(), valid.tolist()) == ([80, 140], [True, False])
    assert distance_m.tolist() == [100, 10_000]
    assert two_slopes.evidence == "user-defined"


@pytest.mark.parametrize(
    ("function", "declared", "cause"),
    [
        (lambda distance_km: 1, {}, "Did you mean distance_m"),
        (lambda kind="flat": 1, {}, "Literal"),
        (lambda: 1, {"ranges": {"distance": (1, 2)}}, "Did you mean distance_m"),
        (lambda: 1, {"ranges": {"distance_m": (2, 1)}}, "the lower first"),
        (lambda: 1, {"environments": "sea"}, "'sea' is none of"),
        (lambda: 1, {"sigma_db": -1}, "sigma_db=-1"),
        (lambda: 1, {"sigma_db": lambda dist: 3}, "dist is no keyword"),
        (lambda n=1: 1, {"environments": {"urban": {"n": 3}}}, "a list of options"),
        (lambda distance_m: np.ma.log10(np.ma.array(-distance_m)), {}, "is undefined"),
        (lambda: 3 * u.km, {}, "cannot be converted to dB"),
        (lambda: None, {}, "must return a number"),
        (lambda: [1, 2], {}, "must return a number"),
        (lambda: 1 / 0, {}, r"failed, line \d+: ZeroDivisionError"),
        (lambda distance_m: np.log10(-distance_m), {}, "is undefined"),
    ],
)
def test_a_faulty_model_is_refused_with_its_cause(function, declared, cause):
    with pytest.raises(ValueError, match=cause):
        pl.define_model(title="T", source="S", **declared)(function)(**LINK)


@pytest.mark.parametrize(
    ("source", "name", "cause"),
    [
        ("x = (", "a.py:x", "a.py, line 1: SyntaxError"),
        ("\nimport no_such_thing", "a.py:x", "a.py, line 2: ModuleNotFoundError"),
        ("raise SystemExit(3)", "a.py:x", "a.py, line 1: SystemExit"),
        (SOURCE, "b.py:x", "b.py: no such file"),
        (SOURCE, "a.py", "a.py:NAME. The file has plane_earth"),
        (SOURCE, "a.py:plain_earth", "Did you mean plane_earth"),
        (SOURCE, "a.py:bare", "pl.define_model"),
        (SOURCE, "a.py:plane_earth margn=3", "Did you mean margin_db"),
        (SOURCE, "free_space clutter=3", "1 or 2"),
        (SOURCE, "free_space clutter_percent=5", "1 or 2"),
        (SOURCE, "sui terrain=A terrain=B", "twice"),
    ],
)
def test_a_name_that_does_not_load_gets_one_line(refused, tmp_path, source, name, cause):
    (tmp_path / "a.py").write_text(source.replace('print("loading")', ""))
    assert cause in refused("models", name)


def test_the_commands_take_a_file(pathloss, file):
    settings = ["3.6GHz", "1km", "--tx-height", "25", "--rx-height", "1.5", "--csv"]
    output = pathloss("loss", f"{file}:plane_earth margin_db=3", *settings)[1]
    assert float(output.splitlines()[1].split(",")[1]) == pytest.approx(PLANE_EARTH_DB + 3)
    assert "Evidence: user-defined" in pathloss("models", f"{file.name}:plane_earth")[1]


def test_an_edited_file_is_read_again(file):
    before_db = as_variant(f"{file}:plane_earth")(**LINK)
    file.write_text(SOURCE.replace("margin_db=0", "margin_db=5"))
    assert as_variant(f"{file}:plane_earth")(**LINK) == pytest.approx(before_db + 5)


def test_a_report_gives_the_files_checksum_and_not_its_path(pathloss, file, tmp_path):
    models = "models=my models.py:plane_earth margin_db=3,free_space clutter=1"
    assert pathloss("report", "comparison", "-p", models, "--format", "html")[0] == 0
    text = visible_text(tmp_path / "reports" / "comparison.html")
    for expected in (hashlib.sha256(file.read_bytes()).hexdigest(), "user-defined", "+ P.2108"):
        assert expected in text
    assert str(tmp_path) not in text


def test_a_saved_correction_of_ones_own_model_needs_that_very_model(file):
    fit = pl.calibrate(pl.synthetic_drive(), "offset", model="my models.py:plane_earth")
    fit.save("fit.json")
    again = as_variant("fit.json base=my models.py:plane_earth")
    assert as_variant(str(again))(**LINK) == fit(**LINK)
    assert [path.name for path in again.files] == ["fit.json", "my models.py"]
    with pytest.raises(ValueError, match="corrects Plane Earth, which it does not hold"):
        pl.load_model("fit.json")
    with pytest.raises(ValueError, match="does not give the losses"):
        as_variant("fit.json base=my models.py:plane_earth margin_db=0.1")


@pytest.mark.parametrize(("base", "version"), [("sui terrain=A", 1), ("p452 clutter=2", 2)])
def test_a_saved_correction_of_a_published_model_stands_alone(tmp_path, base, version):
    fit = pl.calibrate(pl.synthetic_drive(), "offset", model=base)
    fit.save(tmp_path / "fit.json")
    content = json.loads((tmp_path / "fit.json").read_text())
    released = json.loads((ROOT / "tests" / "stored" / "calibrated_v1.json").read_text())
    assert (content["version"], content.keys()) == (version, released.keys())
    assert pl.load_model(tmp_path / "fit.json")(**LINK) == fit(**LINK)


def test_a_model_saved_in_format_2_still_opens(file):
    base = as_variant(f"{file}:plane_earth")
    model = pl.load_model(ROOT / "tests" / "stored" / "calibrated_v2.json", base=base)
    assert model(distance_m=1000, **ENDS) == pytest.approx(PLANE_EARTH_DB + 2.5)


def test_two_fits_have_different_labels():
    drive = pl.synthetic_drive()
    fits = [pl.calibrate(drive), pl.calibrate(drive.assign(loss_db=drive.loss_db + 1))]
    assert len({pl.Variant(fit).label for fit in fits}) == 2
    assert [each.label for each in as_variants(["ecc33", pl.ecc33])] == ["ECC-33", "ECC-33 (2)"]


def test_a_function_that_would_reduce_over_all_links_is_called_for_each():
    @pl.define_model(title="Greater of two", source="A note")
    def greater(distance_m, walls: int = 1):
        return (
            np.max([20 * np.log10(distance_m), 30 * np.log10(distance_m) - 25]) + [0, 5, 9][walls]
        )

    assert greater(distance_m=[100, 1000, 10_000], **ENDS).tolist() == [45, 70, 100]
    assert greater(distance_m=100, walls=[0, 2], **ENDS).tolist() == [40, 49]
    with pytest.raises(ValueError, match="whole number"):
        greater(distance_m=100, walls=1.5, **ENDS)


def test_a_wrapper_can_borrow_a_published_models_ranges():
    @pl.define_model(title="Hata + 3", source="A note", ranges=pl.extended_hata.describe().ranges)
    def shifted(**link):
        return pl.extended_hata.evaluate(**link).loss_db + 3

    assert shifted.valid(**{**LINK, "frequency_mhz": [2000, 3500]}).tolist() == [True, False]


def test_options_are_spelt_as_on_the_command_line():
    assert str(as_variant("P452 Time=1 edition=18")) == "p452 time_percent=1.0 edition=18"


def test_a_model_that_needs_a_profile_can_be_named_only_for_use_over_terrain():
    assert pl.as_variant("p1812 time_percent=10", over_terrain=True).options == {"time_percent": 10}
    with pytest.raises(ValueError, match="needs a profile"):
        pl.as_variant("p1812 time_percent=10")
