import os
import statistics
import subprocess
import sys
import time
import tracemalloc
from unittest import mock


def side_by_side(*functions, rounds=7):
    """The median seconds of each, taken in turns so that all meet the same load."""
    seconds = [[] for _ in functions]
    for _ in range(rounds):
        for function, own in zip(functions, seconds, strict=True):
            start = time.perf_counter()
            function()
            own.append(time.perf_counter() - start)
    return [statistics.median(own) for own in seconds]


def cpu_side_by_side(*functions, rounds=3):
    """The median processor seconds of each: in the program, and in the system on its behalf."""
    seconds = [[] for _ in functions]
    for _ in range(rounds):
        for function, own in zip(functions, seconds, strict=True):
            start = os.times()
            function()
            end = os.times()
            own.append((end.user - start.user, end.system - start.system))
    return [tuple(map(statistics.median, zip(*own, strict=True))) for own in seconds]


def peak_bytes(function):
    """The result, and the most memory that NumPy and Python held for it at once."""
    tracemalloc.start()
    result = function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return result, peak


# A process starts with its parent's peak memory, so a small one must stand between.
_GO_BETWEEN = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, 1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def whole_process(*command):
    """Seconds and peak resident bytes of a command (on Linux)."""
    result = subprocess.run([sys.executable, "-c", _GO_BETWEEN, *command], capture_output=True)
    if result.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed")
    return tuple(map(float, result.stdout.split()))


def one_thread():
    return mock.patch.dict(os.environ, PATHLOSS_THREADS="1")


def heading(title, *columns):
    columns = columns or ("Work", "Measured", "Target", "Met")
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}")


def row(*cells):
    words = (cell if isinstance(cell, str) else "yes" if cell else "**no**" for cell in cells)
    print(f"| {' | '.join(words)} |", flush=True)
