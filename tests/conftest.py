import nbformat
import pytest

from pathloss_core.cli import main


@pytest.fixture
def pathloss(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder, and returns its status, output and error output."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        return (status, *capsys.readouterr())

    return run


@pytest.fixture
def refused(pathloss):
    """Runs a command that must end with one line of complaint, and returns that line."""

    def run(*words):
        status, _, error = pathloss(*words)
        assert status == 2
        assert len(error.splitlines()) == 1, error
        return error

    return run


@pytest.fixture
def write_notebook(tmp_path):
    def write(name, *code, parameters="level_db: float = 1.0  # a level, dB"):
        cells = [
            nbformat.v4.new_markdown_cell("# A small notebook\n\n## Sums"),
            nbformat.v4.new_code_cell(parameters, metadata={"tags": ["parameters"]}),
            *map(nbformat.v4.new_code_cell, code),
        ]
        path = tmp_path / f"{name}.ipynb"
        path.write_text(nbformat.writes(nbformat.v4.new_notebook(cells=cells)), "utf-8")
        return path

    return write
