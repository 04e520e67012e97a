"""Slow, plain-Python statements of what the fast code must compute."""


def makespan(times, sequence):
    ends = [0] * len(times[0])
    for job in sequence:
        ready = 0
        for machine, time in enumerate(times[job]):
            ready = ends[machine] = max(ready, ends[machine]) + int(time)
    return ends[-1]
