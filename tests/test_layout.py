"""The order of imports, the small core, and the module paths of earlier releases."""

import ast
import importlib
import importlib.util
import re
import subprocess
import sys

import pytest
from helpers import ROOT

from pathloss_core._compat.moved import MOVED, current_path

PACKAGE = ROOT / "pathloss_core"
LAYERS = [
    {"support"},
    {"framework"},
    {"models"},
    {"analysis"},
    {"tables"},
    {"terrain", "wim"},
    {"measurements"},
    {"verification"},
    {"authoring"},
    {"publishing"},
    {"cli", "explorer"},
    {"_compat"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
# `pathloss lab` starts the explorer.
SIDEWAYS = {("cli", "explorer")}


def imports_of(path):
    """The full name of everything that a file imports, inside functions too."""
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def files_in(*packages):
    return [(name, path) for name in packages for path in sorted((PACKAGE / name).rglob("*.py"))]


def test_only_two_modules_stand_beside_the_packages():
    assert {p.stem for p in PACKAGE.glob("*.py")} == {"__init__", "__main__"}
    assert {p.parent.name for p in PACKAGE.glob("*/__init__.py")} <= LEVEL.keys()


def test_each_package_imports_only_from_those_below_it():
    upwards = [
        f"{path.relative_to(ROOT)}: {name}"
        for own, path in files_in(*LEVEL)
        for name in imports_of(path)
        if name.startswith("pathloss_core.")
        and (other := name.split(".")[1]) not in (own, "__version__")
        and LEVEL.get(other, len(LAYERS)) >= LEVEL[own]
        and (own, other) not in SIDEWAYS
    ]
    assert upwards == []


def test_nothing_imports_what_is_kept_for_released_notebooks():
    """The package's own first file only switches the forwarding of old paths on."""
    importers = {
        (path.relative_to(PACKAGE).as_posix(), name)
        for path in PACKAGE.rglob("*.py")
        for name in imports_of(path)
        if "_compat" not in path.parts and re.search(r"\.(_compat|studies)\b", name)
    }
    assert importers == {("__init__.py", "pathloss_core._compat.moved.MOVED")}


def test_the_core_needs_numpy_alone():
    needed = {
        name.split(".")[0]
        for _, path in files_in("support", "framework", "models")
        for name in imports_of(path)
    }
    assert needed - sys.stdlib_module_names == {"numpy", "pathloss_core"}


def test_no_other_package_reaches_into_a_model():
    private = re.compile(r"(?<!self)\._(kernel|declared|quietly|read|read_some|describe|sigma)\b")
    outside = files_in(*LEVEL.keys() - {"framework"})
    assert [path.name for _, path in outside if private.search(path.read_text("utf-8"))] == []


def test_every_released_module_path_is_the_module_that_replaced_it():
    for name in (ROOT / "tests" / "stored" / "modules_0.1.txt").read_text().split():
        module = importlib.import_module(name)
        assert module is sys.modules[current_path(name)]
        assert module.__name__ == module.__spec__.name == current_path(name)


def test_the_old_paths_cost_nothing_until_they_are_used():
    code = (
        "import sys, pathloss_core as pl; print(*sys.modules);"
        "from pathloss_core.model.elementwise import log10;"
        "assert pl.variants.Variant is pl.Variant"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert [name for name in loaded if current_path(name) != name] == []
    assert "pathloss_core.authoring" not in loaded


@pytest.mark.parametrize("pattern", ["pathloss_core/**/*.py", "benchmarks/*.py", "tools/*.py"])
def test_the_project_uses_no_old_path(pattern):
    old = re.compile(rf"pathloss_core\.({'|'.join(map(re.escape, MOVED))})\b")
    for path in (each for each in ROOT.glob(pattern) if each.is_file()):
        assert [name for name in imports_of(path) if old.match(name)] == [], path
