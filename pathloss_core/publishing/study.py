"""Study files: a cover sheet and any number of runs, in YAML."""

import functools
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
from ..support.textfiles import read_prose, require_file
from ..support.wording import listed, suggestion
from .notebooks import Notebook, find_notebook
from .provenance import shown_value
from .runs import FORMATS, Plan, Run, folded, read_formats, values_for
from .typed_values import complaint
from .yaml_text import MOST_CHARACTERS, YamlText, read_yaml

STUDY_VERSION = 1
MOST_RUNS = 1000
_LONGEST_NAME = 120
_UNSAFE_IN_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f]|^\.|[. ]$')
# Windows reserves these names for devices, even with a suffix.
_RESERVED_NAME = re.compile(r"(?i)(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?")
# File systems take 255 bytes, and the longest ending is .failed.ipynb.
_MOST_NAME_BYTES = 236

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
    """Put this place in the study file before the message of any ValueError in the block."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def plan_study(path: Path, overrides: Mapping[str, str]) -> Plan:
    """Read a study file. `overrides` are the command line's parameters, which take precedence."""
    require_file(path)
    if path.stat().st_size > 4 * MOST_CHARACTERS:  # too long in any encoding
        raise ValueError(f"{path.name}: it passes the limit of {MOST_CHARACTERS:,} characters")
    text = read_prose(path)
    # Text from a word processor or a mail may have no-break spaces where YAML needs blanks.
    pasted = re.search(r"^[ -]*(\w+:)?\xa0", text, re.MULTILINE)
    line = text.count("\n", 0, pasted.end()) + 1 if pasted else 0
    doubts = [f"line {line} has a no-break space in place of a blank"] if pasted else []
    try:
        with _at(path.name):
            document = read_yaml(text)
            doubts += document.warnings
            plan = _plan(_validated(document), path, overrides)
    except ValueError as error:
        # What YAML made of the text may well be the cause.
        raise ValueError(f"{error} ({doubts[0]})" if doubts else str(error)) from None
    warnings = [f"{path.name}, {warning}" for warning in document.warnings]
    extra = values_for([run.notebook for run in plan.runs], overrides)
    runs = [
        replace(run, parameters=run.notebook.with_injected({**run.parameters, **values}))
        for run, values in zip(plan.runs, extra, strict=True)
    ]
    return replace(plan, runs=runs, warnings=warnings)


def _plan(study: _Study, path: Path, overrides: Mapping[str, str]) -> Plan:
    count = sum(math.prod(map(len, entry.sweep.values())) for entry in study.runs)
    if count > MOST_RUNS:
        many = f"{count:,}" if count < 10**12 else "countless"
        raise ValueError(f"runs: the sweeps make {many} runs, and the limit is {MOST_RUNS:,}")
    with _at("formats"):
        formats = read_formats(study.formats)
    if study.template and not (path.parent / study.template).is_file():
        raise ValueError(f"template: there is no file {study.template}")
    runs: list[Run] = []
    taken: set[str] = set()
    find = functools.cache(find_notebook)
    for number, entry in enumerate(study.runs, start=1):
        if swept := overrides.keys() & entry.sweep.keys():
            raise ValueError(f"runs[{number}].sweep: -p cannot also set {listed(sorted(swept))}")
        with _at(f"runs[{number}].notebook"):
            notebook = find(entry.notebook, path.parent)
        runs += _expand(entry, notebook, number, path.parent, taken)
    return Plan(
        runs=runs,
        formats=formats,
        cover={name: value for name, value in study.cover if value.strip()},
        template=path.parent / study.template if study.template else None,
        combined=study.combined,
        study_file=path,
        figure_values=study.figure_values,
    )


def _validated(document: YamlText) -> _Study:
    """Check the keys and values of a study file. An error names the place of the first mistake."""
    if not isinstance(document.content, dict):
        raise ValueError("a study file holds keys with values, among them runs")
    # A key of the user's own, such as `defaults: &defaults`, may hold what the runs share.
    own = document.aliased_keys - _Study.model_fields.keys()
    content = {key: value for key, value in document.content.items() if key not in own}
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
        if len(first["loc"]) == 1 and "Did you" not in hint:
            hint += " Any other must have an &anchor that an *alias uses."
        raise ValueError(f"{place}: there is no such key.{hint}")
    raise ValueError(
        f"{place}: {'it is missing' if first['type'] == 'missing' else complaint(first)}"
    )


def _expand(
    entry: _Entry, notebook: Notebook, number: int, base: Path, taken: set[str]
) -> Iterator[Run]:
    """Yield the runs of one entry: a single one, or one for each combination of its sweep.

    Each gets a file name that is not in `taken`, and that name is added there.
    """
    place = f"runs[{number}]"
    too_long = len(entry.name) > _LONGEST_NAME or len(entry.name.encode()) > _MOST_NAME_BYTES
    if _UNSAFE_IN_NAME.search(entry.name) or too_long:
        raise ValueError(
            f"{place}.name: {entry.name!r} cannot be a file name; use title for free text"
        )
    if entry.name and not entry.sweep and folded(entry.name) in taken:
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
        stem = stem.encode(errors="surrogateescape")[:_MOST_NAME_BYTES].decode(errors="ignore")
        if entry.name and _RESERVED_NAME.fullmatch(stem):
            raise ValueError(f"{place}.name: Windows reserves {entry.name!r} for a device")
        numbered = itertools.chain([stem], (f"{stem}_{n}" for n in itertools.count(2)))
        name = next(each for each in numbered if folded(each) not in taken)
        taken.add(folded(name))
        subtitle = ", ".join(in_words(key, word) for key, word in words.items())
        title, sweep = entry.title or notebook.title, number if values else 0
        yield Run(notebook, name, {**fixed, **values}, title, subtitle, values, sweep)


def _value(notebook: Notebook, name: str, typed: Any, place: str, base: Path) -> Any:
    with _at(f"{place}.{name}"):
        return notebook.value(name, typed, base)
