"""The manual's examples run, and what it says of the product is in step with the product."""

import dataclasses
import doctest
import re
import runpy
import shlex
import shutil

import pytest
from helpers import ROOT

from pathloss_core import wim
from pathloss_core.authoring import parameters
from pathloss_core.measurements.options import ALL_OPTIONS
from pathloss_core.publishing.notebooks import bundled_reports

PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("reference_data/**/*.md")),
]
FENCE = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def page(name):
    return (ROOT / name).read_text("utf-8")


@pytest.mark.parametrize(
    "path", [p for p in PAGES if re.search("```(sh|pycon)\n", page(p))], ids=lambda p: p.name
)
def test_the_examples_run_in_order(path, pathloss, tmp_path):
    """A block whose first line names a file is that file. `shell` blocks only install."""
    names = {"__name__": "example"}
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for language, code in FENCE.findall(page(path)):
        if language in ("yaml", "csv", "python") and code.startswith("# "):
            (tmp_path / re.match(r"# ([\w.]+)", code)[1]).write_text(code, "utf-8")
        elif language == "pycon":
            example, said = doctest.DocTestParser().get_doctest(code, names, path.name, None, 0), []
            runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
            assert not runner.run(example, out=said.append, clear_globs=False).failed, "".join(said)
            names = example.globs
        elif language == "sh":
            for program, *words in map(shlex.split, code.splitlines()):
                status, _, error = pathloss(*words)
                assert (program, status) == ("pathloss", 0), error


@pytest.mark.parametrize("path", PAGES, ids=lambda path: str(path.relative_to(ROOT)))
def test_links_lead_somewhere(path):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", FENCE.sub("", page(path))):
        target = path.parent / file if file else path
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", page(target), re.MULTILINE)
            assert anchor in (re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings)


def test_the_generated_pages_are_those_of_the_code():
    for name, text in runpy.run_path(ROOT / "tools" / "refresh_docs.py")["PAGES"].items():
        assert page(f"docs/{name}") == text(), "run make refresh"


def test_the_readmes_figures_are_the_reports_own():
    for finding in (
        page("README.md").partition("## Findings")[2].partition("##")[0].split("\n- ")[1:]
    ):
        name = (re.findall(r"reports/(\w+)\.pdf", finding) or ["verification"])[0]
        outputs = page(f"notebooks/{name}.ipynb").partition('"## Findings')[2]
        figures = re.findall(r"(?<![\w.])\d+[.,]\d+", finding)
        assert figures
        assert all(figure in outputs for figure in figures), finding


def test_every_report_and_option_is_in_the_manual():
    for path, names in {
        "docs/reports.md": bundled_reports(),
        "docs/notebooks.md": parameters.__all__,
        "docs/measurements.md": ALL_OPTIONS,
        "docs/channel.md": [each.name for each in dataclasses.fields(wim.Options)],
    }.items():
        assert [name for name in names if f"`{name}`" not in page(path)] == []
