"""Chang and Chen's block-based estimation of distribution algorithm for flow shops."""

import bbeda_core.algorithms  # Importing it registers them.
import bbeda_core.compatibility  # noqa: F401
from bbeda_core.engine import Algorithm, Parameter, Params, Result
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.study_result import StudyResult
from bbeda_core.export.plots import plot
from bbeda_core.inspection.block_table import block_table
from bbeda_core.plugins import register
from bbeda_core.problems.evaluation import evaluate, schedule_table
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tour.tour import Tour
from bbeda_core.reading.loading import load_instance
from bbeda_core.solving import solve
from bbeda_core.storage.run_file import load_run, save_run
from bbeda_core.studies import compare, load_study, sweep
from bbeda_core.version import __version__

__all__ = [
    "Algorithm",
    "BBEDAError",
    "Instance",
    "Parameter",
    "Params",
    "Problem",
    "Result",
    "StudyResult",
    "Tour",
    "__version__",
    "block_table",
    "compare",
    "evaluate",
    "load_instance",
    "load_run",
    "load_study",
    "plot",
    "register",
    "save_run",
    "schedule_table",
    "solve",
    "sweep",
]
