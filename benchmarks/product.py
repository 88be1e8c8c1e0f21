"""Start-up, the explorer and the reports.

python -m benchmarks.product COMMIT compares the wait for reports with that at another commit.
"""

import argparse
import compileall
import io
import itertools
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np

from .timing import heading, row, side_by_side, whole_process

ROOT = Path(__file__).parent.parent
PATHLOSS = (sys.executable, "-m", "pathloss_core")
SWEEP = """
formats: [docx, pdf]
runs:
  - notebook: comparison
    sweep: {frequency_mhz: [3400, 3600, 3800], environment: [urban, rural]}
"""
WAITING = {
    "`pathloss report p452_plugin`": ["report", "p452_plugin"],
    "A sweep of six `comparison` runs, as DOCX and PDF": ["report", "--study", "sweep.yaml"],
}


def redraw_seconds():
    from pathloss_core.explorer.app import Explorer

    explorer, frequencies_mhz = Explorer(), itertools.count(3000, 10)
    explorer.overlay.value = "korea_bundang_3400"

    def move():
        explorer.numbers["frequency_mhz"].box.value = next(frequencies_mhz)

    return side_by_side(move, rounds=15)[0]


def whole_command(checkout, words):
    """Seconds on the clock and of the processor, kernels and pandoc included (on Linux)."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "sweep.yaml").write_text(SWEEP)
        before, start = os.times(), time.perf_counter()
        environment = {**os.environ, "PYTHONPATH": str(checkout)}
        subprocess.run(
            [*PATHLOSS, *words], cwd=folder, env=environment, capture_output=True, check=True
        )
        return time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])


def against(commit, rounds):
    """This checkout and that of another commit in turns, both on this environment's libraries."""
    heading(
        f"Waiting, against {commit}",
        "Work",
        commit,
        "This",
        "Ratio",
        "Ratio of CPU time",
        "Target",
        "Met",
    )
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tempfile.TemporaryDirectory() as other, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(other, filter="data")
        for checkout in (other, ROOT):
            compile_package(checkout)
        for work, words in WAITING.items():
            turns = [[whole_command(each, words) for each in (other, ROOT)] for _ in range(rounds)]
            theirs, ours = np.median(turns, axis=0)
            ratios = ours / theirs
            seconds = (f"{each[0]:.1f} s" for each in (theirs, ours))
            row(work, *seconds, *(f"{each:.2f} ×" for each in ratios), "1.2 ×", ratios[0] <= 1.2)


def compile_package(checkout):
    # As an installer does. An editable install may otherwise compile on every start.
    compileall.compile_dir(Path(checkout) / "pathloss_core", quiet=1)


def main():
    compile_package(ROOT)
    heading("Start-up, the explorer and the reports")
    numpy_s, ours_s, help_s = side_by_side(
        lambda: whole_process(sys.executable, "-c", "import numpy"),
        lambda: whole_process(sys.executable, "-c", "import pathloss_core"),
        lambda: whole_process(*PATHLOSS, "--help"),
        rounds=15,
    )
    measured = f"{1e3 * ours_s:.0f} ms, {ours_s / numpy_s:.2f} × `import numpy`"
    row("`import pathloss_core`, with the interpreter", measured, "2 ×", ours_s < 2 * numpy_s)
    row("`pathloss --help`", f"{help_s:.2f} s", "at once", help_s < 0.5)
    redraw_s = redraw_seconds()
    row(
        "Explorer: five models and a campaign, redrawn in the kernel",
        f"{1e3 * redraw_s:.0f} ms",
        "300 ms",
        redraw_s < 0.3,
    )
    with tempfile.TemporaryDirectory() as folder:
        seconds, _ = whole_process(*PATHLOSS, "report", "--out", folder)
    row("All reports, all formats", f"{seconds:.0f} s", "60 s", seconds < 60)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=against.__doc__)
    parser.add_argument("commit")
    parser.add_argument("--rounds", type=int, default=5)
    against(**vars(parser.parse_args()))
