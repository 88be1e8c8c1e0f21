"""Evaluating a formula on large arrays in cache-sized blocks, on several threads."""

import math
import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from .inputs import Array

# With this many elements in a block, a formula's temporary arrays stay in the processor's cache.
BLOCK_SIZE = 65_536
_SMALLEST_BLOCK = 8_192  # smaller blocks gain nothing from threads
_MOST_THREADS = 4  # beyond this the threads mostly wait for the interpreter lock

Shape = tuple[int, ...]
Block = tuple[slice, ...]
# A function that takes the keywords' values and returns one or more named results.
Kernel = Callable[[dict[str, Any]], dict[str, Array]]


def split(shape: Shape, size: int = BLOCK_SIZE) -> Iterator[Block]:
    """Cover an array of this shape with blocks of at most `size` elements."""
    if math.prod(shape) <= size:
        yield ()
        return
    axis = next(i for i in range(len(shape)) if math.prod(shape[i + 1 :]) <= size)
    step = size // math.prod(shape[axis + 1 :])
    for leading in np.ndindex(shape[:axis]):
        for start in range(0, shape[axis], step):
            yield (*(slice(i, i + 1) for i in leading), slice(start, start + step))


def part(values: Mapping[str, Any], shape: Shape, block: Block) -> dict[str, Any]:
    """Cut each array among the keywords to one block, as float64 and without broadcasting it."""
    within = dict(values)
    for name, value in values.items():
        if isinstance(value, np.ndarray):
            padded = value[(np.newaxis,) * (len(shape) - value.ndim)]
            pairs = zip(block, padded.shape, strict=False)
            index = tuple(piece if size > 1 else slice(None) for piece, size in pairs)
            within[name] = padded[index].astype(np.float64, copy=False)
    return within


def evaluate(
    function: Kernel, values: Mapping[str, Any], shape: Shape, temporaries: int
) -> dict[str, Array]:
    """Apply the function block by block, and gather each of its results in an array.

    `temporaries` is about how many arrays the function holds at once. The blocks are small enough
    for those of two threads to take less than half the memory of the result.
    """
    count = math.prod(shape)
    size = min(BLOCK_SIZE, count // (5 * temporaries))
    threads = thread_limit() if size >= _SMALLEST_BLOCK else 1
    size = size if size >= _SMALLEST_BLOCK else max(_SMALLEST_BLOCK // 2, 2 * size)
    first, *others = split(shape, size)
    if others:
        # Freeing one large array makes glibc keep freed memory from then on. It would otherwise
        # hand each block's temporaries back to the system, which doubles the time.
        np.empty(min(count, 2_000_000))
    first_results = function(part(values, shape, first))
    results = {
        name: np.empty(shape, np.result_type(piece)) for name, piece in first_results.items()
    }

    def store(block: Block, pieces: dict[str, Array]) -> None:
        for name, piece in pieces.items():
            results[name][block] = piece

    def fill(block: Block) -> None:
        store(block, function(part(values, shape, block)))

    store(first, first_results)
    del first_results
    if threads <= 1:
        for block in others:
            fill(block)
        return results

    from concurrent.futures import ThreadPoolExecutor

    # The pool ends with the call, since a thread left running could deadlock a later fork.
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(fill, others))
    return results


def thread_limit() -> int:
    """Return PATHLOSS_THREADS if it is set, else the number of usable cores, up to four."""
    setting = os.environ.get("PATHLOSS_THREADS", "").strip()
    if setting:
        if not setting.isdecimal() or int(setting) < 1:
            raise ValueError(f"PATHLOSS_THREADS={setting!r} must be a whole number of at least 1")
        return int(setting)
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, _MOST_THREADS)
