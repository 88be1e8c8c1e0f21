"""Turning typed text into checked values, with one line for whatever is wrong."""

import types
import typing
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

import yaml
from pydantic import TypeAdapter, ValidationError

from ..support.wording import suggestion

_NOTHING = ("", "none", "null", "~")
_KINDS = {
    "float": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
    "list": "a list",
    "dict": "a set of keys with values",
    "model": "a set of keys with values",
}


class _TextLoader(yaml.BaseLoader):
    """Reads every scalar as text, so that `NO` stays a word and `3.5e3` can become a number."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key.value, str) and key.value in seen:
                raise yaml.MarkedYAMLError(
                    None, None, f"{key.value} is given twice", key.start_mark
                )
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def load_yaml(text: str) -> Any:
    try:
        return yaml.load(text, _TextLoader)
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        raise ValueError(f"{line}{error.problem}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise ValueError(str(error).splitlines()[0]) from None


def _alternatives(annotation: Any) -> list[Any]:
    """The bare types that an annotation allows."""
    if get_origin(annotation) is Annotated:
        return _alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (typing.Union, types.UnionType):
        return [bare for each in get_args(annotation) for bare in _alternatives(each)]
    return [annotation]


def _shaped(typed: Any, annotation: Any) -> Any:
    """Give text the structure that its type calls for. Pydantic converts the rest."""
    if not isinstance(typed, str):
        return typed
    word = typed.strip().casefold()
    allowed = _alternatives(annotation)
    if type(None) in allowed and word in _NOTHING:
        return None
    for bare in allowed:
        kind = get_origin(bare) or bare
        if kind is Literal:
            return next((c for c in get_args(bare) if str(c).casefold() == word), typed)
        if kind is list:
            items = typed.split(",") if word else []
            if word.startswith(("[", "{")):
                items = load_yaml(typed if word.startswith("[") else f"[{typed}]")
            return [_shaped(item, (*get_args(bare), Any)[0]) for item in items]
        if kind is dict and word.startswith("{"):
            return load_yaml(typed)
        if kind is dict and str not in allowed:
            return load_yaml(f"{{{typed}}}")
    return typed


def checked(typed: Any, annotation: Any, base: Path) -> Any:
    """The value that the text stands for. File names are relative to `base`."""
    try:
        shaped = _shaped(typed, annotation)
        return TypeAdapter(annotation).validate_python(shaped, context={"base": base})
    except ValidationError as error:
        first = error.errors()[0]
        part = f"{first['input']}: " if first["loc"] and isinstance(first["input"], str) else ""
        raise ValueError(part + complaint(first)) from None


def complaint(error: Mapping[str, Any]) -> str:
    """One of pydantic's errors in our words."""
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if error["type"] == "literal_error":
        choices = error["ctx"]["expected"].replace("'", "")
        hint = suggestion(error["input"], choices.replace(" or ", ", ").split(", "))
        return f"it must be {choices}.{hint}"
    kind = error["type"].split("_")[0]
    if kind in _KINDS:
        return f"it must be {_KINDS[kind]}"
    return error["msg"].replace(" after validation", "").replace("Input should", "it must")
