"""A user's own formula as a model, and loading one from the user's Python file."""

import contextlib
import hashlib
import inspect
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, Literal, get_origin

import numpy as np

from ..framework import NOT_NEGATIVE, Derived, Evidence, Interval, Model, Ranges
from ..framework.declaration import Declaration
from ..framework.inputs import read_number
from ..framework.units import in_keyword_unit
from ..support.textfiles import read_text
from ..support.wording import listed, suggestion
from .own_functions import Function, cause, guarded
from .variants import ALL_ENVIRONMENTS, GEOMETRY, Variant

_WHOLE = Interval(whole=True)


def define_model(
    *,
    title: str,
    source: str,
    ranges: Ranges | None = None,
    sigma_db: float | Function | None = None,
    equations: str | Sequence[str] = (),
    environments: str | Sequence[str] | Mapping[str, Sequence[Mapping[str, Any]]] = (),
    includes_clutter: bool = False,
) -> Callable[[Function], Model[...]]:
    """Make a decorator that turns your own formula into a model, usable wherever a model is.

    The decorated function returns the median loss in dB. It takes those of `frequency_mhz`,
    `distance_m`, `tx_height_m` and `rx_height_m` that it needs, and any options of its own. It may
    be written for single numbers or for arrays. A "Parameters" section in its docstring gives the
    meanings of its options in the model's help.

    Parameters
    ----------
    title : str
        The model's name in tables and figures.
    source : str
        The citation that a report gives for it.
    ranges : mapping, optional
        For each keyword, the lowest and the highest valid value, in that keyword's unit.
    sigma_db : float or function, optional
        The standard deviation of the shadowing in dB, or a function of some of the model's
        keywords that gives it.
    equations : str or list of str, optional
        LaTeX, which a report typesets.
    environments : str, list of str or mapping, optional
        The environments that the model is meant for: urban, suburban, rural, microcell or indoor.
        A mapping gives, for each, a list of the sets of options to use there.
    includes_clutter : bool, default False
        Whether the loss already includes clutter. If so, `with_clutter` refuses the model.

    Returns
    -------
    function
        The decorator. It returns a `Model` whose evidence is "user-defined".

    Examples
    --------
    >>> import numpy as np
    >>> import pathloss_core as pl
    >>> @pl.define_model(title="Plane Earth", source="Two-ray model, far field")
    ... def plane_earth(*, distance_m, tx_height_m, rx_height_m):
    ...     return 40 * np.log10(distance_m) - 20 * np.log10(tx_height_m * rx_height_m)
    >>> round(plane_earth(frequency_mhz=900, distance_m=1000, tx_height_m=10, rx_height_m=1), 1)
    100.0
    """
    if not isinstance(environments, Mapping):
        names = [environments] if isinstance(environments, str) else environments
        environments = {name: [{}] for name in names}
    meant_for = {name.casefold(): options for name, options in environments.items()}
    if unknown := sorted(meant_for.keys() - set(ALL_ENVIRONMENTS)):
        raise ValueError(f"environments: {unknown[0]!r} is none of {listed(ALL_ENVIRONMENTS)}")

    def declare(function: Function) -> Model[...]:
        if not inspect.isfunction(function):
            raise TypeError("define_model needs a function that is written with def")
        kernel = guarded(function)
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
            sigma=_sigma(sigma_db, signature),
            allowed={
                name: _WHOLE
                for name, each in signature.parameters.items()
                if each.annotation is int
            },
        )
        model = Model(kernel, declaration)
        for name, options in meant_for.items():
            if isinstance(options, Mapping):
                raise ValueError(f"environments: {name} needs a list of options, as in [{options}]")
            for each in options:
                model.describe(**each)
        return model

    return declare


def _signature(function: Function) -> inspect.Signature:
    """Return a signature with the four keywords of every model, then the function's own."""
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


def _checked_ranges(ranges: Ranges, signature: inspect.Signature) -> Ranges:
    checked = {}
    for name, limits in ranges.items():
        if not isinstance(name, Derived) and name not in signature.parameters:
            hint = suggestion(name, signature.parameters)
            raise ValueError(f"ranges: {name} is no keyword.{hint}")
        ends = np.asarray(in_keyword_unit(str(name), limits))
        if ends.shape != (2,) or ends.dtype.kind not in "fiu" or not ends[0] <= ends[1]:
            raise ValueError(
                f"ranges: {name} must have two numbers, the lower first; math.inf is no limit"
            )
        checked[name] = tuple(ends.tolist())
    return checked


def _sigma(sigma_db: float | Function | None, signature: inspect.Signature) -> Function | None:
    if sigma_db is None:
        return None
    if not callable(sigma_db):
        value_db, _ = read_number("sigma_db", sigma_db, NOT_NEGATIVE)
        if value_db.ndim:
            raise ValueError("sigma_db must be one number, or a function")
        return lambda **_: value_db
    for name, each in inspect.signature(sigma_db).parameters.items():
        if name not in signature.parameters and each.kind != each.VAR_KEYWORD:
            hint = suggestion(name, signature.parameters)
            raise ValueError(f"sigma_db: {name} is no keyword of the model.{hint}")
    formula = guarded(sigma_db)
    return lambda **keywords: read_number("sigma_db", formula(**keywords), NOT_NEGATIVE)[0]


def load_own_model(path: Path, name: str) -> Model[...] | Variant:
    """Return the named model of a Python file. The file is run again only if it has changed."""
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
            raise ValueError(f"{path.name}{cause(error, str(path))}") from None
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
