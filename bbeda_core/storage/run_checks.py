"""Proves that a run file's tables hold a history that the engine could have made.

Kernels and figures index arrays with these numbers, so none of them is taken on trust.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.algorithms.block_records import FLOATING, RemovalReason
from bbeda_core.engine.registry import algorithm_named
from bbeda_core.engine.result import Result
from bbeda_core.errors import BBEDAError
from bbeda_core.inspection.block_history import NOT_REMOVED
from bbeda_core.problems.problem import MAX_JOBS, Problem
from bbeda_core.storage.run_tables import ABSENT, Tables, array_table

_LARGEST_COUNT = 2**53  # A browser's numbers are exact up to here.
_MOST_COUNTED = 2**31 - 1
_MOST_OPERATIONS_CHECKED = 10**8  # Past this, the costs of evenly spaced frames are checked.
_MOST_JOBS_AT_ONCE = 10**6
_ROUNDING = 1e-6


def require(holds: Any, fault: str) -> None:
    if not np.all(holds):
        raise BBEDAError(f"The run file is damaged: {fault}.")


def check_tables(tables: Tables, result: Result, stride: int) -> None:
    instance = result.instance
    _check_curves(tables["frames"], instance, stride)
    _check_best(tables["frames"], instance)
    _check_model(tables)
    _check_arrays(tables, result)
    _check_blocks(tables["blocks"], instance)
    _check_archives(tables, instance)
    _check_lives(tables)


def _check_curves(frames: NDArray[Any], instance: Problem, stride: int) -> None:
    require(len(frames), "it holds no generation")
    *older, latest = frames["generation"].tolist()
    in_step = older == list(range(0, stride * len(older), stride))
    last_follows = older[-1] < latest <= older[-1] + stride if older else latest == 0
    require(in_step and last_follows, "its generations are out of order")
    for name in ("chromosomes", "evaluations", "seconds"):
        spent = frames[name]
        rising = _within(spent, 0, _LARGEST_COUNT) and np.all(spent[1:] >= spent[:-1])
        require(rising, f"its {name} do not add up")
    for name in ("w_dep", "diversity", "entropy"):
        require(_within(frames[name], -_ROUNDING, 1 + _ROUNDING), f"its {name} is not from 0 to 1")
    low, high = _cost_range(instance)
    for name, least in (("mean", low), ("spread", 0)):
        require(_within(frames[name], least, high), f"a {name} {instance.cost_name} is impossible")
    for name in ("refreshed", "mined", "local_search"):
        require(frames[name].view(np.uint8) <= 1, f"its {name} is neither yes nor no")


def _check_best(frames: NDArray[Any], instance: Problem) -> None:
    sequences, best, cost = frames["sequence"], frames["best"], instance.cost_name
    require(_are_sequences(sequences), "a best sequence does not hold each job once")
    require(np.isfinite(best), f"a {cost} is not a number")
    require(best[1:] <= best[:-1], f"its best {cost} rises")
    if instance.upper_bound is None:
        return  # No file holds the user's function.
    same = (sequences[1:] == sequences[:-1]).all(axis=1)
    require(best[1:][same] == best[:-1][same], f"one sequence has two values of its {cost}")
    distinct = np.flatnonzero(np.append(~same, True))
    step = 1 + len(distinct) * instance.operations // _MOST_OPERATIONS_CHECKED
    checked = distinct[::-step]
    for rows in np.array_split(checked, 1 + len(checked) * instance.jobs // _MOST_JOBS_AT_ONCE):
        costs = instance.costs_of(sequences[rows])
        require(costs == best[rows], f"a {cost} does not match its sequence")


def _check_model(tables: Tables) -> None:
    frames, sizes, bases = tables["frames"], tables["elites"]["size"], tables["bases"]
    members, links = tables["elite_members"]["sequence"], tables["frame_elites"]["elite"]
    require(
        _cuts(sizes, members)
        and np.all(sizes > 0)
        and _cuts(frames["elites"], links)
        and _within(links, 0, len(sizes) - 1)
        and _within(frames["base"], ABSENT, len(bases) - 1),
        "its elites do not fit its generations",
    )
    require(_are_sequences(members), "an elite sequence does not hold each job once")
    owners = np.repeat(np.arange(len(frames)), frames["elites"])
    require(_all_different(owners * len(sizes) + links), "an elite is counted twice")
    for base in bases:
        counted, dominance, dependency = int(base["counted"]), base["dominance"], base["dependency"]
        require(
            0 <= counted <= _MOST_COUNTED - len(members)
            and min(dominance.min(), dependency.min()) >= 0
            and all(np.all(dominance.sum(axis, np.int64) == counted) for axis in (0, 1))
            and all(np.all(dependency.sum(axis, np.int64) <= counted) for axis in (0, 1)),
            "its matrices do not add up",
        )


def _check_arrays(tables: Tables, result: Result) -> None:
    """Check each model array against the algorithm's declaration of it."""
    if (links := tables.get("frame_models")) is None:
        return
    fit = len(links) in (0, len(tables["frames"]))
    for name in links.dtype.names or ():
        arrays = tables[array_table(name)]["array"]
        linked = _within(links[name], ABSENT, len(arrays) - 1) and len(arrays) <= len(links)
        require(fit and linked, "its models do not fit its generations")
        if len(arrays) and (declared := algorithm_named(result.algorithm).model_arrays.get(name)):
            dtype, shape, low, high, is_sequence = declared
            require(
                (arrays.dtype, arrays.shape[1:]) == (dtype, shape(result.instance.jobs))
                and (_are_sequences(arrays) if is_sequence else _within(arrays, low, high)),
                f"a model has impossible {name}",
            )


def _check_blocks(blocks: NDArray[Any], instance: Problem) -> None:
    ids, lengths, jobs = blocks["id"], blocks["length"], blocks["jobs"]
    numbered = _within(ids, 1, _LARGEST_COUNT) and np.all(ids[1:] > ids[:-1])
    require(numbered, "its blocks are not numbered in order")
    require(_within(lengths, 1, jobs.shape[1]), "a block has an impossible size")
    placed = _within(blocks["start"], FLOATING, instance.jobs - lengths)
    require(placed, "a block is out of place")
    inside = np.arange(jobs.shape[1]) < lengths[:, None]
    known = _within(jobs[inside], 0, instance.jobs - 1) and np.all(jobs[~inside] == NO_JOB)
    require(known, "a block holds a job that the instance lacks")
    ordered = np.sort(jobs, axis=1)
    twice = (ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] != NO_JOB)
    require(~twice, "a block holds a job twice")
    reasons, rivals = blocks["fate"], blocks["rival"]
    require(
        np.isin(reasons, list(RemovalReason))
        & ((reasons == RemovalReason.KEPT) == (blocks["retired"] == NOT_REMOVED))
        & ((reasons == RemovalReason.DISPLACED) == (rivals > 0))
        & (rivals != ids)
        & _within(rivals, 0, _LARGEST_COUNT),
        "a block has an impossible fate",
    )
    _check_usage(blocks["usage"], instance)


def _check_archives(tables: Tables, instance: Problem) -> None:
    blocks, sizes, sightings = tables["blocks"], tables["archives"]["size"], tables["sightings"]
    archive_of = tables["frames"]["archive"].astype(np.int64)
    require(
        _cuts(sizes, sightings)
        and (archive_of[0], archive_of[-1]) == (0, len(sizes) - 1)
        and _within(np.diff(archive_of), 0, 1)
        and _cuts(sizes[archive_of], tables["frame_usage"])
        and np.array_equal(np.unique(sightings["block"]), np.arange(len(blocks))),
        "its archives do not fit its generations",
    )
    lengths = blocks["length"][sightings["block"]]
    scores_fit = _within(sightings["parts"], 0, lengths[:, None] + _ROUNDING)
    require(scores_fit, "a block has an impossible score")
    _check_usage(tables["frame_usage"]["usage"], instance)

    archives = np.repeat(np.arange(len(sizes)), sizes)
    starts = blocks["start"][sightings["block"]]
    tied = starts != FLOATING
    require(sizes <= MAX_JOBS, "an archive holds too many blocks")
    require(np.diff(archives)[tied[1:] != tied[:-1]], "an archive mixes two kinds of blocks")
    held = np.bincount(archives, lengths * tied)
    require(held <= instance.jobs, "an archive holds too many jobs")
    jobs = blocks["jobs"][sightings["block"]]
    sighting, offset = np.nonzero((jobs != NO_JOB) & tied[:, None])
    for taken in (jobs[sighting, offset], starts[sighting] + offset):
        apart = _all_different(archives[sighting] * instance.jobs + taken)
        require(apart, "the blocks of an archive overlap")


def _check_lives(tables: Tables) -> None:
    """Each block is in the archive of just those frames that lie between its birth and its end."""
    blocks, frames, observed = tables["blocks"], tables["frames"], tables["sightings"]["block"]
    generations, sizes = frames["generation"], tables["archives"]["size"]
    born, latest = blocks["born"], generations[-1]
    ends = np.where(blocks["fate"] == RemovalReason.KEPT, latest + 1, blocks["retired"])
    dated = _within(born, 0, ends - 1) and _within(blocks["retired"], 0, latest)
    require(dated, "a block is born or retired outside the run")
    first, past_last = np.searchsorted(generations, born), np.searchsorted(generations, ends)
    bounds = np.searchsorted(frames["archive"], np.arange(len(sizes) + 1))
    opens, closes = np.repeat(bounds[:-1], sizes), np.repeat(bounds[1:], sizes)
    alive = np.all(first[observed] <= opens) and np.all(closes <= past_last[observed])
    complete = np.array_equal(np.bincount(observed, closes - opens), past_last - first)
    require(alive and complete, "a block's life does not fit the archives")


def _check_usage(usage: NDArray[Any], instance: Problem) -> None:
    offered, used, held, offered_total, held_total, won, saved = usage.T
    low, high = _cost_range(instance)
    require(
        _within(offered, 0, _LARGEST_COUNT)
        and _within(held, 0, offered)
        and _within(used, 0, held)
        and _within(won, 0, used)
        and np.all(usage[:, [0, 1, 2, 5]] % 1 == 0)
        and _within(saved, 0, np.inf if low < 0 else won * high)
        and _within(usage[:, 3:], low, np.inf)
        and (low < 0 or _within(offered_total, held_total, offered * high))
        and (low < 0 or _within(held_total, 0, held * high)),
        "a block's counts do not add up",
    )


def _cost_range(problem: Problem) -> tuple[float, float]:
    """A function of the user's own may give any number."""
    highest = problem.upper_bound
    return (-np.inf, np.inf) if highest is None else (0, highest * (1 + _ROUNDING))


def _within(values: NDArray[Any], low: Any, high: Any) -> bool:
    """False for NaN."""
    return bool(np.all((low <= values) & (values <= high)))


def _cuts(sizes: NDArray[Any], rows: NDArray[Any]) -> bool:
    return bool(np.all(sizes >= 0) and sizes.sum(dtype=np.int64) == len(rows))


def _all_different(values: NDArray[Any]) -> bool:
    ordered = np.sort(values)
    return bool(np.all(ordered[1:] != ordered[:-1]))


def _are_sequences(rows: NDArray[Any]) -> bool:
    return bool(np.all(np.sort(rows, axis=1) == np.arange(rows.shape[1], dtype=rows.dtype)))
