"""Automatic tuning: trials on a few seeds, then the winner against the start on fresh seeds."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, product
from math import prod

import numpy as np

from bbeda_core.engine import Params, Search
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.axis import Axis, axes_of, check_axes, params_at
from bbeda_core.experiments.design import Case, Design, RunKey, Setting, cases_text, seeds_from
from bbeda_core.experiments.extreme_scores import score_text
from bbeda_core.experiments.measure import Measure
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.scores import Scores
from bbeda_core.experiments.statistics import Comparison, compare_settings, p_text
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.verdict import NO_CLEAR_DIFFERENCE, paired_sentence
from bbeda_core.jit import Floats

KIND = "tuning"
TRIALS, RETESTS = 40, 30
MAX_TRIALS, MAX_RETESTS = 1_000, 1_000
START, WINNER = "Start", "Winner"
_BATCH_SIZE = 5  # trials proposed at once; fixed, so that results do not depend on the workers
_MAIN_PARAMETERS = (
    *("population", "elite_share", "w_dep_start", "w_dep_end"),
    *("refresh_threshold", "block_size", "mining_threshold", "mode"),
)
_TPE_ATTEMPTS = 5  # for one new setting, before it is drawn at random instead
_RANDOM_DRAWS = 5_000
_MIN_RESIDUAL_DF = 5  # degrees of freedom that the importance fit needs to estimate the noise


def default_names(kind: type[Search]) -> list[str]:
    """Return the parameters to tune if the user names none."""
    first = dict.fromkeys([*_MAIN_PARAMETERS, *kind.own_defaults()])
    return list(filter(kind.shares, first)) or list(kind.parameters)


def tuning_design(
    axes: Sequence[Axis],
    cases: Sequence[Case],
    seeds: Sequence[int],
    params: Params,
    algorithm: str = "bbeda",
    trials: int = TRIALS,
    retests: int = RETESTS,
) -> Design:
    """Return the design of a tuning. `params` is the start, and counts as the first trial."""
    if not axes:
        raise BBEDAError(f"There is no parameter of {algorithm} to tune. Choose another algorithm.")
    check_axes(axes, Setting("", params, algorithm))
    for name, count, most in (("trials", trials, MAX_TRIALS), ("retests", retests, MAX_RETESTS)):
        if type(count) is not int or not 2 <= count <= most:
            raise BBEDAError(
                f"{name} must be a whole number from 2 to {most:,}, not {count!r:.20}."
            )
    start_is_outside = any(axis.index_of(params) is None for axis in axes)
    trials = min(trials, prod(len(axis.values) for axis in axes) + start_is_outside)
    what = axes[0].parameter.label if len(axes) == 1 else f"{len(axes)} parameters"
    design = Design(
        KIND,
        f"{what} tuned on {cases_text(cases)}",
        [Setting(START, params, algorithm)],
        cases,
        seeds,
        {"axes": [axis.stored for axis in axes], "trials": trials, "retests": retests},
        len(cases) * ((trials - 1) * len(seeds) + 2 * retests),
    )
    _fresh_seeds(design)  # Raises now if they are out of range, and not after all the trials.
    return design


def with_more_trials(design: Design, count: int) -> Design:
    """Return the design with `count` more trials, as far as there are settings left to try."""
    start, details = design.settings[0], design.details
    common = axes_of(design), design.cases, design.seeds, start.params, start.algorithm
    return tuning_design(*common, details["trials"] + count, details["retests"])


class Tuning:
    """A tuning's results so far."""

    def __init__(self, study: Study) -> None:
        design, start = study.design, study.settings[0]
        self.study, self.axes = study, axes_of(design)
        self.trials, retests = (design.details.get(name, 0) for name in ("trials", "retests"))
        common = self.axes, design.cases, design.seeds, start.params, start.algorithm
        if tuning_design(*common, self.trials, retests).differences(design):
            raise BBEDAError("This study is damaged: its design is not that of a tuning.")
        self.fresh_seeds = _fresh_seeds(design)

        costs = study.costs()
        self.settings = study.settings[: len(costs)]
        # Not `study.measure`: a re-test run could change the best found cost, and so the winner.
        self.measure = Measure(design.cases, np.fmin.reduce(costs, axis=(0, 2)))
        gaps = self.measure.of(costs)
        # A trial has no score until it has run on all seeds.
        gaps[np.isnan(gaps).any(axis=(1, 2))] = np.nan
        self.scores = Scores(study, gaps, self.measure)

    @property
    def winner(self) -> int:
        """The index of the trial with the lowest mean so far, lucky or not; 0 is the start."""
        return self.scores.best or 0

    def importance(self) -> dict[str, float]:
        return importance(self.axes, [s.params for s in self.settings], self.scores.means)

    def next_batch(self) -> list[Setting]:
        """Return the next settings to try; none if the trials are used up or all has been tried."""
        tried = [setting.params for setting in self.settings]
        count, seed = min(_BATCH_SIZE, self.trials - len(tried)), self.study.design.seeds[0]
        proposed = propose(self.axes, tried, self.scores.sort_keys, count, seed)
        return [
            replace(self.settings[0], label=f"Trial {number}", params=params)
            for number, params in enumerate(proposed, len(tried) + 1)
        ]

    def retest_gaps(self) -> dict[str, np.ndarray]:
        """Return the gaps [instance, seed] of the start and the winner; NaN if not run yet."""
        costs = self.study.costs(self.fresh_seeds)[[0, self.winner]]
        return dict(zip((START, WINNER), self.measure.of(costs), strict=True))

    def retest(self) -> Comparison | None:
        """Test the winner against the start; None while unfinished, or if the start won.

        It waits for all runs, because a test that is repeated along the way finds false gains.
        """
        finished = self.study.complete and self.winner
        return compare_settings(self.retest_gaps()) if finished else None

    @property
    def confirmed(self) -> bool:
        """Whether the winner has clearly beaten the start on fresh seeds."""
        retest = self.retest()
        return retest is not None and retest.beats(WINNER, START)

    def verdict(self) -> str:
        """Return the outcome of the re-test, and then the figures behind it."""
        if not self.study.complete:
            return "There is no verdict until the leading trial has been tested on fresh seeds."
        no_gain = f"{NO_CLEAR_DIFFERENCE} in favour of any trial"
        retest = self.retest()
        if retest is None:
            return f"{no_gain}: none had a lower mean than the starting setting, so keep it."
        label, measure = self.settings[self.winner].label, self.measure
        outcome = paired_sentence(
            retest,
            WINNER,
            START,
            unit=measure.short_unit,
            counted="runs" if len(self.study.design.cases) > 1 else "seeds",
            called=(label, "the start"),
            name_other=True,
        )
        start, winner = (
            f"{score_text(retest.means[who].mean)}{measure.sign}" for who in (START, WINNER)
        )
        facts = f"On these fresh seeds its mean {measure.name} is {winner} and the start's {start}"
        p = p_text(retest.pair(START, WINNER).p)
        if retest.beats(WINNER, START):
            return f"{outcome} {facts}: the gain is beyond noise ({p})."
        if retest.beats(START, WINNER):
            return f"{no_gain}. {outcome} {facts}: it was lucky, and is in fact worse ({p})."
        return f"{outcome} {facts}: no gain beyond noise ({p})."

    def caveat(self) -> str:
        """Return a warning if the winner computed much more than the start, else an empty text."""
        names = self.settings[self.winner].label, "the start"
        return self.scores.effort_note(self.winner, 0, names)


def tune(runner: Runner, study: Study) -> Study:
    """Run the missing trials and then the re-test, until the study is complete or cancelled."""
    while not study.complete:
        runner.run(study, _run_keys(study, range(len(study.settings)), study.design.seeds))
        if runner.cancelled:
            break
        with runner.supervisor.cpu_slot():
            tuning = Tuning(study)
            proposed = tuning.next_batch()
        if proposed:
            study.add_settings(proposed)
            continue
        if tuning.winner:
            runner.run(study, _run_keys(study, (0, tuning.winner), tuning.fresh_seeds))
        if not runner.cancelled:
            study.mark_complete()
    return study


def _run_keys(study: Study, settings: Sequence[int], seeds: Sequence[int]) -> Iterable[RunKey]:
    cases = range(len(study.design.cases))
    return (RunKey(setting, case, seed) for setting in settings for seed in seeds for case in cases)


def _fresh_seeds(design: Design) -> tuple[int, ...]:
    return seeds_from(max(design.seeds) + 1, design.details["retests"])


def propose(
    axes: Sequence[Axis], tried: Sequence[Params], scores: Floats, count: int, seed: int
) -> list[Params]:
    """Return up to `count` new, valid settings, which differ from `tried[0]` only on the axes.

    Optuna keeps no state between calls: it is told all results anew, so that the study file alone
    decides what comes next.
    """
    rng = np.random.default_rng([seed, len(tried)])
    tpe_points = _tpe_sampler(axes, tried, scores, int(rng.integers(2**32)))
    seen, proposed = set(tried), list[Params]()
    while len(proposed) < count:
        for indices in chain(tpe_points(), _random_points(axes, rng)):
            with suppress(BBEDAError):
                if (params := params_at(tried[0], axes, indices)) not in seen:
                    break
        else:
            break
        seen.add(params)
        proposed.append(params)
    return proposed


def _tpe_sampler(
    axes: Sequence[Axis], tried: Sequence[Params], scores: Floats, seed: int
) -> Callable[[], Iterator[Sequence[int]]]:
    """Return a function that yields Optuna's suggestions for one trial, as indices of the axes."""
    import optuna  # Slow to import, and not needed to show a tuning.
    from optuna.distributions import BaseDistribution, CategoricalDistribution, IntDistribution

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    space: dict[str, BaseDistribution] = {
        axis.name: CategoricalDistribution(range(len(axis.values)))
        if axis.parameter.choices
        else IntDistribution(0, len(axis.values) - 1)
        for axis in axes
    }
    tpe = optuna.create_study(study_name="tuning", sampler=optuna.samplers.TPESampler(seed=seed))
    for params, score in zip(tried, scores.round(9).tolist(), strict=True):
        indices = {axis.name: axis.index_of(params) for axis in axes}
        if None not in indices.values():  # The start may lie outside the ranges.
            tpe.add_trial(optuna.create_trial(params=indices, distributions=space, value=score))

    def suggestions() -> Iterator[Sequence[int]]:
        # A rejected trial fails. The accepted one stays running, which steers the others away.
        for _ in range(_TPE_ATTEMPTS):
            trial = tpe.ask(space)
            yield [trial.params[axis.name] for axis in axes]
            tpe.tell(trial, state=optuna.trial.TrialState.FAIL)

    return suggestions


def _random_points(axes: Sequence[Axis], rng: np.random.Generator) -> Iterator[Sequence[int]]:
    """Yield random indices of the axes; all of a small space, so that no setting is missed."""
    sizes = [len(axis.values) for axis in axes]
    if prod(sizes) <= _RANDOM_DRAWS:
        yield from rng.permutation(list(product(*map(range, sizes)))).tolist()
    else:
        yield from rng.integers(sizes, size=(_RANDOM_DRAWS, len(sizes))).tolist()


def importance(axes: Sequence[Axis], tried: Sequence[Params], scores: Floats) -> dict[str, float]:
    """Return each parameter's share of the scores' variance, largest first.

    The scores are fitted as a sum of a parabola for each number and a level for each choice. A
    parameter's weight is what the fit loses without it, less what noise alone would explain. What
    is missing from 1 is unexplained. The result is empty if the trials are too few or all alike.

    Optuna's default, PED-ANOVA, looks at where the best trials cluster. With a few dozen trials it
    gives nothing to a decisive choice that the sampler settled early, and much to parameters
    without effect. Its other evaluators need scikit-learn.
    """
    points = np.array([[axis.index_of(params) for axis in axes] for params in tried], float)
    usable = np.isfinite(points).all(axis=1) & np.isfinite(scores)  # On the axes, and finished.
    if usable.sum() <= _MIN_RESIDUAL_DF:
        return {}
    indices, gaps = points[usable].astype(int), scores[usable]
    terms = [_regressors(axis, column) for axis, column in zip(axes, indices.T, strict=True)]
    error, df = _least_squares(terms, gaps)
    if df < _MIN_RESIDUAL_DF or np.ptp(gaps) < 1e-9:
        return {}
    noise, weights = error / df, {}
    for index, axis in enumerate(axes):
        error_without, df_without = _least_squares(terms[:index] + terms[index + 1 :], gaps)
        weights[axis.name] = max(0.0, error_without - error - (df_without - df) * noise)
    explained = max(0.0, 1 - noise / gaps.var(ddof=1))
    scale = explained / (sum(weights.values()) or 1)
    ranked = sorted(weights, key=lambda name: -weights[name])
    return {name: float(scale * weights[name]) for name in ranked}


def _regressors(axis: Axis, indices: np.ndarray) -> Floats:
    if axis.parameter.choices:
        return np.eye(len(axis.values))[indices]
    x, is_word = indices / len(axis.values), indices >= len(axis.numbers)
    return np.column_stack([x, x**2, is_word])


def _least_squares(terms: list[Floats], gaps: Floats) -> tuple[float, int]:
    """Return the sum of squared errors of a linear fit, and its residual degrees of freedom."""
    columns = np.column_stack([np.ones(len(gaps)), *terms])
    coefficients, _, rank, _ = np.linalg.lstsq(columns, gaps)
    return float(((gaps - columns @ coefficients) ** 2).sum()), len(gaps) - int(rank)
