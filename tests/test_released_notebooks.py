"""Users keep copies of the released notebooks, and nothing renews them."""

import pytest
from helpers import ROOT, visible_text

from pathloss_core.publishing.kernels import Kernels

RELEASED = ROOT / "tests" / "stored" / "notebooks_0.1"
REPORTS = sorted(path for path in RELEASED.glob("*.ipynb") if path.stem != "explorer")


def test_all_twelve_are_kept():
    assert len(REPORTS) + (RELEASED / "explorer.ipynb").is_file() == 12


@pytest.mark.parametrize("path", REPORTS, ids=lambda path: path.stem)
def test_a_released_report_still_runs(path, pathloss, tmp_path):
    status, _, error = pathloss("report", path, "--format", "html")
    assert status == 0, error
    assert " 0 failed" in visible_text(tmp_path / "reports" / f"{path.stem}.html")


def test_the_released_explorer_still_starts():
    execution = Kernels(cell_timeout_s=600).execute(RELEASED / "explorer.ipynb", {}, {})
    assert not execution.failure
    assert (
        "application/vnd.jupyter.widget-view+json" in execution.notebook.cells[-1].outputs[0].data
    )
