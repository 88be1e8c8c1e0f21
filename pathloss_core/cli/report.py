"""Run notebooks and write their reports."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..framework.blocks import thread_limit
from ..support.wording import listed
from .output import complain, print_table, say, whole_number

if TYPE_CHECKING:
    from ..publishing.runs import Plan

# These options take one value. All are collected, so that a repeated one gets a warning.
_SINGLE = ("study", "out", "template", "jobs", "timeout")
_FOR_RUNNING = (
    "format",
    "out",
    "template",
    "combined",
    "figure_values",
    "force",
    "jobs",
    "timeout",
)


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `pathloss report`."""

    def option(*flags: str, metavar: str, help: str, **keywords: Any) -> None:
        parser.add_argument(
            *flags, action="append", default=[], metavar=metavar, help=help, **keywords
        )

    def switch(flag: str, help: str) -> None:
        parser.add_argument(flag, action="store_true", help=help)

    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="a report or an .ipynb file (default: all reports)"
    )
    option("-p", "--parameter", metavar="KEY=VALUE", help="set it in each report that has it")
    option("--study", type=Path, metavar="FILE", help="run a study file")
    option("--format", metavar="html,docx,pdf,xlsx", help="what to write (default: all but xlsx)")
    option("--out", type=Path, metavar="DIR", help="default: reports")
    option("--template", type=Path, metavar="FILE.docx", help="take the Word styles from this file")
    switch("--combined", "also write all the reports as one document")
    switch("--figure-values", "print the table behind each figure")
    switch("--force", "also replace files that pathloss did not write, but never an input")
    count = whole_number(1)
    option(
        "--jobs", type=count, metavar="N", help="notebooks at once (default: the cores, up to 4)"
    )
    option("--timeout", type=count, metavar="SECONDS", help="for one cell (default: 600)")
    switch("--escaped", "in names and values, read \\uXXXX as that character")
    switch("--list", "show the reports and their parameters; run nothing")


def run(arguments: argparse.Namespace) -> int:
    """Plan and write the reports, or only list them. Return the exit status."""
    from ..publishing import provenance

    if arguments.escaped:
        _unescape(arguments)
    plan = _plan(arguments)
    for warning in (*_ignored(arguments), *plan.warnings):
        say(f"warning: {warning}")
    if arguments.list:
        for each in plan.runs:
            print(f"\n{each.name}: {each.title}")
            print_table(provenance.PARAMETER_HEADER, provenance.parameter_rows(each))
        return 0

    from ..publishing.runner import write_reports

    folder = _last(arguments.out) or Path("reports")
    failures = write_reports(
        plan,
        folder,
        jobs=_last(arguments.jobs) or thread_limit(),
        cell_timeout_s=_last(arguments.timeout) or 600,
        say=say,
        force=arguments.force,
    )
    for failure in failures:
        complain(failure)
    if len(failures) < len(plan.runs):
        print(folder / "index.html")
    return 1 if failures else 0


def _last(values: list[Any]) -> Any:
    return values[-1] if values else None


def _unescape(arguments: argparse.Namespace) -> None:
    from ..publishing.shell_words import unescaped

    for name in ("names", "parameter", "study", "template"):
        setattr(arguments, name, [type(v)(unescaped(str(v))) for v in getattr(arguments, name)])


def _plan(arguments: argparse.Namespace) -> "Plan":
    """Make the plan from the study file or the named reports, and apply the other options to it."""
    from ..publishing import doubts, provenance, runs

    typed = runs.read_assignments(arguments.parameter)
    if arguments.study and arguments.names:
        raise ValueError("give either report names or --study, not both")
    if arguments.study:
        from ..publishing.study import plan_study

        plan = plan_study(arguments.study[-1], typed)
    else:
        plan = runs.plan_notebooks(arguments.names, typed)
    given = {k: v for each in plan.runs for k, v in each.parameters.items() if k in typed}
    formats, template = ",".join(arguments.format).split(","), _last(arguments.template)
    flags = provenance.flags(given, template, figure_values=arguments.figure_values)
    plan = replace(
        plan,
        formats=runs.read_formats(formats) if arguments.format else plan.formats,
        template=template or plan.template,
        combined=arguments.combined or plan.combined,
        figure_values=arguments.figure_values or plan.figure_values,
        arguments=flags,
        unused_files=[*arguments.study, *arguments.template, *filter(None, [plan.template])],
    )
    return doubts.with_warnings(plan)


def _ignored(arguments: argparse.Namespace) -> Iterator[str]:
    """Yield a warning for each option that is repeated, or that `--list` does not use."""
    given = {f"--{name}": getattr(arguments, name) for name in _SINGLE}
    for assignment in arguments.parameter:
        name, _, value = assignment.partition("=")
        given.setdefault(f"-p {name.strip()}", []).append(value)
    for flag, values in given.items():
        if len(set(values)) > 1:
            yield f"{flag} is repeated, and only its last value, {values[-1]}, counts"
    idle = [f"--{name.replace('_', '-')}" for name in _FOR_RUNNING if getattr(arguments, name)]
    if arguments.list and idle:
        yield f"--list runs nothing, so it does not use {listed(idle, 'or')}"
