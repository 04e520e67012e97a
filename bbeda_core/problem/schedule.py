"""What a job sequence means on the shop floor. Times are in ticks; jobs count from 0."""

import re
from dataclasses import dataclass
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import Instance

MAX_BRUTE_FORCE_JOBS = 9


@dataclass(frozen=True, eq=False)
class Schedule:
    """The earliest start and end of every operation, indexed [position, machine]."""

    instance: Instance
    sequence: NDArray[np.int64]
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]

    @classmethod
    def of(cls, instance: Instance, sequence: ArrayLike) -> "Schedule":
        """Completion times by eqs. 1 to 4."""
        order = np.asarray(sequence, dtype=np.int64)
        if not np.array_equal(np.sort(order), np.arange(instance.jobs)):
            raise BBEDAError(f"A sequence must hold each of the {instance.jobs} jobs once.")
        durations = instance.ticks[order]
        ends = np.empty_like(durations)
        ready = np.zeros(instance.jobs, dtype=np.int64)
        for machine, column in enumerate(durations.T):
            busy = np.cumsum(column)
            ready = ends[:, machine] = busy + np.maximum.accumulate(ready - (busy - column))
        return cls(instance, order, ends - durations, ends)

    @property
    def makespan(self) -> int:
        """Eq. 5."""
        return int(self.ends[-1, -1])

    @property
    def idle(self) -> NDArray[np.int64]:
        """How long each machine waits before it finishes its last job."""
        return self.ends[-1] - self.instance.ticks.sum(axis=0)

    def critical_path(self) -> list[tuple[int, int]]:
        """A chain of (position, machine) operations without a pause, from time 0 to the end."""
        position, machine = self.instance.jobs - 1, self.instance.machines - 1
        path = [(position, machine)]
        while position or machine:
            if position and self.ends[position - 1, machine] == self.starts[position, machine]:
                position -= 1
            else:
                machine -= 1
            path.append((position, machine))
        return path[::-1]


def lower_bound(instance: Instance) -> int:
    """Taillard's bound: the longest job, or a machine's load with its shortest way in and out."""
    ticks = instance.ticks
    done = np.cumsum(ticks, axis=1)
    before, after = done - ticks, done[:, -1:] - done
    by_machine = before.min(axis=0) + ticks.sum(axis=0) + after.min(axis=0)
    return int(max(by_machine.max(), done.max()))


def brute_force(instance: Instance) -> Schedule:
    """An optimal schedule, found by trying every sequence."""
    if instance.jobs > MAX_BRUTE_FORCE_JOBS:
        raise BBEDAError(f"Trying every sequence is limited to {MAX_BRUTE_FORCE_JOBS} jobs.")
    sequences = np.array(list(permutations(range(instance.jobs))), dtype=np.int8)
    ends = np.zeros((instance.machines + 1, len(sequences)), dtype=np.int64)
    for jobs in sequences.T:
        for machine, column in enumerate(instance.ticks.T, 1):
            ends[machine] = np.maximum(ends[machine], ends[machine - 1]) + column[jobs]
    return Schedule.of(instance, sequences[ends[-1].argmin()])


def parse_sequence(instance: Instance, text: str) -> NDArray[np.int64]:
    """Read a sequence as a person types it: job names, or job numbers from 1."""
    by_name = {name.casefold(): job for job, name in enumerate(instance.job_names)}
    by_number = {str(job + 1): job for job in range(instance.jobs)}
    words = [word.strip() for word in re.split(r"[,;\t\n]", text.casefold()) if word.strip()]
    if not all(word in by_name for word in words):
        words = [word for word in re.split(r"[\s,;\[\]()→>]+|(?<=\d)-", text.casefold()) if word]
    named = len(by_name) == instance.jobs and all(word in by_name for word in words)
    lookup = by_name if named else by_name | by_number
    sequence: dict[int, None] = {}
    for word in words:
        if word not in lookup:
            raise BBEDAError(
                f"{word[:40]!r} is not a job. Use job names, or numbers from 1 to {instance.jobs}."
            )
        if lookup[word] in sequence:
            raise BBEDAError(f"Job {instance.job_names[lookup[word]]} appears twice.")
        sequence[lookup[word]] = None
    missing = [name for job, name in enumerate(instance.job_names) if job not in sequence]
    if missing:
        listed = ", ".join(missing[:8]) + (", …" if len(missing) > 8 else "")
        raise BBEDAError(f"The sequence lacks {len(missing)} of {instance.jobs} jobs: {listed}.")
    return np.array(list(sequence), dtype=np.int64)
