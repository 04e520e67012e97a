"""Roulette wheel selection on the combined probability (eq. 15)."""

import numpy as np

from bbeda_core.algorithms.bbeda.model import LOOKUP_SIZE, Matrices, Wheel
from bbeda_core.jit import Floats, Ints, Rng, inner_kernel, kernel

NO_JOB = -1


@inner_kernel
def cp_parts(
    model: Matrices | Wheel, w_dep: float, position: int, left: int, job: int
) -> tuple[float, float]:
    """Return the two terms of a job's combined probability: W_dom * P_dom and W_dep * P_dep.

    Without a left neighbour, dominance alone counts.
    """
    share = 1 / model.counted
    if left == NO_JOB:
        return share * model.dominance[position, job], 0.0
    return (
        (1 - w_dep) * share * model.dominance[position, job],
        w_dep * share * model.dependency[left, job],
    )


def wheel_slices(
    model: Matrices, w_dep: float, floor: float, position: int, left: int, unscheduled: Ints
) -> Floats:
    """Return a row for each unscheduled job: both terms of its CP, the floor, and its chance."""
    parts = np.array(
        [
            (*cp_parts(model, float(w_dep), int(position), int(left), int(job)), floor)
            for job in unscheduled
        ]
    )
    return np.column_stack([parts, parts.sum(axis=1) / parts.sum()])


@kernel
def new_pool(jobs: int) -> Ints:
    """Return a set of unscheduled jobs from which `take` removes one in constant time.

    Row 0 lists the jobs, unscheduled ones first; row 1 says where each job is in that list.
    """
    pool = np.empty((2, jobs), np.int64)
    for job in range(jobs):
        pool[0, job] = pool[1, job] = job
    return pool


@inner_kernel
def take(pool: Ints, unscheduled: int, job: int) -> int:
    """Mark `job` as scheduled, and return how many are left."""
    last, slot = pool[0, unscheduled - 1], pool[1, job]
    pool[0, slot], pool[1, last] = last, slot
    pool[0, unscheduled - 1], pool[1, job] = job, unscheduled - 1
    return unscheduled - 1


@inner_kernel
def spin(wheel: Wheel, position: int, left: int, pool: Ints, unscheduled: int, rng: Rng) -> int:
    """Draw an unscheduled job with a chance in proportion to its CP plus the floor.

    The second half is the plain roulette. The first is a shortcut with the same chances: a job
    looked up in a random counted sequence comes with just its probability in the matrix, so a few
    such draws, rejecting scheduled jobs, usually spare the pass over all jobs.
    """
    w_dep = 0.0 if left == NO_JOB else wheel.w_dep
    counted, floors = wheel.counted, wheel.floor * unscheduled
    for _ in range(1 + unscheduled // 8 if counted <= LOOKUP_SIZE else 0):
        draw = rng.random() * (1 + floors)
        if draw >= 1:
            return pool[0, min(int((draw - 1) / wheel.floor), unscheduled - 1)]
        sequence = int(draw * counted)
        by_dependency = draw * counted - sequence < w_dep
        job = wheel.lookup[int(by_dependency), sequence, left if by_dependency else position]
        if job != NO_JOB and pool[1, job] < unscheduled:
            return job

    total = floors
    for slot in range(unscheduled):
        dominance, dependency = cp_parts(wheel, w_dep, position, left, pool[0, slot])
        total += dominance + dependency
    draw = rng.random() * total
    for slot in range(unscheduled - 1):
        dominance, dependency = cp_parts(wheel, w_dep, position, left, pool[0, slot])
        draw -= dominance + dependency + wheel.floor
        if draw < 0:
            return pool[0, slot]
    return pool[0, unscheduled - 1]
