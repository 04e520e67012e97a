"""Build a flow shop from a table whose rows and columns have their roles."""

from typing import Any

import numpy as np

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.flowshop.instance import Instance, shop_with
from bbeda_core.problems.flowshop.shop_data import check_size
from bbeda_core.problems.ticks import Exact
from bbeda_core.reading.cells.rows import WORKBOOK
from bbeda_core.reading.choices import DETAILS, RULES, Choices
from bbeda_core.reading.numbers import Time, is_number, quoted
from bbeda_core.reading.problems.routes import common_route, pivoted, route_of
from bbeda_core.reading.problems.setups import read_setups
from bbeda_core.reading.reading import alike, distinct, own_name
from bbeda_core.reading.table import TIMES, Line, Spot, Table, place, ragged
from bbeda_core.reading.units import read_times, retitled

NO_TABLE = "No table of times was found. Give each job a row of numbers, one for each machine."
_FIELDS = {"due": "due", "weight": "weights", "release": "release", "family": "families"}
_PLURALS = _FIELDS | {"due": "due dates", "release": "release dates"}
_ONCE_CHOSEN = {
    "release": "release dates change the schedule, so they are used only on request",
    "family": "families are used only on request, or with a changeover time (--changeover 10)",
}


def shop_of(table: Table, choices: Choices, name: str) -> Instance:
    _check_rectangle(table)
    jobs, machines, spots = _operations(table, choices)
    check_size(len(jobs), len(machines))
    times, unit = _times(table, spots, table.notices)
    whole = all(type(time) is int for time in times)
    ticks, decimals = Exact.of(np.array(times, np.int64 if whole else object), str)
    naming = table.lines("column", "name")[:1] * (len(table.lines("column", "route")) == 1)
    written = [table.cell(job, *naming) if naming else job.name for job, *_ in jobs]
    job_names = distinct(written, "job", table.notices)
    machine_names = distinct([retitled(m, unit) for m in machines], "machine", table.notices)
    exact = Exact(ticks.reshape(len(jobs), -1), decimals)
    shop = shop_with(exact, name, job_names=job_names, machine_names=machine_names)
    rules = {k: v for k, v in table.stated.items() if k in RULES} | choices.rules
    for line in table:
        if line.role in DETAILS or (line.offer == "family" and table.axis == "jobs"):
            rules |= _detail(table, line, jobs, unit, rules)
        elif line.offer == "family":
            line.offer = ""
    if "families" in rules and not (rules.get("changeover") or table.uses_setups or table.stated):
        table.notices.append(
            "The families have no effect without a changeover time (--changeover 10)."
        )
    if table.uses_setups:
        rules |= read_setups(table, shop, rules.get("families", ()), unit)
    return shop.changed(**rules) if rules else shop


def _check_rectangle(table: Table) -> None:
    """Refuse ragged rows: in one that is too short or too long, the cells may have slipped."""
    rows, columns = table.lines("row"), table.lines("column", TIMES, "route", *DETAILS)
    numbers = (is_number(cell) for row in rows for cell in table.grid[row.index])
    if not rows or not (table.by_program or any(numbers)):
        raise BBEDAError(NO_TABLE)
    if not table.lines("column"):
        raise BBEDAError("The table has no column of times. Give each machine a column of numbers.")
    if table.by_program:
        return
    numeric = [c for c in table.columns if c in columns or (c.offer == TIMES and c.name)]
    titled = any(line.name for line in table.lines("column"))
    width = numeric[-1].number
    for line in reversed(numeric):
        sparse = 2 * sum(map(bool, table.cells(line, rows))) <= len(rows)
        stray = sparse and any(len(table.grid[row.index]) < line.number for row in rows)
        if line.name or line.chosen or not (titled or stray):
            break
        width = line.index
    for row in rows:
        cells = table.grid[row.index]
        short = len(cells) < width and table.delimiter != WORKBOOK
        if short and not (row.name or any(map(is_number, cells))):
            raise BBEDAError(f"Row {row.number}, column 1: {quoted(cells[0])} is not a number.")
        if short or any(cells[width : numeric[-1].number]):
            source = "the header has" if titled else "other rows have"
            raise ragged(row.number, len(cells), width, source)


def _operations(table: Table, choices: Choices) -> tuple[list[list[Line]], list[str], list[Spot]]:
    """Each job's lines, the machines' names, and where each time stands, job by job."""
    if table.fixed and choices.rows == "machines":
        raise BBEDAError("The file names the machine of each time, so its rows cannot be machines.")
    jobs, machines = table.lines(table.job_kind), table.lines(table.machine_kind)
    routes, names = table.lines("column", "route"), [line.name for line in machines]
    if len(routes) == 1 == len(machines) and table.lines("column", "name"):
        found = pivoted(table)
        shape = len(found[0]), len(found[1])
    else:
        check_size(len(jobs), len(machines))
        if routes and len(routes) != len(machines):
            raise BBEDAError(
                "Each column that names a machine must be paired with a column of times."
            )
        if routes:
            cells = [table.cells(job, routes) for job in jobs]
            names = common_route(cells, lambda j, k: place(jobs[j], routes[k]), table.notices)
        elif table.routes:
            names = route_of(table.routes, table.notices)
        found = [[job] for job in jobs], names, [(j, m) for j in jobs for m in machines]
        shape = table.shape
    if table.size and not table.size.fits(*shape):
        span = f"rows {table.lines('row')[0].number} to {table.lines('row')[-1].number}"
        raise BBEDAError(
            table.size.misfit(f"the times ({span}) are {shape[0]:,} rows by {shape[1]:,} columns")
        )
    return found


def _times(
    table: Table, spots: list[Spot], said: list[str], into: str = ""
) -> tuple[list[Time], str]:
    cells, titled = [table.cell(*spot) for spot in spots], [line.unit for _, line in spots]
    return read_times(cells, titled, lambda k: place(*spots[k]), table.delimiter, said, into)


def _detail(
    table: Table, line: Line, jobs: list[list[Line]], unit: str, rules: dict[str, Any]
) -> dict[str, Any]:
    """One value for each job. What nobody asked for is left out if it cannot be used."""
    role = line.role if line.role in DETAILS else line.offer
    tardiness, said = rules.get("objective") == "tardiness", list[str]()
    asked = bool(line.chosen or table.stated) or (role == "due" and tardiness)
    asked |= role == "family" and bool(rules.get("changeover") or table.uses_setups)
    if _FIELDS[role] in rules:
        if line.chosen:
            raise BBEDAError(f"Only one {line.kind} can have the role {role}.")
        return {}
    try:
        if line.kind != table.machine_kind:
            raise BBEDAError(f"Only a {table.machine_kind} can have the role {role}, not {line}.")
        for rows in (rows for rows in jobs if rows[1:]):
            if len(set(table.cells(line, rows)) - {""}) > 1:
                raise BBEDAError(
                    f"{place(rows[1], line)}: this job's rows give different {_PLURALS[role]}."
                )
        spots = [(max(rows, key=lambda row: bool(table.cell(row, line))), line) for rows in jobs]
        if blank := next((spot for spot in spots if not table.cell(*spot)), None):
            raise BBEDAError(f"{place(*blank)}: the cell is empty.")
        if role == "family":
            values: list[Any] = [own_name(table.cell(*spot)) for spot in spots]
            values = values if table.stated else alike(values)
        else:
            values, own = _times(table, spots, said, "" if role == "weight" else unit)
            if own and not unit and role != "weight":
                said.append(f"The times were assumed to be in {own}, the unit of {line}.")
    except BBEDAError as fault:
        if asked:
            raise
        line.take("ignore", f"it could not be read as {_PLURALS[role]} ({str(fault).rstrip('.')})")
        line.offer = ""
        return {}
    if role in _ONCE_CHOSEN and not asked:
        line.take("ignore", _ONCE_CHOSEN[role])
        line.offer = role
        return {}
    line.role, line.offer, line.why = role, "", ""
    own_title = bool(table.stated) and (line.name == role or table.by_program)
    if role == "due" and not (tardiness or line.chosen or own_title):
        line.why = "Kept {} as due dates, which matter only for tardiness (--objective tardiness)."
    elif role == "weight" and not (line.chosen or own_title):
        line.why = "Kept {} as job weights, which matter only for flow time and tardiness."
    table.notices += said
    return {_FIELDS[role]: values}
