"""Turning typed text into checked values, with one line for whatever is wrong."""

import types
import typing
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import TypeAdapter, ValidationError

from ..framework.quantities import parse_quantity, parse_whole, split_list
from ..support.wording import suggestion
from .yaml_text import read_yaml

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


def load_yaml(text: str) -> Any:
    """Read a command-line value as YAML. What is a warning in a study file is an error here."""
    content, warnings, _ = read_yaml(text)
    if warnings:
        raise ValueError(warnings[0].removeprefix("line 1: "))
    return content


def _alternatives(annotation: Any) -> list[Any]:
    """Return each type that an annotation allows, without unions and constraints."""
    if get_origin(annotation) is Annotated:
        return _alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (typing.Union, types.UnionType):
        return [bare for each in get_args(annotation) for bare in _alternatives(each)]
    return [annotation]


def _shaped(typed: Any, annotation: Any, keyword: str) -> Any:
    """Turn typed text into the lists, mappings and numbers of its type, for pydantic to check."""
    allowed = {get_origin(bare) or bare: get_args(bare) for bare in _alternatives(annotation)}
    if isinstance(typed, str):
        typed = _from_text(typed, allowed, keyword)
    if isinstance(typed, list) and allowed.get(list):
        return [_shaped(item, allowed[list][0], keyword) for item in typed]
    if isinstance(typed, dict) and allowed.get(dict):
        return {key: _shaped(item, allowed[dict][1], key) for key, item in typed.items()}
    return typed


def _from_text(text: str, allowed: Mapping[Any, tuple[Any, ...]], keyword: str) -> Any:
    """Read one text as the first of the allowed types that it fits."""
    word = text.strip().casefold()
    if type(None) in allowed and word in _NOTHING:
        return None
    for choice in allowed.get(Literal, ()):
        if str(choice).casefold() == word:
            return choice
    if list in allowed:
        if word.startswith(("[", "{")):
            return load_yaml(text if word.startswith("[") else f"[{text}]")
        if {float, int} >= set(_alternatives((*allowed[list], Any)[0])):
            return split_list(keyword, text, several="range" in keyword)
        return [item.strip() for item in text.split(",")] if word else []
    if dict in allowed and (word.startswith("{") or str not in allowed):
        return load_yaml(text if word.startswith("{") else f"{{{text}}}")
    if str in allowed or word.lstrip("+-") in ("inf", "infinity", "nan"):
        return text
    if int in allowed:
        try:
            return parse_whole(text)
        except ValueError:
            if float not in allowed:
                raise
    return parse_quantity(keyword, text) if float in allowed else text


def checked(typed: Any, annotation: Any, base: Path, keyword: str = "") -> Any:
    """Convert and check a typed value. Paths start at `base`, and `keyword` gives the unit."""
    shaped = _shaped(typed, annotation, keyword)
    try:
        return TypeAdapter(annotation).validate_python(shaped, context={"base": base})
    except ValidationError as error:
        first = error.errors()[0]
    in_part = first["loc"] and isinstance(first["input"], str | float | int)
    message = (f"{first['input']}: " if in_part else "") + complaint(first)
    was_split = isinstance(typed, str) and isinstance(shaped, list) and "[" not in typed
    if was_split and len(shaped) > 1 and isinstance(first["input"], str):
        message += " (a comma starts another item; keep one inside an item with ['a,b', c])"
    raise ValueError(message)


def complaint(error: Mapping[str, Any]) -> str:
    """Reword one of pydantic's errors as a plain phrase, such as "it must be a number"."""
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
