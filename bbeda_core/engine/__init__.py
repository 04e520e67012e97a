"""What every algorithm shares: parameters, budget, search loop, history, result and registry.

The engine knows no algorithm and no kind of problem. Its main names can be imported from here.
"""

# ruff: noqa: F401
from bbeda_core.engine.algorithm import Algorithm
from bbeda_core.engine.budget import BUDGET_KINDS, Budget
from bbeda_core.engine.history import Frame, History, ModelArray, ModelState
from bbeda_core.engine.parameters import AUTO, PARAMETERS, Parameter, declare
from bbeda_core.engine.params import PRESETS, Params
from bbeda_core.engine.registry import ALGORITHMS, algorithm_named, algorithm_of, families, register
from bbeda_core.engine.result import Result
from bbeda_core.engine.search import POPULATION, Evaluated, Extension, Family, Presets, Search
