"""Runs worth watching first. What each line promises holds for other seeds too, and is tested."""

from typing import NamedTuple

from bbeda_core.engine.budget import Budget
from bbeda_core.engine.parameters import Params
from bbeda_core.problems import catalog
from bbeda_core.problems.problem import Problem


class ExampleRun(NamedTuple):
    title: str
    watch: str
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
        "A haze of edges thickens into one round.",
        "valleys",
        "paper",
        Params.preset("paper"),
        Budget("chromosomes", 15_000),
    ),
    "paint": ExampleRun(
        "A paint shop",
        "Colours gather, and most set-ups vanish.",
        "paintshop",
        "ac1",
        Params.preset("ac1"),
        Budget("chromosomes", 10_000),
    ),
    "early": ExampleRun(
        "Too sure, too early",
        "An elite of two: entropy collapses, the curve stalls.",
        "ta030",
        "ac1",
        Params.preset("ac1", elite_share=0.02, refresh_threshold=0, floor=0.001),
        Budget("chromosomes", 10_000),
    ),
}
