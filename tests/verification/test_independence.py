import shutil

import pytest

import pathloss_core as pl
from pathloss_core.authoring import value_check
from pathloss_core.authoring.checks import summarise
from pathloss_core.support.bundled import REFERENCE_DATA
from pathloss_core.verification import verify
from pathloss_core.verification.sources import Kind


def summary(*models, own=()):
    variants = [pl.Variant(each) for each in models]
    return summarise(verify(models={each.model.name for each in variants}), own, variants)


def test_every_bundled_source_is_classed_and_every_check_has_a_title():
    results = verify()
    assert [s.title for r in results for s in r.references if s.kind == Kind.UNKNOWN] == []
    assert all(r.title and "_" not in r.title and ".csv" not in r.title for r in results)
    figures = [r for r in results if r.name.startswith("figures/")]
    assert sum(r.errors.size for r in figures) == 824
    assert all(s.digitised for r in figures for s in r.references)


def test_a_digitised_point_that_is_moved_fails(tmp_path):
    shutil.copytree(REFERENCE_DATA / "figures", tmp_path / "figures")
    path = tmp_path / "figures" / "cost231_hata--lincoln-figure-28.csv"
    path.write_text(path.read_text().replace("141.84", "142.84"))
    assert [r.path for r in verify(tmp_path) if not r.passed] == [path]


def test_the_plug_in_is_said_to_have_no_independent_check():
    verdict = summary(pl.p452_simplified).verdict
    assert verdict.startswith("2 checks passed and 0 failed. None is independent")
    assert "No fully independent check exists for P.452 plug-in." in verdict


def test_weak_figures_are_named_and_marked():
    rows, verdict, _ = summary(pl.sui)
    assert [row["Independent"] for row in rows] == ["yes", "weak", "weak", "no"]
    assert "3 of them are independent" in verdict
    assert "is from the five source documents" in verdict
    assert "PathLossGraphs" in verdict
    assert "No fully" not in verdict


@pytest.mark.parametrize(
    ("model", "options", "named"),
    [
        (pl.p1411_below_rooftop, {}, "(urban high rise, edition 13)"),
        (pl.p1411_below_rooftop, {"edition": 12}, ""),
        (pl.winner2, {"scenario": "C4"}, "WINNER II (C4)"),
        (pl.winner2, {"scenario": "C2"}, ""),
        (pl.winner1, {"scenario": "C1"}, "WINNER I."),
        (pl.tr38901, {"optional_nlos": True}, "optional NLOS"),
        (pl.sui, {"as_printed": True}, ""),
        (pl.cost231_hata_802_16m, {"environment": "suburban"}, ""),
        (pl.cost231_hata_802_16m, {"environment": "rural_quasi_open"}, "rural quasi open"),
    ],
)
def test_independence_follows_the_options(model, options, named):
    lacking = summary(pl.Variant(model, "A label", **options)).verdict.partition("No fully")[2]
    assert bool(lacking) == bool(named)
    assert named in lacking


def test_a_partly_derived_table_counts_only_its_programs_rows_as_independent():
    (result,) = verify(models={"cost231_hata_802_16m"})
    assert not result.independent
    assert (result.independent_values, result.errors.size) == (136, 237)


def test_a_reports_own_check_is_independent_only_if_it_says_so():
    own = [value_check("a", 0, 1, "itself"), value_check("b", 0, 1, "theirs", independent=True)]
    assert "2 checks passed and 0 failed. 1 of them is independent" in summary(own=own).verdict


def test_a_source_that_a_user_names_is_not_counted_as_independent(tmp_path):
    (tmp_path / "figures").mkdir()
    text = "frequency_mhz,distance_m,loss_db,tolerance_db,source\n1000,1000,92.4,0.1,my plot\n"
    (tmp_path / "figures" / "free_space.csv").write_text(text)
    (result,) = verify(tmp_path)
    assert result.passed
    assert not result.independent
