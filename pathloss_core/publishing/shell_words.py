"""Writing a command so that sh, cmd.exe and PowerShell all read it alike."""

import re
from collections.abc import Sequence

from ..support.wording import as_utf8

ESCAPED_FLAG = "--escaped"
_BARE = re.compile(r"--?[a-z][a-z-]*|\w[\w.=+-]*", re.ASCII)
# Between double quotes, one shell or another still acts on these. PowerShell takes curly quotes
# for straight ones, and a document keeps no run of blanks.
_UNQUOTABLE = re.compile(r'["$`\\%!“”„\x00-\x1f\x7f]|[^\S ]|(?<= ) ')


def command_line(words: Sequence[str]) -> str:
    """Quote the words. A character that shells treat differently is escaped, for `--escaped`."""
    words = [as_utf8(word) for word in words]
    escaped = [_UNQUOTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", word) for word in words]
    if escaped != words:
        escaped.append(ESCAPED_FLAG)
    return " ".join(word if _BARE.fullmatch(word) else f'"{word}"' for word in escaped)


def unescaped(word: str) -> str:
    """Restore the characters that `command_line` has escaped in a word."""
    return re.sub(r"\\u([0-9a-fA-F]{4})", lambda found: chr(int(found[1], 16)), word)
