import sys
import tempfile
from pathlib import Path

import pathloss_core as pl

from .timing import heading, row, whole_process

PART_ROWS = 100_000


def score_rows(count, *flags):
    text = pl.synthetic_drive(PART_ROWS).assign(environment="urban").to_csv(index=False)
    header, body = text.split("\n", 1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "synthetic.csv"
        with path.open("w") as file:
            file.writelines([f"{header}\n", *[body] * (count // PART_ROWS)])
        return whole_process(sys.executable, "-m", "pathloss_core", "score", path, *flags)


def main():
    heading("`pathloss score` on a synthetic urban file of nine columns")
    for name, flags in (
        ("10⁶ rows, 30 % at a noise floor", ("--noise-floor-db", "144")),
        ("10⁶ rows", ()),
    ):
        seconds, peak = score_rows(10**6, *flags)
        row(
            name, f"{seconds:.1f} s, {peak / 1e9:.2f} GB", "15 s, 1 GB", seconds < 15 and peak < 1e9
        )
    longer_s, peak = score_rows(10**7)
    measured = f"{longer_s:.0f} s, {longer_s / seconds:.1f} × as long; {peak / 1e9:.1f} GB"
    row("10⁷ rows", measured, "about 10 ×", longer_s < 12 * seconds)
