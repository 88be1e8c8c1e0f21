"""The `pathloss` command. Each sub-command imports what it needs only when it runs."""

import argparse
import os
import signal
import sys
import threading
from collections.abc import Sequence
from typing import NoReturn

from .. import __version__
from ..support.code_digest import code_digest
from ..support.wording import describe_error, suggestion
from . import calibrate, crosscheck, lab, loss, models, report, score, vectors, verify
from .output import complain, warnings_said

_COMMANDS = {
    "report": report,
    "verify": verify,
    "vectors": vectors,
    "crosscheck": crosscheck,
    "score": score,
    "calibrate": calibrate,
    "models": models,
    "loss": loss,
    "lab": lab,
}
_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def _parsers() -> tuple[_Parser, dict[str, _Parser]]:
    parser = _Parser(prog="pathloss", description="Radio propagation models and their reports.")
    parser.add_argument(
        "--version", action="store_true", help="print the version and code checksum"
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, module in _COMMANDS.items():
        about = module.__doc__
        module.configure(
            commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        )
    return parser, commands.choices


def _run(words: Sequence[str]) -> int:
    if words and not words[0].startswith("-") and words[0] not in _COMMANDS:
        raise ValueError(f"there is no command {words[0]}.{suggestion(words[0], _COMMANDS)}")
    parser, commands = _parsers()
    arguments, unknown = parser.parse_known_args(words)
    if unknown:
        flags = commands[arguments.command]._option_string_actions if arguments.command else ()
        hint = suggestion(unknown[0].partition("=")[0], flags) or " See --help."
        raise ValueError(f"{unknown[0]} is not understood.{hint}")
    if arguments.version:
        print(f"pathloss-core {__version__} (code checksum {code_digest()})")
        return 0
    if arguments.command is None:
        parser.print_help()
        return 2
    return _COMMANDS[arguments.command].run(arguments)


def main(words: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 1 a check or a report failed, 2 bad input, 130 interrupted."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a terminal that is not UTF-8 must not stop a run
            stream.reconfigure(errors="backslashreplace")
    if words is None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings_said():
            status = _run(sys.argv[1:] if words is None else words)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        complain("interrupted")
        return _INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (ValueError, OSError, MemoryError) as error:
        complain(describe_error(error))
        return 2
