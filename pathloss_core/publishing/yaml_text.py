"""Reading YAML with every value as text, so that `NO` stays a word and a number keeps its unit."""

import re
from typing import Any, NamedTuple

import yaml

# The limits of a text once its aliases are expanded. Keys count as values.
MOST_CHARACTERS = 1_000_000
MOST_VALUES = 50_000
MOST_LEVELS = 20
_MOST_FOR_SLOW_PARSER = 20_000  # characters
_LONGEST_PATH = 300

_BACKSLASH = (
    "between double quotes a backslash starts an escape: put a Windows path in single quotes, "
    "or write it with /"
)
_HINTS = {
    "escape": _BACKSLASH,
    "mapping values are not allowed": "text with ': ' needs quotes; or check the indentation",
    "character '\\t'": "use blanks, not tabs",
    "nesting depth": f"the limit is {MOST_LEVELS} levels",
    "cannot start any token": "put the text in quotes",
}
# A '#' that is more likely a number sign, or part of a word, than the start of a comment.
_LOST_TEXT = re.compile(r"[ \t]+(#\d.*)| (#(?:\S| \d).*)")

# Beside a comma between digits, these suggest a decimal mark or a group of thousands.
_DOUBTFUL_COMMAS = re.compile(r",\s|\d,0\d|(^|,)\d+,\d+ ?[A-Za-z]")


class YamlText(NamedTuple):
    """The content of a YAML text, and warnings where YAML may not read it as it was meant."""

    content: Any
    warnings: list[str]
    # The top-level keys whose values an alias uses elsewhere.
    aliased_keys: set[str]


class _Anchor(NamedTuple):
    value: Any
    values: int
    characters: int
    levels: int


def read_yaml(text: str) -> YamlText:
    """Read a YAML text within the limits above. Raise ValueError with the line of a mistake."""
    if len(text) > MOST_CHARACTERS:
        raise ValueError(f"it has more than the limit of {MOST_CHARACTERS:,} characters")
    try:
        return _read(text)
    except yaml.MarkedYAMLError as error:
        line = f"line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        problem = error.problem or ""
        if "quoted scalar" in (error.context or "") and error.context_mark:
            line = f"line {error.context_mark.line + 1}: "
            if re.match(r'"[^"]*\\"', text[error.context_mark.index :]):
                problem += ", after an escaped quote"
        hint = next((f" ({hint})" for sign, hint in _HINTS.items() if sign in problem), "")
        raise ValueError(f"{line}{problem}{hint}") from None
    except yaml.reader.ReaderError as error:
        line = str(text.partition(chr(error.character))[0].count("\n") + 1)
        raise ValueError(f"line {line}: it holds the control character {error.character}") from None
    except OverflowError:
        raise ValueError(_BACKSLASH) from None


def _read(text: str) -> YamlText:
    """Parse with the fast C parser. If it refuses, try the one in Python, which allows more.

    The Python parser also has clearer messages, but is ten times slower.
    """
    if yaml.__with_libyaml__:
        try:
            return _Reader(text, yaml.CBaseLoader).read()
        except (yaml.YAMLError, UnicodeError):
            if len(text) > _MOST_FOR_SLOW_PARSER:
                raise
    return _Reader(text, yaml.BaseLoader).read()


class _Reader:
    """Builds the content from the parser's events, within limits that count expanded aliases."""

    def __init__(self, text: str, loader: Any) -> None:
        self._text, self._events = text, yaml.parse(text, loader)
        self._anchors: dict[str, _Anchor] = {}
        self._aliased: list[Any] = []
        self._warnings: list[str] = []
        self._values = self._characters = self._deepest = 0

    def read(self) -> YamlText:
        documents: list[Any] = []
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                if documents:
                    raise _mistake(event, "a second document starts here; remove the ---")
                documents.append(self._value(next(self._events), 0))
        content = documents[0] if documents else None
        used = set(map(id, self._aliased))

        def is_aliased(value: Any) -> bool:
            parts = value.values() if isinstance(value, dict) else ()
            return id(value) in used or (bool(parts) and all(map(is_aliased, parts)))

        top = content if isinstance(content, dict) else {}
        return YamlText(content, self._warnings, {key for key in top if is_aliased(top[key])})

    def _value(self, event: Any, level: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise _mistake(event, f"*{event.anchor} needs an earlier, whole &{event.anchor}")
            anchor = self._anchors[event.anchor]
            self._count(event, anchor.values, anchor.characters, level + anchor.levels)
            self._aliased.append(anchor.value)
            return anchor.value
        values, characters, deepest = self._values, self._characters, self._deepest
        self._deepest = level
        if event.tag and not event.tag.startswith("tag:yaml.org"):
            self._warn(event, f"{event.tag} is a YAML tag and is left out; to keep it, use quotes")
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            self._count(event, 1, len(event.value), level)
            value = self._scalar(event)
        else:
            self._count(event, 1, 0, level + 1)
            read = self._mapping if isinstance(event, yaml.MappingStartEvent) else self._sequence
            value = read(level + 1)
        if event.anchor:
            size = self._values - values, self._characters - characters, self._deepest - level
            self._anchors[event.anchor] = _Anchor(value, *size)
        self._deepest = max(deepest, self._deepest)
        return value

    def _sequence(self, level: int) -> list[Any]:
        items, plain = [], []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._value(event, level))
            if isinstance(event, yaml.ScalarEvent) and not event.style:
                plain.append(event)
        if event.end_mark.index > event.start_mark.index and len(plain) == len(items) > 1:
            typed = self._text[plain[0].start_mark.index : plain[-1].end_mark.index]
            if re.search(r"\d,\d", typed) and _DOUBTFUL_COMMAS.search(typed):
                self._warn(event, f"every comma in [{typed[:60]}] starts another item")
        return items

    def _mapping(self, level: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key, value = self._value(event, level), self._value(next(self._events), level)
            if not isinstance(key, str):
                raise _mistake(
                    event, "a key must be text; text that starts with { or [ needs quotes"
                )
            if key == "<<" and not getattr(event, "style", None):
                for source in value if isinstance(value, list) else [value]:
                    if not isinstance(source, dict):
                        raise _mistake(event, "<< takes keys with values, as in <<: *defaults")
                    merged |= {k: v for k, v in source.items() if k not in merged}
            elif key in own:
                raise _mistake(event, f"{key} is given twice")
            else:
                own[key] = value
        return merged | own

    def _scalar(self, event: Any) -> str:
        start, end, value = event.start_mark.index, event.end_mark.index, event.value
        if not event.style:
            lost = _LOST_TEXT.match(self._text, end)
            if lost and not re.fullmatch(r"[-+.,\d]+", value):
                comment = (lost[1] or lost[2]).strip()
                self._warn(event, f"{comment!r} is read as a comment; to keep it, use quotes")
        elif event.style == '"':
            typed = self._text[start:end].replace("\\\\", "/")
            if re.match(r'"[A-Za-z]:\\', typed):
                raise _mistake(event, _BACKSLASH)
            if len(typed) < _LONGEST_PATH and re.search(r'\\[^"uxU\n].*\.[A-Za-z]\w+"$', typed):
                self._warn(event, _BACKSLASH)
            try:  # JSON writes an emoji as two escapes
                return value.encode("utf-16", "surrogatepass").decode("utf-16")
            except UnicodeError:
                raise _mistake(event, "an escape stands for half a character") from None
        return value

    def _count(self, event: Any, values: int, characters: int, level: int) -> None:
        """Add to the size read so far, and raise if it passes a limit."""
        self._values += values
        self._characters += characters
        self._deepest = max(self._deepest, level)
        for count, most, what in (
            (self._values, MOST_VALUES, "values"),
            (self._characters, MOST_CHARACTERS, "characters"),
            (level, MOST_LEVELS, "levels"),
        ):
            if count > most:
                raise _mistake(
                    event, f"with aliases expanded, it passes the limit of {most:,} {what}"
                )

    def _warn(self, event: Any, text: str) -> None:
        self._warnings.append(f"line {event.end_mark.line + 1}: {text}")


def _mistake(event: Any, text: str) -> ValueError:
    return ValueError(f"line {event.start_mark.line + 1}: {text}")
