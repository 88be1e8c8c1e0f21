"""The points here are synthetic: the plug-in note's formula for C2, 35 log d + 38.4."""

import io
import json
import tarfile

import pytest
from helpers import LINK, ROOT, visible_text

import pathloss_core as pl
from pathloss_core.analysis.charts import sweep
from pathloss_core.analysis.variants import Variant
from pathloss_core.authoring import Report, digitised
from pathloss_core.authoring.checks import CheckFailed
from pathloss_core.authoring.overlays import Overlays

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
        "0,1;\t108,4\n1,000;\t143,400\n",
        "0.1,\t108.4\n1,\t143.4\n",
        "x,C2\n0.1,108.4\n# the last one\n1,143.4\n",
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


def project(*data_sets, kind="XYAxes"):
    """As WebPlotDigitizer 4 and 5 save it. A point's own x and y are pixels."""
    sets = [
        {"name": name, "axesName": "XY", "data": [{"x": 7, "y": 9, "value": p} for p in points]}
        for name, points in data_sets
    ]
    axes = [{"name": "XY", "type": kind}]
    return json.dumps({"version": [4, 2], "axesColl": axes, "datasetColl": sets})


TWO_CURVES = [("NLOS", [[0.1, 108.4], [1, 143.4]]), ("measured", [[1, 150]])]
ENGAUGE = "x,NLOS,measured\n0.1,108.4,\n1,143.4,150\n"


def contents(path):
    found = digitised.read_digitised(path)
    return [(d.name, [list(point) for point in zip(d.x, d.y, strict=True)]) for d in found]


@pytest.mark.parametrize(
    "text",
    [
        ENGAUGE,
        ENGAUGE.replace(",", "\t"),
        ENGAUGE.replace(",", ";").replace(".", ","),
        "Distance (km),NLOS (dB),Measured loss (dB)\n0.1,108.4\n0.5,,\n1,143.4,150\n",
        ENGAUGE.replace("\n", "\n-,dB,dB\n", 1),
        f"```csv\n{ENGAUGE}```\n",
        "x,NLOS,x,measured\n0.1,108.4,1,150\n1,143.4,,\n",
        "x,NLOS\n0.1,108.4\n1,143.4\n\nX,measured\n1,150\n",
        "# x NLOS\n0.1 108.4\n1 143.4\n\n\n# x measured\n1 150\n",
        project(("Default Dataset", []), *TWO_CURVES),
        json.dumps({"wpd": {"dataSeries": json.loads(project(*TWO_CURVES))["datasetColl"]}}),
    ],
)
def test_engauges_layouts_and_webplotdigitizers_project(tmp_path, text):
    (tmp_path / "curves").write_text(text, "utf-8-sig")
    assert contents(tmp_path / "curves") == TWO_CURVES


def test_a_project_packed_with_its_picture(tmp_path):
    with tarfile.open(tmp_path / "figure.tar", "w") as archive:
        for name, text in (("info.json", "{}"), ("wpd.json", project(*TWO_CURVES))):
            member = tarfile.TarInfo(f"figure/{name}")
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    assert contents(tmp_path / "figure.tar") == TWO_CURVES


def check_bundled(tmp_path, monkeypatch, text, file="c2.csv"):
    """As under nbval: a curve that lies in the reference data, and no parameter."""
    (tmp_path / "digitised" / "study").mkdir(parents=True)
    (tmp_path / "digitised" / "study" / file).write_text(text)
    monkeypatch.setattr(digitised, "REFERENCE_DATA", tmp_path)
    report = Report("study")
    report.figure(chart(), "C2", key="c2")
    report.checks([])


def chart():
    variants = [Variant(pl.winner1, "NLOS"), Variant(pl.free_space)]
    return sweep(variants, "distance_m", (50, 5000), **LINK)


@pytest.mark.parametrize(
    "text",
    [
        'Distance (metres),Loss (dB)\n100,108.4\n"1,000",143.4\n',
        "d [m];L\n100;108,4\n1.000;143,4\n",
        "Distance (m) Path loss (dB)\n100 108.4\n1000 143.4\n",
        "distance,loss\nm,dB\n100,108.4\n1000,143.4\n",
        "Distance (m),Loss (dB)\nX,Y\n100,108.4\n1000,143.4\n",
        "Range (feet),y\n328.084,108.4\n3280.84,143.4\n",
    ],
)
def test_headings_and_numbers_mean_what_they_do_in_measurements(tmp_path, text):
    (tmp_path / "curve.csv").write_text(text)
    overlays = Overlays("study", {"c2--NLOS": tmp_path / "curve.csv"}, 0.01)
    assert list(overlays.on(chart(), "c2")["Digitised: NLOS"].x) == pytest.approx([100, 1000])
    assert [check.failure for check in overlays.checks] == [""]


@pytest.mark.parametrize(
    ("file", "text", "error", "cause"),
    [
        ("C2.JSON", project(("NLOS", [[1, 145]])), CheckFailed, "NLOS.*off by -1.6"),
        ("c2--nlos.txt", "1 145\n", CheckFailed, "NLOS.*off by -1.6"),
        ("c3.csv", ENGAUGE, CheckFailed, "c3.csv: this run has no figure c3; it has c2"),
        ("c2--Free space.csv", ENGAUGE, ValueError, "it has 'NLOS' and 'measured'"),
        ("c2--LOS.csv", POINTS, ValueError, "'LOS' is none of the figure's curves"),
        ("c2--measured.csv", "100,120\n", ValueError, "Is the first column in km"),
        ("c2.dig", "<?xml?>", ValueError, "Engauge document"),
        ("c2.tar", POINTS, ValueError, "not a whole tar archive"),
    ],
)
def test_no_file_is_passed_over(tmp_path, monkeypatch, file, text, error, cause):
    with pytest.raises(error, match=cause):
        check_bundled(tmp_path, monkeypatch, text, file)


def test_a_key_picks_one_data_set_and_says_so(tmp_path):
    (tmp_path / "curves.csv").write_text(ENGAUGE)
    overlays = Overlays("study", {"c2--NLOS": tmp_path / "curves.csv"}, 1)
    overlays.on(chart(), "c2")
    (check,) = overlays.checks
    assert "leaves out 1 other data set" in check.reference


def test_a_key_passes_over_data_sets_on_other_axes(tmp_path):
    content = json.loads(project(("Shares", [[40, 0.2, 0.3]]), TWO_CURVES[0]))
    content["axesColl"].append({"name": "Pie", "type": "PolarAxes"})
    content["datasetColl"][0]["axesName"] = "Pie"
    (path := tmp_path / "figure.json").write_text(json.dumps(content))
    overlays = Overlays("study", {"c2--NLOS": path}, 1)
    assert list(overlays.on(chart(), "c2")["Digitised: NLOS"].y) == [108.4, 143.4]
    assert "leaves out 1 other data set" in overlays.checks[0].reference
    with pytest.raises(ValueError, match=r"'Shares' is on PolarAxes.*FIGURE--CURVE"):
        Overlays("study", {"c2": path}, 1).on(chart(), "c2")
    path.write_text(project(TWO_CURVES[0], kind="BarAxes"))
    with pytest.raises(ValueError, match="'NLOS' is on BarAxes"):
        Overlays("study", {"c2--NLOS": path}, 1).on(chart(), "c2")


def test_a_tolerance_with_nothing_to_apply_to_is_reported():
    assert Overlays("study", {}, 1).checks == []
    (check,) = Overlays("study", {}, 3).checks
    assert "no effect" in check.reference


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
        ("d (m),NLOS\n100,\n1000,143.4\n", ValueError, "line 2: '' is not a number"),
        ("1,2,3\n", ValueError, "3 columns"),
        ('x,NLOS\n"1,000",143\n', ValueError, "line 2: '1,000' is ambiguous"),
        ("f (GHz),NLOS\n1,143.4\n", ValueError, "does not fit the figure's axis"),
        ("d (yards),NLOS\n1,143.4\n", ValueError, "is in yards"),
        ("d (km),Level (dBm)\n1,-90\n", ValueError, "is a level"),
        ("x NLOS measured\n0.1 108.4 110\n1  150\n", ValueError, "line 3: blanks do not show"),
        (project(("NLOS", [None])), ValueError, "Calibrate the axes"),
        (project(("NLOS", [[1, None]])), ValueError, "not a pair of numbers"),
        (project(("NLOS", [[1, 2]]), kind="PolarAxes"), ValueError, "X-Y axes are expected"),
        (project(("NLOS", [])), ValueError, "no data set has any points"),
        (project(*TWO_CURVES)[:-9], ValueError, "line 1: this is not valid JSON"),
        ('{"law": 1}', ValueError, "not a project of WebPlotDigitizer"),
    ],
)
def test_a_curve_in_the_reference_data_is_checked(tmp_path, monkeypatch, text, error, cause):
    with pytest.raises(error, match=cause):
        check_bundled(tmp_path, monkeypatch, text)


def test_a_curve_given_by_parameter_is_drawn_checked_and_recorded(pathloss, tmp_path):
    (tmp_path / "my curve.csv").write_text("distance_m,loss_db\n100,108.9\n1000,143.4\n")
    (tmp_path / "drive.csv").write_text("0.1,90\n")
    curves = "digitised={c2--NLOS: my curve.csv, c2--measured: drive.csv}"
    notebook = ROOT / "tests" / "stored" / "notebooks_0.1" / "winner_phase1.ipynb"
    assert pathloss("report", notebook, "-p", curves, "--format", "html")[0] == 0
    text = visible_text(tmp_path / "reports" / "winner_phase1.html")
    assert "Digitised: NLOS (figure c2) 2 0.500 1 my curve.csv: worst at 0.100 km passed" in text
    assert "shown, not checked" in text
    assert str(tmp_path) not in text
    points = (tmp_path / "reports" / "winner_phase1_data" / "figure-02.csv").read_text("utf-8")
    assert "Digitised: NLOS,0.1,108.9" in points
