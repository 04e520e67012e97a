"""Exact methods in plain Python, for instances too large to try every sequence."""


def beats(shop, cost):
    """Whether any sequence costs less, by the makespan or by tardiness.

    Beginnings with the same jobs and the same last family are compared: one that ends no sooner on
    any machine and has cost no less is dropped. So is one that must reach `cost`.
    """
    assert not (shop.no_wait or shop.has_releases) and shop.setup_ticks is None
    times, families = shop.ticks.tolist(), shop.families or ("",) * shop.jobs
    machines, changeover = range(shop.machines), shop.changeover_ticks
    due = shop.due_ticks.tolist() if shop.objective == "tardiness" else None
    weights = shop.weight_ticks.tolist() if shop.weighted else [1] * shop.jobs

    def following(ends, family, job):
        setup, ready, later = changeover * (family not in (None, families[job])), 0, []
        for end, time in zip(ends, times[job], strict=True):
            ready = max(ready, end + setup) + time
            later.append(ready)
        return later

    def lateness(job, end):
        return weights[job] * max(0, end - due[job]) if due else 0

    def still_to_come(ends, family, left):
        if due:
            return sum(lateness(job, following(ends, family, job)[-1]) for job in left)
        setups = changeover * len({families[job] for job in left} - {family})
        return setups + max(
            ends[m]
            + sum(times[job][m] for job in left)
            + min((sum(times[job][m + 1 :]) for job in left), default=0)
            for m in machines
        )

    seen = {}

    def extend(ends, spent, family, left):
        if not left:
            return True
        for job in left:
            later, rest = following(ends, family, job), left - {job}
            label = (*later, spent + lateness(job, later[-1]))
            others = seen.setdefault((rest, families[job]), [])
            if any(all(a <= b for a, b in zip(other, label, strict=True)) for other in others):
                continue
            others.append(label)
            hopeful = label[-1] + still_to_come(later, families[job], rest) < cost
            if hopeful and extend(later, label[-1], families[job], rest):
                return True
        return False

    return extend([0] * shop.machines, 0, None, frozenset(range(shop.jobs)))
