"""Other shells, and machines on which the pandoc from PyPI does not start. All are imitated."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
import warnings

import pytest
from helpers import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from packaging.requirements import Requirement

from pathloss_core.publishing import pandoc
from pathloss_core.publishing.provenance import command
from pathloss_core.publishing.runs import plan_notebooks
from pathloss_core.publishing.shell_words import ESCAPED_FLAG, command_line, unescaped

posix_only = pytest.mark.skipif(os.name == "nt", reason="uses sh")
AWKWARD = ["it's", 'a "b"', "50%PATH%", "$HOME `id` !!", "C:\\u0041\\", "a&b|c>d^e;f", "“x”  y\nz"]


def in_sh(line):
    printed = subprocess.check_output(["sh", "-c", f"printf '%s\\0' {line}"])
    return printed.decode().split("\0")[:-1]


def in_windows_shell(line, *, anywhere, outside_quotes):
    """Fails at a character on which the shell would act. Only double quotes group words."""
    assert not re.search(anywhere, line)
    assert not re.search(outside_quotes, re.sub(r'"[^"]*"', "", line))
    assert '\\"' not in line  # which the program would read as a literal quote
    return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^ ]+)', line)]


def in_cmd(line):
    return in_windows_shell(line, anywhere=r"[%!\r\n]", outside_quotes=r"[&|<>^()]")


def in_powershell(line):
    bare = r"[&|<>(){},;'‘’@#]| -\w+[.:]"
    return in_windows_shell(line, anywhere=r"[$`“”„\r\n]", outside_quotes=bare)


def as_received(words):
    return list(map(unescaped, words[:-1])) if words[-1] == ESCAPED_FLAG else words


@pytest.mark.parametrize("shell", [pytest.param(in_sh, marks=posix_only), in_cmd, in_powershell])
@pytest.mark.parametrize("text", ["plain words", *AWKWARD])
def test_the_reproducing_command_gives_the_same_run(
    pathloss, write_notebook, monkeypatch, shell, text
):
    cell = "label: str = ''\nlabels: list[str] = []\nspan_m: list[float] = []"
    notebook = write_notebook("my $ notes" if text in AWKWARD else "my notes", parameters=cell)
    plan = plan_notebooks([str(notebook)], {"label": text, "span_m": "[1.5, 2]"})
    plan.runs[0].parameters["labels"] = [text, "a, b"]
    line = command(plan.runs[0], plan)
    assert (ESCAPED_FLAG in line) == (text in AWKWARD)

    plans = []
    monkeypatch.setattr(
        "pathloss_core.publishing.runner.write_reports", lambda p, *_, **__: plans.append(p) or []
    )
    assert pathloss(*shell(line)[1:])[0] == 0
    assert plans[0].runs == plan.runs


@settings(derandomize=True, deadline=None, database=None, max_examples=50)
@given(st.lists(st.text(st.characters(codec="utf-8")).map("x={}".format), min_size=1, max_size=3))
def test_any_words_survive_every_shell(words):
    for shell in (shlex.split, in_cmd, in_powershell):
        assert as_received(shell(command_line(words))) == words


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """The folder of a pypandoc whose program is for another processor, which is also the PATH."""
    real = pandoc.find_pandoc()
    (tmp_path / "pypandoc" / "files").mkdir(parents=True)
    (tmp_path / "pypandoc" / "__init__.py").touch()
    (tmp_path / "pypandoc" / "files" / "pandoc").write_bytes(b"\xcf\xfa\xed\xfe\x07\x00\x00\x01")
    (tmp_path / "pypandoc" / "files" / "pandoc").chmod(0o755)
    (tmp_path / "real").symlink_to(real)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "pypandoc", raising=False)
    monkeypatch.delenv("PYPANDOC_PANDOC", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    pandoc.find_pandoc.cache_clear()
    yield tmp_path
    pandoc.find_pandoc.cache_clear()


@posix_only
@pytest.mark.parametrize("bundled", ["cannot start", "is missing"])
def test_an_installed_pandoc_serves_where_the_bundled_one_does_not(programs, bundled):
    if bundled == "is missing":
        shutil.rmtree(programs / "pypandoc" / "files")
    (programs / "real").rename(programs / "pandoc")
    assert pandoc.pandoc(["--to=html"], "*a*").strip() == b"<p><em>a</em></p>"
    assert pandoc.find_pandoc() == str(programs / "pandoc")


@posix_only
def test_no_usable_pandoc_gets_one_line_before_anything_runs(programs, refused):
    assert "install it from pandoc.org" in refused("report", "shootout")
    (programs / "pandoc").write_text("#!/bin/sh\necho pandoc 2.17.1\n")
    (programs / "pandoc").chmod(0o755)
    assert "is version 2.17" in refused("report", "shootout")


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        ("win32", "AMD64", True),
        ("win32", "ARM64", False),
        ("darwin", "arm64", True),
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("linux", "ppc64le", False),
    ],
)
def test_pandoc_is_required_only_where_it_has_a_wheel(system, machine, has_wheel):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    (binary,) = (Requirement(each) for each in project["dependencies"] if "pandoc" in each)
    assert (
        binary.marker.evaluate({"sys_platform": system, "platform_machine": machine}) == has_wheel
    )


def test_a_librarys_deprecation_fails_no_test_but_other_warnings_do():
    with warnings.catch_warnings(record=True) as shown:
        for category in (DeprecationWarning, PendingDeprecationWarning, FutureWarning):
            warnings.warn("this will change", category, stacklevel=1)
        warnings.warn("This is deprecated", UserWarning, stacklevel=1)
        with pytest.raises(RuntimeWarning):
            warnings.warn("overflow", RuntimeWarning, stacklevel=1)
    assert len(shown) == 4
