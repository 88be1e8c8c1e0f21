"""python -m benchmarks [PART ...] measures the targets side by side, and prints Markdown tables."""

import importlib
import os
import platform
import sys
from pathlib import Path

import numpy as np

PARTS = ("formulas", "p452", "measurements", "channel", "product")


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next(
        (line.split(": ")[1] for line in lines if "model name" in line), platform.processor()
    )


if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"there is no part {unknown.pop()}: choose from {', '.join(PARTS)}")
print(
    f"{processor()}, {os.cpu_count()} cores; {platform.system()}, Python "
    f"{platform.python_version()}, NumPy {np.__version__}"
)
for part in sys.argv[1:] or PARTS:
    importlib.import_module(f"benchmarks.{part}").main()
