"""That nbval's comparison of the committed notebooks can be relied on."""

import json
import os
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml
from helpers import ROOT

from pathloss_core.publishing.notebooks import bundled_reports
from pathloss_core.support.bundled import NOTEBOOKS
from pathloss_core.support.markdown import as_plain

each_report = pytest.mark.parametrize("notebook", bundled_reports().values(), ids=lambda n: n.name)


def outputs_of(notebook):
    cells = json.loads(notebook.path.read_bytes())["cells"]
    return [output for cell in cells for output in cell.get("outputs", ())]


def test_nbval_fails_when_a_model_moves_by_a_tenth_of_a_db(tmp_path):
    for name in ("pathloss_core", "notebooks", "reference_data"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    source = tmp_path / "pathloss_core" / "models" / "sakagami.py"
    # No reference table holds this model, so only nbval's comparison can notice.
    source.write_text(source.read_text("utf-8").replace("= 54 - 30", "= 54.1 - 30"), "utf-8")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-x"]
    result = subprocess.run(
        [*command, "notebooks/shootout.ipynb"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        capture_output=True,
        encoding="utf-8",
    )
    assert result.returncode == 1
    assert "Cell outputs differ" in result.stdout
    assert "mismatch 'text/" in result.stdout


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_no_cell_is_stripped_or_hidden_from_nbval(path):
    assert "nbval" not in path.read_text("utf-8").casefold()
    code = [cell for cell in json.loads(path.read_bytes())["cells"] if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))


@each_report
def test_a_report_has_its_parts_and_the_values_of_its_figures(notebook):
    outputs = outputs_of(notebook)
    assert {output["output_type"] for output in outputs} <= {"display_data", "execute_result"}
    kinds = [output["metadata"].get("pathloss", {}).get("kind") for output in outputs]
    assert kinds.count("findings") == kinds.count("checks") == kinds.count("references") == 1
    assert "figure" in kinds
    assert {"values", "table"} & set(kinds[kinds.index("figure") :])
    assert all(parameter.comment for parameter in notebook.parameters.values())


@each_report
def test_page_1_can_be_read_in_half_a_minute(notebook):
    (text,) = (
        "".join(output["data"]["text/markdown"])
        for output in outputs_of(notebook)
        if output["metadata"].get("pathloss", {}).get("kind") == "findings"
    )
    findings = text.split("\n- ")[1:]
    assert 3 <= len(findings) <= 5
    assert all(finding.startswith("**") for finding in findings)
    prose = " ".join(map(as_plain, findings))
    assert len(prose.split()) <= 150
    assert max(len(sentence.split()) for sentence in prose.split(". ")) <= 28


@each_report
def test_a_report_shows_its_calculation_in_short_cells(notebook):
    cells = json.loads(notebook.path.read_bytes())["cells"]
    assert any("## Calculation" in "".join(cell["source"]) for cell in cells)
    _imports, _parameters, *steps = (cell for cell in cells if cell["cell_type"] == "code")
    assert max(len(cell["source"]) for cell in steps) <= 30


@each_report
def test_a_report_holds_no_formula_of_its_own(notebook):
    cells = json.loads(notebook.path.read_bytes())["cells"]
    for source in ("".join(cell["source"]) for cell in cells):
        assert "log10" not in source
        assert "$$" not in source


def test_the_conda_environment_is_in_step_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    assert python == f"python{project['requires-python']}"
    assert pip["pip"] == [
        *project["dependencies"],
        *project["optional-dependencies"]["dev"],
        "--editable .",
    ]
