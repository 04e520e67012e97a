"""`Search`, the base class of all algorithms: a seed, a budget, a population, and a step."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping
from enum import Enum
from functools import lru_cache
from math import inf
from numbers import Integral
from time import perf_counter
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bbeda_core import user_code
from bbeda_core.engine.budget import BUDGET_KINDS, Budget
from bbeda_core.engine.definition import Definition
from bbeda_core.engine.history import Frame, ModelArray
from bbeda_core.engine.interrupts import reason_for
from bbeda_core.engine.parameters import AUTO, PARAMETERS, Parameter, parameter_named
from bbeda_core.engine.params import Params, declarations, params_for
from bbeda_core.engine.result import Result
from bbeda_core.engine.run_state import GenerationLog, RunState
from bbeda_core.errors import BBEDAError
from bbeda_core.jit import Costs, Jobs
from bbeda_core.problems.meter import CallRefused
from bbeda_core.problems.problem import Problem

MAX_SEED = 10**15
_OPERATIONS_BETWEEN_STOPS = 100_000_000  # about a tenth of a second

# fmt: off
POPULATION = Parameter(
    100, "Population",
    "Sequences in each generation; more explore wider, but the budget pays for fewer generations.",
    group="Population", low=1, high=2_000, whole=True, usual=(10, 300), automatic=True, warm_up=4)
# fmt: on

Presets = Mapping[str, tuple[str, Mapping[str, Any]]]  # by name: a sentence, and the values


class Family(Enum):
    """The groups in the menu of algorithms, by what their model learns."""

    OWN = "Your own"
    BLOCKS = "Blocks and linkage"
    POSITIONS = "Positions"
    NEIGHBOURS = "Neighbours"
    BOTH = "Positions and neighbours"
    ORDER = "Relative order"
    GUIDED = "Genetic, with a model"
    NO_MODEL = "No model"


class Evaluated(NamedTuple):
    """Sequences, one a row, with their costs."""

    sequences: Jobs
    costs: Costs


class Extension:
    """An addition to an algorithm, which its own parameters switch on. See `register`.

    Each run has its own extension objects. A subclass overrides the hooks that it needs.
    """

    parameters: ClassVar[Mapping[str, Parameter]] = {}
    presets: ClassVar[Presets] = {}

    def after_initialise(self, search: Any) -> None:
        """Called once the first population stands."""

    def replace_generation(self, search: Any) -> bool:
        """Return True after running this generation in the algorithm's place."""
        return False

    def extra_candidates(self, search: Any, offspring: Evaluated) -> Evaluated | None:
        """Return sequences that compete with the offspring in this generation's selection."""
        return None

    def after_generation(self, search: Any) -> None:
        """Called after each generation but the first."""

    def run_all_kernels(self, search: Any) -> None:
        """In a JIT warm-up, call the kernels that its few generations may have missed."""


class Search(RunState):
    """One run of an algorithm. It advances only when told to, so pauses cannot change it.

    A subclass sets the class attributes and writes `_generation`. That spends chromosomes and
    evaluations within `affordable`, and leaves `population` and `costs` sorted, best first.
    Where a user's cost is refused a call or raises, the generation ends there and then, and its
    frame has the best sequence that was ever evaluated.

    Args:
        instance: The problem.
        params: The parameters at the start.
        budget: When to stop; by default `Budget.default(instance)`.
        seed: For the run's own random generator, `rng`.
        start: Sequences for the first population.
    """

    name: str  # in `algorithm=`, URLs and stored files
    label: str  # in menus and legends
    summary: str  # one sentence for a user
    family = Family.NO_MODEL
    population_based = True  # and so worth watching live
    insertion_passes = 0.0  # per chromosome: how often it tries each job in each place
    most_chromosomes = inf  # at which it ends by itself; both are for the runtime estimate
    parameters: ClassVar[Mapping[str, Parameter]] = {}  # from `declare`; read from `self.params`
    fixed: ClassVar[Mapping[str, Any]] = {}  # values that hold whatever the user asks for
    presets: ClassVar[Presets] = {}
    model_arrays: ClassVar[Mapping[str, ModelArray]] = {}  # those that it puts in `self.state`
    views: tuple[str, ...] = ()  # the charts of its model, which `figures.models` draws
    extensions: tuple[type[Extension], ...] = ()  # set by `register`
    definition: Definition | None = None  # None for the built-in searches, which share parameters

    def __init_subclass__(cls) -> None:
        """Define a user's subclass. Its `parameters` may also be a tuple of shared ones' names."""
        if not isinstance(cls.parameters, Mapping):
            cls.parameters = {name: parameter_named(name) for name in cls.parameters}
        if not user_code.is_built_in(cls) and ("name" in vars(cls) or cls.definition):
            cls.label, cls.family = vars(cls).get("label", cls.name), Family.OWN
            cls.summary, cls.definition = getattr(cls, "summary", ""), None
            facts = cls.name, cls.label, cls.summary, cls.parameters, user_code.class_version(cls)
            cls.definition = Definition(*facts, code=cls, takes_shared=True)

    @classmethod
    def taken(cls, params: Params) -> Params:
        """Return these parameters as this algorithm's own. See `params_for`."""
        return params_for(cls.definition, params)

    @classmethod
    def shares(cls, name: str) -> bool:
        """Return whether it has this shared parameter, and not just its own of the same name."""
        return name in PARAMETERS and cls.parameters.get(name) == PARAMETERS[name]

    @classmethod
    def own_defaults(cls) -> dict[str, Any]:
        """Return what AUTO stands for in this algorithm: values, or functions of the job count."""
        return {n: p.own_default for n, p in cls.parameters.items() if p.own_default is not None}

    @classmethod
    def preset(cls, name: str | None = None) -> Params:
        """Return a preset, or the defaults, with AUTO wherever this algorithm has its own."""
        base = Params() if name is None else Params.preset(name)
        if cls.definition and not cls.definition.takes_shared:
            base = Params()  # The presets are about the shared parameters.
        return cls.taken(base).changed(dict.fromkeys(cls.own_defaults(), AUTO))

    @classmethod
    def resolved(cls, params: Params, problem: Problem) -> Params:
        """Return the parameters with a value in place of each AUTO that this algorithm reads."""
        values, own, params = {}, cls.own_defaults(), cls.taken(params)
        for name, parameter in declarations(params).items():
            if getattr(params, name) == AUTO and AUTO not in parameter.choices:
                value = own.get(name, parameter.default)
                if callable(value):
                    value = min(max(value(problem.jobs), parameter.low), parameter.high)
                values[name] = value
        return params.changed(values)

    @classmethod
    def step_size(cls, params: Params) -> int:
        """Return about how many chromosomes one step spends, with these resolved parameters."""
        return params.population

    def __init__(
        self,
        instance: Problem,
        params: Params,
        budget: Budget | None = None,
        seed: int = 1,
        start: Iterable[ArrayLike] = (),
    ) -> None:
        super().__init__(instance)
        self.seed = checked_seed(seed)
        self.budget, params = budget or Budget.default(instance), self.taken(params)
        self.params = self.resolved(params, instance).changed(self.fixed)
        self.rng = np.random.default_rng(self.seed)
        given = [instance.checked_sequence(sequence) for sequence in start]
        self.start: Jobs = np.array(given, np.int16).reshape(-1, instance.jobs)
        self.exhausted = False  # Set when the algorithm has nothing left to do.
        self.out_of_evaluations = False  # Set when those that are left are too few to use.

        self._first_params = self._wanted_params = self._current_params = params
        self._stopped: str | None = None  # the reason
        self._warm = False
        self._step_began: tuple[float, float] | None = None  # the time then, and `seconds`
        most = (self.budget.left(kind, 0) for kind in BUDGET_KINDS)
        self._most_chromosomes, self._most_evaluations, self._most_seconds = most
        if meter := self.evaluator.meter:
            meter.limit(self._most_evaluations, self._most_seconds, self._clock)
        self._prepare()
        self._extensions = [extension() for extension in self.extensions]

    # What drives a run.

    @property
    def progress(self) -> float:
        """The share of the budget that is spent, from 0 to 1."""
        return 1.0 if self.exhausted or self.out_of_evaluations else self.budget.share(self)

    @property
    def finished(self) -> bool:
        return self.history.stop_reason is not None

    @property
    def stepping(self) -> bool:
        """Whether a generation is under way. The JIT warm-up is no part of one."""
        return self._step_began is not None

    def update(self, params: Params) -> None:
        """Use these parameters from the next generation on. Any thread may call this."""
        self._wanted_params = self.taken(params)

    def stop(self, reason: str = "stopped") -> None:
        """End the run soon, even within a generation, and keep the best. For any thread."""
        self._stopped = self._stopped or reason
        if meter := self.evaluator.meter:
            meter.stop()
        if len(self.history) and not (self.stepping or self.finished):
            self.history.stop_reason = self._stopped

    def warm_up(self) -> None:
        """Compile or load every kernel that the run needs, without charging the budget."""
        if not self._warm:
            _warm_up(type(self), self._current_params, self.evaluator.dummy_problem())
            _ = self.evaluator.data  # This compiles a user's jitted cost.
            self._warm = True

    def step(self) -> Frame:
        """Run one generation and return its frame. The first call makes generation 0.

        If it raises, the run is over, and its history has the best sequence ever evaluated.
        """
        if self.finished:
            return self.history.latest
        self._apply_update()
        self.warm_up()
        try:
            self._step_began = perf_counter(), self.seconds
            self.generation += 1
            self.log = GenerationLog(entropy=self.log.entropy)  # That changes only with the model.
            self._run_generation()
            self._record()
        except CallRefused:
            self._record_unfinished()
        except BaseException as error:
            if self.evaluations > (self.history.latest.evaluations if len(self.history) else 0):
                self._record_unfinished()
            self.history.stop_reason = reason_for(error)
            raise
        finally:
            self._step_began = None
        self.history.stop_reason = self.history.stop_reason or self._stop_reason()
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
        """Return the run so far. It follows later steps, and has a cost after the first one."""
        first, start = self._first_params, tuple(map(tuple, self.start.tolist()))
        return Result(self.instance, self.name, first, self.budget, self.seed, self.history, start)

    # What an algorithm overrides.

    def _prepare(self) -> None:
        """Set up the algorithm's own attributes. Nothing is compiled or spent yet."""

    def _initialise(self) -> None:
        """Make and evaluate the first population."""
        self.populate(self.params.population)

    @abstractmethod
    def _generation(self) -> None:
        """Make the next population from the current one."""

    def _run_all_kernels(self) -> None:
        """In a JIT warm-up on a dummy problem, call every kernel that a real run would."""
        for _ in range(3):
            self.step()
        for extension in self._extensions:
            extension.run_all_kernels(self)

    # What an algorithm calls.

    def first_sequences(self, count: int) -> Jobs:
        """Return `count` sequences: those in `start`, and then random ones."""
        jobs = np.arange(self.instance.jobs, dtype=np.int16)
        sequences = self.rng.permuted(np.tile(jobs, (count, 1)), axis=1)
        sequences[: len(self.start)] = self.start[:count]
        return sequences

    def populate(self, count: int) -> None:
        """Evaluate `count` first sequences, or all starts if those are more, and keep the best."""
        sequences = self.first_sequences(self.affordable(max(count, len(self.start))))
        batch, costs = 1 + _OPERATIONS_BETWEEN_STOPS // self.instance.operations, []
        for first in range(0, len(sequences), batch):
            costs.append(self._leading_costs(sequences[first : first + batch]))
            if first + batch < len(sequences) and self.must_stop():
                break
        self.set_population(sequences, np.concatenate(costs))
        size = max(count, self.params.population)
        self.population, self.costs = self.population[:size], self.costs[:size]

    def evaluate(self, sequences: Jobs) -> Costs:
        """Return the costs of new chromosomes, and charge the budget. Tours rotate in place."""
        if len(costs := self._leading_costs(sequences)) < len(sequences):
            raise CallRefused
        return costs

    def evaluate_affordable(self, sequences: Jobs) -> Evaluated:
        """Evaluate the first rows until the budget or a stop forbids more, and return those.

        The first call of a run returns at least one.
        """
        costs = self._leading_costs(sequences[: self.affordable(len(sequences))])
        return Evaluated(sequences[: len(costs)], costs)

    def extra_candidates(self, offspring: Evaluated) -> list[Evaluated]:
        """Return what the extensions add to this generation's selection."""
        return [new for e in self._extensions if (new := e.extra_candidates(self, offspring))]

    def affordable(self, chromosomes: int) -> int:
        """Return how many of these chromosomes the budget pays for, at one evaluation each."""
        left = self._most_chromosomes - self.chromosomes, self._most_evaluations - self.evaluations
        return int(min(chromosomes, *left))

    def evaluations_left(self) -> float:
        return self._most_evaluations - self.evaluations

    def must_stop(self) -> bool:
        """Return whether the run was stopped or its time is up. Ask between long kernel calls."""
        self.evaluator.check()
        return bool(self._stopped) or self._clock() >= self._most_seconds

    def _clock(self) -> float:
        if self._step_began is None:
            return self.seconds
        began, before = self._step_began
        return before + (perf_counter() - began)

    def _leading_costs(self, sequences: Jobs) -> Costs:
        self.evaluator.standardise(sequences)
        self.chromosomes += len(sequences)  # They count even if a later row raises.
        costs = self.evaluator.leading_costs(sequences)
        self.chromosomes -= len(sequences) - len(costs)
        self._evaluations += len(costs)
        self.log.evaluated.append((sequences, costs))
        return costs

    def _run_generation(self) -> None:
        if self.generation == 0:
            self._initialise()
            for extension in self._extensions:
                extension.after_initialise(self)
            return
        for extension in self._extensions:
            if extension.replace_generation(self):
                break
        else:
            self._generation()
        for extension in self._extensions:
            extension.after_generation(self)

    def _stop_reason(self) -> str | None:
        """Return why the run ends after the latest generation, or None if it goes on."""
        if self.exhausted:
            return "optimal" if self.history.proven else "completed"
        if reason := self._stopped or self.budget.reached(self):
            return reason
        if self.out_of_evaluations:
            return "evaluations"
        stalled = self.generation - self._last_gain
        return "patience" if stalled >= (self.budget.patience or inf) else None

    def _apply_update(self) -> None:
        wanted = self._wanted_params
        if wanted is self._current_params or wanted == self._current_params:
            return
        if self.generation < 0:
            self._first_params = wanted
        else:
            self.history.changes = self.history.changes | {self.generation + 1: wanted}
        self._current_params, self._warm = wanted, False
        self.params = self.resolved(wanted, self.instance).changed(self.fixed)


def checked_seed(seed: int) -> int:
    """Return the seed as an int, or raise if it is no whole number in range."""
    if not isinstance(seed, Integral) or not 0 <= seed <= MAX_SEED:
        raise BBEDAError(f"seed must be a whole number from 0 to {MAX_SEED:,}, not {seed!r}.")
    return int(seed)


@lru_cache(maxsize=256)
def _warm_up(algorithm: type[Search], params: Params, dummy_problem: Problem) -> None:
    """Make a very short run, once per process for each algorithm, setting and set of kernels."""
    short = {name: p.warm_up for name, p in declarations(params).items() if p.warm_up is not None}
    search = algorithm(dummy_problem, params.changed(short), Budget("chromosomes", 100))
    search._warm = True
    search._run_all_kernels()
