"""What decides a ratio to np.log10, which is a property of the machine as much as of a model."""

import os
import platform
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from pathloss_core.framework.blocks import thread_limit

from .timing import heading, row, side_by_side

COUNT = 10**7


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next(
        (line.split(": ")[1] for line in lines if "model name" in line), platform.processor()
    )


def log10_dispatch():
    """The instruction set that NumPy has chosen for its logarithm on this processor."""
    try:
        from numpy.lib.introspect import opt_func_info
    except ImportError:
        return "not reported before NumPy 2"
    chosen = opt_func_info("^log10$", "float64").get("log10", {}).get("dd")
    if not chosen:
        return "none: the C library's"
    return f"{chosen['current']}, of {chosen['available']}"


def describe():
    values = np.random.default_rng(0).uniform(10, 30_000, COUNT)
    out = np.ones(COUNT)
    halves = np.split(values, 2), np.split(out, 2)
    with ThreadPoolExecutor(2) as pool:
        log_s, two_s, product_s = side_by_side(
            lambda: np.log10(values, out),
            lambda: list(pool.map(np.log10, *halves)),
            lambda: np.multiply(values, 2.0, out),
        )
    heading("The machine", "What", "Here")
    row("Processor", f"{processor()}, {os.cpu_count()} cores")
    versions = f"Python {platform.python_version()}, NumPy {np.__version__}"
    row("Software", f"{platform.system()}, {versions}")
    row("SIMD dispatch of `np.log10`", log10_dispatch())
    row(
        "`np.log10` of 10⁷ values, into an existing array",
        f"{1e9 * log_s / COUNT:.1f} ns each, {log_s / product_s:.1f} × a multiplication",
    )
    row("The same on two threads", f"{log_s / two_s:.2f} × as fast")
    row("Threads that the models may use", str(thread_limit()))
