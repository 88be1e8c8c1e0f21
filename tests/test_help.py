"""What `help` shows: every public name explains its parameters, and the examples run."""

import doctest
import inspect
import re
import runpy

import pytest
from helpers import ROOT

PUBLIC = dict(runpy.run_path(ROOT / "tools" / "refresh_docs.py")["public_objects"]())
WITH_EXAMPLES = [name for name, thing in PUBLIC.items() if ">>>" in (thing.__doc__ or "")]


def parameters_of(thing):
    """A class whose objects users only receive describes its attributes in their place."""
    if not callable(thing) or (inspect.isclass(thing) and "Parameters\n" not in thing.__doc__):
        return []
    return [name for name in inspect.signature(thing).parameters if name not in ("self", "args")]


@pytest.mark.parametrize("name", PUBLIC)
def test_help_names_every_parameter(name):
    text = PUBLIC[name].__doc__
    assert text
    assert [
        each for each in parameters_of(PUBLIC[name]) if not re.search(rf"\b{each}\b", text)
    ] == []
    if inspect.isfunction(PUBLIC[name]) and name.count(".") == 1:
        assert "\n---" in inspect.getdoc(PUBLIC[name]) or not parameters_of(PUBLIC[name])


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, said = inspect.getdoc(PUBLIC[name]), []
    example = doctest.DocTestParser().get_doctest(text, {"__name__": "example"}, name, None, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    result = doctest.DocTestRunner(verbose=False, optionflags=flags).run(example, out=said.append)
    assert not result.failed, "".join(said)
