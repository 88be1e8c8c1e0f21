"""Warnings about options that will have no effect, or probably not the intended one."""

from collections.abc import Iterator
from dataclasses import replace

from ..support.textfiles import require_file
from .provenance import shown_value
from .runs import FORMATS, Plan, Run


def with_warnings(plan: Plan) -> Plan:
    """Return the plan with its warnings added, and without a template that no format uses."""
    warnings = [*plan.warnings, *(doubt for run in plan.runs for doubt in _warnings_of(run))]
    if plan.figure_values and set(FORMATS).isdisjoint(plan.formats):
        warnings.append("figure values change nothing, since no document is among the formats")
    if plan.template and "docx" not in plan.formats:
        require_file(plan.template)
        warnings.append(f"{plan.template.name} is not used, since docx is not among the formats")
        plan = replace(plan, template=None, unused_files=[*plan.unused_files, plan.template])
    return replace(plan, warnings=list(dict.fromkeys(warnings)))


def _warnings_of(run: Run) -> Iterator[str]:
    """Yield a warning for each parameter of the run that may not do what the user meant."""
    notebook = run.notebook
    yield from run.remarks
    if notebook.tag_warning:
        yield f"in {notebook.tag_warning}"
    for name, value in run.changed.items():
        if name in notebook.injected and notebook.injected[name] == value:
            yield f"{notebook.path.name} has {name}={shown_value(value)} from an earlier run"
    for name, cell in notebook.overwritten.items():
        yield (
            f"cell {cell} of {notebook.path.name} sets {name} again: from there on, the value "
            "that the report lists for it does not hold"
        )
