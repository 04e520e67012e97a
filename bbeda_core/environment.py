"""Where the app's files are, in a checkout or an installed wheel, and its number of cores."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
APP_ROOT = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parent
SAMPLE_INSTANCES = APP_ROOT / "sample_instances"


def usable_cores() -> int:
    """Return the number of cores that this process's affinity and its CPU quota allow."""
    from loky import cpu_count  # Slow to import, and a single run does not need it.

    return cpu_count()
