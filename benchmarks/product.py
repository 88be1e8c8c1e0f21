import compileall
import itertools
import sys
import tempfile
from pathlib import Path

import pathloss_core

from .timing import heading, row, side_by_side, whole_process

PATHLOSS = (sys.executable, "-m", "pathloss_core")


def redraw_seconds():
    from pathloss_core.explorer.app import Explorer

    explorer, frequencies_mhz = Explorer(), itertools.count(3000, 10)
    explorer.overlay.value = "korea_bundang_3400"

    def move():
        explorer.numbers["frequency_mhz"].box.value = next(frequencies_mhz)

    return side_by_side(move, rounds=15)[0]


def main():
    # As an installer does. An editable install may otherwise compile on every start.
    compileall.compile_dir(Path(pathloss_core.__file__).parent, quiet=1)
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
