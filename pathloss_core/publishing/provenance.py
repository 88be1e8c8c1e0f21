"""The closing section of a report: all that is needed to make it again."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .. import __version__
from ..authoring.parameters import Located
from ..authoring.protocol import sha256
from ..support.code_digest import code_digest
from ..support.markdown import escape, fenced, table
from ..support.wording import number
from .runs import Plan, Run
from .shell_words import command_line


def shown_value(value: Any, *, nested: bool = False) -> str:
    """Write a parameter's value as `-p` takes it. A file is shown without its folder."""
    if isinstance(value, list):
        return f"[{', '.join(shown_value(item, nested=True) for item in value)}]"
    if isinstance(value, dict):
        pairs = ([shown_value(each, nested=True) for each in pair] for pair in value.items())
        return f"{{{', '.join(f'{key}: {item}' for key, item in pairs)}}}"
    if isinstance(value, float):
        return number(value) if float(number(value)) == value else repr(value)
    if not isinstance(value, str):
        return str(value).lower()
    text = value.shown if isinstance(value, Located) else value
    if not nested or re.fullmatch(r"\w([\w .=-]*[\w.=-])?", text):
        return text
    if text.isprintable():  # in single quotes, which no shell touches inside double ones
        return "'" + text.replace("'", "''") + "'"
    return json.dumps(text, ensure_ascii=False)


def flags(
    parameters: Mapping[str, Any], template: Path | None, *, figure_values: bool
) -> list[str]:
    """Return the words of a command line that set these parameters and options."""
    words = [w for k, v in parameters.items() for w in ("-p", f"{k}={shown_value(v)}")]
    if template:
        words += ["--template", template.name]
    if figure_values:
        words.append("--figure-values")
    return words


def command(run: Run, plan: Plan) -> str:
    """Return the command that makes this one report again."""
    name = run.notebook.name if run.notebook.bundled else run.notebook.path.name
    template = None if plan.study_file else plan.template
    # A default must be named too where the notebook holds another value from an earlier run.
    given = {
        k: v for k, v in run.parameters.items() if k in run.changed or k in run.notebook.injected
    }
    words = flags(given, template, figure_values=plan.figure_values)
    return command_line(["pathloss", "report", name, *words])


def parameter_rows(run: Run) -> list[tuple[str, str, str]]:
    """Return each parameter's name, its value as `-p` takes it, and its meaning."""
    declared = run.notebook.parameters
    return [(name, shown_value(v), declared[name].comment) for name, v in run.values.items()]


def _readable(value: Any) -> str:
    """Write a value for a reader, without brackets or quotes, and with its digits grouped."""
    if isinstance(value, list):
        return "; ".join(map(_readable, value))
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_readable(item)}" for key, item in value.items())
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float):
        return shown_value(value)
    digits = shown_value(value).replace("-", "−")
    return re.sub(
        r"^−?\d{5,}", lambda whole: re.sub(r"(?<=\d)(?=(\d{3})+$)", " ", whole[0]), digits
    )


def _rows_with_a_value(run: Run) -> list[tuple[str, str, str]]:
    """Return the parameter rows for a reader. One that is empty by default is left out."""
    return [
        (name, _readable(value) or "none", run.notebook.parameters[name].comment)
        for name, value in run.values.items()
        if value not in (None, "", [], {}) or name in run.changed
    ]


PARAMETER_HEADER = ("Parameter", "Value", "Meaning")


def provenance(
    run: Run, plan: Plan, verdict: str, data: Sequence[Sequence[str]], caption: str
) -> str:
    """Return the section as Markdown. `verdict` and `data` come from the notebook's checks."""
    files = {pair[0]: pair[1] for pair in data}
    own = (run.notebook.path, plan.study_file, plan.template)
    files |= {path.name: sha256(path) for path in own if path}
    parts = [
        f"Made with pathloss-core {__version__} (code checksum {code_digest()}) "
        f"and NumPy {np.__version__}. " + (verdict or "The notebook reports no checks."),
        *(f"**Warning.** {escape(remark)}." for remark in run.remarks),
        "This command gives the same numbers, with any files that it names in the working folder:",
        fenced(command(run, plan)),
    ]
    if plan.study_file:
        words = ["pathloss", "report", "--study", plan.study_file.name, *plan.arguments]
        parts += ["This one gives the whole study:", fenced(command_line(words))]
    if rows := _rows_with_a_value(run):
        parts += [f"{table(PARAMETER_HEADER, rows)}\n\n: {caption} The parameters of this run."]
    listing = "\n".join(f"- `{digest}` {escape(name)}" for name, digest in files.items())
    parts += ["SHA-256 checksums of the notebook and the data:", f"::: checksums\n{listing}\n:::"]
    return "\n\n".join(parts)
