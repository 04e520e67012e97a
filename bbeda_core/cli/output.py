"""Printing that cannot fail, so that a command always goes on to write its files."""

import codecs
import errno
import io
import json
import os
import sys
from contextlib import suppress
from typing import Any, TextIO

_LOOKALIKES = str.maketrans({"×": "x", "–": "-", "−": "-", "’": "'", "→": "->", "…": "..."})


def _substitute(error: UnicodeError) -> tuple[str, int]:
    """Replace signs by ASCII lookalikes, and letters by their codes, which keep names apart."""
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].translate(_LOOKALIKES)
    return text.encode("ascii", "backslashreplace").decode(), error.end


codecs.register_error("bbeda", _substitute)


def say(*messages: str) -> None:
    """Print each non-empty message on standard error, which keeps the output fit for programs."""
    for message in filter(None, messages):
        print(message, file=sys.stderr)


def json_text(value: object) -> str:
    """Return valid JSON, with null for an infinite cost."""
    return json.dumps(json.loads(json.dumps(value), parse_constant=lambda _: None))


class Output:
    """Wraps a standard stream so that it takes any letter, and keeps its first error for later."""

    def __init__(self, stream: TextIO | None) -> None:
        self._failure: OSError | None = None
        self._closed = stream is None
        self._stream = io.StringIO() if stream is None else stream
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="bbeda")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            if self._closed:
                raise OSError(errno.EBADF, "it is closed")
            self._stream.write(text)
        except OSError as error:
            self._give_up(error)
        return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._give_up(error)

    def why_incomplete(self) -> str | None:
        """Return why output was lost, or None. A reader that left, such as `head`, is no loss."""
        self.flush()
        reader_left = errno.EPIPE, errno.EINVAL if os.name == "nt" else errno.EPIPE
        if self._failure is None or self._failure.errno in reader_left:
            return None
        return self._failure.strerror or str(self._failure)

    def _give_up(self, error: OSError) -> None:
        self._failure = self._failure or error
        # What is still buffered would fail again when Python ends.
        with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), self._stream.fileno())
