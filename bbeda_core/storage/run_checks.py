"""Checks of a run file's tables, made before anything is built from them.

Kernels and figures index arrays with these numbers, so a file must be refused unless every view
can draw it. The checks do not prove that the algorithm made this history.
"""

from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.algorithms.bbeda.roulette import NO_JOB
from bbeda_core.algorithms.block_records import FLOATING, RemovalReason
from bbeda_core.engine import Result, algorithm_of
from bbeda_core.errors import BBEDAError
from bbeda_core.problems.problem import MAX_JOBS, Problem
from bbeda_core.storage.run_tables import ABSENT, Tables, array_table, usage_of

_LARGEST_COUNT = 2**53  # A browser's numbers are exact up to here.
_LARGEST_MATRIX_CELL = 2**31 - 1
_MOST_COSTS_CHECKED = 200
_ROUNDING = 1e-6


def require(holds: Any, fault: str) -> None:
    """Refuse the file, naming `fault`, unless `holds` (a truth value or an array) is all true."""
    if not np.all(holds):
        raise BBEDAError(f"The run file is damaged: {fault}.")


def check_tables(tables: Tables, result: Result, stride: int) -> None:
    """Raise `BBEDAError` if the tables contradict each other or the header's `result`."""
    problem = result.instance
    _check_frames(tables["frames"], problem, stride)
    _check_best_sequences(tables["frames"], problem)
    _check_counts(tables)
    _check_arrays(tables, result)
    _check_blocks(tables["blocks"], problem)
    _check_archives(tables, problem)
    _check_lifetimes(tables)
    for name in ("blocks", "frame_usage"):
        _check_usage(usage_of(tables[name]), problem)


def _check_frames(frames: NDArray[Any], problem: Problem, stride: int) -> None:
    require(len(frames), "it holds no generation")
    *older, latest = frames["generation"].tolist()
    in_step = older == list(range(0, stride * len(older), stride))
    last_follows = older[-1] < latest <= older[-1] + stride if older else latest == 0
    require(in_step and last_follows, "its generations are out of order")
    for name in ("chromosomes", "evaluations", "seconds"):
        require(_within(frames[name], 0, _LARGEST_COUNT), f"its count of {name} is impossible")
    for name in ("w_dep", "diversity", "entropy"):
        require(_within(frames[name], -_ROUNDING, 1 + _ROUNDING), f"its {name} is not from 0 to 1")
    low, high = _cost_range(problem)
    for name, least in (("best", low), ("mean", low), ("spread", 0)):
        require(_within(frames[name], least, high), f"a {name} {problem.cost_name} is impossible")


def _check_best_sequences(frames: NDArray[Any], problem: Problem) -> None:
    """Recompute the costs of the best sequences: the last, and an even sample of the others."""
    sequences, best, cost = frames["sequence"], frames["best"], problem.cost_name
    require(_are_sequences(sequences), "a best sequence does not hold each job once")
    require(best > -np.inf, f"a {cost} is not a number")
    if problem.storable:  # Otherwise it is the user's function, which no file holds.
        changes = (sequences[1:] != sequences[:-1]).any(axis=1) | (best[1:] != best[:-1])
        distinct = np.flatnonzero(np.append(changes, True))
        rows = distinct[:: -ceil(len(distinct) / _MOST_COSTS_CHECKED)]
        costs = problem.costs_of(sequences[rows])
        require(costs == best[rows], f"a {cost} does not match its sequence")


def _check_counts(tables: Tables) -> None:
    """Check the elites and the base matrices, from which a frame's two matrices are summed."""
    frames, sizes, bases = tables["frames"], tables["elites"]["size"], tables["bases"]
    members, links = tables["elite_members"]["sequence"], tables["frame_elites"]["elite"]
    require(
        _partitions(sizes, members)
        and np.all(sizes > 0)
        and _partitions(frames["elites"], links)
        and _within(links, 0, len(sizes) - 1)
        and _within(frames["base"], ABSENT, len(bases) - 1),
        "its elites do not fit its generations",
    )
    require(_are_sequences(members), "an elite sequence does not hold each job once")
    frame_and_elite = np.repeat(np.arange(len(frames)), frames["elites"]) * len(sizes) + links
    require(np.diff(np.sort(frame_and_elite)) > 0, "an elite is counted twice")
    for counted, dominance, dependency in bases:
        require(
            0 <= counted <= _LARGEST_MATRIX_CELL - len(members)
            and _within(dominance, 0, counted)
            and _within(dependency, 0, counted),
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
        if len(arrays) and (declared := algorithm_of(result).model_arrays.get(name)):
            dtype, shape, low, high, is_sequence = declared
            require(
                (arrays.dtype, arrays.shape[1:]) == (dtype, shape(result.instance.jobs))
                and (_are_sequences(arrays) if is_sequence else _within(arrays, low, high)),
                f"a model has impossible {name}",
            )


def _check_blocks(blocks: NDArray[Any], problem: Problem) -> None:
    ids, lengths, jobs = blocks["id"], blocks["length"], blocks["jobs"]
    numbered = _within(ids, 1, _LARGEST_COUNT) and np.all(ids[1:] > ids[:-1])
    require(numbered, "its blocks are not numbered in order")
    require(_within(lengths, 1, jobs.shape[1]), "a block has an impossible size")
    require(_within(blocks["start"], FLOATING, problem.jobs - lengths), "a block is out of place")
    inside = np.arange(jobs.shape[1]) < lengths[:, None]
    known = _within(jobs[inside], 0, problem.jobs - 1) and np.all(jobs[~inside] == NO_JOB)
    require(known, "a block holds a job that the instance lacks")
    ordered = np.sort(jobs, axis=1)
    twice = (ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] != NO_JOB)
    require(~twice, "a block holds a job twice")
    reasons, displaced_by = blocks["fate"], blocks["rival"]
    possible = np.isin(reasons, list(RemovalReason)) & _within(displaced_by, 0, _LARGEST_COUNT)
    require(possible, "a block has an impossible removal reason")


def _check_archives(tables: Tables, problem: Problem) -> None:
    sizes, observations = tables["archives"]["size"], tables["sightings"]
    archive_rows = tables["frames"]["archive"].astype(np.int64)
    require(
        _partitions(sizes, observations)
        and (archive_rows[0], archive_rows[-1]) == (0, len(sizes) - 1)
        and _within(np.diff(archive_rows), 0, 1)
        and _partitions(sizes[archive_rows], tables["frame_usage"])
        and np.array_equal(np.unique(observations["block"]), np.arange(len(tables["blocks"]))),
        "its archives do not fit its generations",
    )
    lengths, starts = (tables["blocks"][n][observations["block"]] for n in ("length", "start"))
    scores_fit = _within(observations["parts"], 0, lengths[:, None] + _ROUNDING)
    require(scores_fit, "a block has an impossible score")
    archives, fixed = np.repeat(np.arange(len(sizes)), sizes), starts != FLOATING
    require(sizes <= MAX_JOBS, "an archive holds too many blocks")
    require(np.diff(archives)[fixed[1:] != fixed[:-1]], "an archive mixes two kinds of blocks")
    require(np.bincount(archives, lengths * fixed) <= problem.jobs, "an archive has too many jobs")


def _check_lifetimes(tables: Tables) -> None:
    """Check that each block is archived in as many frames as lie between its birth and removal."""
    blocks, frames = tables["blocks"], tables["frames"]
    born, generations = blocks["born"], frames["generation"]
    ends = np.where(blocks["fate"] == RemovalReason.KEPT, generations[-1] + 1, blocks["retired"])
    dated = _within(born, 0, ends - 1) and _within(blocks["retired"], 0, generations[-1])
    require(dated, "a block is born or removed outside the run")
    frame_counts = np.repeat(np.bincount(frames["archive"]), tables["archives"]["size"])
    archived = np.bincount(tables["sightings"]["block"], frame_counts)
    lifetimes = np.searchsorted(generations, ends) - np.searchsorted(generations, born)
    require(archived == lifetimes, "a block's life does not fit the archives")


def _check_usage(usage: NDArray[Any], problem: Problem) -> None:
    """Check rows of `Usage`: four whole counts, each within the next, and three sums of costs."""
    counts, sums = usage[:, [5, 1, 2, 0]], usage[:, [3, 4, 6]]  # won, used, held, offered
    low, high = _cost_range(problem)
    require(
        _within(counts, 0, _LARGEST_COUNT)
        and np.all(counts % 1 == 0)
        and np.all(np.diff(counts) >= 0)
        and _within(sums, (low, low, 0), high * _LARGEST_COUNT),
        "a block's counts do not add up",
    )


def _cost_range(problem: Problem) -> tuple[float, float]:
    """Return the lowest and highest possible cost. The user's own function may give any number."""
    highest = problem.upper_bound
    return (-np.inf, np.inf) if highest is None else (0, highest * (1 + _ROUNDING))


def _within(values: NDArray[Any], low: Any, high: Any) -> bool:
    """Return whether all values are from `low` to `high`. NaN is not."""
    return bool(np.all((low <= values) & (values <= high)))


def _partitions(sizes: NDArray[Any], rows: NDArray[Any]) -> bool:
    """Return whether the rows can be split into groups of these sizes."""
    return bool(np.all(sizes >= 0) and sizes.sum(dtype=np.int64) == len(rows))


def _are_sequences(rows: NDArray[Any]) -> bool:
    return bool(np.all(np.sort(rows, axis=1) == np.arange(rows.shape[1], dtype=rows.dtype)))
