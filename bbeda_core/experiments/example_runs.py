"""The Run page's examples. Tests check that each description holds for other seeds too."""

from typing import NamedTuple

from bbeda_core.engine.budget import Budget
from bbeda_core.engine.parameters import Params
from bbeda_core.problems import catalog
from bbeda_core.problems.problem import Problem


class ExampleRun(NamedTuple):
    """A setting that one click runs, with a line on what to watch for."""

    title: str
    description: str
    instance: str
    preset: str
    params: Params
    budget: Budget | None = None

    @property
    def problem(self) -> Problem:
        problem = catalog.shipped_instance(self.instance)
        assert problem is not None
        return problem


EXAMPLES = {
    "paper": ExampleRun(
        "The paper's run",
        "The matrices sharpen as the gap falls below 1%.",
        "ta030",
        "paper",
        Params.preset("paper"),
    ),
    "map": ExampleRun(
        "A map",
        "Many faint edges converge to one tour.",
        "valleys",
        "paper",
        Params.preset("paper"),
        Budget("chromosomes", 15_000),
    ),
    "paint": ExampleRun(
        "A paint shop",
        "Jobs group by colour, saving most set-ups.",
        "paintshop",
        "ac1",
        Params.preset("ac1"),
        Budget("chromosomes", 10_000),
    ),
    "early": ExampleRun(
        "Premature convergence",
        "An elite of two: entropy collapses, the curve stalls.",
        "ta030",
        "ac1",
        Params.preset("ac1", elite_share=0.02, refresh_threshold=0, floor=0.001),
        Budget("chromosomes", 10_000),
    ),
}
