"""Handles Ctrl-C and errors in a run, so that neither loses what it found."""

import signal
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from traceback import walk_stack
from types import CodeType, FrameType

_ENGINE_PACKAGES = {"bbeda_core", "llvmlite", "numba", "numpy", "scipy", *sys.stdlib_module_names}


def defer_ctrl_c(step: CodeType, defer: Callable[[], bool]) -> ExitStack:
    """Return a context in which Ctrl-C asks `defer` first, if only our own code is being run.

    Raised where a kernel returns, it would lose that kernel's sequences and their count, and
    raised while Numba unpacks a random generator, it crashes Python. A user's code is interrupted
    at once, since it may never return.

    Args:
        step: The function from which on the stack must be free of the user's code.
        defer: Returns whether it has taken the interrupt over.
    """

    def handle(number: int, frame: FrameType | None) -> None:
        for each, _ in walk_stack(frame):
            if str(each.f_globals.get("__name__")).partition(".")[0] not in _ENGINE_PACKAGES:
                break
            if each.f_code is step and defer():
                return
        raise KeyboardInterrupt

    context = ExitStack()
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        with suppress(ValueError):  # Only the main thread gets signals.
            context.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, handle))
    return context


def unwrapped(error: BaseException) -> BaseException:
    """Return the error, or the Ctrl-C that Numba has turned into it while a kernel returned."""
    cause: BaseException | None = error
    while isinstance(cause, SystemError):
        cause = cause.__cause__
    return cause if isinstance(cause, KeyboardInterrupt) else error


def reason_for(error: BaseException) -> str:
    """Return the stop reason of a run that ended with this exception."""
    return "interrupted" if isinstance(unwrapped(error), KeyboardInterrupt) else "error"


def attach_result(error: BaseException, result: object, note: str) -> None:
    """Give an exception the attribute `result`, and a note on how to keep that, if there is one."""
    with suppress(Exception):  # Nothing here may mask the error.
        object.__setattr__(error, "result", result)  # also if its class is frozen
        if result is not None:
            error.add_note(f"{note} To keep it: import sys; result = sys.last_value.result")


def add_note(error: BaseException, note: str) -> None:
    """Add a note to an exception, unless it refuses attributes, as a frozen dataclass does."""
    with suppress(Exception):
        error.add_note(note)
