"""Decide whether a table's rows are jobs or machines."""

from collections.abc import Sequence

import numpy as np

from bbeda_core.problems import catalog
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.reading import words
from bbeda_core.reading.choices import DETAILS, Axis
from bbeda_core.reading.numbers import whole
from bbeda_core.reading.table import Table, Way

_MORE_JOBS = "a shop usually has more jobs than machines"


def orientation(table: Table) -> Way:
    way = _by_shape(table)
    rows, columns = table.lines("row"), table.lines("column")
    if way[1] or (len(rows) == len(columns) and not any(line.name for line in rows + columns)):
        for axis in (way[0], words.other(way[0])):
            jobs, machines = (rows, columns) if axis == "jobs" else (columns, rows)
            if _in_catalog(len(jobs), len(machines)) and is_benchmark(
                [table.cells(job, machines) for job in jobs]
            ):
                return axis, "the catalog has this matrix" if way[1] or axis != way[0] else ""
    return way


def is_benchmark(by_job: Sequence[Sequence[str]]) -> bool:
    """Whether the catalog has this matrix."""
    if not _in_catalog(len(by_job), len(by_job[0])):
        return False
    times = [[whole(cell[:9]) or 0 for cell in row] for row in by_job]
    return catalog.identify(Instance("", np.array(times))) is not None


def _in_catalog(jobs: int, machines: int) -> bool:
    return any((jobs, machines) == (e.jobs, e.machines) for e in catalog.entries().values())


def _by_shape(table: Table) -> Way:
    (rows, columns), size, named = table.shape, table.size, by_names(table)
    if named and not named[1]:
        return named
    if size and rows != columns:
        first: Axis = "jobs" if rows == size.first else "machines"
        if size.stated or size.first > size.second:
            return first, ""
        if size.second >= max(10, 2 * size.first):
            return words.other(first), _MORE_JOBS
        return first, "a size line usually gives the jobs first"
    if way := table.hint or named:
        return way
    if size and size.taillard:
        return "machines", "that is Taillard's layout"
    titled = any(line.name and not line.name.isdecimal() for line in table.lines("column"))
    if columns >= max(10, 2 * rows) or (rows != columns and not (titled or table.by_program)):
        return "jobs" if rows > columns else "machines", _MORE_JOBS
    return "jobs", "most tables have a row for each job"


def by_names(table: Table) -> Way | None:
    for line in table:
        if line.chosen in ("job", "machine", *DETAILS) and not line.aside:
            return "jobs" if (line.chosen == "job") == (line.kind == "row") else "machines", ""
    labels, titles = ([line.name for line in table.lines(kind)] for kind in ("row", "column"))
    down, across = (
        words.members_of([name for name in names[:50] if not words.detail_of(name)])
        for names in (labels, titles)
    )
    title = next((c.name for c in table.lines("column", "name") if words.axis_of(c.name)), "")
    corner = words.axis_of(title)
    if down:
        return (corner or down, "the rows' names suggest it") if down == across else (down, "")
    if across:
        # Under "Job", the titles "Task 1" and "Task 2" are that job's steps.
        if corner == across and words.words(title)[0][0] != "".join(words.words(titles[0]))[:1]:
            return corner, f"the first column has the title {title!r}"
        return words.other(across), ""
    if not corner:
        keys = [words.axis_of(row.name) for row in table.lines("row", "name") if row.number]
        return (words.other(keys[0]), "") if keys and keys[0] else None
    short_titles, short_labels = (
        all(name.isdecimal() or len(name) < 2 for name in names) for names in (titles, labels)
    )
    both = len(set(filter(None, map(words.word_axis, words.words(title))))) > 1
    # Textbooks write "Job  1  2  3" over a row for each machine.
    textbook = short_titles and not short_labels and not both
    if textbook and (corner == "machines" or len(labels) <= len(titles)):
        return words.other(corner), f"{title!r} seems to be the title of the first row"
    return corner, f"{title!r} seems to be the title of the first column" * (both or short_titles)
