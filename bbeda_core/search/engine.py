"""What every algorithm shares: a seed, a budget, a population, and a step."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from numbers import Integral
from time import perf_counter
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from bbeda_core.errors import BBEDAError
from bbeda_core.kernels.compiled import Costs, Jobs
from bbeda_core.kernels.scans import evaluator_for
from bbeda_core.problem.problem import Problem
from bbeda_core.search.bbeda.archive import Archive, Retirement
from bbeda_core.search.bbeda.model import Model
from bbeda_core.search.bbeda.selection import describe
from bbeda_core.search.budget import Budget
from bbeda_core.search.family import Family
from bbeda_core.search.history import Frame, History, Learned
from bbeda_core.search.parameter import AUTO
from bbeda_core.search.params import PARAMETERS, Params
from bbeda_core.search.result import Result

MAX_SEED = 10**15


class Search(ABC):
    """A run that advances when told to, so that pace, pauses and threads cannot change it.

    A subclass writes `_generation`: it spends chromosomes and evaluations within `_affordable`,
    and leaves `population` and `costs` sorted, best first.
    """

    name: str
    label: str
    summary: str  # one sentence for a user
    parameters: tuple[str, ...]  # the ones that it reads
    population_based = True  # and so worth watching live
    family = Family.NO_MODEL
    views: tuple[str, ...] = ()  # of the model that it samples from; `figures.models` draws them
    defaults: ClassVar[Mapping[str, Any]] = {}  # its own: values, or functions of the job count

    @classmethod
    def preset(cls, name: str = "paper") -> Params:
        """What a user starts from: the preset, with this algorithm's own defaults left to it."""
        return Params.preset(name, **dict.fromkeys(cls.defaults, AUTO))

    @classmethod
    def resolved(cls, params: Params, problem: Problem) -> Params:
        """With a value in place of AUTO, in every parameter that this algorithm reads."""
        values = {}
        for name, parameter in PARAMETERS.items():
            if getattr(params, name) == AUTO:
                value = cls.defaults.get(name, parameter.default)
                if callable(value):
                    value = min(max(value(problem.jobs), parameter.low), parameter.high)
                values[name] = value
        return replace(params, **values)

    @classmethod
    def step_size(cls, params: Params) -> int:
        """About how many chromosomes one generation spends, with these resolved parameters."""
        return params.population

    def __init__(
        self,
        instance: Problem,
        params: Params,
        budget: Budget | None = None,
        seed: int = 1,
        start: Iterable[ArrayLike] = (),
    ) -> None:
        self.instance, self.seed = instance, checked_seed(seed)
        self.budget = budget or Budget.default(instance)
        self.params = self._effective(self.resolved(params, instance))
        self.history = History(instance)
        self.rng = np.random.default_rng(self.seed)
        self.evaluator = evaluator_for(instance)
        given = [instance.checked_sequence(sequence) for sequence in start]
        self.start: Jobs = np.array(given, np.int16).reshape(-1, instance.jobs)
        self.model, self.archive = Model(instance.jobs), Archive()
        self.learned: Learned = {}  # A model other than `model`. Frames share it: never mutate.
        self.population: Jobs = np.empty((0, instance.jobs), np.int16)
        self.costs: Costs = np.empty(0, np.int64)
        self.generation = -1
        self.chromosomes = self.evaluations = 0
        self.seconds = 0.0

        self._first_params = self._wanted_params = self._current_params = params
        self._stopped = self._exhausted = self._warm = False
        self._step_began: float | None = None
        # What the generation under way did, for its frame.
        self._w_dep = 0.0
        self._refreshed = self._mined = self._searched_locally = False
        self._retired: dict[int, Retirement] = {}
        self._prepare()

    def _prepare(self) -> None:  # noqa: B027
        """Set up a subclass's own state. Nothing is compiled or spent yet."""

    @property
    def progress(self) -> float:
        """The share of the budget that is spent; all of it, once the rest is of no use."""
        if self._exhausted:
            return 1.0
        return min(1.0, getattr(self, self.budget.kind) / self.budget.amount)

    @property
    def finished(self) -> bool:
        return self.generation >= 0 and (self._stopped or self.progress >= 1)

    def update(self, params: Params) -> None:
        """Use these parameters from the next generation on. Any thread may call this."""
        self._wanted_params = params

    def stop(self) -> None:
        """End the run soon, even within a generation, and keep the best. For any thread."""
        self._stopped = True

    def warm_up(self) -> None:
        """Compile, or load, every kernel that the run needs, off its clock."""
        if not self._warm:
            _warm_up(type(self), self._current_params, self.evaluator.miniature())
            self._warm = True

    def step(self) -> Frame:
        """Run one generation. The first call compiles the kernels and makes generation 0."""
        if self.finished:
            return self.history.latest
        self._apply_update()
        self.warm_up()
        self._step_began = perf_counter()
        self.generation += 1
        self._refreshed = self._mined = self._searched_locally = False
        self._retired = {}
        if self.generation == 0:
            self._initialise()
        else:
            self._generation()
        self._record()
        return self.history.latest

    def run(
        self,
        changes: Mapping[int, Params] | None = None,
        after_step: Callable[[], object] | None = None,
    ) -> Result:
        """Step to the end. `changes` maps a generation to the parameters that apply from it on."""
        while not self.finished:
            if changes and self.generation + 1 in changes:
                self.update(changes[self.generation + 1])
            self.step()
            if after_step:
                after_step()
        return self.result()

    def result(self) -> Result:
        """The run so far; it follows later steps. It has a cost after the first step."""
        first, start = self._first_params, tuple(map(tuple, self.start.tolist()))
        return Result(self.instance, self.name, first, self.budget, self.seed, self.history, start)

    def _rehearse(self) -> None:
        """On a miniature, call every kernel that a real run would."""
        for _ in range(3):
            self.step()

    def _effective(self, params: Params) -> Params:
        """The parameters with whatever this algorithm fixes."""
        return params

    def _initialise(self) -> None:
        """A random population (steps 1 and 2)."""
        sequences = self._first_sequences(self._affordable(self.params.population))
        self._set_population(sequences, self._evaluate(sequences))

    def _first_sequences(self, count: int) -> Jobs:
        """Those to `start` from, and then random ones."""
        jobs = np.arange(self.instance.jobs, dtype=np.int16)
        sequences = self.rng.permuted(np.tile(jobs, (count, 1)), axis=1)
        sequences[: len(self.start)] = self.start[:count]
        return sequences

    @abstractmethod
    def _generation(self) -> None: ...

    def _evaluate(self, sequences: Jobs) -> Costs:
        """The costs of new chromosomes, charged to the budget. A tour is rotated in place."""
        self.chromosomes += len(sequences)
        self.evaluations += len(sequences)
        self.evaluator.standardise(sequences)
        return self.evaluator.costs(sequences)

    def _set_population(self, sequences: Jobs, costs: Costs) -> None:
        ranking = np.argsort(costs, kind="stable")
        self.population, self.costs = sequences[ranking], costs[ranking]

    def _affordable(self, chromosomes: int) -> int:
        """As many of these chromosomes as the budget has left, at one evaluation each."""
        left = self.budget.left("chromosomes", self.chromosomes)
        return int(min(chromosomes, left, self.evaluations_left()))

    def evaluations_left(self) -> float:
        return self.budget.left("evaluations", self.evaluations)

    def must_stop(self) -> bool:
        """To be asked between long kernel calls."""
        self.evaluator.check()
        return self._stopped or self.budget.left("seconds", self._clock()) <= 0

    def _clock(self) -> float:
        return self.seconds + (perf_counter() - self._step_began if self._step_began else 0.0)

    def _apply_update(self) -> None:
        wanted = self._wanted_params
        if wanted is self._current_params or wanted == self._current_params:
            return
        if self.generation < 0:
            self._first_params = wanted
        else:
            self.history.changes = self.history.changes | {self.generation + 1: wanted}
        self._current_params, self._warm = wanted, False
        self.params = self._effective(self.resolved(wanted, self.instance))

    def _record(self) -> None:
        self.evaluator.check()
        best, sequence = self.costs[0].item(), self.population[0].copy()
        self.evaluator.standardise(sequence[None])
        if self.generation and self.history.latest.best < best:
            best, sequence = self.history.latest.best, self.history.latest.sequence
        mean, spread, diversity = describe(self.population, self.costs)
        entropy = self.model.entropy()
        self.seconds, self._step_began = self._clock(), None
        frame = Frame(
            self.generation,
            self.chromosomes,
            self.evaluations,
            self.seconds,
            best,
            mean,
            spread,
            self._w_dep,
            diversity,
            entropy,
            self._refreshed,
            self._mined,
            self._searched_locally,
            sequence,
            self.model.snapshot,
            self.archive.blocks,
            self.archive.usage,
            self.learned,
        )
        self.history.record(frame, self._retired)


def checked_seed(seed: int) -> int:
    if not isinstance(seed, Integral) or not 0 <= seed <= MAX_SEED:
        raise BBEDAError(f"seed must be a whole number from 0 to {MAX_SEED:,}, not {seed!r}.")
    return int(seed)


@lru_cache(maxsize=256)
def _warm_up(algorithm: type[Search], params: Params, miniature: Problem) -> None:
    params = replace(params, population=4, local_search_start=0, beam_share=1, effort=1000)
    params = replace(params, model_start=0, model_interval=1, descent_rate=1)
    search = algorithm(miniature, params, Budget("chromosomes", 100))
    search._warm = True
    search._rehearse()
