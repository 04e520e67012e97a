"""The `bbeda` command."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from typing import Any, NoReturn

from bbeda_core.cli.options import refuse_overwriting
from bbeda_core.cli.output import Output, say
from bbeda_core.errors import BBEDAError
from bbeda_core.plugin_files import load_files
from bbeda_core.plugins import load_installed
from bbeda_core.user_code import user_failure

# Each command is the module of its name, with `add_arguments(parser)` and `run(arguments)`.
# Only the chosen one is imported, so that `bbeda solve` does not wait for SciPy or Optuna.
COMMANDS = {
    "solve": "search for a good sequence",
    "instances": "list, show and add instances",
    "sweep": "try a range of one or two parameters",
    "tune": "search for better parameters with Optuna",
    "compare": "compare settings and baselines on an equal budget",
    "reproduce": "measure a table or figure of the paper again, beside its published values",
}

# Scripts may abbreviate older flags, so an abbreviation means one of these only if nothing else.
_NEWER_FLAGS = {"--changeover", "--column", "--index", "--no-wait", "--objective", "--only"}
_NEWER_FLAGS |= {"--row", "--start", "--wait", "--patience", "--plugin"}


class _Parser(argparse.ArgumentParser):
    def _get_option_tuples(self, option_string: str) -> Any:
        matches = super()._get_option_tuples(option_string)
        return [match for match in matches if match[1] not in _NEWER_FLAGS] or matches

    def error(self, message: str) -> NoReturn:
        raise BBEDAError(f"{message} (see `{self.prog} --help`)")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its status: 2 for bad input, 130 for Ctrl-C, 1 for lost output."""
    output: Any = Output(sys.stdout)
    messages: Any = Output(sys.stderr)
    with redirect_stdout(output), redirect_stderr(messages):
        status = _status_of(list(sys.argv[1:] if argv is None else argv))
        if cause := output.why_incomplete():
            say(f"bbeda: Cannot write to standard output: {cause}.")
            return status or 1
    return status


def _status_of(words: list[str]) -> int:
    try:
        return _dispatch(words)
    except BBEDAError as error:
        from bbeda_core.reading.reading import RowsNeeded  # Slow to import, and seldom needed.

        answer = " Say so with --rows jobs or --rows machines." * isinstance(error, RowsNeeded)
        failure = user_failure(error)
        say(failure.traceback.rstrip() if failure else "", f"bbeda: {error}{answer}")
        return 2
    except Exception as error:
        if not (failure := user_failure(error)):
            raise
        say(failure.traceback.rstrip(), f"bbeda: {failure.message}")
        return 2
    except KeyboardInterrupt:
        return 130
    except SystemExit as ending:
        if ending.code:
            raise
        return 0  # After --help, which is output too.


def _load_plugins(words: list[str]) -> list[str]:
    """Load the plug-ins, which the help and the other options refer to. Return the other words."""
    paths, others, rest = [], [], iter(words)
    for word in rest:
        option, equals, path = word.partition("=")
        if option == "--plugin":
            paths.append(path if equals else next(rest, ""))
        else:
            others += [word, *(rest if word == "--" else ())]
    load_installed()
    load_files(paths)
    return others


def _dispatch(words: list[str]) -> int:
    words = _load_plugins(words)
    if words and not words[0].startswith("-"):
        name = words.pop(0)
        if name not in COMMANDS:
            raise BBEDAError(f"There is no command {name!r}. Use one of: {', '.join(COMMANDS)}.")
        parser = _Parser(prog=f"bbeda {name}", description=COMMANDS[name].capitalize() + ".")
    else:
        name = "serve"
        parser = _Parser(
            prog="bbeda",
            description="Without a command, open the app.",
            epilog="commands:\n" + "\n".join(f"  {c:<11}{text}" for c, text in COMMANDS.items()),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
    command = import_module(f"{__name__}.{name}")
    command.add_arguments(parser)
    parser.add_argument(
        "--plugin",
        action="append",
        default=[],
        metavar="FILE.py",
        help="load your own algorithms and problems from this file; may be repeated",
    )
    arguments = parser.parse_args(words)
    load_files(arguments.plugin)  # Those whose option was abbreviated.
    refuse_overwriting(arguments)
    return int(command.run(arguments))
