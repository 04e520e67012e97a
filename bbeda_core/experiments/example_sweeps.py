"""Sweeps that are worth a look, each with what to watch for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from bbeda_core.engine.budget import Budget
from bbeda_core.engine.parameters import Params
from bbeda_core.experiments.axis import COARSE, Axis
from bbeda_core.experiments.design import Case, Design
from bbeda_core.experiments.sweep import sweep_design
from bbeda_core.problems.catalog import shipped_instance

_W_DEP_BY_BLOCK_SIZE = {"w_dep": "0, 0.3, 0.6, 0.9", "block_size": "2, 4, 8"}


@dataclass(frozen=True)
class ExampleSweep:
    title: str
    watch: str
    instance: str
    preset: str
    chromosomes: int
    values: Mapping[str, str]  # for each of two axes, as a user would type them
    changes: Mapping[str, Any] = field(default_factory=dict)

    @property
    def params(self) -> Params:
        return Params.preset(self.preset, **self.changes)

    @property
    def case(self) -> Case:
        problem = shipped_instance(self.instance)
        assert problem
        return Case(problem, Budget("chromosomes", self.chromosomes))

    def design(self, seeds: Sequence[int]) -> Design:
        axes = [Axis.read(name, text, COARSE, self.params) for name, text in self.values.items()]
        return sweep_design(axes, [self.case], seeds, self.params)


ON_A_MAP = ExampleSweep(
    "W_dep by block size on a map",
    "With our preset graft, long blocks do harm unless the model learns neighbours.",
    "valleys",
    "graft",
    30_000,
    _W_DEP_BY_BLOCK_SIZE,
    {"block_size_max": None},
)
EXAMPLES = (
    ON_A_MAP,
    ExampleSweep(
        "The same on the paper's flow shop",
        "With the paper's algorithm, expect the cells to differ by little more than noise.",
        "ta030",
        "paper",
        20_000,
        _W_DEP_BY_BLOCK_SIZE,
    ),
    ExampleSweep(
        "How fast should a model learn?",
        "Without local search, a large elite that is never forgotten learns too slowly.",
        "ta011",
        "ac1",
        5_000,
        {"elite_share": "0.02, 0.1, 0.6", "refresh_threshold": "0, 5, never"},
    ),
)
