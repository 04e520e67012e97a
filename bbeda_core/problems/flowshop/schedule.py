"""What a job sequence means on the shop floor. Times are in ticks; jobs count from 0."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.shop_costs import ends_by_machine, setups_on
from bbeda_core.problems.ticks import Ticks


@dataclass(frozen=True, eq=False)
class Schedule:
    """The earliest start and end of every operation, indexed [position, machine]."""

    instance: Instance
    sequence: Ticks
    starts: Ticks
    ends: Ticks
    setups: Ticks  # How long the set-up before it takes. That begins when the job before it ends.

    @classmethod
    def of(cls, instance: Instance, sequence: ArrayLike) -> "Schedule":
        order = instance.checked_sequence(sequence)
        ends = np.concatenate(list(ends_by_machine(instance, order[None]))).T
        setups = [setups_on(instance, machine, order[None]) for machine in range(instance.machines)]
        return cls(instance, order, ends - instance.ticks[order], ends, np.concatenate(setups).T)

    @property
    def makespan(self) -> int:
        """Eq. 5."""
        return int(self.ends[-1, -1])

    @property
    def cost(self) -> int:
        return int(self.instance.cost_of(self.sequence))

    @property
    def tardiness(self) -> Ticks | None:
        """By position: how long after its due date the job ends, without its weight."""
        due = self.instance.due_ticks
        return None if due is None else (self.ends[:, -1] - due[self.sequence]).clip(0)

    @property
    def idle(self) -> Ticks:
        """How long each machine neither works nor is set up, before it finishes its last job."""
        return self.ends[-1] - self.instance.ticks.sum(axis=0) - self.setups.sum(axis=0)

    def critical_path(self) -> list[tuple[int, int]]:
        """The chain of (position, machine) operations and their set-ups that fixes the makespan.

        It begins at time 0 or at a release. A sum over all jobs has no one such chain, and under
        no-wait a later machine can hold up an earlier one: there the path is empty.
        """
        if self.instance.objective != "makespan" or self.instance.no_wait:
            return []
        position, machine = self.instance.jobs - 1, self.instance.machines - 1
        path = []
        while machine >= 0:
            path.append((position, machine))
            set_up = self.ends[position - 1, machine] + self.setups[position, machine]
            if position and set_up == self.starts[position, machine]:
                position -= 1
            else:
                machine -= 1
        return path[::-1]
