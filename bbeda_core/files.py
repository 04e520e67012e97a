"""Writing a file so that a crash leaves the old one or the new one, never a part."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from bbeda_core.errors import BBEDAError


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    target = Path(path)
    draft = target.parent / f".bbeda-{secrets.token_hex(8)}.tmp"
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise BBEDAError(f"Cannot write {target}: {error.strerror or error}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()
