"""List the models, or show one: its ranges, options, citation and evidence."""

import argparse
import textwrap

from ..analysis import model_cards
from ..analysis.naming import parse_model
from ..analysis.variants import Variant
from ..framework.validity import describe_range
from ..models.catalogue import ALL_MODELS
from .output import print_table


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `pathloss models`."""
    parser.add_argument(
        "name",
        nargs="?",
        metavar="NAME",
        help="a name with any options, FILE.py:NAME or a saved .json",
    )


def run(arguments: argparse.Namespace) -> int:
    """Print the table of all models, or the description of one, and return the exit status."""
    if arguments.name:
        show(parse_model(arguments.name))
        return 0
    rows = []
    for name, model in ALL_MODELS.items():
        ranges = model.describe().ranges
        limits = (
            describe_range(q, ranges[q]) if q in ranges else "-"
            for q in ("frequency_mhz", "distance_m")
        )
        rows.append((name, model.title, *limits, str(model.evidence)))
    print_table(("name", "model", "frequency", "distance", "evidence"), rows)
    print("Ranges and evidence are those of the default options. For more: pathloss models NAME")
    return 0


def show(variant: Variant) -> None:
    """Print a model's description, source, evidence, ranges and options."""
    model = variant.model

    def paragraph(text: str, indent: str = "") -> None:
        print(textwrap.fill(text, 100, initial_indent=indent, subsequent_indent=indent * 2))

    print(f"{model.name}: {model.title}")
    evidence = f"Evidence: {model_cards.grades(model)}. {model.basis}"
    source = f"Source: {variant.description.source}"
    for text in (*model_cards.about(model), source, evidence, model_cards.features(model)):
        print()
        paragraph(text)
    if variant.options:
        own = variant.description.ranges.items()
        limits = "; ".join(f"{q}: {describe_range(q, ends)}" for q, ends in own)
        print()
        paragraph(f"With the options given ({variant.label}): {variant.evidence}. {limits}")
    print("\nPublished ranges")
    for cases, ranges in model_cards.range_rows(model):
        paragraph(f"[{cases}] {ranges}" if cases else ranges, "  ")
    if options := model_cards.option_rows(model):
        print("\nOptions")
        for name, default, allowed in options:
            paragraph(f"{name} (default: {default}; allowed: {allowed})", "  ")
            if meaning := model_cards.meaning(model, name):
                print(textwrap.indent(textwrap.fill(meaning, 94), "      "))
