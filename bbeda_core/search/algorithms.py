"""Every algorithm by name, and the one call that runs it."""

from collections.abc import Mapping

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import Instance
from bbeda_core.search.baselines import BASELINES
from bbeda_core.search.bbeda import BBEDA, ClassicEDA, UnivariateEDA
from bbeda_core.search.engine import Search
from bbeda_core.search.params import Params
from bbeda_core.search.progress import progress_bar
from bbeda_core.search.result import Result
from bbeda_core.search.stop import Budget

_ALL: list[type[Search]] = [BBEDA, UnivariateEDA, ClassicEDA, *BASELINES]
ALGORITHMS = {algorithm.name: algorithm for algorithm in _ALL}


def algorithm_named(name: str) -> type[Search]:
    if name not in ALGORITHMS:
        raise BBEDAError(f"There is no algorithm {name!r}. Use one of: {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]


def solve(
    instance: Instance,
    params: Params | None = None,
    *,
    algorithm: str = "bbeda",
    seed: int = 1,
    chromosomes: int | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    changes: Mapping[int, Params] | None = None,
    progress: bool = False,
) -> Result:
    """Search for a sequence with a short makespan.

    Give at most one budget; without one, a run gets 50 * jobs * machines chromosomes, held between
    2,000 and 100,000. `changes` maps a generation to the parameters that apply from it on.
    `progress` draws a bar on standard error.
    """
    if not isinstance(instance, Instance):
        raise BBEDAError("solve needs an Instance: get one from load_instance(name_or_file).")
    if not isinstance(params, Params | None):
        raise BBEDAError("params must be a Params, such as Params.preset('tuned').")
    if not all(isinstance(later, Params) for later in (changes or {}).values()):
        raise BBEDAError("changes must map a generation to a Params, such as {20: Params()}.")
    budget = Budget.one_of(chromosomes, evaluations, seconds)
    search = algorithm_named(algorithm)(instance, params or Params(), budget, seed)
    if not progress:
        return search.run(changes)
    with progress_bar(instance.name) as show:
        return search.run(changes, lambda: show(search.progress))
