"""How good the schedules of `tuned` are in a given time. Each run has a core to itself."""

from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context

import numpy as np
from scipy import stats

from bbeda_core import Params, load_instance
from bbeda_core.cores import usable_cores
from bbeda_core.problem import catalog
from bbeda_core.search.algorithms import ALGORITHMS
from bbeda_core.search.compiled import Floats
from bbeda_core.search.stop import Budget
from benchmarks.report import Report

Contender = tuple[str, Params]
TUNED = Params.preset("tuned")
WITHOUT: dict[str, dict[str, object]] = {
    "beam search": {"seeding": "neh"},
    "beam search and NEH": {"seeding": "random"},
    "rebuilding": {"rebuild_jobs": 0, "beam_share": 1},
    "annealing": {"temperature": 0},
    "restarts": {"restart_after": None},
    "guidance by the model": {"rebuild_guidance": 0},
    "blocks": {"archive_size": 0},
}


def against_greedy_with_ablation() -> Report:
    sizes = [(50, 10), (50, 20), (100, 20)]
    contenders = {"`tuned`": ("bbeda", TUNED), "Iterated greedy": ("ig", Params())}
    contenders |= {f"without {part}": ("bbeda", TUNED.changed(c)) for part, c in WITHOUT.items()}
    contenders["`paper`"] = "bbeda", Params()
    gaps = _gaps(list(contenders.values()), sizes, 2)
    rows: list[list[str]] = []
    for label, own in zip(contenders, gaps, strict=True):
        losses = (own - gaps[0]).ravel()
        margin = stats.t.ppf(0.975, len(losses) - 1) * stats.sem(losses)
        loss = f"{losses.mean():+.2f} ± {margin:.2f}" if rows else ""
        rows.append([label, *(f"{gap:.2f}" for gap in (*own.mean(axis=1), own.mean())), loss])
    ratio = gaps[0].mean() / gaps[1].mean()
    columns = ["Gap, %", *(f"{n}×{m}" for n, m in sizes), "Mean", "Against `tuned`, 95% interval"]
    return Report(
        columns, rows, f"at most 0.8 of iterated greedy's gap ({ratio:.2f})", ratio <= 0.8
    )


def all_taillard() -> Report:
    sizes = sorted({(e.jobs, e.machines) for e in catalog.entries().values() if e.seed})
    (gaps,) = _gaps([("bbeda", TUNED)], sizes, 15)
    labelled = [*zip((f"{n}×{m}" for n, m in sizes), gaps, strict=True), ("All", gaps)]
    rows = [
        [label, f"{own.mean():.3f}", f"{own.max():.2f}", f"{(own <= 0).sum()} of {own.size}"]
        for label, own in labelled
    ]
    columns = ["Size", "Mean gap, %", "Worst gap, %", "At the best known"]
    return Report(columns, rows, "a mean gap of at most 0.30%", gaps.mean() <= 0.3)


def _gaps(contenders: Sequence[Contender], sizes: Sequence[tuple[int, int]], ms: float) -> Floats:
    """[contender, size, instance], with `ms` milliseconds for each job and machine."""
    taillard = [entry for entry in catalog.entries().values() if entry.seed]
    names = [e.name for size in sizes for e in taillard if (e.jobs, e.machines) == size]
    with ProcessPoolExecutor(usable_cores(), get_context("spawn")) as pool:
        gaps = np.array(list(pool.map(_gap, product(names, contenders, [ms]))))
    return gaps.reshape(len(sizes), -1, len(contenders)).transpose(2, 0, 1)


def _gap(case: tuple[str, Contender, float]) -> float | None:
    name, (algorithm, params), ms = case
    instance = load_instance(name)
    search = ALGORITHMS[algorithm](
        instance, params, Budget("seconds", ms * instance.ticks.size / 1e3)
    )
    while not search.finished:
        # The rest of the time could not change the result.
        if search.step().best == instance.best_known and instance.proven_optimal:
            break
    return search.result().gap
