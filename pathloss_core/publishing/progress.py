"""A line for each run and, on a terminal only, a bar with the time left."""

import sys
import threading
from collections.abc import Callable, Mapping
from typing import Any

_BAR = "{percentage:3.0f} % |{bar}| {elapsed} gone, {remaining} left"


class Progress:
    """Shows progress from any thread. `steps` gives the number of steps of each run."""

    def __init__(self, steps: Mapping[str, int], say: Callable[[str], None]) -> None:
        self._left, self._say, self._lock = dict(steps), say, threading.Lock()
        self._bar: Any = None
        if sys.stderr.isatty():
            from tqdm import tqdm

            # With no smoothing the time left follows the mean pace, not the last cell's.
            self._bar = tqdm(total=sum(steps.values()), bar_format=_BAR, leave=False, smoothing=0)

    def say(self, message: str) -> None:
        with self._lock:
            if self._bar is not None:
                self._bar.clear()
            self._say(message)
        self.redraw()

    def advance(self, name: str, *, finished: bool = False) -> None:
        with self._lock:
            steps = self._left[name] if finished else min(1, self._left[name])
            self._left[name] -= steps
            if self._bar is not None:
                self._bar.update(steps)

    def redraw(self) -> None:
        with self._lock:
            if self._bar is not None:
                self._bar.refresh()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
