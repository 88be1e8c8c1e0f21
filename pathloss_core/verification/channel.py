"""The channel generator against the files of a wim/ folder."""

from pathlib import Path

from ..support.stored_files import parse_json
from ..support.textfiles import read_text
from . import channel_statistics
from .channel_cases import compare_case
from .channel_properties import compare_properties
from .comparisons import gathered
from .results import TableResult


def check_file(path: Path) -> TableResult:
    name = f"wim/{path.name}"
    try:
        if path.suffix == ".json":
            return gathered(name, path, "WIM2", compare_case(path), title=_case_title(path))
        if path.name.startswith("statistics"):
            comparisons = channel_statistics.compare_statistics(path)
            return gathered(
                name,
                path,
                "WIM2",
                comparisons,
                f"{name}: {channel_statistics.REMARK}",
                "spreads, K and XPR",
            )
        if path.name.startswith("cdl_summary"):
            comparisons = channel_statistics.compare_delay_lines(path)
            return gathered(name, path, "formula", comparisons, title="clustered delay lines")
        problem = "it is not a case (.json), statistics or cdl_summary file"
    except KeyError as error:
        problem = f"it lacks {error}"
    except (ValueError, TypeError, IndexError, ZeroDivisionError, OSError) as error:
        problem = str(error)
    return TableResult(name, path, "wim", problem=problem)


def _case_title(path: Path) -> str:
    case = parse_json(read_text(path))
    return f"one {case['scenario']} {case['condition']} link, ray by ray"


def check_properties(folder: Path) -> TableResult:
    """Check the properties that the published model implies. These need no reference file."""
    return gathered(
        "wim: power, variance, mixing, continuation",
        folder,
        "D1.1.2's own properties",
        compare_properties(),
        title="power, variance, mixing, continuation",
    )
