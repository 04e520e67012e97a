"""Slow, plain-Python statements of what the fast code must compute."""

from collections import Counter
from itertools import pairwise, permutations


def exact(time):
    """A Python number, which cannot overflow as NumPy's narrow ones do."""
    return time if isinstance(time, float) else int(time)


def makespan(times, sequence):
    ends = [0] * len(times[0])
    for job in sequence:
        ready = 0
        for machine, time in enumerate(times[job]):
            ready = ends[machine] = max(ready, ends[machine]) + exact(time)
    return ends[-1]


def optimum(times):
    return min(makespan(times, sequence) for sequence in permutations(range(len(times))))


def best_insertion(times, sequence, job, places):
    """The first best of the sequences with `job` put in at one of `places`."""
    tries = [[*sequence[:place], job, *sequence[place:]] for place in places]
    return min(tries, key=lambda tried: makespan(times, tried))


def mehbsa_swaps(sequence, start, length):
    """Every sequence that the paper's procedure evaluates, in order."""
    sequence = list(sequence)
    for _ in range(length):
        for left in range(start, start + length - 1):
            sequence[left], sequence[left + 1] = sequence[left + 1], sequence[left]
            yield list(sequence)


def counts(sequences):
    """Dominance by (position, job) and dependency by (left, job)."""
    return (
        Counter(pair for sequence in sequences for pair in enumerate(sequence)),
        Counter(pair for sequence in sequences for pair in pairwise(sequence)),
    )


def combined_probability(sequences, w_dep, position, left, job):
    dominance, dependency = counts(sequences)
    if left is None:
        return dominance[position, job] / len(sequences)
    return ((1 - w_dep) * dominance[position, job] + w_dep * dependency[left, job]) / len(sequences)


def cost(problem, sequence):
    """In ticks, for any built-in problem. The sequence may leave jobs out."""
    sequence = [int(job) for job in sequence]
    if hasattr(problem, "distances"):
        return sum(int(problem.distances[a, b]) for a, b in pairwise([*sequence, sequence[0]]))
    if hasattr(problem, "order"):
        return penalty(problem, sequence)
    finish = [ends[-1] for ends in operation_ends(problem, sequence)]
    if problem.objective == "makespan":
        return max(finish)
    total = 0
    for job, end in zip(sequence, finish, strict=True):
        weight = int(problem.weight_ticks[job]) if problem.weighted else 1
        if problem.objective == "flowtime":
            total += weight * (end - release(problem, job))
        else:
            total += weight * max(0, end - int(problem.due_ticks[job]))
    return total


def penalty(puzzle, sequence):
    order = puzzle.order.tolist()
    if puzzle.objective == "places":
        return sum(sequence[place : place + 1] != [card] for place, card in enumerate(order))
    pairs = set(pairwise(sequence))
    if puzzle.objective == "links":
        return len(set(pairwise(order)) - pairs)
    missing = [len(set(pairwise(order[at : at + 4])) - pairs) for at in range(0, len(order), 4)]
    return sum(count + 3 for count in missing if count)


def release(shop, job):
    return 0 if shop.release_ticks is None else int(shop.release_ticks[job])


def setup(shop, machine, left, job):
    if left is None:
        return 0
    if shop.setup_ticks is not None:
        return int(shop.setup_ticks[machine if len(shop.setup_ticks) > 1 else 0, left, job])
    return shop.changeover_ticks * (
        bool(shop.families) and shop.families[left] != shop.families[job]
    )


def operation_ends(shop, sequence):
    """[position][machine]. Under no-wait, a job that had to wait is started that much later."""
    rows, left = [[0] * shop.machines], None
    for job in sequence:
        start, times = release(shop, job), shop.ticks[job].tolist()
        while True:
            ready, ends = start, []
            for machine, time in enumerate(times):
                ready = max(ready, rows[-1][machine] + setup(shop, machine, left, job)) + time
                ends.append(ready)
            waited = ready - start - sum(times)
            if not (shop.no_wait and waited):
                break
            start += waited
        rows.append(ends)
        left = job
    return rows[1:]


def least_cost(problem):
    return min(cost(problem, sequence) for sequence in permutations(range(problem.jobs)))


def cheapest_insertion(problem, sequence, job, places):
    tries = [[*sequence[:place], job, *sequence[place:]] for place in places]
    return min(tries, key=lambda tried: cost(problem, tried))
