"""Moved to `bbeda_core.experiments.paper.reproduction`."""

from bbeda_core.experiments.paper.reproduction import equal_effort  # noqa: F401
