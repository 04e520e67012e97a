"""Every value of one parameter, or every pair of values of two."""

from collections.abc import Sequence
from itertools import product
from math import prod

import numpy as np

from bbeda_core.engine.parameters import Params
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.axis import Axis, axes_of, axes_to_details, check_axes, params_at
from bbeda_core.experiments.design import Case, Design, Setting, cases_text
from bbeda_core.experiments.scores import Scores, effort_note
from bbeda_core.experiments.statistics import interval
from bbeda_core.experiments.study import Study
from bbeda_core.jit import Ints

KIND = "sweep"
MAX_CELLS = 1_000
REFUSED = -1
_FEWEST_SEEDS_TO_JUDGE = 3


def sweep_design(
    axes: Sequence[Axis],
    cases: Sequence[Case],
    seeds: Sequence[int],
    params: Params,
    algorithm: str = "bbeda",
) -> Design:
    """Values that contradict each other are left out."""
    if len(axes) not in (1, 2):
        raise BBEDAError(f"A sweep varies one or two parameters, not {len(axes)}.")
    check_axes(axes, algorithm)
    if (cells := prod(len(axis.values) for axis in axes)) > MAX_CELLS:
        raise BBEDAError(f"A sweep has at most {MAX_CELLS:,} settings, not {cells:,}.")
    settings, refusal = [], None
    for places in product(*(range(len(axis.values)) for axis in axes)):
        try:
            changed = params_at(params, axes, places)
        except BBEDAError as error:
            refusal = error
            continue
        words = (f"{a.name}={a.parameter.format(a.value_in(changed))}" for a in axes)
        settings.append(Setting(" ".join(words), changed, algorithm))
    if not settings:
        raise BBEDAError(f"None of these values can be run: {refusal}")
    title = f"{' × '.join(axis.parameter.label for axis in axes)} on {cases_text(cases)}"
    return Design(KIND, title, settings, cases, seeds, {"axes": axes_to_details(axes)})


class Sweep:
    """A sweep's results so far."""

    def __init__(self, study: Study) -> None:
        self.study, self.axes = study, axes_of(study.design)
        places = [tuple(axis.place(s.params) for axis in self.axes) for s in study.settings]
        if len(self.axes) > 2 or len(places) > MAX_CELLS or any(None in p for p in places):
            raise BBEDAError("This study's settings do not lie on the grid of a sweep.")
        # The index of the setting at each place of the axes.
        self.grid: Ints = np.full([len(axis.values) for axis in self.axes], REFUSED)
        self.grid[tuple(np.array(places).T)] = range(len(places))
        costs, measure = study.costs(), study.measure()
        self.scores = Scores.of(study, measure.of(costs), measure)

    def level_with_best(self) -> list[int]:
        """Other settings whose 95% interval of the seed-by-seed difference includes 0."""
        best, rows = self.scores.best, self.scores.by_seed
        if best is None:
            return []
        return [
            setting
            for setting, row in enumerate(rows)
            if setting != best and not interval(row - rows[best]).low > 1e-9
        ]

    def findings(self) -> list[str]:
        """What to keep in mind about the best setting."""
        best, rows = self.scores.best, self.scores.by_seed
        if best is None or len(rows) < 2:
            return []
        seeds = min(score.runs for score in self.scores.intervals)
        if seeds and np.ptp(rows[:, np.isfinite(rows).all(axis=0)], axis=0).max(initial=0) < 1e-9:
            cost = self.scores.measure.cost_name
            return [f"All settings gave the same {cost}: here, these values make no difference."]
        level, others = len(self.level_with_best()), len(rows) - 1
        if seeds < _FEWEST_SEEDS_TO_JUDGE:
            noise = f"It takes {_FEWEST_SEEDS_TO_JUDGE} seeds or more to tell a gain from noise."
        elif others == 1:
            noise = f"The other setting is {'within' if level else 'worse beyond'} noise."
        else:
            some = f"{level} of the {others} other settings {'is' if level == 1 else 'are'}"
            count = {0: "No other setting is", others: "All other settings are"}.get(level, some)
            noise = (
                f"{count} within noise of the best. "
                "The best of many is partly luck: test it again on other seeds."
            )
        cheapest = int(np.nanargmin(self.scores.evaluations))
        names = "The best setting", "the cheapest"
        effort = effort_note(self.study, self.scores, best, cheapest, names)
        return list(filter(None, [*self._idle_axes(), noise, effort]))

    def _idle_axes(self) -> list[str]:
        """A heatmap with equal rows or columns looks like a fault, unless it is explained."""
        if len(self.axes) < 2 or not self.study.complete or REFUSED in self.grid:
            return []
        scores = self.scores.by_seed[self.grid]
        return [
            f"{axis.parameter.label} changed no result here."
            for index, axis in enumerate(self.axes)
            if np.ptp(scores, axis=index).max() < 1e-9
        ]
