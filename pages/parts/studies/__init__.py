"""What Tune and Compare share: starting, showing, resuming and storing a visitor's studies."""

from pages.parts.studies.running import runners  # noqa: F401
from pages.parts.studies.storage import check_size  # noqa: F401
