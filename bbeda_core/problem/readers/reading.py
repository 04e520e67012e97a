"""The last step: a table becomes an instance, the right way round."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.problem import catalog
from bbeda_core.problem.instance import Instance, check_size
from bbeda_core.problem.readers.header import counts_up
from bbeda_core.problem.readers.orientation import Orientation
from bbeda_core.problem.readers.table import Table
from bbeda_core.problem.readers.words import Role, other
from bbeda_core.spreadsheet import without_guard

MAX_NAME = 100


class RowsNeeded(BBEDAError):
    """A question that `rows` answers."""


@dataclass(frozen=True)
class Reading:
    """An instance, and how its file's rows were taken. `guess` is that notice, if it is one."""

    instance: Instance
    rows: Role = "jobs"
    guess: str = ""
    can_flip: bool = False


@dataclass(frozen=True)
class Part:
    """One instance of a file, read only when it is asked for."""

    name: str
    read: Callable[[Role | None], tuple[Table, Orientation] | Instance]
    where: str = ""


def reading(table: Table, way: Orientation, rows: Role | None, name: str) -> Reading:
    if way.fixed and rows == "machines":
        raise BBEDAError("The file names the machine of each time, so its rows cannot be machines.")
    notices, guess = list(table.notices), ""
    if rows and rows != way.rows and not way.guess:
        notices.append(
            f"The file suggests that rows are {way.rows}; they were read as {rows}, as asked."
        )
    bare_square = table.shape[0] == table.shape[1] and not any(table.titles + table.labels)
    if not rows and (way.guess or bare_square):
        way = _by_catalog(table, way)
    role = rows or way.rows
    by_job = table if role == "jobs" else table.flipped()
    instance = catalog.recognised(_instance(by_job, name, notices))
    if way.guess and not rows and table.shape != (1, 1):
        guess = (
            f"The file does not say whether rows are jobs or machines. They were read as {role} "
            f"({instance.jobs} jobs, {instance.machines} machines), because {way.guess}."
        )
    namesake = catalog.entries().get(name.lower())
    if namesake and namesake.fingerprint != instance.fingerprint:
        notices.append(
            f"The times are not those of {namesake.name} in the catalog, despite the name."
        )
    notices = [guess, *notices] if guess else notices
    return Reading(replace(instance, notices=tuple(notices)), role, guess, not way.fixed)


def is_benchmark(by_job: Table) -> bool:
    """Whether the catalog has this matrix, with a row for each job."""
    if all(by_job.shape != (entry.jobs, entry.machines) for entry in catalog.entries().values()):
        return False
    try:
        return catalog.identify(_instance(by_job, "", [])) is not None
    except BBEDAError:
        return False


def tidy_name(name: str) -> str:
    """One line of text that any page, terminal and file can hold."""
    name = re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", name[: 4 * MAX_NAME])
    return " ".join(name.split())[:MAX_NAME].strip()


def _by_catalog(table: Table, way: Orientation) -> Orientation:
    for role in (way.rows, other(way.rows))[: 1 if way.fixed else 2]:
        if is_benchmark(table if role == "jobs" else table.flipped()):
            known = way.guess or role != way.rows
            return way._replace(rows=role, guess="the catalog has this matrix" if known else "")
    return way


def _instance(by_job: Table, name: str, notices: list[str]) -> Instance:
    check_size(*by_job.shape)
    times, guesses = by_job.times()
    notices += guesses
    jobs = _names(by_job.labels, "job", "", notices)
    machines = _names(by_job.titles, "machine", "M", notices)
    if all(type(time) is int for row in times for time in row):
        return Instance(name, np.array(times, dtype=np.int64), 0, jobs, machines)
    return Instance.from_times(times, name, jobs, machines)


def _names(written: list[str], kind: str, prefix: str, notices: list[str]) -> tuple[str, ...]:
    """Names that tell their owners apart. Plain numbering gives way to ours, from 1."""
    if not any(written) or counts_up(written):
        return ()
    names: dict[str, None] = {}
    repeated = ""
    for number, cell in enumerate(written, 1):
        name = tidy_name(without_guard(cell[: 4 * MAX_NAME])) or f"{prefix}{number}"
        while name in names:
            repeated, name = repeated or name, f"{name} ({number})"
        names[name] = None
    if repeated:
        notices.append(f"More than one {kind} is named {repeated!r}; the later ones got numbers.")
    return tuple(names)
