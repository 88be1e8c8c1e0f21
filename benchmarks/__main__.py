"""Measure speed and memory, and print Markdown tables."""

import argparse
import importlib
import time

from . import machine

PARTS = ("formulas", "p452", "terrain", "measurements", "scoring", "channel", "product")

parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)} (default: all)")
parts = parser.parse_args().parts or PARTS
for unknown in (part for part in parts if part not in PARTS):
    parser.error(f"there is no part {unknown}: choose from {', '.join(PARTS)}")

machine.describe()
taken = []
for part in parts:
    start = time.perf_counter()
    importlib.import_module(f"benchmarks.{part}").main()
    taken.append(f"{part} {time.perf_counter() - start:.0f} s")
print(f"\nThe parts took: {', '.join(taken)}.")
