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
