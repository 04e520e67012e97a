"""Optuna's part in tuning: which settings to try next.

Optuna sees a setting as its places along the axes. It keeps no state: each call tells it all
results anew, so that the study file alone decides what comes next.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, product
from math import prod

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, IntDistribution

from bbeda_core.engine.parameters import Params
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.axis import Axis, params_at
from bbeda_core.jit import Floats

_ASKS = 5  # for one new setting, before it is drawn at random instead
_DRAWS = 5_000

optuna.logging.set_verbosity(optuna.logging.WARNING)


def propose(
    axes: Sequence[Axis], tried: Sequence[Params], scores: Floats, count: int, seed: int
) -> list[Params]:
    """Up to `count` new, valid settings, which differ from `tried[0]` only along the axes."""
    rng = np.random.default_rng([seed, len(tried)])
    memory = _told(axes, tried, scores, int(rng.integers(2**32)))
    seen, proposed = set(tried), list[Params]()
    while len(proposed) < count:
        for places in chain(_asked(memory, axes), _drawn(axes, rng)):
            with suppress(BBEDAError):
                if (params := params_at(tried[0], axes, places)) not in seen:
                    break
        else:
            break
        seen.add(params)
        proposed.append(params)
    return proposed


def _told(axes: Sequence[Axis], tried: Sequence[Params], scores: Floats, seed: int) -> optuna.Study:
    sampler, space = optuna.samplers.TPESampler(seed=seed), _space(axes)
    memory = optuna.create_study(study_name="tuning", sampler=sampler)
    for params, score in zip(tried, scores.round(9).tolist(), strict=True):
        places = {axis.name: axis.place(params) for axis in axes}
        if None not in places.values():  # The start may lie outside the ranges.
            memory.add_trial(optuna.create_trial(params=places, distributions=space, value=score))
    return memory


def _space(axes: Sequence[Axis]) -> dict[str, BaseDistribution]:
    return {
        axis.name: CategoricalDistribution(range(len(axis.values)))
        if axis.parameter.choices
        else IntDistribution(0, len(axis.values) - 1)
        for axis in axes
    }


def _asked(memory: optuna.Study, axes: Sequence[Axis]) -> Iterator[Sequence[int]]:
    """The one that is taken stays open, which steers the rest of its round elsewhere."""
    for _ in range(_ASKS):
        trial = memory.ask(_space(axes))
        yield [trial.params[axis.name] for axis in axes]
        memory.tell(trial, state=optuna.trial.TrialState.FAIL)


def _drawn(axes: Sequence[Axis], rng: np.random.Generator) -> Iterator[Sequence[int]]:
    """All of a small space, so that tuning ends only when nothing is left in it."""
    sizes = [len(axis.values) for axis in axes]
    if prod(sizes) <= _DRAWS:
        yield from rng.permutation(list(product(*map(range, sizes)))).tolist()
    else:
        yield from rng.integers(sizes, size=(_DRAWS, len(sizes))).tolist()
