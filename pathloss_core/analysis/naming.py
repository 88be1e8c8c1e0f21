"""The one parser of a model's name, wherever a model is asked for.

winner2 scenario=C1 condition=LOS      a model of the catalogue, with options
free_space clutter=1                   plus P.2108 clutter at one end
mine.py:plane_earth exponent=3.8       a user's own, with options
fit.json                               a saved calibrated model
fit.json base=mine.py:plane_earth      one that corrects a user's own
"""

import os
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from ..models.catalogue import find_model
from .typed_options import split_options, with_typed_options
from .variants import AnyModel, Variant

# A file's name may hold blanks, so it ends where the first option begins.
_FILE = re.compile(r"(?i)(?P<file>.+?\.(?:json|py))(?::(?P<name>\w*))?(?P<rest>\s+[^\\/]*?=.*)?")
_BASE = re.compile(r"\sbase=(.+)")


def as_variant(given: AnyModel, folder: Path = Path()) -> Variant:
    """A variant from a model, or from its name as a command has it. Files start at `folder`."""
    if isinstance(given, str | os.PathLike):
        variant = parse_model(os.fspath(given), folder)
    else:
        variant = given if isinstance(given, Variant) else Variant(given)
    if "tx_height_m" not in variant.model.keywords:
        raise ValueError(f"{variant.model.name} is an added loss, and cannot stand for a path loss")
    missing = [k for k, each in variant.model.keywords.items() if each.kind and each.required]
    if isinstance(given, str) and (lacking := [k for k in missing if k not in variant.options]):
        raise ValueError(
            f"{variant.model.name} needs a {lacking[0]}: make a pl.Variant with it in a Python "
            "file, and name that as FILE.py:NAME"
        )
    return variant


def as_variants(given: AnyModel | Iterable[AnyModel]) -> list[Variant]:
    """One model or several, each with a label of its own."""
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return told_apart(map(as_variant, several))


def told_apart(variants: Iterable[Variant]) -> list[Variant]:
    """Number the labels that occur more than once."""
    seen: Counter[str] = Counter()
    found = []
    for each in variants:
        seen[each.label] += 1
        count = seen[each.label]
        found.append(each if count == 1 else Variant(each, f"{each.label} ({count})"))
    return found


def parse_model(text: str, folder: Path = Path()) -> Variant:
    """As `as_variant`, for text. An added loss is allowed too."""
    text = text.strip()
    if found := _FILE.fullmatch(text):
        variant, rest = _from_file(found["file"], found["name"], found["rest"] or "", folder)
    else:
        name, *settings = text.split() or [""]
        if ":" in name:
            raise ValueError(f"there is no model {name!r}. Name your own as FILE.py:NAME")
        variant, rest = Variant(find_model(name)), " ".join(settings)
    return with_typed_options(variant, split_options(rest))


def _from_file(file: str, name: str | None, rest: str, folder: Path) -> tuple[Variant, str]:
    """The model in a file, and the options that are still to be applied."""
    path = (folder / Path(file).expanduser()).absolute()
    if path.suffix.casefold() == ".py":
        from .own_models import load_own_model

        variant = Variant(load_own_model(path, name or ""))
        variant.named_as, variant.files = f"{path}:{name}", [*dict.fromkeys([path, *variant.files])]
        return variant, rest

    from .calibrated import load_model  # pydantic is slow to import

    if name is not None:
        raise ValueError(f"{path.name} holds one model, so leave out :{name}")
    found = _BASE.search(rest)
    base = as_variant(found[1], folder) if found else None
    variant = Variant(load_model(path, base=base), path.stem)
    variant.named_as = f"{path} base={base}" if base else str(path)
    return variant, _BASE.sub("", rest)
