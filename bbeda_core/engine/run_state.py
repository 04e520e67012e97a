"""`RunState`: what a search has spent and found, and how that becomes a frame of its history."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from math import isnan
from typing import Any

import numpy as np

from bbeda_core.engine.history import Frame, History, ModelState, summarise
from bbeda_core.jit import Costs, Jobs
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.problem import Problem


@dataclass(slots=True)
class GenerationLog:
    """What an algorithm may report about the generation under way. See `Frame` for the fields."""

    w_dep: float = 0.0
    entropy: float = 1.0
    refreshed: bool = False
    mined: bool = False
    local_search: bool = False
    removals: dict[int, Any] = field(default_factory=dict)  # for `History.removals`
    evaluated: list[tuple[Jobs, Costs]] = field(default_factory=list)  # kept if the step fails


class RunState(ABC):
    """The population, the counts and the history of a `Search`."""

    def __init__(self, instance: Problem) -> None:
        self.instance, self.history = instance, History(instance)
        self.evaluator = evaluator_for(instance)
        self.population: Jobs = np.empty((0, instance.jobs), np.int16)
        self.costs: Costs = np.empty(0, np.int64)
        self.state: ModelState = {}  # for the next frame; replace it, and never modify it
        self.log = GenerationLog()
        self.generation = -1
        self.chromosomes = self._evaluations = 0
        self.seconds = 0.0
        self._last_gain = 0  # the generation that found the best

    @property
    def evaluations(self) -> int:
        """The costs computed. Algorithms add to it; but of a user's cost, it is the calls."""
        return meter.calls if (meter := self.evaluator.meter) else self._evaluations

    @evaluations.setter
    def evaluations(self, count: int) -> None:
        self._evaluations = count

    def set_population(self, sequences: Jobs, costs: Costs) -> None:
        """Make these sequences the population, sorted best first; only those with a cost."""
        ranking = np.argsort(costs, kind="stable")
        self.population, self.costs = sequences[ranking], costs[ranking]

    @abstractmethod
    def _clock(self) -> float:
        """Return the seconds spent, with those of the generation under way."""

    def _record(self) -> None:
        self.evaluator.check()
        self._add_frame(self.population[0], self.costs[0].item())

    def _record_unfinished(self) -> None:
        """Record a generation that was cut short, with the model as the last frame has it."""
        if meter := self.evaluator.meter:
            found = [] if isnan(meter.least[0]) else [(meter.best[None], meter.least)]
        else:
            found = [(self.population, self.costs), *self.log.evaluated]
        bests = [(rows[costs.argmin()], costs.min()) for rows, costs in found if len(costs)]
        if not bests:
            return
        sequence, cost = min(bests, key=lambda best: best[1])
        if not len(self.costs):
            self.set_population(sequence[None], np.array([cost]))
        chromosomes = evaluations = 0
        self.log, self.state = GenerationLog(), {}
        if len(self.history):
            last = self.history.latest
            chromosomes, evaluations, self.state = last.chromosomes, last.evaluations, last.state
            self.log = GenerationLog(last.w_dep, last.entropy)
        # Some were counted in advance. NEH counts its own only at the end, but a run has one.
        made = min(self.chromosomes, chromosomes + self.evaluations - evaluations)
        self.chromosomes = max(made, 1)
        self._add_frame(sequence, cost.item())

    def _add_frame(self, sequence: Jobs, best: Any) -> None:
        """Add this generation's frame. Its best is the one given, unless another beats it."""
        if (meter := self.evaluator.meter) and meter.least[0] < best:
            sequence, best = meter.best, meter.least.item()
        self.evaluator.standardise((sequence := sequence.copy())[None])
        last = self.history.latest if len(self.history) else None
        if last is None or best < last.best:
            self._last_gain = self.generation
        elif last.best < best:
            sequence, best = last.sequence, last.best
        (mean, spread, diversity), log = summarise(self.population, self.costs), self.log
        self.seconds = self._clock()
        spent = self.generation, self.chromosomes, self.evaluations, self.seconds
        measures = mean, spread, log.w_dep, diversity, log.entropy
        events = log.refreshed, log.mined, log.local_search
        frame = Frame._make((*spent, best, *measures, *events, sequence, self.state))
        self.history.record(frame, log.removals)
