"""Chang and Chen's block-based estimation of distribution algorithm for flow shops."""

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.loading import load_instance
from bbeda_core.search.algorithms import solve
from bbeda_core.search.params import Params
from bbeda_core.search.result import Result

__all__ = ["BBEDAError", "Instance", "Params", "Result", "load_instance", "solve"]
