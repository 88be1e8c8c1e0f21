"""Write what the docs generate: the references of the models and of the functions."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pathloss_core as pl
from pathloss_core import authoring, wim
from pathloss_core.analysis import model_cards
from pathloss_core.authoring.declarations import NOTATION
from pathloss_core.framework import Model
from pathloss_core.models.catalogue import ALL_MODELS

DOCS = Path(__file__).parent.parent / "docs"

OPENING = f"""# Models

<!-- Generated from the models' declarations by `make refresh`. -->

Every path-loss model takes `frequency_mhz`, `distance_m`, `tx_height_m` and `rx_height_m`;
[Using the models](usage.md) has the rules that they share. The equations below are those of the
default options, and `model.describe(**options).equations` gives the others.

{NOTATION}
"""

REFERENCE_OPENING = """# Python reference

<!-- Generated from the docstrings by `make refresh`. -->

Look up a function or class here; `help(name)` shows the same. The models have
[a page of their own](models.md), and so do the [types for a parameters
cell](notebooks.md#types-for-a-parameters-cell). `pathloss_core.studies` is kept for copies of
released notebooks."""
_MODULES = {"pl": pl, "authoring": authoring, "wim": wim}
_LISTS_OF_NAMES = ("Parameters", "Other Parameters", "Attributes", "Returns", "Raises", "Warns")


def table(header: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ("---",) * len(header), *rows))


def section(model: Model[...]) -> str:
    ranges = (
        f"- {cases}{': ' * bool(cases)}{text}" for cases, text in model_cards.range_rows(model)
    )
    options = [
        (f"`{name}`", model_cards.meaning(model, name), *rest)
        for name, *rest in model_cards.option_rows(model)
    ]
    parts = [
        f"## `{model.name}`",
        *model_cards.about(model),
        f"**Source.** {model.source}.",
        f"**Evidence: {model_cards.grades(model)}.** {model.basis}",
        model_cards.features(model),
        "**Published ranges**",
        "\n".join(ranges),
        table(("Option", "Meaning", "Default", "Allowed"), options) if options else "",
        *(f"```math\n{equation}\n```" for equation in model.describe().equations),
    ]
    return "\n\n".join(filter(None, parts))


def model_reference() -> str:
    rows = [(f"[`{n}`](#{n})", m.title, model_cards.grades(m)) for n, m in ALL_MODELS.items()]
    parts = [
        OPENING.rstrip(),
        table(("Name", "Model", "Evidence"), rows),
        *map(section, ALL_MODELS.values()),
    ]
    return "\n\n".join(parts) + "\n"


def public_objects() -> Iterator[tuple[str, Any]]:
    """Yield the name and object of each public function and class, and of the classes' methods."""
    for prefix, module in _MODULES.items():
        for name in sorted(module.__all__, key=str.casefold):
            thing = getattr(module, name)
            if inspect.isfunction(thing) or inspect.isclass(thing):
                yield f"{prefix}.{name}", thing
            if inspect.isclass(thing):
                for attribute in (each for each in vars(thing) if not each.startswith("_")):
                    member = getattr(thing, attribute)
                    if inspect.isroutine(member) or isinstance(member, property):
                        yield f"{prefix}.{name}.{attribute}", member


def as_markdown(docstring: str) -> str:
    """Turn a NumPy-style docstring into Markdown."""
    opening, *sections = re.split(r"^(.+)\n-{4,}\n", docstring, flags=re.MULTILINE)
    parts = [opening.strip()]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title == "Examples":
            body = f"```python\n{body.strip()}\n```"
        elif title in _LISTS_OF_NAMES:
            body = re.sub(r"^(\S.*?)(?: : (.*))?$", _list_item, body, flags=re.MULTILINE)
        parts += [f"**{title}**", body.strip().replace("\n    ", "\n  ")]
    return "\n\n".join(parts)


def _list_item(found: re.Match[str]) -> str:
    names, kind = found.groups()
    return f"- `{names}` ({kind})." if kind else f"- `{names}`."


def python_reference() -> str:
    objects = dict(public_objects())
    parts = [REFERENCE_OPENING]
    for prefix, module in _MODULES.items():
        own = [name for name in objects if name.startswith(f"{prefix}.")]
        links = (f"[`{n}`](#{n.replace('.', '').lower()})" for n in own if n.count(".") == 1)
        parts += [f"## `{module.__name__}`", " ·\n".join(links)]
        for name in own:
            level = "###" if name.count(".") == 1 else "####"
            parts += [f"{level} `{name}`", as_markdown(inspect.getdoc(objects[name]) or "")]
    return "\n\n".join(parts) + "\n"


PAGES = {"models.md": model_reference, "reference.md": python_reference}

if __name__ == "__main__":
    for name, text in PAGES.items():
        (DOCS / name).write_text(text(), "utf-8", newline="\n")
