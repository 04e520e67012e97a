"""`Meter`: counts and limits the calls of a user's cost, and keeps the best sequence among them.

Built-in costs are quick and cannot fail, so algorithms count those themselves. A user's cost may be
slow or raise at any call, so every call passes through a meter, whichever algorithm makes it.
"""

from collections.abc import Callable
from math import inf
from time import perf_counter

import numpy as np

from bbeda_core.jit import Floats, Jobs

CALLS, GRANTED = range(2)  # in `Meter.counts`
_SECONDS_IN_A_PORTION, _MOST_CALLS_IN_A_PORTION, _GROWTH = 0.2, 1_000, 4
_SECONDS_TO_JUDGE = 0.03  # of calls, without the slowest portion


class CallRefused(Exception):
    """The run is out of time or evaluations, or was stopped. It ends the generation under way."""


class Meter:
    """The calls of one run's cost. Each sequence that is handed to it counts as one.

    Attributes:
        counts: The CALLS so far, and the count up to which a kernel is GRANTED to call by itself.
        best, least: The first of the best sequences, and [0] its cost; NaN before any.
        on_timed: Called once, with the seconds of a call, as soon as those can be judged.
    """

    def __init__(self, jobs: int) -> None:
        self.counts = np.zeros(2, np.int64)
        self.best, self.least = np.zeros(jobs, np.int16), np.full(1, np.nan)
        self.on_timed: Callable[[float], None] | None = None
        self.limit(inf, inf, perf_counter)
        self._portion, self._calls_then, self._then = 1, 0, 0.0
        self._timed = self._slowest = 0.0

    @property
    def calls(self) -> int:
        return self.counts.item(CALLS)

    def limit(self, calls: float, seconds: float, clock: Callable[[], float]) -> None:
        """Refuse all but the first call after so many, or once the clock shows these seconds."""
        self._most_calls, self._deadline, self._clock = calls, seconds, clock

    def stop(self) -> None:
        """Refuse further calls, unless there was none yet. For any thread."""
        self._deadline, self.counts[GRANTED] = -inf, 0

    def costs(self, cost: Callable[[Jobs], Floats], sequences: Jobs) -> Floats:
        """Return the costs of as many leading rows as are allowed. `cost` gets them in portions."""
        costs, done = np.empty(len(sequences)), 0
        while done < len(costs) and (allowed := self._allowance()):
            rows = sequences[done : done + allowed]
            self.counts[CALLS] += len(rows)
            found = costs[done : done + len(rows)] = cost(rows)
            self._keep(rows[found.argmin()], found.min())
            done += len(rows)
        return costs[:done]

    def cost(self, cost: Callable[[Jobs], float], sequence: Jobs) -> float | None:
        """Return the cost of one sequence, or None if the call is refused."""
        return self.forced_cost(cost, sequence) if self._allowance() else None

    def forced_cost(self, cost: Callable[[Jobs], float], sequence: Jobs) -> float:
        """Return the cost of one sequence, whatever the limits say."""
        self.counts[CALLS] = self.calls + 1
        self._keep(sequence, found := cost(sequence))
        return found

    def grant(self) -> None:
        """Let a kernel make the rest of this portion. It leaves a call to repeat a failed one."""
        self.counts[GRANTED] = min(self._calls_then + self._portion, self._most_calls - 1)

    def _keep(self, sequence: Jobs, cost: float) -> None:
        if not cost >= self.least.item():
            self.best[:], self.least[0] = sequence, cost

    def _allowance(self) -> int:
        """Return how many calls may be made before the clock is read again."""
        now, calls = self._clock(), self.calls
        if calls and (now >= self._deadline or calls >= self._most_calls):
            return 0
        if made := calls - self._calls_then:
            took = max(now - self._then, 1e-9)
            in_time = made * min(_SECONDS_IN_A_PORTION, self._deadline - now) / took
            most = min(max(self._portion, _GROWTH * made), _MOST_CALLS_IN_A_PORTION)
            self._portion = int(max(1, min(in_time, most)))
            if self.on_timed:
                self._judge(took)
        self._calls_then, self._then = calls, now
        return int(min(self._portion, self._most_calls - calls))

    def _judge(self, took: float) -> None:
        """Time a portion. The slowest is left out, as it may have loaded or compiled something."""
        self._timed, self._slowest = self._timed + took, max(self._slowest, took)
        if (usual := self._timed - self._slowest) >= _SECONDS_TO_JUDGE and self.on_timed:
            on_timed, self.on_timed = self.on_timed, None
            on_timed(usual / (self.calls - 1))
