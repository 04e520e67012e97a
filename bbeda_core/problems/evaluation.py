"""Sequences that the user gives: reading them, their cost, and their table."""

import re
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.description import Described, Facts
from bbeda_core.problems.labels import Labels, TableLabels, is_frame, labelled_parts, mismatch
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tables import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(Described):
    """A sequence and its cost, as `evaluate` returns them. It reads like a `Result`.

    Attributes:
        instance: The problem.
        sequence: The items in order, by their numbers from 0.
        ticks: The exact cost, in ticks.
    """

    instance: Problem
    sequence: NDArray[np.int64]
    ticks: Any

    @property
    def cost(self) -> float:
        """The cost in the user's unit."""
        return self.instance.cost_in_units(self.ticks)

    @property
    def makespan(self) -> float:
        """When a shop's last job ends, in the user's unit, whatever the objective."""
        return self.instance.makespan_of(self.sequence)

    @property
    def gap(self) -> float | None:
        """The percent above the best known cost, or None if there is none."""
        return self.instance.gap(self.cost)

    def __repr__(self) -> str:
        return f"Evaluation({self.instance.name!r}, cost={self.instance.format_cost(self.ticks)})"

    def _described(self) -> tuple[Problem, Facts]:
        return self.instance, self.instance.describe_solution(self.ticks, self.sequence, False)


class Solution(Protocol):
    """A `Result`, an `Evaluation` or a `Schedule`."""

    @property
    def instance(self) -> Problem: ...

    @property
    def sequence(self) -> Any: ...


def evaluate(instance: Problem, sequence: Any) -> Evaluation:
    """Return the cost of a sequence of your own, with its makespan and gap.

    Args:
        instance: An `Instance` or another `Problem`.
        sequence: Each job once: all by their row from 0, or all by name. The index of a
            sorted DataFrame will do.
    """
    order = given_sequence(checked_problem(instance), sequence)
    return Evaluation(instance, order, instance.cost_of(order))


def schedule_table(result: Solution) -> DataFrame:
    """Return a DataFrame with a row for each operation of a shop, or each edge of a tour.

    Where the shop has them, a row also holds the `setup` that comes before it, and its job's
    `family`, `release`, `due`, `weight` and `tardiness`. Other problems get a row for each item.

    Args:
        result: What `solve` or `evaluate` returned.
    """
    if not isinstance(getattr(result, "instance", None), Problem):
        raise BBEDAError("schedule_table needs a result: pass what solve or evaluate returned.")
    return next(iter(result.instance.sequence_tables(result.sequence).values()))


def checked_problem(instance: object) -> Problem:
    """Return an argument if it is a Problem, and otherwise say how to get one."""
    if not isinstance(instance, Problem):
        raise BBEDAError(
            f"This needs an Instance or another Problem, not a {type(instance).__name__}. Get one "
            "from load_instance(name_or_file), Instance.from_times or Problem.from_function."
        )
    return instance


def given_sequences(problem: Problem, start: Any) -> list[NDArray[np.int64]]:
    """Return the checked sequences in `start`: a list of them, a table's rows, or a single one."""
    if not isinstance(start, Iterable | None) or isinstance(start, str):
        raise BBEDAError("start must be a list of sequences, such as [result.sequence].")
    table: Any = start
    if is_frame(table):
        given = [table] if table.shape[1] == 1 else [row for _, row in table.iterrows()]
    else:
        given = [] if start is None else list(start)
    if given and all(isinstance(job, str | Real) for job in given):
        given = [start if hasattr(start, "keys") or hasattr(start, "to_series") else given]
    return [given_sequence(problem, sequence) for sequence in given]


def given_sequence(problem: Problem, sequence: Any) -> NDArray[np.int64]:
    """Return a checked sequence from a list of job names, or of job numbers from 0."""
    sequence = _without_labels(problem, sequence)
    with suppress(TypeError):
        sequence = sequence if isinstance(sequence, str | set | frozenset) else list(sequence)
    if isinstance(sequence, list) and all(isinstance(job, str) for job in sequence):
        rows = {name: job for job, name in enumerate(problem.job_names)}
        if unknown := [name for name in sequence if name not in rows]:
            raise BBEDAError(f"There is no {problem.item} named {unknown[0][:40]!r}.")
        if sorted(sequence) != sorted(rows) or len(rows) < problem.jobs:
            raise BBEDAError(
                f"A sequence of names must name each of the {problem.jobs} {problem.items} once: "
                f"{mismatch(sequence, problem.job_names)}."
            )
        sequence = [rows[name] for name in sequence]
    return problem.checked_sequence(sequence)


def _without_labels(problem: Problem, sequence: Any) -> Any:
    """Return the names or numbers that a pandas object or a dict lists, and all else as it is."""
    names = problem.job_names
    if is_frame(sequence):
        if 1 not in sequence.shape:
            raise BBEDAError("A sequence is one column, not a table. Give a column, or the index.")
        sequence = sequence.iloc[:, 0] if sequence.shape[1] == 1 else sequence.iloc[0]
    if hasattr(sequence, "to_series"):  # An index holds labels, even if they are numbers.
        labels, table = Labels.of(sequence), getattr(problem, "_labels", TableLabels()).rows
        order = labels.places_of(table.texts) if table and table.title == labels.title else None
        order = order or labels.places_of(names)
        return np.argsort(order) if order else sequence
    keys, values = labelled_parts(sequence)
    if keys is None or all(value is None for value in values):
        return sequence
    numbers = all(isinstance(value, Real) for value in values)
    keyed_by_job = all(isinstance(key, str) for key in sequence.keys()) and keys.places_of(names)  # noqa: SIM118
    if numbers and keyed_by_job:
        own_rows = [names.index(name) for name in keys.texts]
        if values == own_rows or all(one < other for one, other in pairwise(values)):
            return list(keys.texts)
    if isinstance(sequence, Mapping) or (numbers and keyed_by_job and keys.texts != names):
        raise BBEDAError(
            f"A sequence lists the {problem.items} in order, and this has a value for each label. "
            "To order the labels by their values, give pandas.Series(it).sort_values().index."
        )
    by_name = Labels.of(values).places_of(names) if numbers else None
    if by_name and sorted(values) != list(range(problem.jobs)):
        return np.argsort(by_name)
    if numbers and (keyed_by_job or (by_name and np.argsort(by_name).tolist() != values)):
        warnings.warn(
            f"The Series' values were read as rows from 0, in the order of the sequence. If they "
            f"are ranks or the {problem.items}' names, give a list of the names, as text.",
            stacklevel=4,
        )
    return values


def parse_sequence(instance: Problem, text: str) -> NDArray[np.int64]:
    """Return a checked sequence from typed text: job names, or job numbers from 1."""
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
                f"{word[:40]!r} is not a {instance.item}. "
                f"Use {instance.item} names, or numbers from 1 to {instance.jobs}."
            )
        if lookup[word] in sequence:
            name = instance.job_names[lookup[word]]
            raise BBEDAError(f"{instance.item.capitalize()} {name} appears twice.")
        sequence[lookup[word]] = None
    missing = [name for job, name in enumerate(instance.job_names) if job not in sequence]
    if missing:
        listed = ", ".join(missing[:8]) + (", …" if len(missing) > 8 else "")
        raise BBEDAError(
            f"The sequence lacks {len(missing)} of {instance.jobs} {instance.items}: {listed}."
        )
    return np.array(list(sequence), dtype=np.int64)
