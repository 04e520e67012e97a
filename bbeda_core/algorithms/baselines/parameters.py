"""The parameters that several baselines share. Each baseline gives them its own defaults."""

from typing import Any

from bbeda_core.algorithms.bbeda import parameters as paper
from bbeda_core.engine import AUTO, Parameter, declare

# fmt: off
_SHARED = paper.PARAMETERS | declare(
    crossover_rate=Parameter(
        AUTO, "Crossover rate",
        "The chance that a child has two parents; without it, only mutation finds anything new."),
    mutation_rate=Parameter(
        AUTO, "Mutation rate",
        "The chance that a child gets a random move; more keeps the population varied."),
    replacement=Parameter(
        AUTO, "Replacement",
        "Children take their parents' places, or compete with them, which converges sooner.",
        choices=("children", "compete")),
    candidates=Parameter(
        AUTO, "Candidates",
        "The model picks the best of this many mates or jobs; with 1 it has no say.",
        low=1, high=10, whole=True),
)
# fmt: on


def shared(*names: str, **defaults: Any) -> dict[str, Parameter]:
    """Declare parameters that BBEDA or another baseline has too.

    Args:
        *names: Those that keep BBEDA's default.
        **defaults: The others, each with its default: a value, or a function of the job count.
    """
    own = {name: _SHARED[name].with_default(value) for name, value in defaults.items()}
    return {name: _SHARED[name] for name in names} | own
