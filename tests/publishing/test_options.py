"""Every flag and parameter of `pathloss report` takes effect, or the user is told."""

import nbformat
import numpy as np
import pytest
from helpers import ROOT

from pathloss_core.authoring.parameters import ModelText, ScoredModelText
from pathloss_core.publishing.provenance import provenance
from pathloss_core.publishing.runs import plan_notebooks
from pathloss_core.publishing.typed_values import checked


@pytest.fixture
def planned(pathloss, monkeypatch):
    """Runs the command up to the kernels, and returns its plan and its warnings."""
    plans = []
    monkeypatch.setattr(
        "pathloss_core.publishing.runner.write_reports", lambda p, *_, **__: plans.append(p) or []
    )

    def run(*words):
        status, _, error = pathloss("report", *words)
        assert status == 0, error
        return plans[-1] if plans else None, error

    return run


def with_injected(path, source):
    notebook = nbformat.read(path, 4)
    cell = nbformat.v4.new_code_cell(source, metadata={"tags": ["injected-parameters"]})
    notebook.cells.insert(2, cell)
    nbformat.write(notebook, path)
    return path


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        (["--template", ROOT / "README.md", "--format", "pdf"], "README.md is not used"),
        (["--list", "--out", "x", "--force"], "does not use --out or --force"),
        (["--list", "--timeout", 600], "does not use --timeout"),
        (["-p", "frequency_mhz=900", "-p", "frequency_mhz=1800"], "only its last value, 1800,"),
        (["--out", "a", "--out", "b"], "--out is repeated"),
        (["--figure-values", "--format", "xlsx"], "figure values change nothing"),
    ],
)
def test_what_takes_no_effect_gets_a_warning(planned, words, warning):
    assert warning in planned("comparison", *words)[1]


def test_a_fraction_given_for_a_percentage_is_pointed_out_in_the_report_too(planned):
    plan, error = planned("separation", "-p", "location_probability_percent=0.95")
    assert "is a percentage" in error
    assert "is a percentage" in provenance(plan.runs[0], plan, "", [], "")


def test_an_ordinary_command_gets_no_warning(planned):
    plan, error = planned("--format", "pdf", "--format", "html,xlsx", "--figure-values")
    assert (plan.formats, plan.figure_values, error) == (("html", "pdf", "xlsx"), True, "")


def test_an_unused_template_is_not_in_the_provenance(planned):
    plan, _ = planned("comparison", "--template", ROOT / "README.md", "--format", "pdf")
    assert "README" not in provenance(plan.runs[0], plan, "", [], "")


def test_the_values_of_an_earlier_run_hold_until_others_are_given(planned, write_notebook):
    cell = "level_db: float = 1.0\nheight_m: float = 2.0"
    path = with_injected(write_notebook("old", parameters=cell), "level_db = 9\nextra = 'x'")
    plan, error = planned(path, "-p", "height_m=3")
    assert plan.runs[0].parameters == {"level_db": 9, "extra": "x", "height_m": 3}
    assert "old.ipynb has level_db=9 from an earlier run" in error
    plan, _ = planned(path, "-p", "level_db=1")
    assert "-p level_db=1" in provenance(plan.runs[0], plan, "", [], "")


def test_a_file_of_an_earlier_run_is_an_input(planned, refused, write_notebook, tmp_path):
    cell = "from pathloss_core.authoring.parameters import MeasurementFile as M\ndata: M = ''"
    path = write_notebook("old", parameters=cell)
    with_injected(path, "data = {'file': 'drive.csv', 'tx_height_m': 30.0}")
    assert "An earlier run left it there" in refused("report", path)
    (tmp_path / "drive.csv").touch()
    assert tmp_path / "drive.csv" in planned(path)[0].inputs


@pytest.mark.parametrize("tag", ["parameter", "Parameters", "params", "parametres"])
def test_a_misspelt_parameters_tag_is_named(planned, refused, write_notebook, tag):
    path = write_notebook("mine")
    assert "has the tag" not in planned(path)[1]
    path.write_text(path.read_text().replace('"parameters"', f'"{tag}"'))
    assert f"cell 2 has the tag '{tag}'" in planned(path)[1]
    assert f"cell 2 has the tag '{tag}'" in refused("report", path, "-p", "level_db=2")


def test_a_parameter_that_a_later_cell_overwrites_gets_a_warning(planned, write_notebook):
    path = write_notebook("mine", "level_db = float(level_db)", "level_db = 5")
    assert "cell 4 of mine.ipynb sets level_db again" in planned(path, "-p", "level_db=2")[1]


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("frequency_mhz", "3,5GHz", 3500),
        ("distance_range_m", "100m, 2km", [100, 2000]),
        ("distance_range_m", "[0.1km, 2 000]", [100, 2000]),
    ],
)
def test_numbers_are_read_as_everywhere_else(name, typed, value):
    assert plan_notebooks(["comparison"], {name: typed}).runs[0].parameters == {name: value}


@pytest.mark.parametrize(
    ("assignment", "cause"),
    [
        ("frequency_mhz=3,500", "ambiguous"),
        ("distance_range_m=[1,5km]", "starts another item"),
        ("models=winner2 scenario=C1,condition=LOS", "a comma starts another item"),
        ("measurements={file: drive #2.csv}", "expected"),
    ],
)
def test_a_value_that_could_be_misread_is_refused(refused, assignment, cause):
    assert cause in refused("report", "comparison", "-p", assignment)


def test_provenance_shows_what_has_a_value_readably(write_notebook):
    cell = "span_m = [1000, 100000]\nlevel_db = -6.5\nunset = None\nnames = []\nflag = False"
    plan = plan_notebooks([str(write_notebook("mine", parameters=cell))], {})
    text = provenance(plan.runs[0], plan, "", [], "").replace("\\", "")
    assert all(each in text for each in ("1000; 100 000", "−6.5", "flag", np.__version__))
    assert "unset" not in text
    assert "names |" not in text


def test_only_a_model_for_scoring_may_lack_its_terrain_profile(tmp_path):
    assert checked("p1812 time_percent=10", ScoredModelText, tmp_path).startswith("p1812 ")
    with pytest.raises(ValueError, match="needs a profile"):
        checked("p1812 time_percent=10", ModelText, tmp_path)
