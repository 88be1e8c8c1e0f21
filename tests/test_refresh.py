"""`make refresh` says which numbers it is about to store differently."""

import runpy

import nbformat
from helpers import ROOT

TOOL = runpy.run_path(ROOT / "tools" / "refresh_notebooks.py")
TABLE = "| Model | 1 km | 2 km |\n|---|---|---|\n"


def showing(*texts):
    outputs = [nbformat.v4.new_output("display_data", {"text/markdown": text}) for text in texts]
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(outputs=[o]) for o in outputs])


def changes(old, new):
    return TOOL["what_changed"]("a", showing(*old), showing(*new)).splitlines()


def test_each_move_has_its_place_and_size():
    old = [TABLE + "| C2 | 140.0 | 150.1 |", "P.452 is −0.5 dB off on 1,200 rows."]
    new = [TABLE + "| C1 | 1 | 2 |\n| C2 | 140.0 | 153.3 |", "P.452 is 0.2 dB off on 1,200 rows."]
    assert changes(old, new) == [
        "a: 2 numbers moved, by up to 3.2; 1 line added or removed",
        "  cell 1: C2, 2 km: 150.1 -> 153.3 (+3.2)",
        "  cell 1: + | C1 | 1 | 2 |",
        "  cell 2: P.452 is: −0.5 -> 0.2 (+0.7)",
    ]
    assert changes(old, old) == ["a: no number moved"]


def test_a_number_that_leaves_its_range_or_vanishes_is_shown():
    assert changes(["Loss 3.0"], ["Loss 3.0†"])[1:] == [
        "  cell 1: - Loss 3.0",
        "  cell 1: + Loss 3.0†",
    ]
    assert changes(["Loss 3.0"], ["Loss nan"])[1:] == [
        "  cell 1: - Loss 3.0",
        "  cell 1: + Loss nan",
    ]


def test_a_long_list_begins_with_the_greatest_move():
    lines = changes(["0 " * 9], ["1 2 3 4 -9 5 6 7 8"])
    assert (lines[1][-4:], lines[-1]) == ("(-9)", "  cell 1: and 4 more")


def test_refreshing_prints_the_moves_and_stores_the_new_outputs(write_notebook, capsys):
    path = write_notebook("small", "print('Loss', 100 + level_db)")
    notebook = nbformat.read(path, 4)
    notebook.cells[-1].outputs = [nbformat.v4.new_output("stream", text="Loss 99.5\n")]
    nbformat.write(notebook, path)
    assert TOOL["refresh"](path) == ""
    assert "cell 3: Loss: 99.5 -> 101.0 (+1.5)" in capsys.readouterr().out
    assert "Loss 101.0" in path.read_text("utf-8")
