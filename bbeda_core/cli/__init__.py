"""The `bbeda` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from bbeda_core.errors import BBEDAError

# Each command is the module of its name, with `add_arguments(parser)` and `run(arguments)`.
# Only the chosen one is imported, so that `bbeda solve` does not wait for SciPy or Optuna.
COMMANDS = {
    "solve": "search for a good sequence",
    "instances": "list, show and add instances",
    "sweep": "try a range of one or two parameters",
    "tune": "search for better parameters with Optuna",
    "compare": "compare settings and baselines on an equal budget",
    "reproduce": "put our figures beside a table of the paper",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise BBEDAError(f"{message} (see `{self.prog} --help`)")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 for bad input, 130 for Ctrl-C."""
    try:
        return _dispatch(list(sys.argv[1:] if argv is None else argv))
    except BBEDAError as error:
        print(f"bbeda: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; keep the last flush from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _dispatch(words: list[str]) -> int:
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
    return int(command.run(parser.parse_args(words)))
