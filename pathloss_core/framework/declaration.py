"""A published model: its formula together with its source, ranges and evidence."""

import enum
import math
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple, ParamSpec, TypeAlias, TypeVar

import numpy as np

from .applicability import Case, UnusedOptionWarning, applies, unused_option_message
from .blocks import Kernel
from .elementwise import normal_quantile
from .formula import Formula, Inputs
from .inputs import PERCENT, Array, Interval, read_number
from .labels import series_index
from .plausibility import usual_bounds
from .user_warnings import warn_at_users_line
from .validity import Ranges, ValidityWarning, bounds_to_check, breaches, inside

P = ParamSpec("P")
T = TypeVar("T")

# A model's keywords as attributes, for the parts of a declaration that depend on them.
Options: TypeAlias = SimpleNamespace
PerOptions: TypeAlias = T | Callable[[Options], T]


class Evidence(enum.StrEnum):
    """How well a model's formula is known to be the published one.

    Attributes
    ----------
    VERIFIED
        It matches an independent program.
    DOCUMENTED
        It is printed in a source document or standard, but there is no program to compare with.
    UNCONFIRMED
        No source for its constants could be opened.
    CALIBRATED
        It is not a published model, but a fit to the user's measurements.
    USER_DEFINED
        It is the user's own formula, which this package has not checked.
    """

    VERIFIED = "verified"
    DOCUMENTED = "documented"
    UNCONFIRMED = "unconfirmed"
    CALIBRATED = "calibrated"
    USER_DEFINED = "user-defined"


class Description(NamedTuple):
    """What a model declares for one choice of options.

    Attributes
    ----------
    source : str
        The publication.
    evidence : Evidence
        How well the formula is verified.
    ranges : mapping
        The least and the greatest published value of each keyword or derived quantity.
    equations : list of str
        The formulas in LaTeX.
    includes_clutter : bool
        Whether the loss already contains that of buildings and trees.
    """

    source: str
    evidence: Evidence
    ranges: Ranges
    equations: Sequence[str]
    includes_clutter: bool


class Evaluation(NamedTuple):
    """A model's loss together with its validity mask.

    Attributes
    ----------
    loss_db : float or array
        The loss in dB.
    valid : bool or array of bool
        True where every input is within its published range and its physical bounds.
    """

    loss_db: Array
    valid: Array


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """Everything about a model but its formula. A `PerOptions` field may depend on the options."""

    title: str
    source: PerOptions[str]
    evidence: PerOptions[Evidence]
    # What the evidence grade rests on, in a sentence or two.
    basis: str
    # The published ranges, and the formulas in LaTeX.
    valid: PerOptions[Ranges]
    equations: PerOptions[Sequence[str]]
    includes_clutter: PerOptions[bool]
    # An environment, such as urban or indoor -> the options of each variant that is meant for it.
    environments: Mapping[str, Sequence[Mapping[str, Any]]] = field(default_factory=dict)
    # The values for which a keyword is defined at all, where its unit does not imply them.
    allowed: Mapping[str, Interval] = field(default_factory=dict)
    # For an option that only some scenarios, conditions or editions use: the cases that use it.
    used_only_in: Mapping[str, Sequence[Case]] = field(default_factory=dict)
    # Physical bounds that differ from the usual ones. They count where `valid` gives no limit.
    bounds: Ranges = field(default_factory=dict)
    # The length that a path must exceed for the formula to be defined.
    shortest_m: Callable[[Options], Array] = lambda _: 0
    # The greatest length for which it is defined, such as that of a terrain profile.
    longest_m: Callable[[Options], float] = lambda _: math.inf
    # The published models that it is made of; None if it is one itself.
    parts: Sequence[str] | None = None
    # Its name in a legend and in a command, if the title and the function's name are not unique,
    # as for a calibrated model.
    label: str = ""
    named_as: str = ""
    # The user's files that it comes from, whose checksums a report gives.
    files: Sequence[Path] = ()
    # About how many arrays the formula holds at once, which sets the size of its blocks.
    temporaries: int = 12
    # The shadowing deviation and the named terms. Both are called with all the model's keywords.
    sigma: Callable[..., Array] | None = None
    terms: Callable[..., dict[str, Array]] | None = None
    los_probability: Formula[...] | None = None
    # For a model whose spread over locations is not Gaussian: a function that takes a percentage
    # and all the keywords, and returns the loss that is not exceeded at that share of locations.
    percentile: Callable[..., Array] | None = None

    def describe(self, chosen: Options) -> Description:
        """Resolve the fields that depend on the options."""
        return Description(
            source=_resolve(self.source, chosen),
            evidence=_resolve(self.evidence, chosen),
            ranges=_resolve(self.valid, chosen),
            equations=_resolve(self.equations, chosen),
            includes_clutter=bool(_resolve(self.includes_clutter, chosen)),
        )


class _GeneratedHelp:
    """The `__doc__` of a model, written when it is asked for, so that importing stays quick."""

    def __init__(self, class_docstring: str | None) -> None:
        self._class_docstring = class_docstring

    def __get__(self, model: "Model[...] | None", owner: type) -> str | None:
        if model is None:
            return self._class_docstring
        from .help_text import docstring

        return docstring(model)


class Model(Formula[P]):
    """A propagation model. Calling it with keywords gives the loss in dB.

    `help(pl.p452)`, for example, lists one model's keywords, ranges and source. The methods below
    take the same keywords. Numbers may be arrays, which broadcast as in NumPy, or quantities with
    units. A result is a float for single numbers, a Series if one was given, and else an array.
    Impossible input raises ValueError. To make a model of your own, use `define_model`.

    Parameters
    ----------
    kernel : function
        The bare formula, which takes keywords only and returns the loss in dB.
    declaration : Declaration
        Its source, ranges, evidence and everything else that is known about it.

    Attributes
    ----------
    name, title : str
        The name in Python and in commands, and the name for people.
    source : str
        The publication, for the default options.
    evidence : Evidence
        How well the formula is verified, for the default options. `basis` gives the reasons.
    keywords : mapping
        Each keyword's default, unit and choices, by name.
    environments : mapping
        For each environment that the model is meant for, the options of its variants there.
    has_sigma, has_percentile, has_los_probability : bool
        Whether `sigma`, `percentile` and `los_probability` are available.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> link = dict(frequency_mhz=900, tx_height_m=30, rx_height_m=1.5)
    >>> round(pl.okumura_hata(distance_m=1000, **link), 1)
    126.4
    >>> pl.okumura_hata.evaluate(distance_m=[500, 1000], **link).valid.tolist()
    [False, True]
    """

    __doc__ = _GeneratedHelp(__doc__)  # type: ignore[assignment]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.__doc__ = _GeneratedHelp(cls.__doc__)  # type: ignore[assignment]

    def __init__(self, kernel: Callable[P, Array], declaration: Declaration) -> None:
        super().__init__(kernel, declaration.allowed)
        del self.__doc__  # the copy of the formula's, which would hide the generated help
        self.declaration = declaration
        self._temporaries = declaration.temporaries
        numeric = {k: v.default for k, v in self.keywords.items() if not (v.choices or v.kind)}
        self._bounds = {**usual_bounds(numeric), **declaration.bounds}
        self.title = declaration.title
        self.basis = declaration.basis
        self.environments = declaration.environments
        self.has_sigma = declaration.sigma is not None
        self.has_percentile = self.has_sigma or declaration.percentile is not None
        self.has_los_probability = declaration.los_probability is not None
        usual = self.describe()
        self.source = usual.source
        self.evidence = usual.evidence

    def __repr__(self) -> str:
        return f"<model {self.name}: {self.title}, {self.evidence}>"

    def __call__(self, *args: P.args, **keywords: P.kwargs) -> Array:
        return self._run_and_warn(self._loss, args, keywords)["loss_db"]

    def evaluate(self, *args: P.args, **keywords: P.kwargs) -> Evaluation:
        """Compute the loss and mark where it is in range, without a warning.

        Parameters
        ----------
        **keywords
            The model's keywords, as for a call.

        Returns
        -------
        Evaluation
            The pair of `loss_db`, in dB, and `valid`, which is False where it is extrapolated.
        """
        inputs = self._read(args, keywords)
        ranges, bounds = self._limits(inputs)

        def loss_and_mask(values: dict[str, Any]) -> dict[str, Array]:
            valid = inside(ranges, values)
            if bounds:
                valid = valid & inside(bounds, values)
            return {**self._loss(values), "valid": valid}

        return Evaluation(**self._run(loss_and_mask, inputs))

    def valid(self, *args: P.args, **keywords: P.kwargs) -> Array:
        """Tell where every input is within its published range and its physical bounds.

        Parameters
        ----------
        **keywords
            The model's keywords, as for a call.

        Returns
        -------
        bool or array of bool
            False where the loss is extrapolated.
        """
        return self.evaluate(*args, **keywords).valid

    def sigma(self, *args: P.args, **keywords: P.kwargs) -> Array:
        """Compute the standard deviation of the shadowing around the median loss.

        Parameters
        ----------
        **keywords
            The model's keywords, as for a call.

        Returns
        -------
        float or array
            The deviation in dB.

        Raises
        ------
        ValueError
            If the model's source publishes none. `has_sigma` tells beforehand.
        """
        return self._run_and_warn(self._sigma, args, keywords)["sigma_db"]

    def terms(self, *args: P.args, **keywords: P.kwargs) -> dict[str, Array]:
        """Compute the loss and the intermediate results from which it is made.

        Parameters
        ----------
        **keywords
            The model's keywords, as for a call.

        Returns
        -------
        dict
            `loss_db` and each term, such as `diffraction_db`, with the unit in its name. A model
            that has no separate terms gives `loss_db` alone.
        """
        return self._run_and_warn(self._terms, args, keywords)

    def quiet_sigma(self, **keywords: Any) -> Array:
        """Compute the shadowing deviation as `sigma` does, but without a warning.

        Parameters
        ----------
        **keywords
            The model's keywords, as for a call.

        Returns
        -------
        float or array
            The deviation in dB. `evaluate` tells where it is in range.
        """
        return self._run(self._sigma, self._read((), keywords))["sigma_db"]

    def quiet_terms(self, **keywords: Any) -> dict[str, Array]:
        """Compute the loss and its terms as `terms` does, but without a warning.

        Parameters
        ----------
        **keywords
            The model's keywords, as for a call.

        Returns
        -------
        dict
            `loss_db` and each term, by name. `evaluate` tells where they are in range.
        """
        return self._run(self._terms, self._read((), keywords))

    def percentile(self, percent: Array, /, **keywords: Any) -> Array:
        """Compute the loss that is not exceeded at a percentage of locations.

        It is the median plus Gaussian shadowing, unless the model has a distribution of its own.
        `has_percentile` tells whether it has either. No ValidityWarning is issued, but a percentage
        below 1 gets a PercentWarning, since it may have been meant as a fraction.

        Parameters
        ----------
        percent : float or array
            The percentage of locations, above 0 and below 100.
        **keywords
            The model's keywords, as for a call.

        Returns
        -------
        float or array
            The loss in dB.
        """
        read_number("location_percent", percent, PERCENT)  # only for its PercentWarning
        return self.quiet_percentile(percent, **keywords)

    def quiet_percentile(self, percent: Array, /, **keywords: Any) -> Array:
        """Compute a percentile as `percentile` does, but without a PercentWarning.

        Use it for percentages that a program has drawn or computed.

        Parameters
        ----------
        percent : float or array
            The percentage of locations, above 0 and below 100.
        **keywords
            The model's keywords, as for a call.

        Returns
        -------
        float or array
            The loss in dB.
        """
        share, _ = read_number("location_percent", percent, PERCENT, quiet=True)
        inputs = self._read((), keywords)
        shape = np.broadcast_shapes(inputs.shape, share.shape)
        index = series_index({"the percentage": percent, **keywords}, shape) if shape else None
        inputs = Inputs({**inputs.values, "%": share}, inputs.extremes, shape, index)

        def at_share(values: dict[str, Any]) -> dict[str, Array]:
            own = {name: value for name, value in values.items() if name != "%"}
            if self.declaration.percentile:
                return {"loss_db": self.declaration.percentile(values["%"], **own)}
            margin_db = normal_quantile(values["%"]) * self._sigma(own)["sigma_db"]
            return {"loss_db": self.kernel(**own) + margin_db}

        return self._run(at_share, inputs)["loss_db"]

    @property
    def los_probability(self) -> Formula[...]:
        """The function that gives the probability of LOS, from 0 to 1, for a distance.

        Call it as in `pl.winner2.los_probability(distance_m=200, scenario="C2")`. A model whose
        source publishes none raises AttributeError; `has_los_probability` tells beforehand.
        """
        if self.declaration.los_probability is None:
            raise AttributeError(f"no LOS probability is published for {self.name}")
        return self.declaration.los_probability

    def describe(self, **options: Any) -> Description:
        """Look up what the model declares for a choice of options.

        Parameters
        ----------
        **options
            Any of the model's keywords, such as `scenario`. The others take their defaults.

        Returns
        -------
        Description
            Its `source`, `evidence`, `ranges`, `equations` and `includes_clutter`.
        """
        return self.declaration.describe(Options(**self._read_some(options).values))

    def _loss(self, values: dict[str, Any]) -> dict[str, Array]:
        return {"loss_db": self.kernel(**values)}

    def _sigma(self, values: dict[str, Any]) -> dict[str, Array]:
        if self.declaration.sigma is None:
            raise ValueError(f"no shadowing deviation is published for {self.name}")
        self.kernel(**values)  # a link that has no loss has no deviation either
        return {"sigma_db": 1.0 * self.declaration.sigma(**values)}

    def _terms(self, values: dict[str, Any]) -> dict[str, Array]:
        return self.declaration.terms(**values) if self.declaration.terms else self._loss(values)

    def _limits(self, inputs: Inputs) -> tuple[Ranges, Ranges]:
        """Return the published ranges and the physical bounds to hold this call's inputs to."""
        valid = self.declaration.valid
        ranges = valid(Options(**inputs.values)) if callable(valid) else valid
        bounds = bounds_to_check(self._bounds, ranges, inputs)
        # An option that the formula does not use cannot make the loss an extrapolation.
        for name in unused_options(self, (*ranges, *bounds), inputs.values):
            ranges = {quantity: ends for quantity, ends in ranges.items() if quantity != name}
            bounds = {quantity: ends for quantity, ends in bounds.items() if quantity != name}
        return ranges, bounds

    def _run_and_warn(
        self, function: Kernel, args: tuple[Any, ...], keywords: Mapping[str, Any]
    ) -> dict[str, Array]:
        inputs = self._read(args, keywords)
        results = self._run(function, inputs)
        if self.declaration.used_only_in:
            warn_of_unused_options(self, keywords, inputs.values)
        ranges, bounds = self._limits(inputs)
        outside = breaches(ranges, inputs)
        if bounds:
            outside += breaches(bounds, inputs, "physically plausible")
        if outside:
            message = f"{self.name} is extrapolated: {'; '.join(outside)}"
            warnings.warn(message, ValidityWarning, stacklevel=3)
        return results


def unused_options(model: Model[...], given: Iterable[str], chosen: Mapping[str, Any]) -> list[str]:
    """Return those of the given options that have no effect with the chosen values."""
    cases = model.declaration.used_only_in
    return [name for name in given if name in cases and not applies(cases[name], chosen)]


def warn_of_unused_options(
    model: Model[...], given: Collection[str], chosen: Mapping[str, Any]
) -> None:
    """Issue an UnusedOptionWarning for each given option that has no effect.

    An option at its default is passed over, as it asks for nothing. The exception is a value that
    the scenario lacks, such as NLOS where there is only LOS, unless the call merely passes on
    every keyword.
    """
    for name in unused_options(model, given, chosen):
        cases = model.declaration.used_only_in[name]
        is_default = np.all(chosen[name] == model.keywords[name].default)
        scenario_lacks_it = any(name in case for case in cases)
        if not is_default or (scenario_lacks_it and len(given) < len(model.keywords)):
            message = f"{model.name}: {unused_option_message(name, cases, chosen)}"
            warn_at_users_line(message, UnusedOptionWarning)


def model(**declaration: Any) -> Callable[[Callable[P, Array]], Model[P]]:
    """Declare a model. The keywords are the fields of `Declaration`.

    `percentile` may also name the model's own keyword for a percentage of locations.
    """

    def declare(kernel: Callable[P, Array]) -> Model[P]:
        if isinstance(keyword := declaration.get("percentile"), str):
            declaration["percentile"] = _by_keyword(kernel, keyword)
        return Model(kernel, Declaration(**declaration))

    return declare


def _by_keyword(kernel: Callable[..., Array], keyword: str) -> Callable[..., Array]:
    """Make a percentile function for a formula that has its own keyword for the percentage."""

    def percentile(percent: Array, /, **keywords: Any) -> Array:
        if keywords[keyword] is not None and np.any(keywords[keyword] != 50):
            raise ValueError(f"{keyword} already picks a share of the locations: leave it out")
        return kernel(**{**keywords, keyword: percent})

    return percentile


def _resolve(declared: Any, options: Options) -> Any:
    """Return a declared value, calling it first if it depends on the options."""
    return declared(options) if callable(declared) else declared
