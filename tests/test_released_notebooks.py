"""Users keep copies of the released notebooks, and nothing renews them."""

from collections import Counter

import pytest
from helpers import visible_text
from released_numbers import NOTEBOOKS, REPORTS, differences, stored_files, written_files

from pathloss_core.publishing.kernels import Kernels


def release_and_name(path):
    return f"{path.parent.name.removeprefix('notebooks_')}-{path.stem}"


def test_every_released_notebook_is_kept():
    kept = Counter(path.parent.name for path in NOTEBOOKS)
    assert kept == {"notebooks_0.1": 12, "notebooks_4916111": 14}


@pytest.mark.parametrize("path", REPORTS, ids=release_and_name)
def test_a_released_report_still_gives_its_numbers(path, pathloss, tmp_path):
    status, _, error = pathloss("report", path, "--format", "html")
    assert status == 0, error
    assert " 0 failed" in visible_text(tmp_path / "reports" / f"{path.stem}.html")
    assert differences(stored_files(path), written_files(path, tmp_path / "reports"))[:20] == []


@pytest.mark.parametrize("path", sorted({*NOTEBOOKS} - {*REPORTS}), ids=release_and_name)
def test_a_released_explorer_or_tutorial_still_runs(path):
    execution = Kernels(cell_timeout_s=600).execute(path, {}, {})
    assert not execution.failure
    if path.stem == "explorer":
        shown = execution.notebook.cells[-1].outputs[0].data
        assert "application/vnd.jupyter.widget-view+json" in shown


@pytest.mark.parametrize(
    ("row", "count"),
    [
        ("Hata leads by 0.9 dB,120.0000001,True", 0),
        ("Hata is ahead by 0.9 dB,120,True", 0),
        ("Hata leads by 0.8 dB,120,True", 1),
        ("Hata leads by 0.9 dB,120.001,True", 1),
        ("Hata leads by 0.9 dB,120,False", 1),
        ("Hata leads by 0.9 dB,120", 1),
    ],
)
def test_the_comparison_sees_a_moved_number_and_allows_new_words(row, count):
    header = "Remark,Loss,In range\n"
    stored = {"table.csv": f"{header}Hata leads by 0.9 dB,120,True".encode()}
    assert len(differences(stored, {"table.csv": (header + row).encode()})) == count
