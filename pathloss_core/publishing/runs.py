"""The plan of a command: which notebooks to run and what to write. It is checked beforehand."""

import os
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..authoring.parameters import Located
from ..framework.plausibility import fraction_remark
from ..support.wording import listed, suggestion
from .notebooks import Notebook, bundled_reports, find_notebook

# The formats that are written unless others are asked for.
FORMATS = ("html", "docx", "pdf")
ALL_FORMATS = (*FORMATS, "xlsx")
COMBINED_NAME = "combined"


def data_folder(name: str) -> str:
    """Return the name of the folder with a report's figures and CSV files."""
    return f"{name}_data"


def folded(name: str) -> str:
    """Return a name without the differences of case and accent form that some systems ignore."""
    return unicodedata.normalize("NFC", name).casefold()


def leaves(value: Any) -> Iterator[Any]:
    """Yield every single value in nested lists and mappings."""
    if isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from leaves(item)
    else:
        yield value


@dataclass(frozen=True)
class Run:
    """One notebook with checked parameters. `name` is the stem of its files."""

    notebook: Notebook
    name: str
    parameters: Mapping[str, Any]
    title: str
    subtitle: str = ""
    # In a sweep: this run's values of the swept parameters, and a number that its runs share.
    swept: Mapping[str, Any] = field(default_factory=dict)
    sweep: int = 0

    @property
    def values(self) -> dict[str, Any]:
        """The value of every parameter of the notebook, whether it was given or is the default."""
        defaults = {name: each.default for name, each in self.notebook.parameters.items()}
        return {**defaults, **self.parameters}

    @property
    def changed(self) -> dict[str, Any]:
        """The parameters that differ from the notebook's defaults."""
        declared = self.notebook.parameters
        return {k: v for k, v in self.parameters.items() if v != declared[k].default}

    @property
    def remarks(self) -> list[str]:
        """A sentence for each percentage that looks as if it had been given as a fraction."""
        values = ((name, each) for name, value in self.changed.items() for each in leaves(value))
        remarks = (fraction_remark(name, each) for name, each in values if isinstance(each, float))
        return [remark for remark in remarks if remark]

    @property
    def inputs(self) -> list[Path]:
        """The notebook, and the files and folders that its parameters name."""
        found = [self.notebook.path]
        for value in leaves(self.values):
            if isinstance(value, Located):
                found += value.files
            elif isinstance(value, str) and os.path.isfile(self.notebook.path.parent / value):  # noqa: PTH113
                found.append(self.notebook.path.parent / value)
        return found


@dataclass(frozen=True)
class Plan:
    """All that one `pathloss report` command is to do. No two runs may have the same name."""

    runs: Sequence[Run]
    formats: Sequence[str] = FORMATS
    cover: Mapping[str, str] = field(default_factory=dict)
    template: Path | None = None
    combined: bool = False
    study_file: Path | None = None
    # What the command line added to the study file, for the command that reproduces it.
    arguments: Sequence[str] = ()
    # Whether the table behind each figure is printed in the documents.
    figure_values: bool = False
    # What was asked for and will not take effect, or may not be what was meant.
    warnings: Sequence[str] = ()
    # Files that were named, such as a template that no format needs, and must stay as they are.
    unused_files: Sequence[Path] = ()

    def __post_init__(self) -> None:
        taken = {"index", COMBINED_NAME}
        for run in self.runs:
            if folded(run.name) in taken:
                raise ValueError(f"two outputs would be named {run.name}: give each its own name")
            taken.add(folded(run.name))

    @property
    def inputs(self) -> set[Path]:
        """Every file and folder that the command was given, none of which may be overwritten."""
        own = (self.study_file, self.template, *self.unused_files)
        return {*filter(None, own), *(path for run in self.runs for path in run.inputs)}


def read_formats(names: Sequence[str]) -> tuple[str, ...]:
    """Check the typed names of formats, and return them in their usual order."""
    wanted = [name.strip().casefold() for name in names]
    for name in wanted or [""]:
        if name not in ALL_FORMATS:
            raise ValueError(f"there is no format {name!r}: choose from {listed(ALL_FORMATS)}")
    return tuple(name for name in ALL_FORMATS if name in wanted)


def read_assignments(assignments: Sequence[str]) -> dict[str, str]:
    """Split each NAME=VALUE of `-p`. If a name is repeated, its last value counts."""
    typed = {}
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise ValueError(f"-p {assignment} must have the form NAME=VALUE")
        typed[name.strip()] = value
    return typed


def values_for(notebooks: Sequence[Notebook], typed: Mapping[str, str]) -> list[dict[str, Any]]:
    """Check the `-p` values, and return for each notebook the ones that it takes.

    Raise ValueError for a name that is a parameter of no notebook.
    """
    known = {name for notebook in notebooks for name in notebook.parameters}
    for name in (name for name in typed if name not in known):
        if len({notebook.path for notebook in notebooks}) == 1:
            notebooks[0].check_name(name)
        raise ValueError(f"none of the reports has a parameter {name}.{suggestion(name, known)}")
    return [
        {k: notebook.value(k, v, Path()) for k, v in typed.items() if k in notebook.parameters}
        for notebook in notebooks
    ]


def plan_notebooks(names: Sequence[str], typed: Mapping[str, str]) -> Plan:
    """Plan a run of each named notebook, or of every bundled report if none is named."""
    notebooks = [find_notebook(name, Path()) for name in dict.fromkeys(names)]
    notebooks = notebooks or list(bundled_reports().values())
    pairs = zip(notebooks, values_for(notebooks, typed), strict=True)
    return Plan(
        [Run(each, each.name, each.with_injected(values), each.title) for each, values in pairs]
    )
