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
from .validity import Ranges, ValidityWarning, bounds_at_stake, breaches, inside

P = ParamSpec("P")
T = TypeVar("T")

# A model's keywords as attributes, for the parts of a declaration that depend on them.
Options: TypeAlias = SimpleNamespace
PerOptions: TypeAlias = T | Callable[[Options], T]


class Evidence(enum.StrEnum):
    """How well a model's formula is known to be the published one."""

    VERIFIED = "verified"
    """It matches an independent program."""
    DOCUMENTED = "documented"
    """It is printed in a source document or standard; there is no program to compare with."""
    UNCONFIRMED = "unconfirmed"
    """No source for its constants could be opened."""
    CALIBRATED = "calibrated"
    """It is no published model, but a fit to the user's measurements."""
    USER_DEFINED = "user-defined"
    """It is the user's own formula, which this package has not checked."""


class Description(NamedTuple):
    """What a model declares for one choice of options."""

    source: str
    evidence: Evidence
    ranges: Ranges
    equations: Sequence[str]
    includes_clutter: bool


class Evaluation(NamedTuple):
    """The median loss, and where it lies within the published ranges and physical bounds."""

    loss_db: Array
    valid: Array


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """Everything about a model but its formula."""

    title: str
    source: PerOptions[str]
    evidence: PerOptions[Evidence]
    # What the evidence grade rests on, in a sentence or two.
    basis: str
    valid: PerOptions[Ranges]
    equations: PerOptions[Sequence[str]]
    includes_clutter: PerOptions[bool]
    # An environment, such as urban or indoor -> the options of each variant that is meant for it.
    environments: Mapping[str, Sequence[Mapping[str, Any]]] = field(default_factory=dict)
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
    # Its name in a legend and in a command, where the title and the function's name do not tell
    # it from others.
    label: str = ""
    named_as: str = ""
    # The user's files that it comes from, whose checksums a report gives.
    files: Sequence[Path] = ()
    # About how many arrays the formula holds at once, which sets the size of its blocks.
    temporaries: int = 12
    # These two are called with all of the model's keywords.
    sigma: Callable[..., Array] | None = None
    terms: Callable[..., dict[str, Array]] | None = None
    los_probability: Formula[...] | None = None
    # Where the spread over locations is not the median plus Gaussian shadowing: the loss that is
    # not exceeded at a percentage of them, from that percentage and all of the keywords.
    percentile: Callable[..., Array] | None = None

    def describe(self, chosen: Options) -> Description:
        return Description(
            source=_resolve(self.source, chosen),
            evidence=_resolve(self.evidence, chosen),
            ranges=_resolve(self.valid, chosen),
            equations=_resolve(self.equations, chosen),
            includes_clutter=bool(_resolve(self.includes_clutter, chosen)),
        )


class Model(Formula[P]):
    """A propagation model. Calling it gives the median loss in dB."""

    def __init__(self, kernel: Callable[P, Array], declaration: Declaration) -> None:
        super().__init__(kernel, declaration.allowed)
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
        """The loss and the validity mask together, without a warning."""
        inputs = self._read(args, keywords)
        ranges = self._ranges(inputs)
        bounds = bounds_at_stake(self._bounds, ranges, inputs)

        def both(values: dict[str, Any]) -> dict[str, Array]:
            valid = inside(ranges, values)
            if bounds:
                valid = valid & inside(bounds, values)
            return {**self._loss(values), "valid": valid}

        return Evaluation(**self._run(both, inputs))

    def valid(self, *args: P.args, **keywords: P.kwargs) -> Array:
        """True where every input lies within its published range and its physical bounds."""
        return self.evaluate(*args, **keywords).valid

    def sigma(self, *args: P.args, **keywords: P.kwargs) -> Array:
        """The standard deviation of the shadowing, in dB."""
        return self._run_and_warn(self._sigma, args, keywords)["sigma_db"]

    def terms(self, *args: P.args, **keywords: P.kwargs) -> dict[str, Array]:
        """The loss (`loss_db`) and the separate terms that it is made of, by name."""
        return self._run_and_warn(self._terms, args, keywords)

    def quiet_sigma(self, **keywords: Any) -> Array:
        """As `sigma`, without a warning: for a caller that has the mask from `evaluate`."""
        return self._run(self._sigma, self._read((), keywords))["sigma_db"]

    def quiet_terms(self, **keywords: Any) -> dict[str, Array]:
        """As `terms`, without a warning."""
        return self._run(self._terms, self._read((), keywords))

    def percentile(self, percent: Array, /, **keywords: Any) -> Array:
        """The loss that is not exceeded at this percentage of locations. No ValidityWarning."""
        read_number("location_percent", percent, PERCENT)  # it warns of 0.95
        return self.quiet_percentile(percent, **keywords)

    def quiet_percentile(self, percent: Array, /, **keywords: Any) -> Array:
        """As `percentile`, for a computed percentage: one below 1 gets no warning."""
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
        """The function that gives the probability of line of sight."""
        if self.declaration.los_probability is None:
            raise AttributeError(f"no LOS probability is published for {self.name}")
        return self.declaration.los_probability

    def describe(self, **options: Any) -> Description:
        """Source, evidence, ranges, equations and clutter, which may depend on the options."""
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

    def _ranges(self, inputs: Inputs) -> Ranges:
        valid = self.declaration.valid
        return valid(Options(**inputs.values)) if callable(valid) else valid

    def _run_and_warn(
        self, function: Kernel, args: tuple[Any, ...], keywords: Mapping[str, Any]
    ) -> dict[str, Array]:
        inputs = self._read(args, keywords)
        results = self._run(function, inputs)
        if self.declaration.used_only_in:
            warn_of_unused_options(self, keywords, inputs.values)
        ranges = self._ranges(inputs)
        outside = breaches(ranges, inputs)
        if bounds := bounds_at_stake(self._bounds, ranges, inputs):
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
    def percentile(percent: Array, /, **keywords: Any) -> Array:
        if keywords[keyword] is not None and np.any(keywords[keyword] != 50):
            raise ValueError(f"{keyword} already picks a share of the locations: leave it out")
        return kernel(**{**keywords, keyword: percent})

    return percentile


def _resolve(declared: Any, options: Options) -> Any:
    return declared(options) if callable(declared) else declared
