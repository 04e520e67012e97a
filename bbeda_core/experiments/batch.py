"""The earlier home of `Outcome`, until its last importer has moved."""

from bbeda_core.experiments.runner import Outcome

__all__ = ["Outcome"]
