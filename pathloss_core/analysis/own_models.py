"""A user's own formula as a model, and loading one from the user's Python file."""

import contextlib
import hashlib
import inspect
import sys
import traceback
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, Literal, get_origin

import numpy as np

from ..framework import NOT_NEGATIVE, Array, Evidence, Model
from ..framework.declaration import Declaration
from ..framework.inputs import read_number
from ..support.textfiles import read_text
from ..support.wording import describe_error, listed, suggestion
from .variants import ALL_ENVIRONMENTS, GEOMETRY, Variant

_Function = Callable[..., Array]


def define_model(
    *,
    title: str,
    source: str,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    sigma_db: float | _Function | None = None,
    equations: str | Sequence[str] = (),
    environments: str | Sequence[str] | Mapping[str, Sequence[Mapping[str, Any]]] = (),
    includes_clutter: bool = False,
) -> Callable[[_Function], Model[...]]:
    """Make a model of a function that gives the median loss in dB.

    The function takes those of `frequency_mhz`, `distance_m`, `tx_height_m` and `rx_height_m`
    that it needs, and any options of its own. `sigma_db` is a number, or a function of some of the
    same keywords. `equations` are LaTeX. `environments` names those that the model is meant for,
    or maps each to a list of the options to use there.
    """
    if not isinstance(environments, Mapping):
        names = [environments] if isinstance(environments, str) else environments
        environments = {name: [{}] for name in names}
    meant_for = {name.casefold(): options for name, options in environments.items()}
    if unknown := sorted(meant_for.keys() - set(ALL_ENVIRONMENTS)):
        raise ValueError(f"environments: {unknown[0]!r} is none of {listed(ALL_ENVIRONMENTS)}")

    def declare(function: _Function) -> Model[...]:
        kernel = _guarded(function)
        signature = kernel.__signature__ = _signature(function)  # type: ignore[attr-defined]
        kernel.__name__, kernel.__doc__ = function.__name__, function.__doc__
        kernel.__module__ = function.__module__
        file = Path(getattr(sys.modules.get(function.__module__), "__file__", None) or "")
        declaration = Declaration(
            title=title,
            source=source,
            evidence=Evidence.USER_DEFINED,
            basis="The user's own formula, which pathloss-core has not checked.",
            valid=_checked_ranges(ranges or {}, signature),
            equations=[equations] if isinstance(equations, str) else list(equations),
            includes_clutter=includes_clutter,
            environments=meant_for,
            parts=(),
            files=[file] if file.is_file() else [],
            sigma=_sigma(sigma_db),
        )
        return Model(kernel, declaration)

    return declare


def _signature(function: _Function) -> inspect.Signature:
    """The function's keywords, after the four that every path-loss model takes."""
    own = inspect.signature(function, eval_str=True).parameters
    keyword_only, empty = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.empty
    found = {name: inspect.Parameter(name, keyword_only) for name in GEOMETRY}
    for name, each in own.items():
        if each.kind in (each.VAR_KEYWORD, each.VAR_POSITIONAL):
            continue
        if each.default is empty and name not in GEOMETRY and (hint := suggestion(name, GEOMETRY)):
            raise ValueError(f"{function.__name__}: no command could give it {name}.{hint}")
        annotation = bool if isinstance(each.default, bool) else each.annotation
        if isinstance(each.default, str) and get_origin(annotation) is not Literal:
            raise ValueError(
                f"{function.__name__}: {name} is a choice, so list its values, as in "
                f"{name}: Literal[{each.default!r}, ...]"
            )
        found[name] = each.replace(kind=keyword_only, annotation=annotation)
    return inspect.Signature(list(found.values()))


def _checked_ranges(ranges: Mapping[str, Any], signature: inspect.Signature) -> dict[str, Any]:
    for name, limits in ranges.items():
        if name not in signature.parameters:
            raise ValueError(
                f"ranges: {name} is no keyword.{suggestion(name, signature.parameters)}"
            )
        ends = np.asarray(limits)
        if ends.shape != (2,) or ends.dtype.kind not in "fiu" or not ends[0] <= ends[1]:
            raise ValueError(f"ranges: {name} must have two numbers, the lower first")
    return {name: tuple(limits) for name, limits in ranges.items()}


def _sigma(sigma_db: float | _Function | None) -> _Function | None:
    if sigma_db is None:
        return None
    if callable(sigma_db):
        return _guarded(sigma_db)
    value_db, _ = read_number("sigma_db", sigma_db, NOT_NEGATIVE)
    return lambda **_: value_db


def _guarded(function: _Function) -> _Function:
    """The function, given only the keywords that it names, and failing with one line."""
    parameters = inspect.signature(function).parameters
    takes_all = any(each.kind == each.VAR_KEYWORD for each in parameters.values())

    def guarded(**keywords: Any) -> Array:
        own = {k: v for k, v in keywords.items() if takes_all or k in parameters}
        arrays = {k: v for k, v in own.items() if isinstance(v, np.ndarray)}
        try:
            try:
                # Copies, so that `distance_m /= 1000` does not change the caller's array.
                result = function(**own | {k: v.copy() for k, v in arrays.items()})
            except (TypeError, ValueError):
                if not arrays:
                    raise
                # Written for single numbers, with `math` or `if`.
                result = np.vectorize(lambda **one: function(**own | one), "O")(**arrays).tolist()
            numbers = np.asarray(result)
        except Exception as error:
            cause = _cause(error, function.__code__.co_filename)
            raise ValueError(f"{function.__name__} failed{cause}") from error
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        if numbers.dtype.kind not in "fiu" or np.broadcast_shapes(numbers.shape, shape) != shape:
            raise ValueError(f"{function.__name__} must return a number of dB for each link")
        return numbers.astype(np.float64)[()]

    return guarded


def _cause(error: BaseException, file: str) -> str:
    """The line of the user's file at which it went wrong, and why."""
    if isinstance(error, SyntaxError):
        return f", line {error.lineno}: {type(error).__name__}: {error.msg}"
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    return (f", line {lines[-1]}" if lines else "") + f": {describe_error(error)}"


def load_own_model(path: Path, name: str) -> Model[...] | Variant:
    """Run a Python file, once for each content, and return the model that it has by that name."""
    path, text = path.absolute(), read_text(path)
    digest = hashlib.sha256(f"{path}{text}".encode(errors="replace")).hexdigest()
    module_name = f"_pathloss_own_{digest[:16]}"
    if module_name not in sys.modules:
        module = sys.modules[module_name] = ModuleType(module_name)
        module.__file__ = str(path)
        sys.path.insert(0, str(path.parent))  # it may import the files beside it
        try:
            with contextlib.redirect_stdout(sys.stderr):  # standard output is for results
                exec(compile(text, path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            del sys.modules[module_name]
            raise ValueError(f"{path.name}{_cause(error, str(path))}") from None
        finally:
            sys.path.remove(str(path.parent))
    names = vars(sys.modules[module_name])
    models = {key: each for key, each in names.items() if isinstance(each, Model | Variant)}
    if name in models:
        return models[name]
    if callable(names.get(name)):
        raise ValueError(f"{path.name}: {name} is no model yet. Put @pl.define_model(...) above it")
    if not name:
        raise ValueError(f"name a model as {path.name}:NAME. The file has {listed(models)}")
    hint = suggestion(name, models) or f" It has {listed(models)}."
    raise ValueError(f"{path.name} has no model {name}.{hint}")
