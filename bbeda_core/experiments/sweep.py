"""Sweeps: try every value of one parameter, or every pair of values of two."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np

from bbeda_core.engine import Budget, Params
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.axis import SWEEP_POINTS, Axis, axes_of, check_axes, params_at
from bbeda_core.experiments.design import Case, Design, Setting, cases_text
from bbeda_core.experiments.example_runs import ExampleRun
from bbeda_core.experiments.scores import Scores
from bbeda_core.experiments.statistics import MIN_SEEDS, contenders, join_names
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.verdict import (
    NO_CLEAR_DIFFERENCE,
    count_text,
    ends_text,
    no_sequence_text,
)
from bbeda_core.jit import Ints

KIND = "sweep"
MAX_CELLS = 1_000
INVALID = -1  # in a grid, where the values contradict each other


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
    check_axes(axes, Setting("", params, algorithm))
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
    return Design(KIND, title, settings, cases, seeds, {"axes": [axis.stored for axis in axes]})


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
        # The tests are paired, so they use only the seeds that every setting has run.
        self._common_seeds = ~np.isnan(self.scores.by_seed).any(axis=0)
        self._paired = self.scores.for_tests[:, self._common_seeds]
        # Settings with an infinite score join the tests last, as their noise would hide all else.
        failed = np.isinf(self.scores.by_seed[:, self._common_seeds]).any(axis=1)
        kept = np.flatnonzero(~failed)[contenders(self._paired[~failed])]
        kept = np.union1d(kept, np.flatnonzero(failed))
        # All others are clearly worse.
        self.contenders: list[int] = kept[contenders(self._paired[kept])].tolist()

    @property
    def winner(self) -> int | None:
        """The setting that is left if all others are clearly worse. A lowest mean is not enough."""
        return self.contenders[0] if len(self.contenders) == 1 < len(self._paired) else None

    @property
    def left_out(self) -> str:
        """A sentence that counts the invalid cells; empty if there are none."""
        count = int((self.grid == INVALID).sum())
        sentence = f"Settings left out, because their values contradict each other: {count}."
        return sentence if count else ""

    def findings(self, name_of: Callable[[int], str] | None = None) -> list[str]:
        """Return the verdict, and then any notes on it. `name_of` replaces a setting's label."""
        name_of = name_of or (lambda setting: self.study.settings[setting].label)
        verdict = self._verdict(name_of)
        if (best := self.scores.best) is None:
            return [verdict]
        cheapest = int(np.nanargmin(self.scores.evaluations))
        names = "The setting with the lowest mean", "the cheapest"
        effort = self.scores.effort_note(best, cheapest, names)
        failed = no_sequence_text({name_of(n): gaps for n, gaps in enumerate(self.scores.gaps)})
        return list(filter(None, [verdict, *self._axes_without_effect(), failed, effort]))

    def _verdict(self, name_of: Callable[[int], str]) -> str:
        rows, measure = self._paired, self.scores.measure
        (count, seeds), kept = rows.shape, len(self.contenders)
        what = "value" if len(self.axes) == 1 else "setting"
        if count < 2:
            return "Only one setting could be run, so there is nothing to compare."
        if seeds and np.ptp(rows, axis=0).max() < 1e-9:
            return (
                f"{NO_CLEAR_DIFFERENCE}: all {count:,} {what}s gave the same {measure.cost_name}."
            )
        if seeds < MIN_SEEDS:
            return f"{NO_CLEAR_DIFFERENCE} yet: it takes at least {MIN_SEEDS} seeds to tell."
        if self.winner is not None:
            second = int(np.argsort(rows.mean(axis=1), kind="stable")[1])
            gains = (rows[second] - rows[self.winner]).round(9)
            pair = self.scores.by_seed[[self.winner, second]][:, self._common_seeds]
            gain = np.diff(pair, axis=0).mean() if np.isfinite(pair).all() else np.inf
            return (
                f"{name_of(self.winner)} is clearly best. It "
                f"{ends_text(gain, measure.short_unit)} than the next, {name_of(second)}, "
                f"{count_text((gains > 0).sum(), (gains == 0).sum(), seeds)}."
            )
        if kept == count:
            return (
                f"{NO_CLEAR_DIFFERENCE} between the {count:,} {what}s: over {seeds:,} seeds, "
                "their means differ by no more than luck could explain."
            )
        tied = f"{kept:,} of the {count:,} {what}s"
        if len(self.axes) == 1 and kept <= 3:
            tied = join_names(list(map(name_of, self.contenders)))
        worse = f"{what} is" if count - kept == 1 else f"{count - kept:,} {what}s are"
        return f"{NO_CLEAR_DIFFERENCE} at the top, between {tied}. The other {worse} clearly worse."

    def _axes_without_effect(self) -> list[str]:
        """Name the parameters that changed nothing: equal rows in a heatmap look like a fault."""
        if len(self.axes) < 2 or not self.study.complete or INVALID in self.grid:
            return []
        scores = self.scores.for_tests[self.grid]
        return [
            f"{axis.parameter.label} changed no result here."
            for index, axis in enumerate(self.axes)
            if np.ptp(scores, axis=index).max() < 1e-9
        ]


@dataclass(frozen=True, kw_only=True)
class ExampleSweep(ExampleRun):
    """A sweep that the Tune page starts in one click, with the result to expect."""

    values: Mapping[str, str]  # for each axis, as a user would type them
    seeds: int = 5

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
    values={"w_dep": "0, 0.3, 0.6, 0.9", "block_size": "2, 4, 8"},
)
EXAMPLES = (
    ExampleSweep(
        "One parameter that matters",
        "In the puzzle links only neighbours count, so a W_dep of 0 does badly.",
        "links",
        "ac1",
        Budget("chromosomes", 5_000),
        {"fill_order": "left-to-right"},
        values={"w_dep": "0, 0.25, 0.5, 0.75, 1"},
        seeds=16,
    ),
    TOUR_EXAMPLE,
    ExampleSweep(
        "How fast should a model learn?",
        "Without local search, a large elite share with no refresh learns too slowly.",
        "ta011",
        "ac1",
        Budget("chromosomes", 5_000),
        values={"elite_share": "0.02, 0.1, 0.6", "refresh_threshold": "0, 5, never"},
    ),
)
