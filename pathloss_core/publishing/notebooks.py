"""Finding a notebook, and reading its title and parameters without starting a kernel."""

import ast
import builtins
import importlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from .._moved import current_path
from ..support.bundled import NOTEBOOKS
from ..support.textfiles import require_file
from ..support.wording import listed, suggestion
from .typed_values import checked

# Importing these to evaluate a parameter's type runs none of the notebook's own code.
_TYPE_MODULES = ("typing", "pydantic", "pathloss_core.authoring.parameters")


class Parameter(NamedTuple):
    annotation: Any
    default: Any
    comment: str


@dataclass(frozen=True)
class Notebook:
    path: Path
    title: str
    parameters: Mapping[str, Parameter]

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def bundled(self) -> bool:
        return self.path.parent == NOTEBOOKS

    def check_name(self, parameter: str) -> None:
        if parameter not in self.parameters:
            hint = suggestion(parameter, self.parameters) or f" It has {listed(self.parameters)}."
            raise ValueError(f"{self.name} has no parameter {parameter}.{hint}")

    def value(self, parameter: str, typed: Any, base: Path) -> Any:
        """Check one typed value against the parameters cell."""
        self.check_name(parameter)
        try:
            return checked(typed, self.parameters[parameter].annotation, base)
        except ValueError as error:
            shown = typed if isinstance(typed, str) else json.dumps(typed, ensure_ascii=False)
            raise ValueError(
                f"{parameter}={shown} is not allowed in {self.name}: {error}"
            ) from None


def bundled_reports() -> dict[str, Notebook]:
    """The notebooks that come with the package and have a parameters cell."""
    notebooks = map(read_notebook, sorted(NOTEBOOKS.glob("*.ipynb")))
    return {notebook.name: notebook for notebook in notebooks if notebook.parameters}


def find_notebook(name: str, base: Path) -> Notebook:
    """A bundled notebook by its name, or any notebook by its path."""
    if name.casefold().endswith(".ipynb"):
        return read_notebook(base / name)
    reports = bundled_reports()
    if name.casefold() not in reports:
        hint = suggestion(name, reports) or f" There are {listed(reports)}."
        raise ValueError(f"there is no report {name}.{hint}")
    return reports[name.casefold()]


def read_notebook(path: Path) -> Notebook:
    require_file(path)
    try:
        cells = json.loads(path.read_bytes())["cells"]
        sources = [(cell, "".join(cell["source"])) for cell in cells]
        texts = [source for cell, source in sources if cell["cell_type"] == "markdown"]
        code = [source for cell, source in sources if cell["cell_type"] == "code"]
        tagged = [s for cell, s in sources if "parameters" in cell["metadata"].get("tags", ())]
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{path.name} is not a Jupyter notebook") from None
    title = texts[0].split("\n")[0][2:] if texts and texts[0].startswith("# ") else path.stem
    try:
        parameters = _parameters(tagged[0], code[: code.index(tagged[0]) + 1]) if tagged else {}
    except (SyntaxError, ValueError, NameError, TypeError, AttributeError) as error:
        raise ValueError(f"{path.name}: its parameters cell cannot be read: {error}") from None
    return Notebook(path.absolute(), title, parameters)


def _imported_types(cells: list[str]) -> dict[str, Any]:
    names: dict[str, Any] = dict(vars(builtins))
    for cell in cells:
        try:
            statements = ast.parse(cell).body
        except SyntaxError:
            continue  # IPython's magics are not Python
        for node in statements:
            if (
                isinstance(node, ast.ImportFrom)
                and (path := current_path(node.module or "")) in _TYPE_MODULES
            ):
                module = importlib.import_module(path)
                names |= {a.asname or a.name: getattr(module, a.name) for a in node.names}
    return names


def _parameters(cell: str, cells_so_far: list[str]) -> dict[str, Parameter]:
    names, lines, found = _imported_types(cells_so_far), cell.split("\n"), {}
    for node in ast.parse(cell).body:
        if not isinstance(node, ast.Assign | ast.AnnAssign) or node.value is None:
            continue
        default = ast.literal_eval(node.value)
        if isinstance(node, ast.AnnAssign):
            target, annotation = node.target, eval(ast.unparse(node.annotation), names)
        else:
            target, annotation = node.targets[0], _type_like(default)  # type: ignore[assignment]
        beside = lines[(node.end_lineno or 1) - 1].partition("  # ")[2]
        above = lines[node.lineno - 2] if node.lineno > 1 else ""
        comment = beside or (above[2:] if above.startswith("# ") else "")
        found[ast.unparse(target)] = Parameter(annotation, default, comment)
    return found


def _type_like(default: Any) -> Any:
    """The type of a parameter that declares none. A whole-number default also takes fractions."""
    if isinstance(default, list) and default:
        return list[_type_like(default[0])]  # type: ignore[misc]
    if type(default) is int:
        return int | float
    return Any if default is None else type(default)
