"""What programs were written against must stay. Add to the stored list; never remove from it."""

import ast
import dataclasses
import importlib
import inspect
import json
import pkgutil

import pytest
from helpers import ROOT

import pathloss_core as pl
from pathloss_core import authoring, cli, wim
from pathloss_core._compat import studies
from pathloss_core.authoring import parameters, sources
from pathloss_core.measurements.options import ALL_OPTIONS
from pathloss_core.publishing.notebooks import bundled_reports


def helper_modules():
    """`authoring`, and the modules of `studies` that released notebooks import."""
    names = (f"{studies.__name__}.{each.name}" for each in pkgutil.iter_modules(studies.__path__))
    return [authoring, *(m for m in map(importlib.import_module, names) if hasattr(m, "__all__"))]


def members(name, thing):
    yield name
    if isinstance(thing, pl.Model):
        for keyword, declared in thing.keywords.items():
            yield from (f"{name}({keyword}={choice})" for choice in declared.choices or [""])
    elif inspect.isfunction(thing) or inspect.ismethod(thing):
        yield from (
            f"{name}({each}=)" for each in inspect.signature(thing).parameters if each != "self"
        )
    elif inspect.isclass(thing) and thing is not pl.Explorer:
        fields = (
            [each.name for each in dataclasses.fields(thing)]
            if dataclasses.is_dataclass(thing)
            else []
        )
        yield from (f"{name}.{each}" for each in fields)
        ours = [each for each in thing.__mro__ if each.__module__.startswith("pathloss_core")]
        for attribute in {each for own in ours for each in vars(own) if not each.startswith("_")}:
            yield from members(f"{name}.{attribute}", getattr(thing, attribute))


def interface():
    for prefix, module in (("pl", pl), ("wim", wim)):
        for name in module.__all__:
            yield from members(f"{prefix}.{name}", getattr(module, name))
    for module in (*helper_modules(), parameters, sources):
        for name in module.__all__:
            prefix = module.__name__.removeprefix("pathloss_core.").removeprefix("_compat.")
            yield from members(f"{prefix}.{name}", getattr(module, name))
    yield from (f"pl.read_measurements({name}=)" for name in ALL_OPTIONS)
    for command, parser in cli._parsers()[1].items():
        yield from (f"pathloss {command} {flag}" for flag in parser._option_string_actions)
    for name, notebook in bundled_reports().items():
        yield from (f"pathloss report {name} -p {parameter}" for parameter in notebook.parameters)


def test_the_interface_is_the_listed_one():
    listed = set((ROOT / "tests" / "stored" / "public_interface.txt").read_text().splitlines())
    present = set(interface())
    assert not listed - present, "released, and must keep working"
    assert not present - listed, "new: list it if it is meant to be public"


def taken_by(path):
    """Each module of ours and name in it that a notebook imports, or reaches through an import."""
    cells = json.loads(path.read_bytes())["cells"]
    code = "\n".join("".join(each["source"]) for each in cells if each["cell_type"] == "code")
    nodes, modules = list(ast.walk(ast.parse(code))), {"pl": pl}
    for node in nodes:
        if isinstance(node, ast.Import):
            assert not any(each.name.startswith("pathloss_core.") for each in node.names)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("pathloss_core"):
            for alias in node.names:
                thing = getattr(module := importlib.import_module(node.module), alias.name)
                yield module, alias.name
                if inspect.ismodule(thing):
                    modules[alias.asname or alias.name] = thing
    for node in nodes:
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in modules:
            yield modules[node.value.id], node.attr


@pytest.mark.parametrize(
    "path",
    [*sorted(ROOT.glob("notebooks/*.ipynb")), ROOT / "examples" / "starter.ipynb"],
    ids=lambda p: p.stem,
)
def test_a_notebook_takes_only_what_is_public(path):
    public = (pl, wim, parameters, sources, authoring)
    taken = set(taken_by(path))
    assert taken
    assert [(m.__name__, n) for m, n in taken if m not in public or n not in m.__all__] == []
