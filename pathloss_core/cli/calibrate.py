"""Fit a formula to a measurement file, or correct a model with it."""

import argparse
from pathlib import Path

from ..analysis.laws import LAWS, Law
from ..support.wording import fixed
from .measurements import add_reading_options, announce, read_file, refuse_to_overwrite
from .output import protect_users_file
from .terrain_options import add_terrain_options, terrain_files, terrain_notes, terrain_of


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_reading_options(parser)
    add_terrain_options(parser)
    parser.add_argument(
        "--law", choices=LAWS, help="default: log_distance, or offset_slope with --model"
    )
    parser.add_argument(
        "--model", metavar="MODEL", help="the model to correct, as in 'sui terrain=A'"
    )
    parser.add_argument(
        "--save", type=Path, metavar="FILE.json", help="keep the result for later use"
    )


def run(arguments: argparse.Namespace) -> int:
    """Fit the formula, print it and save it if asked. Return the exit status."""
    from ..analysis.calibrated import is_saved_model
    from ..measurements.calibration import fit_with_warnings, settings_needed
    from ..measurements.scoring import candidates

    if arguments.save:
        models = filter(None, [arguments.model])
        refuse_to_overwrite(arguments.save, arguments, models, terrain_files(arguments))
    terrain = terrain_of(arguments)
    law: Law = arguments.law or ("offset_slope" if arguments.model else "log_distance")
    data, notes, warnings = read_file(arguments, settings_needed(law), f"the law {law}")
    base = candidates(arguments.model, data)[0] if arguments.model else None
    model, fit_warnings = fit_with_warnings(data, law, base, terrain)
    if arguments.save:
        protect_users_file(arguments.save, is_saved_model)
        model.save(arguments.save)
    if arguments.environment and not base:
        notes.append(f"the law {law} is the same in every environment")
    announce(notes + terrain_notes(terrain), warnings + fit_warnings)
    print(model.title)
    for name, value in model.parameters.items():
        print(f"  {name} = {fixed(value, 2)}")
    print(model.basis)
    return 0
