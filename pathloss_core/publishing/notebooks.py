"""Finding a notebook, and reading its title and parameters without starting a kernel."""

import ast
import builtins
import importlib
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..support.bundled import NOTEBOOKS
from ..support.textfiles import require_file
from ..support.wording import listed, suggestion
from .typed_values import checked

# Importing these to evaluate a parameter's type runs none of the notebook's own code.
_TYPE_MODULES = (
    "typing",
    "pydantic",
    "pathloss_core.authoring.parameters",
    "pathloss_core.parameters",
)
# Python's parser raises the last two for code that is nested too deeply.
_NOT_PYTHON = (SyntaxError, ValueError, RecursionError, MemoryError)
# What stands between the values in 3400-3800, "3400 to 3800" or urban,rural.
_BETWEEN_VALUES = re.compile(r"(?<=\w)\s*(?:[-–,;:]|\.\.+| to )\s*")
# The cell in which papermill sets a run's parameters.
INJECTED_TAG = "injected-parameters"


class Parameter(NamedTuple):
    """The type, default and comment that a parameters cell gives for one parameter."""

    annotation: Any
    default: Any
    comment: str


class _Cell(NamedTuple):
    kind: str
    source: str
    tags: Sequence[str]


@dataclass(frozen=True)
class Notebook:
    """What is known about a notebook before it runs. `cells` is the number of its cells."""

    path: Path
    title: str
    parameters: Mapping[str, Parameter]
    # The values that an earlier run left in it, which hold when it is run again.
    injected: Mapping[str, Any] = field(default_factory=dict)
    # The parameters that a later cell sets to a constant, with that cell's number.
    overwritten: Mapping[str, int] = field(default_factory=dict)
    cells: int = 0
    # If it has no parameters cell: a sentence on the cell that was probably meant to be one.
    tag_warning: str = ""

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def bundled(self) -> bool:
        return self.path.parent == NOTEBOOKS

    def check_name(self, parameter: str) -> None:
        """Raise ValueError, with a suggestion, if the notebook has no such parameter."""
        if parameter not in self.parameters:
            hint = suggestion(parameter, self.parameters) or f" It has {listed(self.parameters)}."
            if self.tag_warning:
                hint = f" In {self.tag_warning}."
            raise ValueError(f"{self.name} has no parameter {parameter}.{hint}")

    def value(self, parameter: str, typed: Any, base: Path) -> Any:
        """Convert a value as the user typed it to the parameter's type, or raise ValueError.

        A relative path starts from the folder `base`.
        """
        self.check_name(parameter)
        try:
            return checked(typed, self.parameters[parameter].annotation, base, parameter)
        except ValueError as error:
            shown = typed if isinstance(typed, str) else json.dumps(typed, ensure_ascii=False)
            advice = self._sweep_advice(parameter, shown, base)
            raise ValueError(
                f"{parameter}={shown} is not allowed in {self.name}: {error}{advice}"
            ) from None

    def _sweep_advice(self, parameter: str, typed: str, base: Path) -> str:
        """Say how to sweep, if the text holds several values that are each allowed alone."""
        texts = _BETWEEN_VALUES.split(typed.replace('"', "").strip("[] "))
        # The unit at the end of 3.4-3.8GHz is meant for both numbers.
        if unit := re.fullmatch(r"[-\d.]+ ?([A-Za-z]+)", texts[-1]):
            texts = [re.sub(r"(?<=\d)$", unit[1], text) for text in texts]
        try:
            for text in texts:
                checked(text, self.parameters[parameter].annotation, base, parameter)
        except ValueError:
            return ""
        if len(texts) < 2 or re.fullmatch(r"\d{1,3},\d{3}", typed):  # 3,500 is one number
            return ""
        notebook = self.name if self.bundled else json.dumps(self.path.as_posix())
        study = f"runs: [{{notebook: {notebook}, sweep: {{{parameter}: [{', '.join(texts)}]}}}}]"
        has_band = parameter == "frequency_mhz" and "band_mhz" in self.parameters
        other_way = ", and band_mhz takes a band such as 3800-4200" if has_band else ""
        return (
            f". It takes one value{other_way}. "
            f"To sweep, save the line `{study}` as study.yaml, "
            "and run `pathloss report --study study.yaml --combined`"
        )

    def with_injected(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Complete the given parameters with the values of an earlier run of this notebook.

        Papermill leaves those values in a cell of every notebook that it has executed.
        """
        values = {}
        for name in (name for name in self.injected if name not in given):
            try:
                values[name] = self.value(name, self.injected[name], self.path.parent)
            except ValueError:
                values[name] = self._injected_as_text(name)
        return values | dict(given)

    def _injected_as_text(self, name: str) -> Any:
        """Check a value from an earlier run again, with its numbers written as text.

        The type `MeasurementFile` takes its options only as text.
        """
        text = json.loads(
            json.dumps(self.injected[name], default=str), parse_float=str, parse_int=str
        )
        try:
            return self.value(name, text, self.path.parent)
        except ValueError as error:
            raise ValueError(
                f"{error}. An earlier run left it there: set another with -p"
            ) from None


def bundled_reports() -> dict[str, Notebook]:
    """Return the notebooks that come with the package and have a parameters cell, by name."""
    notebooks = map(read_notebook, sorted(NOTEBOOKS.glob("*.ipynb")))
    return {notebook.name: notebook for notebook in notebooks if notebook.parameters}


def find_notebook(name: str, base: Path) -> Notebook:
    """Read a bundled notebook by its name, or any notebook by its path from `base`."""
    if name.casefold().endswith(".ipynb"):
        return read_notebook(base / name)
    path = next((p for p in NOTEBOOKS.glob("*.ipynb") if p.stem == name.casefold()), None)
    if path and (notebook := read_notebook(path)).parameters:
        return notebook
    reports = bundled_reports()
    hint = suggestion(name, reports) or f" There are {listed(reports)}."
    raise ValueError(f"there is no report {name}.{hint}")


def read_notebook(path: Path) -> Notebook:
    """Read a notebook's title and parameters. Raise ValueError if that is impossible."""
    require_file(path)
    try:
        cells = [
            _Cell(each["cell_type"], "".join(each["source"]), each["metadata"].get("tags", ()))
            for each in json.loads(path.read_bytes())["cells"]
        ]
        earlier = [cell.source for cell in cells if INJECTED_TAG in cell.tags]
        cells = [cell for cell in cells if INJECTED_TAG not in cell.tags]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise ValueError(f"{path.name} is not a Jupyter notebook") from None
    texts = [cell.source for cell in cells if cell.kind == "markdown"]
    title = texts[0].split("\n")[0][2:] if texts and texts[0].startswith("# ") else path.stem
    code = {n: cell.source for n, cell in enumerate(cells, 1) if cell.kind == "code"}
    tagged = next((n for n in code if "parameters" in cells[n - 1].tags), 0)
    which = "parameters"
    try:
        so_far = [source for n, source in code.items() if n <= tagged]
        parameters = _parameters(code[tagged], so_far) if tagged else {}
        which = INJECTED_TAG
        injected = _parameters("\n".join(earlier), [])
    except (*_NOT_PYTHON, NameError, TypeError, AttributeError) as error:
        raise ValueError(f"{path.name}: its {which} cell cannot be read: {error}") from None
    parameters |= {k: v._replace(comment="") for k, v in injected.items() if k not in parameters}
    overwritten = {
        name: n
        for n, source in reversed(code.items())
        if n > tagged
        for name in _constants(source)
        if name in parameters
    }
    values = {name: each.default for name, each in injected.items()}
    warning = "" if tagged else _tag_warning(path, cells)
    return Notebook(path.absolute(), title, parameters, values, overwritten, len(cells), warning)


def _tag_warning(path: Path, cells: Sequence[_Cell]) -> str:
    """Name a cell whose tag `parameters` is misspelt, or which has that tag but is no code."""
    for number, cell in enumerate(cells, 1):
        for tag in cell.tags:
            if suggestion(tag, ["parameters"]):
                return (
                    f"{path.name}, cell {number} has the tag {tag!r}, but only a code cell with "
                    "the tag 'parameters' declares parameters"
                )
    return ""


def _statements(cell: str) -> list[ast.stmt]:
    try:
        return ast.parse(cell).body
    except _NOT_PYTHON:
        return []  # IPython's magics are not Python


def _constants(cell: str) -> Iterator[str]:
    """Yield the names to which a cell assigns a constant, outside any function or branch."""
    for node in _statements(cell):
        if not isinstance(node, ast.Assign | ast.AnnAssign) or node.value is None:
            continue
        if not any(isinstance(part, ast.Name) for part in ast.walk(node.value)):
            yield from map(ast.unparse, getattr(node, "targets", None) or [node.target])  # type: ignore[union-attr]


def _imported_types(cells: list[str]) -> dict[str, Any]:
    """Return the built-in names, and the types for parameters that these cells import."""
    names: dict[str, Any] = dict(vars(builtins))
    for cell in cells:
        for node in _statements(cell):
            if isinstance(node, ast.ImportFrom) and node.module in _TYPE_MODULES:
                module = importlib.import_module(node.module)
                names |= {a.asname or a.name: getattr(module, a.name) for a in node.names}
    return names


def _parameters(cell: str, cells_so_far: list[str]) -> dict[str, Parameter]:
    """Read the assignments of a parameters cell. `cells_so_far` may import their types."""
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
    """Infer a parameter's type from its default. A whole number also allows fractions."""
    if isinstance(default, list) and default:
        return list[_type_like(default[0])]  # type: ignore[misc]
    if type(default) is int:
        return int | float
    return Any if default is None else type(default)
