"""Cells typed into a grid, whose layout is known: a job's name, then its time on each machine."""

from collections.abc import Sequence

from bbeda_core.problem.instance import Instance, check_size
from bbeda_core.problem.readers.orientation import Orientation
from bbeda_core.problem.readers.reading import reading
from bbeda_core.problem.readers.table import Table


def read_grid(machines: Sequence[str], rows: Sequence[Sequence[str]]) -> Instance:
    check_size(len(rows), len(machines))
    cells = [[cell.strip() for cell in row[1:]] for row in rows]
    table = Table.of(cells, range(1, len(rows) + 1), machines).labelled([row[0] for row in rows])
    return reading(table, Orientation("jobs"), "jobs", "edited").instance
