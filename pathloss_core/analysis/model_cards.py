"""A model's declaration in words, for the command line and the manual."""

from ..framework import Model
from ..framework.help_text import about, features, grades, meaning, range_rows
from ..support.wording import number
from .variants import GEOMETRY

__all__ = ["about", "features", "grades", "meaning", "option_rows", "range_rows"]


def option_rows(model: Model[...]) -> list[tuple[str, str, str]]:
    """Return the name, default and allowed values of each option of the model.

    The options are all its keywords but the frequency, the distance and the antenna heights.
    """
    rows = []
    for name, keyword in model.keywords.items():
        if name in GEOMETRY:
            continue
        if keyword.choices:
            allowed = ", ".join(map(str, keyword.choices))
        elif keyword.kind:
            allowed = f"a {keyword.kind.__name__}"
        else:
            allowed = str(keyword.allowed).replace("a finite number", "a number")
        default = number(keyword.default) if type(keyword.default) is float else keyword.default
        rows.append((name, "required" if keyword.required else str(default), allowed))
    return rows
