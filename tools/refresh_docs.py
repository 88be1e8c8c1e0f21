"""Write what the docs generate: the references of the models and of the notebooks' helpers."""

import importlib
import inspect
import pkgutil
from pathlib import Path
from types import ModuleType

from pathloss_core import authoring
from pathloss_core._compat import studies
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

HELPERS_OPENING = """# What the notebooks import

<!-- Generated from the docstrings by `make refresh`. -->

Look a name up here when you change a bundled notebook; `help(name)` says more. These names keep
working in later releases. [Working in notebooks](notebooks.md) shows how they go together, and
lists the types for a parameters cell."""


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


def helper_modules() -> list[ModuleType]:
    """What notebooks import beside `pl`: `authoring`, and each study that has an `__all__`."""
    names = (f"{studies.__name__}.{each.name}" for each in pkgutil.iter_modules(studies.__path__))
    return [authoring, *(m for m in map(importlib.import_module, names) if hasattr(m, "__all__"))]


def helper_rows(prefix: str, owner: object, names: list[str]) -> list[tuple[str, str]]:
    rows = []
    for name in names:
        thing = getattr(owner, name)
        call, about = "", "A constant."
        if inspect.isfunction(thing) or inspect.isclass(thing):
            parameters = [each for each in inspect.signature(thing).parameters if each != "self"]
            call = f"({', '.join(parameters)})"
        if call or inspect.ismodule(thing):
            about = " ".join((thing.__doc__ or "").split("\n\n")[0].split())
        rows.append((f"`{prefix}{name}{call}`", about.replace("|", "\\|")))
        if thing is authoring.Report:
            rows += helper_rows("report.", thing, [n for n in vars(thing) if n[0] != "_"])
    return rows


def helper_reference() -> str:
    parts = [HELPERS_OPENING]
    for module in helper_modules():
        rows = helper_rows("", module, module.__all__)
        parts += [
            f"## `{module.__name__.replace('._compat', '')}`",
            table(("Name", "What it is"), rows),
        ]
    return "\n\n".join(parts) + "\n"


PAGES = {"models.md": model_reference, "helpers.md": helper_reference}

if __name__ == "__main__":
    for name, text in PAGES.items():
        (DOCS / name).write_text(text(), "utf-8", newline="\n")
