"""What a notebook's calls of `Report` show and keep."""

import matplotlib.figure
import pandas as pd
import pytest

import pathloss_core as pl
from pathloss_core.authoring import Finding, Report, outputs, sweep
from pathloss_core.authoring.protocol import FOLDER_VARIABLE

ENDS = {"frequency_mhz": 3500, "tx_height_m": 30, "rx_height_m": 1.5}


@pytest.fixture
def shown(monkeypatch, tmp_path):
    """The kind and Markdown of each output."""
    found = []
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))

    def display(data, metadata, raw):
        found.append((metadata["pathloss"]["kind"], data.get("text/markdown", "")))

    monkeypatch.setattr(outputs, "display", display)
    return found


def test_a_dataframe_with_its_index_gaps_and_marks(shown, tmp_path):
    frame = pd.DataFrame(
        {
            "Bias (dB)": [-1.26, 2.0],
            "Bias (dB) in range": [False, True],
            "Sites": pd.array([3, None], "Int64"),
        },
        pd.Index(["a", "*b*"], name="Model"),
    )
    Report("x").table(frame, "Scores")
    ((_, text),) = shown
    assert "| Model | Bias (dB) | Sites |" in text
    assert "| a | †−1.3 | 3 |\n| \\*b\\* | 2.0 | – |" in text
    assert "a,-1.26,False,3" in (tmp_path / "table-01.csv").read_text("utf-8")


def test_any_matplotlib_figure_or_its_axes(shown, tmp_path):
    axes = matplotlib.figure.Figure().add_subplot()
    axes.plot([1, 2], [3, 4])
    report = Report("x", reproduces=False)
    report.figure(axes, "Mine", values=pd.DataFrame({"x": [1, 2], "y": [3, 4]}))
    report.figure(axes.figure, "Again")
    assert [kind for kind, _ in shown] == ["preview", "figure", "values", "preview", "figure"]
    assert (tmp_path / "figure-01.csv").read_text("utf-8-sig") == "x,y\n1,3\n2,4\n"
    assert (tmp_path / "figure-02.png").is_file()


def test_references_become_links_and_the_values_take_no_number(shown):
    report = Report("x")
    chart = sweep([pl.free_space], "distance_m", (100, 1000), **ENDS)
    figure = report.figure({"Left": chart, "Right": chart}, "Both", says="shows two.")
    table = report.table([{"See": figure}], "One")
    report.text(f"{table} is from {report.cite('A note.')}, in {report.annex('b')}; not Table 9.")
    report.relies_on([pl.free_space])
    report.sources("A note.")
    texts = [text for _, text in shown]
    assert texts[0] == "[Figure 1](#figure-01) shows two."
    assert texts[-2] == (
        "[Table 1](#table-01) is from [\\[1\\]](#reference-1), in [Annex B](#annex-b); not Table 9."
    )
    assert texts[-1].startswith("1. A note.\n2. ")


def test_a_finding_has_its_message_in_bold_and_a_users_text_as_typed(shown):
    Report("mine").findings(Finding("My *model* leads.", "By 2 dB."), "", "A plain sentence.")
    assert shown == [
        ("findings", "## Findings\n\n- **My \\*model\\* leads.** By 2 dB.\n- A plain sentence.")
    ]


@pytest.fixture
def losses():
    """Okumura-Hata holds from 1 km, so only its first values are extrapolated."""
    link = {**ENDS, "frequency_mhz": 900}
    models = [pl.free_space, pl.okumura_hata]
    return sweep(models, "distance_m", (200, 2000), log=True, **link).to_frame()


def test_a_charts_frame_is_printed_with_its_daggers_quantity_and_unit(shown, tmp_path, losses):
    assert list(losses.columns) == ["0.2", "0.5", "1", "2"]
    assert losses.loc["Free space", "1"] == pytest.approx(91.53, abs=0.01)
    Report("x").table(losses, "Losses")
    header, _, free_space, hata = shown[0][1].split("\n")[2:6]
    assert header.startswith("| Path loss (dB) | Distance 0.2 km | Distance 0.5 km |")
    assert "| 91.5 |" in free_space and "†" not in free_space
    assert ["†" in cell for cell in hata.split("|")[2:6]] == [True, True, False, False]
    written = pd.read_csv(tmp_path / "table-01.csv")
    assert list(written["Distance 0.5 km in range"]) == [True, False]
    assert list(written["Distance 1 km"]) == pytest.approx(list(losses["1"]))


@pytest.mark.parametrize(
    ("reshape", "daggers"),
    [
        (lambda frame: frame.round(1).sort_values("1", ascending=False), 2),
        (lambda frame: frame.T, 2),
        (lambda frame: frame.reset_index(), 2),
        (lambda frame: frame["0.5"], 1),
        (lambda frame: frame.iloc[1], 2),
        (lambda frame: frame[["1", "2"]], 0),
    ],
)
def test_the_daggers_follow_their_values_when_the_frame_is_reshaped(
    shown, losses, reshape, daggers
):
    Report("x").table(reshape(losses), "Losses")
    assert shown[0][1].count("| †") == daggers


def test_decimals_are_given_by_the_frames_own_column_names(shown, losses):
    Report("x").table(losses[["1"]], "Losses", decimals={"1": 2})
    assert "| 91.53 |" in shown[0][1]
