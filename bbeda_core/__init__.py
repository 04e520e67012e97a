"""Chang and Chen's block-based estimation of distribution algorithm for flow shops."""

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.loading import load_instance

__all__ = ["BBEDAError", "Instance", "load_instance"]
