"""Chang and Chen's block-based estimation of distribution algorithm for flow shops."""

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.loading import load_instance
from bbeda_core.search.algorithms import solve
from bbeda_core.search.block_table import block_table
from bbeda_core.search.params import Params
from bbeda_core.search.result import Result
from bbeda_core.search.run_file import load_run, save_run

__all__ = [
    "BBEDAError",
    "Instance",
    "Params",
    "Result",
    "block_table",
    "load_instance",
    "load_run",
    "save_run",
    "solve",
]
