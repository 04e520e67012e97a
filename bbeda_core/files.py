"""Writes files safely: checked paths, safe names, and no half-written file after a failure."""

import os
import re
import secrets
from contextlib import suppress
from pathlib import Path

from bbeda_core.errors import BBEDAError

_LONGEST_STEM = 60


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Write a file so that it holds all of `data` or, after a failure, what it held before."""
    check_writable(path)
    target = Path(path).resolve()
    temporary = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    except OSError as error:
        raise BBEDAError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise if no file can be written at the path. Call it before the work that would fill it."""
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
    """Turn a user's text into a file name, without a suffix, that is valid on any system."""
    return re.sub(r"[^\w-]+", "-", text)[:_LONGEST_STEM].strip("-") or "instance"
