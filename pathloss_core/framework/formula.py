"""A bare NumPy formula, wrapped so that it takes any numbers and never returns a NaN."""

import functools
import inspect
import math
import sys
from collections.abc import Callable, Mapping
from typing import Any, Generic, Literal, NamedTuple, ParamSpec, get_args, get_origin

import numpy as np

from ..support.wording import listed, number, suggestion
from . import blocks
from .inputs import Array, Extremes, Interval, Keyword, read_number, usual_interval
from .labels import check_labels, series_index

P = ParamSpec("P")


class Inputs(NamedTuple):
    """A call's checked keywords, with the defaults filled in."""

    values: dict[str, Any]
    extremes: dict[str, Extremes]  # the least and the greatest element of each number
    shape: blocks.Shape
    series_index: Any  # of the pandas Series among the inputs, or None


class Formula(Generic[P]):
    """A function of keywords that checks its inputs, broadcasts them and never returns a NaN.

    Parameters
    ----------
    kernel : function
        The bare formula. A parameter annotated with `Literal` or `bool` is a choice.
    allowed : mapping, optional
        The values for which a keyword is defined, where its unit does not imply them.
    """

    _temporaries = 12

    def __init__(
        self, kernel: Callable[P, Array], allowed: Mapping[str, Interval] | None = None
    ) -> None:
        functools.update_wrapper(self, kernel)
        self.name: str = kernel.__name__
        self.keywords: Mapping[str, Keyword] = {
            name: _keyword(parameter, (allowed or {}).get(name) or usual_interval(name))
            for name, parameter in inspect.signature(kernel).parameters.items()
        }
        # The bare formula, for building another on it. It checks nothing.
        self.kernel: Callable[..., Array] = kernel
        self._required = {name for name, keyword in self.keywords.items() if keyword.required}
        self._defaults = Inputs({}, {}, (), None)
        self._defaults = self._read_some(
            {name: each.default for name, each in self.keywords.items() if not each.required}
        )

    def __call__(self, *args: P.args, **keywords: P.kwargs) -> Array:
        inputs = self._read(args, keywords)
        return self._run(lambda values: {"result": self.kernel(**values)}, inputs)["result"]

    def __reduce__(self) -> str:
        # Pickled by name, like a function, so that it can be sent to another process.
        return self.name

    def read_inputs(self, **keywords: Any) -> Inputs:
        """Check and convert a call's keywords, without computing anything.

        Parameters
        ----------
        **keywords
            The keywords, as for a call.

        Returns
        -------
        Inputs
            Its `values` hold every keyword, with the defaults filled in and the units converted.
        """
        return self._read((), keywords)

    def _read(self, args: tuple[Any, ...], keywords: Mapping[str, Any]) -> Inputs:
        """Read a whole call, which must give every required keyword and no positional argument."""
        if args:
            raise TypeError(f"{self.name} takes keywords only: {listed(self.keywords)}")
        inputs = self._read_some(keywords)
        if not self._required <= keywords.keys():
            missing = (name for name in self.keywords if name not in inputs.values)
            raise TypeError(f"{self.name} needs {listed(missing)}")
        return inputs

    def _read_some(self, keywords: Mapping[str, Any]) -> Inputs:
        """Read any keywords, whether or not the required ones are among them."""
        values, extremes = self._defaults.values.copy(), self._defaults.extremes.copy()
        arrays = {}
        for name, value in keywords.items():
            keyword = self.keywords.get(name)
            if keyword is None:
                hint = suggestion(name, self.keywords) or f" It takes {listed(self.keywords)}."
                raise TypeError(f"{self.name} has no keyword {name}.{hint}")
            if value is None and not keyword.required and keyword.default is None:
                values[name] = None
            elif keyword.choices:
                values[name] = keyword.read_choice(value)
            elif keyword.kind:
                if not isinstance(value, keyword.kind):
                    raise ValueError(f"{name} must be a {keyword.kind.__name__}")
                values[name] = value
            else:
                values[name], extremes[name] = read_number(name, value, keyword.allowed)
                if values[name].ndim:
                    arrays[name] = values[name]
        if not arrays:
            return Inputs(values, extremes, (), None)
        try:
            shape = common_shape(arrays)
        except ValueError:
            check_labels(keywords)  # unequal pandas or xarray labels give a clearer error
            raise
        return Inputs(values, extremes, shape, series_index(keywords, shape))

    def _run(self, function: blocks.Kernel, inputs: Inputs) -> dict[str, Array]:
        """Evaluate a function of the inputs, and raise ValueError where it is undefined.

        Each result is a single number, an array or a Series, as the inputs were.
        """

        def checked(values: dict[str, Any]) -> dict[str, Array]:
            # np.where computes both branches, and the unused one may well be undefined.
            with np.errstate(all="ignore"):
                results = function(values)
            for result in results.values():
                if not (np.isfinite(result).all() if inputs.shape else math.isfinite(result)):
                    raise ValueError(
                        f"{self.name} is undefined for {_inputs_where_undefined(result, values)}"
                    )
            return results

        if not inputs.shape:
            return {
                name: bool(result) if isinstance(result, (bool, np.bool_)) else float(result)
                for name, result in checked(inputs.values).items()
            }
        results = blocks.evaluate(checked, inputs.values, inputs.shape, self._temporaries)
        if inputs.series_index is None:
            return results
        series = sys.modules["pandas"].Series
        return {
            name: series(result, index=inputs.series_index, copy=False)
            for name, result in results.items()
        }


def _keyword(parameter: inspect.Parameter, allowed: Interval) -> Keyword:
    """Describe a keyword from its annotation and default in the formula's signature."""
    annotation = parameter.annotation
    choices = get_args(annotation) if get_origin(annotation) is Literal else ()
    required = parameter.default is inspect.Parameter.empty
    return Keyword(
        name=parameter.name,
        required=required,
        default=None if required else parameter.default,
        choices=(False, True) if annotation is bool else choices,
        allowed=allowed,
        kind=annotation if _is_package_class(annotation) else None,
    )


def _is_package_class(annotation: Any) -> bool:
    """Tell whether an annotation is one of this package's classes, such as Profile."""
    return isinstance(annotation, type) and annotation.__module__.startswith("pathloss_core.")


def common_shape(arrays: Mapping[str, Array]) -> blocks.Shape:
    """Return the shape to which the arrays broadcast, or raise an error that names them."""
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = listed(f"{name} {array.shape}" for name, array in arrays.items())
        raise ValueError(f"the shapes of {shapes} do not broadcast together") from None


def like_inputs(result: Array, keywords: Mapping[str, Any]) -> Array:
    """Return a scalar result as a float, and an array as a Series if a keyword was one."""
    index = series_index(keywords, result.shape)
    if index is not None:
        return sys.modules["pandas"].Series(result, index=index)
    return result if result.ndim else float(result)


def _inputs_where_undefined(result: Array, values: Mapping[str, Any]) -> str:
    """Name the inputs at the first element of the result that is not finite."""
    numbers = {name: v for name, v in values.items() if isinstance(v, np.ndarray | np.floating)}
    result, *columns = np.broadcast_arrays(result, *numbers.values())
    bad = ~np.isfinite(result)
    pairs = zip(numbers, columns, strict=True)
    return ", ".join(f"{name}={number(column[bad][0])}" for name, column in pairs)
