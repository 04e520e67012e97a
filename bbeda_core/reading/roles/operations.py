"""Recognise layouts that name machines: a row for each operation, or machine/time pairs."""

from collections.abc import Sequence
from itertools import combinations, groupby, pairwise

from bbeda_core.errors import BBEDAError
from bbeda_core.reading import words
from bbeda_core.reading.choices import Choices
from bbeda_core.reading.numbers import counts_up, is_number, is_route
from bbeda_core.reading.table import TIMES, Line, Table

_CONVINCING = 6  # So many numbers do not fall into a pattern by chance.


def find_operations(table: Table, choices: Choices) -> bool:
    """Give the roles of a table whose rows are a job, a machine and a time each."""
    columns = table.lines("column", TIMES, "name", "route")
    free = [line for line in columns if not line.chosen or line.role != TIMES]
    if not 3 <= len(columns) <= 20 or not table.lines("row"):
        return False
    chosen = (*table.lines("column", "name")[:1], *table.lines("column", "route"))
    titled = chosen if [c.role for c in chosen] == ["name", "route"] else _by_titles(table, free)
    if not (found := titled or _by_numbers(table, columns, free, choices)):
        return False
    job, machine = found
    steps = [c for c in free if c not in found and words.axis_of(c.name) == "machines"]
    rest = [c for c in table.lines("column") if c not in (*found, *steps)]
    plain = [
        c for c in rest if not words.detail_of(c.name) and any(map(is_number, table.cells(c)[:9]))
    ]
    # A running number, or what a job or a machine has once, such as a quantity, is no time.
    plain = [c for c in plain if not plain[1:] or _varies(table, c, found)]
    times = [c for c in rest if c.chosen] or [c for c in rest if words.is_time(c.name)]
    if not times and len(plain) != 1:
        if not titled:
            return False
        raise BBEDAError(
            "The rows list operations, a job and a machine each, but no column has the title Time."
        )
    for line in rest:
        if line is not (times or plain)[0] and words.detail_of(line.name) in ("", "ignore"):
            line.take("ignore", "it is not the job, the machine or the time")
    for line in steps:
        line.take("step")
    last = table.lines("row")[-1]
    if not table.cell(last, machine) and words.is_summary(table.cell(last, job)):
        last.take("ignore", "it is a summary, not an operation")
    job.take("name")
    why = f"Each row was read as an operation: its job in column {job.number}, its machine in {{}}."
    machine.take("route", "" if titled else why)
    return True


def _varies(table: Table, line: Line, keys: Sequence[Line]) -> bool:
    cells = table.cells(line)
    owners = map(table.cells, keys)
    once = any(len(set(zip(own, cells, strict=True))) == len(set(own)) for own in owners)
    return not (once or counts_up(cells))


def _by_titles(table: Table, columns: list[Line]) -> tuple[Line, Line] | None:
    titles = [line.name for line in columns if line.name]
    job = next((line for line in columns if words.axis_of(line.name) == "jobs"), None)
    machines = [line for line in columns if words.axis_of(line.name) == "machines"]
    if not job or not machines or len(set(titles)) < len(titles):
        return None
    machine = max(machines, key=lambda line: line.name.casefold().startswith("m"))
    jobs, stations = table.cells(job), table.cells(machine)
    return None if len(set(jobs)) == len(jobs) and len(set(stations)) > 1 else (job, machine)


def _by_numbers(
    table: Table, columns: list[Line], free: list[Line], choices: Choices
) -> tuple[Line, Line] | None:
    """Two columns that hold each pair of their values once, or nearly all pairs."""
    for pair in combinations([line for line in columns[:4] if line in free], 2):
        one, other = cells = [table.cells(line) for line in pair]
        count, values = len(one), [list(dict.fromkeys(column)) for column in cells]
        every = len(values[0]) * len(values[1])
        if len(set(zip(one, other, strict=True))) < count or min(map(len, values)) < 2:
            continue
        named = [not any(map(is_number, names)) for names in values]
        grouped = [len(list(groupby(c))) == len(v) for c, v in zip(cells, values, strict=True)]
        labels = all(own or is_route(names) for own, names in zip(named, values, strict=True))
        if count == every:
            sure = (count >= _CONVINCING and (any(grouped) or any(named))) or count >= 12
        else:
            sure = labels and any(grouped) and count >= max(8, 0.8 * every)
        if sure or (all(named) and count == every):
            kinds = [words.members_of(names) for names in values]
            turned = kinds[0] == "machines" or kinds[1] == "jobs"
            turned |= (
                not (any(kinds) or any(named)) and grouped[1] and len(values[1]) > len(values[0])
            )
            return (pair[1], pair[0]) if turned != (choices.rows == "machines") else pair
    return None


def find_pairs(table: Table) -> bool:
    """Give the role "route" to every other column, if those number the machines."""
    columns, rows, size = table.lines("column"), table.lines("row"), table.size
    titles = [line.name for line in columns]
    titled = [
        line
        for line, following in pairwise(columns)
        if words.member_of(line.name) == "machines"
        and words.is_time(following.name.rstrip("0123456789 _"))
        and following.name[-1].isdecimal()
    ]
    if len(columns) % 2 or not columns or table.lines("column", "route"):
        return bool(table.lines("column", "route"))
    for numbers in (columns[::2], columns[1::2]):
        if any(line.chosen for line in numbers) or not rows:
            continue
        if numbers[0] is not columns[0] and not counts_up(table.cells(rows[0], numbers)):
            continue
        routes = sum(is_route(table.cells(row, numbers)) for row in rows)
        called_for = size and (len(rows), len(numbers)) == (size.first, size.second)
        most = 2 * routes > len(rows) and routes * len(numbers) >= 2 * _CONVINCING
        most = most and not (size and size.fits(*table.shape))
        clear = len(numbers) > 1 and len(rows) * len(numbers) >= _CONVINCING
        clear = clear and len(set(titles)) < len(titles) and (routes == len(rows) or most)
        if clear or (called_for and 2 * routes >= len(rows)) or (numbers[1:] and titled == numbers):
            for line in numbers:
                line.take("route")
            if not size:
                table.notices.append("Each row was read as a job's pairs of machine and time.")
            return True
    return False
