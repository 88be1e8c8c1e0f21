"""Warnings that point at the user's own line of code."""

import inspect
import warnings


def warn_at_users_line(message: str, category: type[Warning]) -> None:
    """Issue a warning as if from the nearest caller outside this package.

    Python then shows it once for that line, however often the package meets its cause.
    """
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("pathloss_core."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
