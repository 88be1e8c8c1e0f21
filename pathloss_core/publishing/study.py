"""Study files: a cover sheet and any number of runs, in YAML."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from ..framework.units import in_words
from ..support.textfiles import read_prose
from ..support.wording import listed, suggestion
from .notebooks import Notebook, find_notebook
from .provenance import shown_value
from .runs import FORMATS, Plan, Run, read_formats, values_for
from .typed_values import complaint, load_yaml

STUDY_VERSION = 1
MOST_RUNS = 1000
_LONGEST_NAME = 120
_UNSAFE_IN_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f]|^\.|[. ]$')

# A key with nothing after it is read as empty text.
_MayBeEmpty = BeforeValidator(lambda value: {} if value == "" else value)


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _Cover(_Section):
    document_number: str = ""
    meeting: str = ""
    date: str = ""
    source: str = ""
    subject: str = ""
    summary: str = ""
    proposal: str = ""


class _Entry(_Section):
    notebook: str
    name: str = ""
    title: str = ""
    parameters: Annotated[dict[str, Any], _MayBeEmpty] = {}
    sweep: Annotated[dict[str, Annotated[list[Any], Field(min_length=1)]], _MayBeEmpty] = {}


class _Study(_Section):
    version: int = Field(STUDY_VERSION, ge=1)
    cover: Annotated[_Cover, _MayBeEmpty] = _Cover()
    formats: Annotated[
        list[str], BeforeValidator(lambda v: v.split(",") if isinstance(v, str) else v)
    ] = list(FORMATS)
    template: str = ""
    combined: bool = False
    figure_values: bool = False
    runs: list[_Entry] = Field(min_length=1)


@contextmanager
def _at(place: str) -> Iterator[None]:
    """Say where in the file a mistake is."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def plan_study(path: Path, overrides: Mapping[str, str]) -> Plan:
    """Read a study file. `overrides` are the command line's parameters, which take precedence."""
    text = read_prose(path)
    with _at(path.name):
        study = _validated(load_yaml(text))
        count = sum(math.prod(map(len, entry.sweep.values())) for entry in study.runs)
        if count > MOST_RUNS:
            raise ValueError(
                f"runs: the sweeps make {count:,} runs, and the limit is {MOST_RUNS:,}"
            )
        with _at("formats"):
            formats = read_formats(study.formats)
        if study.template and not (path.parent / study.template).is_file():
            raise ValueError(f"template: there is no file {study.template}")
        runs: list[Run] = []
        for number, entry in enumerate(study.runs, start=1):
            if swept := overrides.keys() & entry.sweep.keys():
                raise ValueError(
                    f"runs[{number}].sweep: -p cannot also set {listed(sorted(swept))}"
                )
            taken = {run.name.casefold() for run in runs}
            runs += _expand(entry, number, path.parent, taken)
    extra = values_for([run.notebook for run in runs], overrides)
    with _at(path.name):
        return Plan(
            runs=[
                replace(r, parameters={**r.parameters, **e})
                for r, e in zip(runs, extra, strict=True)
            ],
            formats=formats,
            cover={name: value for name, value in study.cover if value.strip()},
            template=path.parent / study.template if study.template else None,
            combined=study.combined,
            study_file=path,
            figure_values=study.figure_values,
        )


def _validated(content: Any) -> _Study:
    if not isinstance(content, dict):
        raise ValueError("a study file holds keys with values, among them runs")
    version = str(content.get("version", ""))
    if version.isdecimal() and int(version) > STUDY_VERSION:
        raise ValueError(
            f"version: {version} needs a later release; this one reads {STUDY_VERSION}"
        )
    try:
        return _Study.model_validate(content)
    except ValidationError as error:
        # A misspelt key also shows as a missing one, and the misspelling is the cause.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in first["loc"])
    place = "".join(steps).lstrip(".")
    if first["type"] == "extra_forbidden":
        keys = (_Study, _Cover, _Entry)[len(first["loc"]) - 1].model_fields
        hint = suggestion(first["loc"][-1], keys) or f" The keys are {listed(keys)}."
        raise ValueError(f"{place}: there is no such key.{hint}")
    raise ValueError(
        f"{place}: {'it is missing' if first['type'] == 'missing' else complaint(first)}"
    )


def _expand(entry: _Entry, number: int, base: Path, taken: set[str]) -> Iterator[Run]:
    place = f"runs[{number}]"
    with _at(f"{place}.notebook"):
        notebook = find_notebook(entry.notebook, base)
    if _UNSAFE_IN_NAME.search(entry.name) or len(entry.name) > _LONGEST_NAME:
        raise ValueError(
            f"{place}.name: {entry.name!r} cannot be a file name; use title for free text"
        )
    if entry.name and not entry.sweep and entry.name.casefold() in taken:
        raise ValueError(f"{place}.name: {entry.name} is already the name of another run")
    if both := entry.parameters.keys() & entry.sweep.keys():
        raise ValueError(f"{place}.sweep: {listed(sorted(both))} is also set under parameters")
    fixed = {
        name: _value(notebook, name, typed, f"{place}.parameters", base)
        for name, typed in entry.parameters.items()
    }
    swept = [
        [_value(notebook, name, typed, f"{place}.sweep", base) for typed in values]
        for name, values in entry.sweep.items()
    ]
    for combination in itertools.product(*swept):
        values = dict(zip(entry.sweep, combination, strict=True))
        words = {name: shown_value(value) for name, value in values.items()}
        slugs = (re.sub(r"[^\w.-]+", "-", word).strip("-.") for word in words.values())
        stem = "_".join([entry.name or notebook.name, *slugs])[:_LONGEST_NAME]
        numbered = itertools.chain([stem], (f"{stem}_{n}" for n in itertools.count(2)))
        name = next(each for each in numbered if each.casefold() not in taken)
        taken.add(name.casefold())
        subtitle = ", ".join(in_words(key, word) for key, word in words.items())
        title, sweep = entry.title or notebook.title, number if values else 0
        yield Run(notebook, name, {**fixed, **values}, title, subtitle, values, sweep)


def _value(notebook: Notebook, name: str, typed: Any, place: str, base: Path) -> Any:
    with _at(f"{place}.{name}"):
        return notebook.value(name, typed, base)
