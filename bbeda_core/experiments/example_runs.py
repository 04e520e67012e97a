"""The Run page's examples. Tests check that each description holds for other seeds too."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from bbeda_core.engine import Budget, Params
from bbeda_core.problems import catalog
from bbeda_core.problems.problem import Problem


@dataclass(frozen=True)
class ExampleRun:
    """A setting that one click runs, with a line on what to watch for."""

    title: str
    description: str
    instance: str
    preset: str
    budget: Budget | None = None
    changes: Mapping[str, Any] = field(default_factory=dict)  # to the preset

    @property
    def params(self) -> Params:
        return Params.preset(self.preset, **self.changes)

    @property
    def problem(self) -> Problem:
        problem = catalog.shipped_instance(self.instance)
        assert problem is not None
        return problem


_SHORT, _LONGER = Budget("chromosomes", 10_000), Budget("chromosomes", 15_000)
EXAMPLES = {
    "paper": ExampleRun(
        "The paper's run", "The matrices sharpen as the gap falls below 1%.", "ta030", "paper"
    ),
    "map": ExampleRun(
        "A map", "Many faint edges converge to one tour.", "valleys", "paper", _LONGER
    ),
    "paint": ExampleRun(
        "A paint shop", "Jobs group by colour, saving most set-ups.", "paintshop", "ac1", _SHORT
    ),
    "early": ExampleRun(
        "Premature convergence",
        "An elite of two: the matrices freeze, the curve stalls.",
        "ta030",
        "ac1",
        _SHORT,
        {"elite_share": 0.02, "refresh_threshold": 0, "floor": 0.001},
    ),
}
