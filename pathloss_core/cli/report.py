"""Run notebooks and write their reports."""

import argparse
from dataclasses import replace
from pathlib import Path

from ..framework.blocks import thread_limit
from .output import complain, print_table, say, whole_number


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "names", nargs="*", metavar="NAME", help="a report or an .ipynb file (default: all reports)"
    )
    add(
        "-p",
        "--parameter",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="set a parameter in each report that has it",
    )
    add("--study", type=Path, metavar="FILE", help="run a study file")
    add("--format", metavar="html,docx,pdf,xlsx", help="what to write (default: all but xlsx)")
    add("--figure-values", action="store_true", help="print the table behind each figure")
    add("--out", type=Path, default=Path("reports"), metavar="DIR", help="default: reports")
    add("--template", type=Path, metavar="FILE.docx", help="take the Word styles from this file")
    add("--combined", action="store_true", help="also write all the reports as one document")
    add(
        "--jobs",
        type=whole_number(1),
        metavar="N",
        help="notebooks at once (default: the cores, up to 4)",
    )
    add(
        "--timeout",
        type=whole_number(1),
        default=600,
        metavar="SECONDS",
        help="for one cell (default: 600)",
    )
    add("--list", action="store_true", help="show the reports and their parameters; run nothing")


def run(arguments: argparse.Namespace) -> int:
    from ..publishing import provenance, runs, study

    typed = runs.read_assignments(arguments.parameter)
    if arguments.study and arguments.names:
        raise ValueError("give either report names or --study, not both")
    if arguments.study:
        plan = study.plan_study(arguments.study, typed)
    else:
        plan = runs.plan_notebooks(arguments.names, typed)
    given = {k: v for each in plan.runs for k, v in each.parameters.items() if k in typed}
    plan = replace(
        plan,
        formats=plan.formats
        if arguments.format is None
        else runs.read_formats(arguments.format.split(",")),
        template=arguments.template or plan.template,
        combined=arguments.combined or plan.combined,
        figure_values=arguments.figure_values or plan.figure_values,
        arguments=provenance.flags(given, arguments.template),
    )
    if arguments.list:
        for each in plan.runs:
            print(f"\n{each.name}: {each.title}")
            print_table(provenance.PARAMETER_HEADER, provenance.parameter_rows(each))
        return 0

    from ..publishing.runner import write_reports

    jobs = arguments.jobs or thread_limit()
    failures = write_reports(
        plan, arguments.out, jobs=jobs, cell_timeout_s=arguments.timeout, say=say
    )
    for failure in failures:
        complain(failure)
    if len(failures) < len(plan.runs):
        print(arguments.out / "index.html")
    return 1 if failures else 0
