"""Showing the progress of `pathloss report`: lines of text, and on a terminal also a bar."""

import sys
import threading
from collections.abc import Callable, Mapping

from tqdm import tqdm

_BAR = "{percentage:3.0f} % |{bar}| {elapsed} gone, {remaining} left"


class Progress:
    """Shows progress from any thread. `steps` gives the number of steps of each run."""

    def __init__(self, steps: Mapping[str, int], say: Callable[[str], None]) -> None:
        self._left, self._say, self._lock = dict(steps), say, threading.Lock()
        # With no smoothing the time left follows the mean pace, not the last cell's.
        total, hidden = sum(steps.values()), not sys.stderr.isatty()
        self._bar = tqdm(total=total, bar_format=_BAR, leave=False, smoothing=0, disable=hidden)

    def say(self, message: str) -> None:
        """Print a line above the bar."""
        with self._lock:
            self._bar.clear()
            self._say(message)
        self.redraw()

    def advance(self, name: str, *, finished: bool = False) -> None:
        """Count one step of the named run, or all its remaining steps if it has finished."""
        with self._lock:
            steps = self._left[name] if finished else min(1, self._left[name])
            self._left[name] -= steps
            self._bar.update(steps)

    def redraw(self) -> None:
        with self._lock:
            self._bar.refresh()

    def close(self) -> None:
        self._bar.close()
