"""The two EDAs without blocks and without dependency, against which the paper judges BBEDA.

They run the paper's generation, with the parameters that switch those two parts off.
"""

from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.bbeda.parameters import BLOCKS, PARAMETERS
from bbeda_core.engine import Family

_UNIVARIATE = {"mode": "ac1", "archive_size": 0, "w_dep_start": 0, "w_dep_end": 0}
_CLASSIC = {"fill_order": "left-to-right", "refresh_threshold": None}
# The mining threshold and start still set when ACs are built while local search is active.
_READ = {
    name: parameter
    for name, parameter in PARAMETERS.items()
    if name.startswith("mining_") or not (parameter.group == BLOCKS or "w_dep" in name)
}
_READ_BY_CLASSIC = {name: parameter for name, parameter in _READ.items() if name not in _CLASSIC}


class UnivariateEDA(BBEDA):
    name = "eda"
    label = "Univariate EDA"
    summary = "BBEDA without its blocks and without dependency."
    family = Family.POSITIONS
    parameters, fixed = _READ, _UNIVARIATE
    views = ("dominance",)


class ClassicEDA(BBEDA):
    name = "eda-classic"
    label = "Classic EDA"
    summary = "A univariate EDA that fills left to right and never clears its counts."
    family = Family.POSITIONS
    parameters, fixed = _READ_BY_CLASSIC, _UNIVARIATE | _CLASSIC
    views = ("dominance",)
