"""Every algorithm by name."""

from bbeda_core.errors import BBEDAError
from bbeda_core.search.engine import Search
from bbeda_core.search.family import Family
from bbeda_core.search.rivals import BASELINES
from bbeda_core.search.rivals.univariate import ClassicEDA, UnivariateEDA
from bbeda_core.search.tuned.additions import ExtendedBBEDA

_ALL: list[type[Search]] = [ExtendedBBEDA, UnivariateEDA, ClassicEDA, *BASELINES]
ALGORITHMS = {algorithm.name: algorithm for algorithm in _ALL}
FAMILIES = {
    family.value: names
    for family in Family
    if (names := [kind.name for kind in _ALL if kind.family is family])
}


def algorithm_named(name: str) -> type[Search]:
    if name not in ALGORITHMS:
        raise BBEDAError(f"There is no algorithm {name!r}. Use one of: {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]
