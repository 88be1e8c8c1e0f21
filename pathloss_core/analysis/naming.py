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


def as_variant(given: AnyModel, folder: Path = Path(), *, over_terrain: bool = False) -> Variant:
    """Make a `Variant` from a model, or from its name as the command line takes it.

    Parameters
    ----------
    given : model, variant, str or path
        A name may be followed by options, as in "winner2 scenario=C1 condition=LOS" or
        "free_space clutter=1". "mine.py:plane_earth" names a model in a Python file, which is
        run. "fit.json" names a saved calibrated model.
    folder : path, default the working folder
        The folder from which a file's name is resolved.
    over_terrain : bool, default False
        Whether to accept the name of a model that still needs a terrain profile, as when `score`
        takes the profiles from elevation files.

    Returns
    -------
    Variant
        The model with its options. A `Variant` is returned as it is.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> pl.as_variant("winner2 scenario=C1 condition=LOS").label
    'WINNER II C1 LOS'
    """
    if isinstance(given, str | os.PathLike):
        variant = parse_model(os.fspath(given), folder)
    else:
        variant = given if isinstance(given, Variant) else Variant(given)
    if "tx_height_m" not in variant.model.keywords:
        raise ValueError(f"{variant.model.name} is an added loss, and cannot stand for a path loss")
    missing = [k for k, each in variant.model.keywords.items() if each.kind and each.required]
    lacking = [name for name in missing if name not in variant.options]
    if lacking and isinstance(given, str) and not over_terrain:
        raise ValueError(
            f"{variant.model.name} needs a {lacking[0]}: make a pl.Variant with it in a Python "
            "file, and name that as FILE.py:NAME, or score it with elevation files"
        )
    return variant


def as_variants(given: AnyModel | Iterable[AnyModel]) -> list[Variant]:
    """Make a list of variants with unique labels.

    Parameters
    ----------
    given : model, variant or name, or a list of them
        Each is read as `as_variant` reads it.

    Returns
    -------
    list of Variant
        The variants in the given order. A repeated label is numbered, as in "Free space (2)".
    """
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return with_unique_labels(map(as_variant, several))


def with_unique_labels(variants: Iterable[Variant]) -> list[Variant]:
    """Return the variants with unique labels, by numbering those that are repeated."""
    seen: Counter[str] = Counter()
    found = []
    for each in variants:
        seen[each.label] += 1
        count = seen[each.label]
        found.append(each if count == 1 else Variant(each, f"{each.label} ({count})"))
    return found


def parse_model(text: str, folder: Path = Path()) -> Variant:
    """Read a model's name and options. Unlike `as_variant`, this also accepts an added loss."""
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
    """Return the model in a file, and the text of the options that are still to be applied."""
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
    base = as_variant(found[1], folder, over_terrain=True) if found else None
    variant = Variant(load_model(path, base=base), path.stem)
    variant.named_as = f"{path} base={base}" if base else str(path)
    return variant, _BASE.sub("", rest)
