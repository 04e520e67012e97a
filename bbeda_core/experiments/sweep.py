"""Sweeps: try every value of one parameter, or every pair of values of two."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from itertools import product
from math import prod

import numpy as np

from bbeda_core.engine import Budget, Params
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.axis import SWEEP_POINTS, Axis, axes_of, check_axes, params_at
from bbeda_core.experiments.design import Case, Design, Setting, cases_text
from bbeda_core.experiments.example_runs import ExampleRun
from bbeda_core.experiments.scores import Scores
from bbeda_core.experiments.statistics import interval
from bbeda_core.experiments.study import Study
from bbeda_core.jit import Ints

KIND = "sweep"
MAX_CELLS = 1_000
INVALID = -1  # in a grid, where the values contradict each other
_MIN_SEEDS = 3  # to tell a gain from noise
_W_DEP_BY_BLOCK_SIZE = {"w_dep": "0, 0.3, 0.6, 0.9", "block_size": "2, 4, 8"}


def sweep_design(
    axes: Sequence[Axis],
    cases: Sequence[Case],
    seeds: Sequence[int],
    params: Params,
    algorithm: str = "bbeda",
) -> Design:
    """Return a design with a setting for each combination of values, except invalid ones."""
    if len(axes) not in (1, 2):
        raise BBEDAError(f"A sweep varies one or two parameters, not {len(axes)}.")
    check_axes(axes, algorithm)
    if (cells := prod(len(axis.values) for axis in axes)) > MAX_CELLS:
        raise BBEDAError(f"A sweep has at most {MAX_CELLS:,} settings, not {cells:,}.")
    settings, last_error = [], None
    for indices in product(*(range(len(axis.values)) for axis in axes)):
        try:
            changed = params_at(params, axes, indices)
        except BBEDAError as error:
            last_error = error
            continue
        words = (f"{a.name}={a.parameter.format(a.value_in(changed))}" for a in axes)
        settings.append(Setting(" ".join(words), changed, algorithm))
    if not settings:
        raise BBEDAError(f"None of these values can be run: {last_error}")
    title = f"{' × '.join(axis.parameter.label for axis in axes)} on {cases_text(cases)}"
    return Design(KIND, title, settings, cases, seeds, {"axes": list(map(astuple, axes))})


class Sweep:
    """A sweep's results so far."""

    def __init__(self, study: Study) -> None:
        self.study, self.axes = study, axes_of(study.design)
        indices = [tuple(axis.index_of(s.params) for axis in self.axes) for s in study.settings]
        if len(self.axes) > 2 or len(indices) > MAX_CELLS or any(None in p for p in indices):
            raise BBEDAError("This study is damaged: its settings are not the grid of a sweep.")
        # The index of the setting in each cell.
        self.grid: Ints = np.full([len(axis.values) for axis in self.axes], INVALID)
        self.grid[tuple(np.array(indices).T)] = range(len(indices))
        costs, measure = study.costs(), study.measure()
        self.scores = Scores(study, measure.of(costs), measure)

    def tied_with_best(self) -> list[int]:
        """Return the settings whose 95% interval of the difference to the best includes 0."""
        best, rows = self.scores.best, self.scores.by_seed
        if best is None:
            return []
        return [
            setting
            for setting, row in enumerate(rows)
            if setting != best and not interval(row - rows[best]).low > 1e-9
        ]

    def findings(self) -> list[str]:
        """Return sentences on how far the best setting can be trusted."""
        best, rows = self.scores.best, self.scores.by_seed
        if best is None or len(rows) < 2:
            return []
        seeds = min(score.runs for score in self.scores.intervals)
        if seeds and np.ptp(rows[:, np.isfinite(rows).all(axis=0)], axis=0).max(initial=0) < 1e-9:
            cost = self.scores.measure.cost_name
            return [f"All settings gave the same {cost}: here, these values make no difference."]
        tied, others = len(self.tied_with_best()), len(rows) - 1
        if seeds < _MIN_SEEDS:
            noise = f"It takes {_MIN_SEEDS} seeds or more to tell a gain from noise."
        elif others == 1:
            noise = f"The other setting is {'within' if tied else 'worse beyond'} noise."
        else:
            some = f"{tied} of the {others} other settings {'is' if tied == 1 else 'are'}"
            count = {0: "No other setting is", others: "All other settings are"}.get(tied, some)
            noise = (
                f"{count} within noise of the best. "
                "The best of many may just be lucky: test it again on other seeds."
            )
        cheapest = int(np.nanargmin(self.scores.evaluations))
        effort = self.scores.effort_note(best, cheapest, ("The best setting", "the cheapest"))
        return list(filter(None, [*self._axes_without_effect(), noise, effort]))

    def _axes_without_effect(self) -> list[str]:
        """Name the parameters that changed nothing: equal rows in a heatmap look like a fault."""
        if len(self.axes) < 2 or not self.study.complete or INVALID in self.grid:
            return []
        scores = self.scores.by_seed[self.grid]
        return [
            f"{axis.parameter.label} changed no result here."
            for index, axis in enumerate(self.axes)
            if np.ptp(scores, axis=index).max() < 1e-9
        ]


@dataclass(frozen=True, kw_only=True)
class ExampleSweep(ExampleRun):
    """A sweep that the Tune page starts in one click, with the result to expect."""

    values: Mapping[str, str]  # for each of two axes, as a user would type them

    @property
    def case(self) -> Case:
        return Case.of(self.problem, self.budget)

    def design(self, seeds: Sequence[int]) -> Design:
        axes = [
            Axis.read(name, text, SWEEP_POINTS, self.params) for name, text in self.values.items()
        ]
        return sweep_design(axes, [self.case], seeds, self.params)


TOUR_EXAMPLE = ExampleSweep(
    "W_dep by block size on a map",
    "With our preset graft, long blocks do harm unless W_dep is high.",
    "valleys",
    "graft",
    Budget("chromosomes", 30_000),
    {"block_size_max": None},
    values=_W_DEP_BY_BLOCK_SIZE,
)
EXAMPLES = (
    TOUR_EXAMPLE,
    ExampleSweep(
        "The same on the paper's flow shop",
        "With the paper's algorithm, expect the cells to differ by little more than noise.",
        "ta030",
        "paper",
        Budget("chromosomes", 20_000),
        values=_W_DEP_BY_BLOCK_SIZE,
    ),
    ExampleSweep(
        "How fast should a model learn?",
        "Without local search, a large elite share with no refresh learns too slowly.",
        "ta011",
        "ac1",
        Budget("chromosomes", 5_000),
        values={"elite_share": "0.02, 0.1, 0.6", "refresh_threshold": "0, 5, never"},
    ),
)
