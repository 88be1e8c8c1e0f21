"""Variants: models with their options fixed, over which a comparison can loop."""

import os
import reprlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ..framework import Model
from ..framework.declaration import (
    Description,
    Evaluation,
    Evidence,
    unused_options,
    warn_of_unused_options,
)
from ..framework.units import in_keyword_unit, in_words
from ..models.catalogue import MODELS
from ..support.wording import listed, number

GEOMETRY = ("frequency_mhz", "distance_m", "tx_height_m", "rx_height_m")
ENVIRONMENTS = ("urban", "suburban", "rural")  # of a macrocell
ALL_ENVIRONMENTS = (*ENVIRONMENTS, "microcell", "indoor")


class Variant:
    """A model with some of its options fixed, and a label for tables and legends.

    Call it as you would call the model, with the remaining keywords. The call issues the model's
    ValidityWarning. The variant's methods do not, and `evaluate` marks what is out of range. An
    option that has no effect in the chosen scenario stays out of the label, and gets an
    UnusedOptionWarning on use.

    Parameters
    ----------
    model : Model or Variant
        The model, or a variant to which options are added.
    label : str, optional
        The name to show. By default it is the model's title, followed by the options.
    **options
        The keywords to fix, such as `scenario="C1"`.

    Attributes
    ----------
    model, options, label
        As above.
    description : Description
        The source, evidence, ranges and equations for these options.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> suburban = pl.Variant(pl.winner2, scenario="C1", condition="LOS")
    >>> suburban.label
    'WINNER II C1 LOS'
    >>> round(suburban(frequency_mhz=5000, distance_m=100, tx_height_m=25, rx_height_m=1.5), 1)
    88.8
    """

    def __init__(
        self, model: "Model[...] | Variant", label: str | None = None, /, **options: Any
    ) -> None:
        earlier = model if isinstance(model, Variant) else None
        self.model: Model[...] = getattr(earlier, "model", model)  # type: ignore[arg-type]
        if not isinstance(self.model, Model):
            raise TypeError(
                f"{reprlib.repr(model)} is no model. pl.as_variant makes one of a name, and "
                "pl.define_model of a function"
            )
        declared = self.model.declaration
        # What a command calls the model, and the user's files that it comes from.
        self.named_as: str = (earlier or declared).named_as or self.model.name
        option_files = (file for value in options.values() for file in getattr(value, "files", ()))
        self.files: Sequence[Path] = [*dict.fromkeys([*(earlier or declared).files, *option_files])]
        added, options = options, {**(earlier.options if earlier else {}), **options}
        self.description: Description = self.model.describe(**options)
        keywords = self.model.keywords
        self.options: dict[str, Any] = {
            name: keywords[name].read_choice(value)
            if keywords[name].choices
            else in_keyword_unit(name, value)
            for name, value in options.items()
        }
        defaults = {name: each.default for name, each in keywords.items()}
        self._unused = set(unused_options(self.model, options, defaults | self.options))
        self.label: str = label or self._default_label(earlier, added)

    def _default_label(self, earlier: "Variant | None", added: Collection[str]) -> str:
        """Name the model and each option that has an effect, extending an earlier label."""
        if earlier and earlier._label_holds_for(self, added):
            start, names = earlier.label, added
        else:
            start, names = self.model.declaration.label or self.model.title, self.options
        shown = [n for n in names if n not in self._unused and not self.model.keywords[n].kind]
        return " ".join([start, *(_in_words(name, self.options[name]) for name in shown)])

    def _label_holds_for(self, later: "Variant", added: Collection[str]) -> bool:
        """Tell whether a later variant, which adds these options, may extend this one's label.

        It may not if an option is replaced, or if a generated label would name the wrong options.
        """
        if any(name in self.options for name in added):
            return False
        same_in_use = self._unused == later._unused & self.options.keys()
        return same_in_use or self.label != self._default_label(None, ())  # or the user's own

    def __repr__(self) -> str:
        return f"<variant {self}>"

    def __str__(self) -> str:
        """Return the model's name and options as text that `as_variant` can read."""
        typed = (k for k in self.options if not self.model.keywords[k].kind)
        return " ".join([self.named_as, *(f"{k}={self.options[k]}" for k in typed)])

    def __call__(self, **keywords: Any) -> Any:
        return self.model(**self.with_keywords(keywords))

    @property
    def evidence(self) -> Evidence:
        """How well the formula is verified for these options."""
        return self.description.evidence

    def with_keywords(self, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """Join keywords to the variant's options.

        Parameters
        ----------
        keywords : mapping
            Keywords of the model. One that contradicts an option of the variant raises ValueError.

        Returns
        -------
        dict
            The keywords and the options together, ready for a call of the model.
        """
        for name in sorted(keywords.keys() & self.options.keys()):
            keyword, given = self.model.keywords[name], keywords[name]
            given = keyword.read_choice(given) if keyword.choices else given
            if not np.array_equal(given, self.options[name]):
                raise ValueError(
                    f"{name}={reprlib.repr(given)} contradicts {self.label}, which has "
                    f"{name}={self.options[name]}"
                )
        return {**keywords, **self.options}

    def evaluate(self, **keywords: Any) -> Evaluation:
        """Compute the loss and mark where it is in range.

        Parameters
        ----------
        **keywords
            The model's other keywords. The variant's own options take precedence over them.

        Returns
        -------
        Evaluation
            The pair of `loss_db`, in dB, and `valid`, which is False where it is extrapolated.
        """
        return self.model.evaluate(**self._merged(keywords))

    def sigma(self, **keywords: Any) -> Any:
        """Compute the standard deviation of the shadowing.

        Parameters
        ----------
        **keywords
            The model's other keywords. The variant's own options take precedence over them.

        Returns
        -------
        float or array
            The deviation in dB. A model that has none raises ValueError.
        """
        return self.model.quiet_sigma(**self._merged(keywords))

    def terms(self, **keywords: Any) -> dict[str, Any]:
        """Compute the loss and the intermediate results from which it is made.

        Parameters
        ----------
        **keywords
            The model's other keywords. The variant's own options take precedence over them.

        Returns
        -------
        dict
            `loss_db` and each of the model's terms, with the unit in its name.
        """
        return self.model.quiet_terms(**self._merged(keywords))

    def _merged(self, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """Lay the variant's options over the keywords, and warn of options without effect."""
        merged = {**keywords, **self.options}
        if self._unused:
            warn_of_unused_options(
                self.model, self.options, self.model.read_inputs(**merged).values
            )
        return merged


# Whatever stands for a model. Text is read by `as_variant`.
AnyModel: TypeAlias = Model[...] | Variant | str | os.PathLike[str]


def needs_profile(variant: Variant) -> bool:
    """Tell whether the model takes a terrain profile, and has not been given a fixed one."""
    return "profile" in variant.model.keywords and "profile" not in variant.options


def _in_words(name: str, value: Any) -> str:
    """Write one option as it appears in a label."""
    if name in ("environment", "scenario", "condition"):
        return str(value).replace("_", " ")
    if isinstance(value, bool):
        return (name if value else f"without {name}").replace("_", " ")
    if name == "gases":
        return f"{value} gases".replace("_", " ")
    if name == "city_size":
        return f"{value} city"
    return in_words(name, number(value) if isinstance(value, float) else value)


def variants_for(
    environment: str, models: Iterable[Model[...] | Variant] | None = None
) -> list[Variant]:
    """List the variants that the models declare for an environment.

    Parameters
    ----------
    environment : {"urban", "suburban", "rural", "microcell", "indoor"}
        The first three are those of macrocells.
    models : list of Model or Variant, optional
        The models to take them from. By default these are all of `MODELS`.

    Returns
    -------
    list of Variant
        For example, WINNER II gives C1 NLOS and C1 LOS for "suburban". A model that is not meant
        for the environment gives none.
    """
    if environment.casefold() not in ALL_ENVIRONMENTS:
        allowed = listed(ALL_ENVIRONMENTS, "or")
        raise ValueError(f"environment={environment!r} is not allowed: it must be {allowed}")
    return [
        Variant(each, **options)
        for each in map(Variant, MODELS.values() if models is None else models)
        for options in each.model.environments.get(environment.casefold(), ())
    ]
