"""Limits on a file's size and content. Each is checked before the memory is allocated."""

from bbeda_core.errors import BBEDAError

MAX_FILE_BYTES = 10 * 2**20
MAX_UNPACKED_BYTES = 64 * 2**20
MAX_CELLS = 1_000_000
MAX_ROWS = 120_000
MAX_COLUMNS = 5_000
MAX_JSON_DEPTH = 20
MAX_INSTANCES = 500


def check_bytes(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise BBEDAError(f"The file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")


def check_count(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise BBEDAError(f"The file holds more than the limit of {limit:,} {things}.")
