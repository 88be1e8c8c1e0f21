import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import pathloss_core as pl
from pathloss_core.measurements.geodesy import wgs84

from .timing import heading, row, whole_process

PART_ROWS = 100_000
CELLS = 50
LINK = ("--frequency-mhz", "3600", "--rx-height-m", "1.5", "--environment", "urban")


def write_repeated(path, part, count):
    header, body = part.to_csv(index=False).split("\n", 1)
    with path.open("w") as file:
        file.writelines([f"{header}\n", *[body] * (count // PART_ROWS)])
    return path


def score_command(*words):
    return sys.executable, "-m", "pathloss_core", "score", *words


def score_rows(count, *flags):
    part = pl.synthetic_drive(PART_ROWS).assign(environment="urban")
    with tempfile.TemporaryDirectory() as folder:
        path = write_repeated(Path(folder) / "synthetic.csv", part, count)
        return whole_process(*score_command(path, *flags))


def synthetic_log(folder, cells):
    """The words that score 10⁶ rows of RSRP. A mast has three cells, each with its pattern."""
    rng, number = np.random.default_rng(0), np.arange(cells)
    table = pd.DataFrame({"pci": number, "tx_lat": 45 + number // 3 / 50, "tx_lon": -30})
    table = table.assign(tx_height_m=20 + number // 3, rs_eirp_dbm=30, tilt_deg=2 + number % 5)
    table = table.assign(azimuth_deg=120 * (number % 3), antenna=[f"{i}.msi" for i in number])
    table.to_csv(folder / "cells.csv", index=False)
    off_deg = (np.arange(360) + 180) % 360 - 180
    for i in number:
        cuts = {"HORIZONTAL": 60 + i / 5, "VERTICAL": 10}
        lines = (
            f"{name} 360\n"
            + "".join(
                f"{a} {min(12 * (off / width) ** 2, 25):.2f}\n" for a, off in enumerate(off_deg)
            )
            for name, width in cuts.items()
        )
        (folder / f"{i}.msi").write_text("".join(lines))

    drive, own = pl.synthetic_drive(PART_ROWS), table.iloc[rng.integers(cells, size=PART_ROWS)]
    bearing_deg = own.azimuth_deg + rng.uniform(-60, 60, PART_ROWS)
    ends = (own.tx_lon, own.tx_lat, bearing_deg, drive.distance_m)
    lon, lat, _ = wgs84().fwd(*(each.to_numpy(float) for each in ends))
    columns = {"lat": lat.round(6), "lon": lon.round(6), "pci": own.pci.to_numpy()}
    part = pd.DataFrame({**columns, "rsrp": (30 - drive.loss_db).round(1)})
    words = [write_repeated(folder / "log.csv", part, 10**6), *LINK, "--rx-gain-db", "0"]
    if cells > 1:
        return [*words, "--cells", folder / "cells.csv"]
    return [*words, "--tx-lat", "45", "--tx-lon=-30", "--tx-height-m", "20", "--rs-eirp-dbm", "30"]


def score_log(cells):
    with tempfile.TemporaryDirectory() as folder:
        return whole_process(*score_command(*synthetic_log(Path(folder), cells)))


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

    heading("`pathloss score` on a synthetic log of positions, cells and RSRP")
    (one_s, one_peak), (many_s, peak) = score_log(1), score_log(CELLS)
    row("10⁶ rows, one cell, no pattern", f"{one_s:.1f} s, {one_peak / 1e9:.2f} GB", "-", "-")
    row(
        f"10⁶ rows, {CELLS} cells in random order, each with a pattern",
        f"{many_s:.1f} s, {many_s / one_s:.2f} × as long; {peak / 1e9:.2f} GB",
        "1.5 ×, 1 GB",
        many_s <= 1.5 * one_s and peak < 1e9,
    )
