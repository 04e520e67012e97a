"""Layouts that name each operation's machine: machine/time pairs, or a row per operation."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import check_size
from bbeda_core.problem.readers import words
from bbeda_core.problem.readers.columns import left_out
from bbeda_core.problem.readers.header import counts_up
from bbeda_core.problem.readers.numbers import is_number, quoted, whole
from bbeda_core.problem.readers.rows import Row
from bbeda_core.problem.readers.table import Line, Table

_CONVINCING = 6  # So many numbers do not fall into a pattern by chance.


def is_route(cells: Sequence[str]) -> bool:
    """Whether the cells are each machine's number once, from 0 or from 1."""
    numbers = {whole(cell) for cell in cells}
    return any(numbers == set(range(start, start + len(cells))) for start in (0, 1))


def looks_paired(table: Table) -> bool:
    jobs, width = table.shape
    if width % 2 or width < 4 or jobs * width < 2 * _CONVINCING:
        return False
    if len(set(table.titles)) == width:
        return False
    routes = sum(is_route(row[::2]) for row in table.cells)
    return routes == jobs or (2 * routes > jobs and routes * width >= 4 * _CONVINCING)


def with_plain_pairs(table: Table) -> Table:
    """Turn time/machine pairs round, and keep "Machine 1, Time 1" from passing for machines."""
    starts = [
        index
        for index, (title, following) in enumerate(pairwise(table.titles))
        if words.member_role(title) == "machines" and words.is_numbered_time(following)
    ]
    if len(starts) > 1:
        plain = dict.fromkeys(starts, "Machine") | {index + 1: "Time" for index in starts}
        titled = [
            replace(line, name=plain.get(i, line.name)) for i, line in enumerate(table.columns)
        ]
        return replace(table, columns=titled)
    width = len(table.columns)
    if width % 2 or not counts_up(table.cells[0][1::2]) or looks_paired(table):
        return table
    order = [index ^ 1 for index in range(width)]
    return turned if looks_paired(turned := table.with_columns(order)) else table


def routes_in(rows: list[Row]) -> Table | None:
    """The machine numbers, if the rows hold nothing else but their names."""
    rows = [row for row in rows if row.numbers]
    if len(rows) < 2 or len({len(row.cells) for row in rows}) > 1:
        return None
    table = Table.of([row.cells for row in rows], [row.number for row in rows])
    table = table.with_columns([i for i, cell in enumerate(rows[0].cells) if is_number(cell)])
    return table if len(table.columns) > 1 and all(map(is_route, table.cells)) else None


def without_machine_numbers(table: Table) -> Table:
    """The times of machine/time pairs."""
    width = len(table.columns)
    route = common_route(table.without_columns(set(range(1, width, 2))))
    return with_route(table.without_columns(set(range(0, width, 2))), route)


def with_route(times: Table, route: list[str]) -> Table:
    """Name the machines by their numbers, unless those only count them."""
    names = [""] * len(route) if counts_up(route) else [f"M{whole(cell)}" for cell in route]
    if any(names):
        times.notices.append(f"Every job visits the machines in the order {', '.join(names[:20])}.")
    columns = [replace(line, name=name) for line, name in zip(times.columns, names, strict=True)]
    return replace(times, columns=columns)


def common_route(machines: Table) -> list[str]:
    """The order of machines that all jobs share."""
    first = [whole(cell) for cell in machines.cells[0]]
    for job, route in enumerate(machines.cells):
        if not is_route(route):
            start = 0 if 0 in first else 1
            expected = first if job else range(start, start + len(route))
            step = next(s for s, cell in enumerate(route) if whole(cell) != expected[s])
            raise BBEDAError(
                f"{machines.place(job, step)}: machine number {expected[step]} was expected, "
                f"not {quoted(route[step])}. Each job lists every machine once."
            )
        for step, cell in enumerate(route):
            if whole(cell) != first[step]:
                raise _job_shop(machines.place(job, step), cell, machines.cells[0][step])
    return machines.cells[0]


def pivoted(table: Table) -> Table | None:
    """The table of times, if the rows are operations: job, machine and time."""
    if not (found := _operation_columns(table)):
        return None
    job, machine, time, step = found
    unused = [i for i, title in enumerate(table.titles) if title and i not in found]
    left_out(table, unused, "it is not the job, the machine or the time")
    table.without_columns(set(range(len(table.columns))) - {time}).times()
    routes: dict[str, dict[str, int]] = {}
    rows = list(range(len(table.rows)))
    if step is not None:
        rows.sort(key=lambda row: whole(table.cells[row][step]) or 0)
    for row in rows:
        cells = table.cells[row]
        for column in (job, machine):
            if not cells[column]:
                raise BBEDAError(f"{table.place(row, column)}: the name is missing.")
        if routes.setdefault(cells[job], {}).setdefault(cells[machine], row) != row:
            raise BBEDAError(f"{table.place(row, machine)}: this job is on this machine twice.")
    order = max(([*route] for route in routes.values()), key=lambda names: len(names))
    check_size(len(routes), len(order))
    for name, route in routes.items():
        if missing := [other for other in order if other not in route]:
            raise BBEDAError(
                f"{table.place(min(route.values()), job)}: job {quoted(name)} has no time on "
                f"machine {quoted(missing[0])}. Add a row with the time 0."
            )
        for own, expected in zip(route, order, strict=True):
            if own != expected:
                raise _job_shop(table.place(route[own], machine), own, expected)
    return replace(
        table,
        cells=[[table.cells[row][time] for row in route.values()] for route in routes.values()],
        rows=[
            replace(table.rows[min(route.values())], name=name) for name, route in routes.items()
        ],
        columns=[Line("column", table.columns[time].number, name) for name in order],
    )


def _operation_columns(table: Table) -> tuple[int, int, int, int | None] | None:
    if not any(table.titles):
        return _untitled_operations(table)
    if len(table.columns) > 20 or len(set(table.titles) - {""}) < sum(map(bool, table.titles)):
        return None
    roles = [words.axis_role(title) for title in table.titles]
    machines = [index for index, role in enumerate(roles) if role == "machines"]
    if "jobs" not in roles or not machines or len(table.columns) < 3:
        return None
    job = roles.index("jobs")
    machine = max(machines, key=lambda index: table.titles[index].casefold().startswith("m"))
    steps = [index for index in machines if index != machine]
    times = [index for index, title in enumerate(table.titles) if words.is_time(title)]
    if len(set(table.column(job))) == len(table.rows) and len(set(table.column(machine))) > 1:
        return None
    rest = [
        i
        for i, title in enumerate(table.titles)
        if title and not roles[i] and not words.is_detail(title)
    ]
    if not times and len(rest) != 1:
        raise BBEDAError(
            "The rows list operations, a job and a machine each, but no column has the title Time."
        )
    return job, machine, (times or rest)[0], steps[0] if steps else None


def _untitled_operations(table: Table) -> tuple[int, int, int, None] | None:
    if len(table.columns) != 3 or len(table.rows) < _CONVINCING:
        return None
    jobs, machines = (list(dict.fromkeys(table.column(index))) for index in (0, 1))
    if min(len(jobs), len(machines)) < 2 or len(jobs) * len(machines) != len(table.rows):
        return None
    pairs = [(row[0], row[1]) for row in table.cells]
    job_by_job = pairs == list(product(jobs, machines))
    machine_by_machine = pairs == [(job, machine) for machine in machines for job in jobs]
    if not (job_by_job or machine_by_machine):
        return None
    job = int(words.members_role(jobs) == "machines")
    table.notices.append(
        f"Each row was read as an operation: the job in column {job + 1}, the machine in column "
        f"{2 - job}, then the time. If that is wrong, add a header."
    )
    return job, 1 - job, 2, None


def _job_shop(place: str, machine: str, expected: str) -> BBEDAError:
    return BBEDAError(
        f"{place}: this job goes to machine {machine[:40]} where the first job goes to machine "
        f"{expected[:40]}. That is a job shop; in a flow shop all jobs have one machine order."
    )
