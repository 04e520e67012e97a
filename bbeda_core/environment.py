"""Where the app's own files are, in a checkout and in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
APP_ROOT = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parent
SAMPLE_INSTANCES = APP_ROOT / "sample_instances"


def usable_cores() -> int:
    """Within this process's affinity, and within its container's CPU quota."""
    from loky import cpu_count  # A single run does without it.

    return cpu_count()
