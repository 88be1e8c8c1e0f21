"""The points here are synthetic: the plug-in note's formula for C2, 35 log d + 38.4."""

import pytest
from helpers import LINK, visible_text

import pathloss_core as pl
from pathloss_core.analysis.charts import sweep
from pathloss_core.analysis.variants import Variant
from pathloss_core.authoring import Report, digitised
from pathloss_core.authoring.checks import CheckFailed

POINTS = "0.1, 108.4\n1, 143.4\n"


@pytest.mark.parametrize(
    "text",
    [
        POINTS,
        "1, 143.4\n0.1, 108.4\n",
        "0,1; 108,4\n1; 143,4\n",
        "0,1 108,4\n1 143,4\n",
        "Figure 3\nd (km)\tloss (dB)\n0.1\t108.4\n\n1\t143.4\n",
        "Figure 3\n0.1 108.4\n1 143.4\n",
        "C2,\nX,Y\n0.1,108.4\n1,143.4\n",
    ],
)
def test_one_data_set_however_it_was_saved(tmp_path, text):
    (tmp_path / "curve.csv").write_text(text, "utf-16")
    (data,) = digitised.read_digitised(tmp_path / "curve.csv")
    assert (list(data.x), list(data.y)) == ([0.1, 1], [108.4, 143.4])


def test_the_wide_export_with_sets_of_unequal_length(tmp_path):
    (tmp_path / "wide.csv").write_text('LOS,,"NLOS, fit",\nX,Y,X,Y\n1,2,3,4\n,,5,6\n')
    first, second = digitised.read_digitised(tmp_path / "wide.csv")
    assert (first.name, list(first.y)) == ("LOS", [2])
    assert (second.name, list(second.x)) == ("NLOS, fit", [3, 5])


def check_bundled(tmp_path, monkeypatch, text):
    """As under nbval: a curve that lies in the reference data, and no parameter."""
    (tmp_path / "digitised" / "study").mkdir(parents=True)
    (tmp_path / "digitised" / "study" / "c2.csv").write_text(text)
    monkeypatch.setattr(digitised, "REFERENCE_DATA", tmp_path)
    report = Report("study")
    variants = [Variant(pl.winner1, "NLOS"), Variant(pl.free_space)]
    report.figure(sweep(variants, "distance_m", (50, 5000), **LINK), "C2", key="c2")
    report.checks()


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("NLOS,\nX,Y\n0.1,108.4\n1,144.9\n", CheckFailed, "NLOS.*off by -1.5"),
        ("NLOS,\nX,Y\n100,108.4\n1000,143.4\n", ValueError, "Is the first column in km"),
        ("Other,\nX,Y\n1,143.4\n", ValueError, "'Other' is none of the figure's curves"),
        (POINTS, ValueError, "unnamed data set"),
        (POINTS + "2, high\n", ValueError, "line 3: 'high' is not a number"),
        ("n/a, 99\n" + POINTS, ValueError, "line 1: 'n/a' is not a number"),
        ("#VALUE!, 99\n" + POINTS, ValueError, "line 1: '#VALUE!' is not a number"),
        ("Loss (dB), d (km)\n108.4, 0.1\n", ValueError, "must be the second column"),
        ("1,2,3\n", ValueError, "3 columns"),
    ],
)
def test_a_curve_in_the_reference_data_is_checked(tmp_path, monkeypatch, text, error, cause):
    with pytest.raises(error, match=cause):
        check_bundled(tmp_path, monkeypatch, text)


def test_a_curve_given_by_parameter_is_drawn_checked_and_recorded(pathloss, tmp_path):
    (tmp_path / "my curve.csv").write_text("distance_m,loss_db\n100,108.9\n1000,143.4\n")
    (tmp_path / "drive.csv").write_text("0.1,90\n")
    curves = "digitised={c2--NLOS: my curve.csv, c2--measured: drive.csv}"
    assert pathloss("report", "winner_phase1", "-p", curves, "--format", "html")[0] == 0
    text = visible_text(tmp_path / "reports" / "winner_phase1.html")
    assert "Digitised: NLOS (figure c2) 2 0.500 1 my curve.csv: worst at 0.100 km passed" in text
    assert "shown, not checked" in text
    assert str(tmp_path) not in text
    points = (tmp_path / "reports" / "winner_phase1_data" / "figure-02.csv").read_text("utf-8")
    assert "Digitised: NLOS,0.1,108.9" in points
