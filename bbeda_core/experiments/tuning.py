"""Automatic tuning: trials on a few seeds, then the winner against the start on fresh ones."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import prod

import numpy as np

from bbeda_core.engine.parameters import Params
from bbeda_core.engine.registry import algorithm_named
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.axis import Axis, axes_of, axes_to_details, check_axes
from bbeda_core.experiments.design import Case, Design, RunKey, Setting, cases_text, seeds_from
from bbeda_core.experiments.importance import importance
from bbeda_core.experiments.measure import Measure
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.scores import Scores, effort_note
from bbeda_core.experiments.statistics import Comparison, compare_settings, fewest_runs, p_text
from bbeda_core.experiments.study import Study

KIND = "tuning"
TRIALS, RETESTS = 40, 30
MAX_TRIALS, MAX_RETESTS = 1_000, 1_000
START, WINNER = "Start", "Winner"
_ROUND = 5  # Trials proposed at once. Fixed, so that the result does not depend on the workers.
_FIRST_CHOICE = (
    *("population", "elite_share", "w_dep_start", "w_dep_end"),
    *("refresh_threshold", "block_size", "mining_threshold", "mode"),
)


def usual_names(algorithm: str) -> list[str]:
    """The parameters to tune where none are named."""
    kind = algorithm_named(algorithm)
    first = dict.fromkeys([*_FIRST_CHOICE, *kind.own_defaults()])
    return [name for name in first if name in kind.parameters] or list(kind.parameters)


def tuning_design(
    axes: Sequence[Axis],
    cases: Sequence[Case],
    seeds: Sequence[int],
    params: Params,
    algorithm: str = "bbeda",
    trials: int = TRIALS,
    retests: int = RETESTS,
) -> Design:
    """`params` is the start, and counts as the first of the trials."""
    if not axes:
        raise BBEDAError(f"There is no parameter of {algorithm} to tune.")
    check_axes(axes, algorithm)
    for name, count, most in (("trials", trials, MAX_TRIALS), ("retests", retests, MAX_RETESTS)):
        if type(count) is not int or not 2 <= count <= most:
            raise BBEDAError(
                f"{name} must be a whole number from 2 to {most:,}, not {count!r:.20}."
            )
    start_is_outside = any(axis.place(params) is None for axis in axes)
    trials = min(trials, prod(len(axis.values) for axis in axes) + start_is_outside)
    what = axes[0].parameter.label if len(axes) == 1 else f"{len(axes)} parameters"
    design = Design(
        KIND,
        f"{what} tuned on {cases_text(cases)}",
        [Setting(START, params, algorithm)],
        cases,
        seeds,
        {"axes": axes_to_details(axes), "trials": trials, "retests": retests},
        len(cases) * ((trials - 1) * len(seeds) + 2 * retests),
    )
    _fresh_seeds(design)
    return design


def with_more_trials(design: Design, count: int) -> Design:
    start, details = design.settings[0], design.details
    plan = axes_of(design), design.cases, design.seeds, start.params, start.algorithm
    return tuning_design(*plan, details["trials"] + count, details["retests"])


class Tuning:
    """A tuning's results so far."""

    def __init__(self, study: Study) -> None:
        design, start = study.design, study.settings[0]
        self.study, self.axes = study, axes_of(design)
        self.trials, retests = (design.details.get(name, 0) for name in ("trials", "retests"))
        plan = self.axes, design.cases, design.seeds, start.params, start.algorithm
        if tuning_design(*plan, self.trials, retests).differences(design):
            raise BBEDAError("This study's design is not that of a tuning.")
        self.fresh_seeds = _fresh_seeds(design)

        costs = study.costs()
        self.settings = study.settings[: len(costs)]
        # Not `study.measure`: the re-test could move its references, and the winner with them.
        self.measure = Measure(design.cases, np.fmin.reduce(costs, axis=(0, 2)))
        gaps = self.measure.of(costs)
        # A trial has no score until it has run on all seeds.
        gaps[np.isnan(gaps).any(axis=(1, 2))] = np.nan
        self.scores = Scores.of(study, gaps, self.measure)

    @property
    def winner(self) -> int:
        return self.scores.best or 0

    def importance(self) -> dict[str, float]:
        return importance(self.axes, [s.params for s in self.settings], self.scores.means)

    def next_round(self) -> list[Setting]:
        from bbeda_core.experiments.proposals import propose

        tried = [setting.params for setting in self.settings]
        count, seed = min(_ROUND, self.trials - len(tried)), self.study.design.seeds[0]
        proposed = propose(self.axes, tried, self.scores.means, count, seed)
        return [
            replace(self.settings[0], label=f"Trial {number}", params=params)
            for number, params in enumerate(proposed, len(tried) + 1)
        ]

    def retest_gaps(self) -> dict[str, np.ndarray]:
        """[instance, seed] for the start and the winner; NaN where the re-test has not got to."""
        costs = self.study.costs(self.fresh_seeds)[[0, self.winner]]
        return dict(zip((START, WINNER), self.measure.of(costs), strict=True))

    def retest(self) -> Comparison | None:
        """Only once it is complete: a test that is looked at along the way finds false gains."""
        finished = self.study.complete and self.winner
        return compare_settings(self.retest_gaps()) if finished else None

    def verdict(self) -> str:
        if not self.study.complete:
            return "There is no verdict until the winner has been tested again on fresh seeds."
        retest = self.retest()
        if retest is None:
            return "No trial did better than the starting setting, so keep it."
        name, sign = self.measure.name, self.measure.sign
        start, winner = (f"{retest.means[who].mean:,.2f}{sign}" for who in (START, WINNER))
        pair, needed = retest.pair(START, WINNER), fewest_runs(2)
        facts = f"On fresh seeds the winner's mean {name} is {winner} and the start's {start}"
        test = f"({p_text(pair.p)}, {retest.runs:,} paired runs)"
        if retest.runs < needed:
            return f"{facts}, but it takes {needed} paired runs to tell a gain from noise."
        if retest.beats(WINNER, START):
            return f"{facts}: the gain is beyond noise {test}."
        if retest.beats(START, WINNER):
            return f"{facts}: the winner was lucky in its trial, and is in fact worse {test}."
        return f"{facts}: no gain beyond noise {test}."

    def caveat(self) -> str:
        return effort_note(self.study, self.scores, self.winner, 0, ("The winner", "the start"))


def tune(runner: Runner, study: Study) -> Study:
    """Go on from wherever the study has got to."""
    while not study.complete:
        runner.run(study, _keys(study, range(len(study.settings)), study.design.seeds))
        if runner.cancelled:
            break
        with runner.task.turn():
            tuning = Tuning(study)
            proposed = tuning.next_round()
        if proposed:
            study.add_settings(proposed)
            continue
        if tuning.winner:
            runner.run(study, _keys(study, (0, tuning.winner), tuning.fresh_seeds))
        if not runner.cancelled:
            study.conclude()
    return study


def _keys(study: Study, settings: Sequence[int], seeds: Sequence[int]) -> Iterable[RunKey]:
    cases = range(len(study.design.cases))
    return (RunKey(setting, case, seed) for setting in settings for seed in seeds for case in cases)


def _fresh_seeds(design: Design) -> tuple[int, ...]:
    return seeds_from(max(design.seeds) + 1, design.details["retests"])
