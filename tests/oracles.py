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
