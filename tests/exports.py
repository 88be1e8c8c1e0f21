"""Small notebooks, executed and exported without a kernel."""

import itertools
import shutil
from unittest import mock

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import pathloss_core as pl
from pathloss_core.analysis.charts import sweep
from pathloss_core.authoring import Report, outputs
from pathloss_core.authoring.protocol import FOLDER_VARIABLE
from pathloss_core.publishing import assembly
from pathloss_core.publishing.finished import Finished
from pathloss_core.publishing.formats import Writer
from pathloss_core.publishing.notebooks import Notebook, Parameter
from pathloss_core.publishing.runs import Plan, Run

FORMATS = ("html", "docx", "pdf")
FILLER = "The loss grows with the distance, and more quickly behind a building. " * 12


def chart(frequency_mhz=900, models=(pl.free_space,)):
    link = {"frequency_mhz": frequency_mhz, "tx_height_m": 30, "rx_height_m": 1.5}
    return sweep([pl.Variant(each) for each in models], "distance_m", (100, 5000), log=True, **link)


def shows(data, **metadata):
    """A code cell with one output."""
    return new_code_cell("hidden()", outputs=[new_output("display_data", data, metadata=metadata)])


def left_out(cell):
    cell.metadata["tags"] = ["remove-cell"]
    return cell


class Exporter:
    def __init__(self, folder):
        self.folder, self.out, self.warnings = folder, folder / "out", []
        self._numbers = itertools.count(1)
        (folder / "work").mkdir(parents=True)

    def run(self, *cells, name="small", title="A small report", **details):
        """A cell is Markdown, a finished cell, or a function of the notebook's Report."""
        scratch = self.folder / "work" / f"run-{next(self._numbers)}"
        scratch.mkdir()
        report, done = Report(name, reproduces=False), []
        for cell in cells:
            if callable(cell):
                done.append(_executed(cell, report, scratch))
            else:
                done.append(new_markdown_cell(cell) if isinstance(cell, str) else cell)
        notebook = new_notebook(cells=done)
        for number, cell in enumerate(notebook.cells):
            cell["id"] = f"cell-{number}"
        path = self.folder / f"{name}.ipynb"
        nbformat.write(notebook, path)
        source = Notebook(path, title, {"level_db": Parameter(float, 1.5, "a level, dB")})
        return Finished(Run(source, name, {}, title, **details), notebook, scratch)

    def write(self, *runs, formats=FORMATS, **settings):
        """The runs' reports, or with `combined` that document alone. Returns the folder."""
        plan = Plan([each.run for each in runs], formats, **settings)
        shutil.rmtree(self.folder / "work" / "assets", ignore_errors=True)
        writer = Writer(self.folder / "work", formats, plan.template, self.warnings.append)
        if plan.combined:
            (writer.folder / "combined").mkdir()
            made = [assembly.combined_files(runs, plan, writer, writer.folder / "combined")]
        else:
            made = [assembly.report_files(each, plan, writer) for each in runs]
        for name, content in (pair for files in made for pair in files.items()):
            (self.out / name).parent.mkdir(parents=True, exist_ok=True)
            (self.out / name).write_bytes(content)
        return self.out

    def __call__(self, *cells, form="html", title="A small report", **settings):
        """The file of one notebook in one format."""
        return (
            self.write(self.run(*cells, title=title), formats=[form], **settings) / f"small.{form}"
        )


def _executed(function, report, scratch):
    cell = new_code_cell("hidden()")

    def display(data, metadata, raw):
        cell.outputs.append(new_output("display_data", data, metadata=metadata))

    with (
        mock.patch.dict("os.environ", {FOLDER_VARIABLE: str(scratch)}),
        mock.patch.object(outputs, "display", display),
    ):
        function(report)
    return cell


def whole_report(pages_of_filler=0):
    """The cells of a report that has every part."""

    def first_page(report):
        source = report.cite("A source document")
        report.findings(f"Free space loses least {source}.", "The second finding.")
        report.figure(chart(), "The overview", says="shows the losses.")

    def results(report):
        rows = [{"Site": "007", "Loss (dB)": 101.2345, "Bins": 4}, {"Site": "=1+1", "Bins": 5}]
        report.table(rows, "The sites", says=f"lists the sites. See {report.annex('A')}.")

    return [
        "# A small report\n\n## Question\n\nSome *background* [[1]](#reference-1). Which model?",
        left_out(new_markdown_cell("## Calculation\n\nA private step.")),
        first_page,
        "## Method\n\n### Data\n\n" + f"{FILLER}\n\n" * 8 * pages_of_filler,
        "## Results",
        results,
        "## References",
        lambda report: report.sources(),
        "## Annex A. Models",
        lambda report: report.models([pl.free_space, pl.extended_hata]),
    ]
