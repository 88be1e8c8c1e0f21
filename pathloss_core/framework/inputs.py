"""Reading what a caller passed for one keyword, and refusing what is impossible."""

import math
import reprlib
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ..support.wording import listed, number, suggestion
from .labels import check_labels
from .plausibility import warn_of_fraction
from .units import in_keyword_unit, unit_of

# Callers pass numbers, lists, arrays, Series or quantities; a formula sees float64. No narrower
# type fits both sides of one signature.
Array: TypeAlias = Any

Extremes: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Interval:
    """The values that a keyword may take at all. Others are an error, and no extrapolation."""

    low: float = -math.inf
    high: float = math.inf
    low_included: bool = False
    high_included: bool = False
    whole: bool = False

    def holds(self, value: Array) -> Array:
        """Tell where the value lies within the interval. NaN never does."""
        above = value >= self.low if self.low_included else value > self.low
        below = value <= self.high if self.high_included else value < self.high
        return above & below

    def __str__(self) -> str:
        limits = []
        if self.low > -math.inf:
            limits.append(f"{'of at least' if self.low_included else 'above'} {number(self.low)}")
        if self.high < math.inf:
            limits.append(f"{'at most' if self.high_included else 'below'} {number(self.high)}")
        kind = "a whole number" if self.whole else "a finite number"
        return f"{kind} {' and '.join(limits)}".rstrip()


ANY = Interval()
POSITIVE = Interval(0)
NOT_NEGATIVE = Interval(0, low_included=True)
PERCENT = Interval(0, 100)


def usual_interval(keyword: str) -> Interval:
    """Return what a keyword's unit allows: a positive length or frequency, or 0 to 100 %."""
    return {"m": POSITIVE, "MHz": POSITIVE, "%": PERCENT}.get(unit_of(keyword), ANY)


def require(holds: Array, keyword: str, value: Array, allowed: str) -> None:
    """Raise ValueError unless `holds` is true everywhere. It names the first value at fault."""
    if holds is True or holds is np.True_ or np.all(holds):
        return
    holds, value = np.broadcast_arrays(holds, value)
    raise ValueError(f"{keyword}={number(value[~holds][0])} is not allowed: it must be {allowed}")


def read_number(
    keyword: str, value: Any, allowed: Interval, quiet: bool = False
) -> tuple[Array, Extremes]:
    """Check a number or array, and return it in NumPy's form with its least and greatest element.

    A quantity is converted to the keyword's unit. `quiet` leaves out the PercentWarning.
    """
    if type(value) is float or (type(value) is int and abs(value) < 2**63):
        numbers, low, high = np.float64(value), value, value
    elif type(value) is np.float64 or type(value) is np.int64:
        numbers, low, high = np.float64(value), float(value), float(value)
    else:
        numbers = _as_array(keyword, value, allowed)
        if numbers.size == 0:
            return numbers, (math.inf, -math.inf)
        # Two reductions find any NaN, infinity or stray value without a temporary array.
        low, high = float(numbers.min()), float(numbers.max())
    if not (allowed.low < low and high < allowed.high):
        if not (allowed.holds(low) and allowed.holds(high)):
            require(allowed.holds(numbers), keyword, numbers, str(allowed))
    elif high < 1 and keyword.endswith("_percent") and not quiet:
        warn_of_fraction(keyword, high)
    if allowed.whole:
        require(numbers == np.rint(numbers), keyword, numbers, str(allowed))
    return numbers, (low, high)


def _plain_numbers(keyword: str, value: Any, allowed: Interval) -> Any:
    """Convert quantities and refuse masked elements, since NumPy would silently drop both."""
    if type(value) is not np.ndarray and not isinstance(value, list | tuple | np.number):
        plain = in_keyword_unit(keyword, value)
        if any(_is_masked(each) for each in (value, plain)):
            raise ValueError(f"{keyword} has masked elements: each must be {allowed}")
        value = plain
    if isinstance(value, np.ndarray) and value.dtype == object and value.ndim:
        value = value.tolist()
    if isinstance(value, list | tuple) and not set(map(type, value)) <= {float, int, np.float64}:
        if any(isinstance(item, bool | np.bool_) for item in value):
            return None  # among numbers, NumPy would take True for 1
        for i, item in enumerate(value if hasattr(value[0], "attrs") else ()):
            check_labels({f"{keyword}[0]": value[0], f"{keyword}[{i}]": item})
        return [_plain_numbers(keyword, item, allowed) for item in value]
    return value


def _is_masked(value: Any) -> bool:
    mask = getattr(value, "mask", None)  # in pandas it is a method
    return isinstance(mask, np.ndarray | np.bool_ | bool) and bool(np.count_nonzero(mask))


def _as_array(keyword: str, value: Any, allowed: Interval) -> Array:
    """Convert any kind of numbers to a NumPy scalar or array, and refuse everything else."""
    plain = _plain_numbers(keyword, value, allowed)
    try:
        numbers = np.asarray(plain)
        if numbers.dtype == object and not any(
            item is None or isinstance(item, str | bytes | bool) for item in numbers.flat
        ):
            numbers = numbers.astype(np.float64)
        if numbers.dtype.kind in "fiu":
            return np.float64(numbers[()]) if numbers.ndim == 0 else numbers
    except (TypeError, ValueError, OverflowError):
        pass  # ragged, or not numbers: refused below like any text
    raise ValueError(f"{keyword}={reprlib.repr(value)} is not allowed: it must be {allowed}")


@dataclass(frozen=True)
class Keyword:
    """One keyword of a formula.

    It is a choice if it has `choices`, an object such as a Profile if it has a `kind`, and else a
    number within `allowed`.
    """

    name: str
    required: bool
    default: Any
    choices: tuple[Any, ...]
    allowed: Interval
    kind: type | None = None

    @property
    def unit(self) -> str:
        """The unit in the keyword's name, as it is shown to people."""
        return unit_of(self.name)

    def read_choice(self, value: Any) -> Any:
        """Return the choice that a value names, in any letter case; 16, 16.0 and '16' are alike."""
        if type(value) is str and value in self.choices:
            return value
        if np.ndim(value) == 0:
            typed = number(value) if isinstance(value, float) else str(value).strip().casefold()
            for choice in self.choices:
                if str(choice).casefold() == typed:
                    return choice
        raise ValueError(
            f"{self.name}={reprlib.repr(value)} is not allowed: it must be one of "
            f"{listed(self.choices, 'or')}.{suggestion(value, self.choices)}"
        )
