"""Options that a model uses only in some of its scenarios, conditions or editions."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from ..support.wording import listed

# A case gives, for one or more of a model's choices, the values that belong to it. For example,
# {"scenario": ["A1"], "condition": ["NLOS"]} is scenario A1 under NLOS.
Case: TypeAlias = Mapping[str, Sequence[Any]]


class UnusedOptionWarning(UserWarning):
    """An option was given that has no effect in the chosen scenario, condition or edition.

    The loss is computed as if the option had been left out.
    """


def applies(cases: Sequence[Case], chosen: Mapping[str, Any]) -> bool:
    """Tell whether the choices fall in one of the cases. A choice that is absent may be any."""
    for case in cases:
        for name, values in case.items():
            if name in chosen and chosen[name] not in values:
                break
        else:
            return True
    return False


def where_it_applies(option: str, cases: Sequence[Case]) -> str:
    """Say in a sentence in which cases an option has an effect."""
    phrases = [
        " and ".join(f"{name} is {listed(values, 'or')}" for name, values in case.items())
        for case in cases
        if option not in case  # such a case only lets the user name the one value that exists
    ]
    return f"It applies only where {', or where '.join(phrases)}."


def unused_option_message(option: str, cases: Sequence[Case], chosen: Mapping[str, Any]) -> str:
    """Say which choices leave an option without effect, and which would use it."""
    deciding = {name: chosen[name] for case in cases for name in case if name in chosen}
    for name in reversed(list(deciding)):  # name only the choices that rule the option out
        others = {key: value for key, value in deciding.items() if key != name}
        if not applies(cases, others):
            deciding = others
    settings = listed(f"{name}={value}" for name, value in deciding.items() if name != option)
    return f"{option} has no effect with {settings}. {where_it_applies(option, cases)}"
