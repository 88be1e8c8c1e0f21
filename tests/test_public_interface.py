"""What programs were written against must stay. Add to the stored list; never remove from it."""

import dataclasses
import inspect

from helpers import ROOT

import pathloss_core as pl
from pathloss_core import cli, wim
from pathloss_core.measurements.options import ALL_OPTIONS
from pathloss_core.publishing.notebooks import bundled_reports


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
        for attribute in (each for each in vars(thing) if not each.startswith("_")):
            yield from members(f"{name}.{attribute}", getattr(thing, attribute))


def interface():
    for prefix, module in (("pl", pl), ("wim", wim)):
        for name in module.__all__:
            yield from members(f"{prefix}.{name}", getattr(module, name))
    yield from (f"pl.read_measurements({name}=)" for name in ALL_OPTIONS)
    for command, parser in cli._parsers()[1].items():
        yield from (f"pathloss {command} {flag}" for flag in parser._option_string_actions)
    for name, notebook in bundled_reports().items():
        yield from (f"pathloss report {name} -p {parameter}" for parameter in notebook.parameters)


def test_the_interface_is_the_listed_one():
    lists = (ROOT / "tests" / "stored").glob("public_interface*.txt")
    listed = {line for path in lists for line in path.read_text("utf-8").splitlines()}
    present = set(interface())
    assert not listed - present, "released, and must keep working"
    assert not present - listed, "new: list it if it is meant to be public"
