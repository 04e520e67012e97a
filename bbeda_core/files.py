"""Writes a file so that a failure halfway leaves the old one whole."""

import os
import re
import secrets
from contextlib import suppress
from pathlib import Path

from bbeda_core.errors import BBEDAError

_LONGEST_STEM = 60


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Afterwards the path holds all of `data`, or what it held before."""
    check_writable(path)
    target = Path(path).resolve()
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise BBEDAError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a path that cannot take a file, before the work that would fill it is done."""
    try:
        target = Path(path).resolve()
        if target.exists() and not target.is_file():
            cause = "it is a folder" if target.is_dir() else "it is not a plain file"
        elif not target.parent.is_dir():
            cause = f"there is no folder {Path(path).parent}"
        elif not all(os.access(p, os.W_OK) for p in (target.parent, target) if p.exists()):
            cause = "permission denied"
        else:
            return
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or str(error)
    raise BBEDAError(f"Cannot write {path}: {cause}.")


def safe_filename(text: str) -> str:
    """A user's text as the stem of a file name on any system."""
    return re.sub(r"[^\w-]+", "-", text)[:_LONGEST_STEM].strip("-") or "instance"
