"""Find the machine order in files that name each operation's machine, and refuse job shops."""

from collections.abc import Callable, Sequence
from unicodedata import normalize

from bbeda_core.errors import BBEDAError
from bbeda_core.reading.cells.rows import Row
from bbeda_core.reading.numbers import counts_up, is_number, is_route, quoted, whole
from bbeda_core.reading.reading import alike
from bbeda_core.reading.table import Line, Spot, Table, place


def route_of(rows: Sequence[Row], said: list[str]) -> list[str]:
    def where(job: int, step: int) -> str:
        row = rows[job]
        return f"Row {row.number}, column {len(row.cells) - row.numbers + step + 1}"

    return common_route([row.figures for row in rows], where, said)


def common_route(
    routes: list[list[str]], where: Callable[[int, int], str], said: list[str]
) -> list[str]:
    """Names for the machines, from their numbers, unless those only count them."""
    numbered = any(map(is_number, routes[0]))
    first = [whole(cell) if numbered else cell for cell in routes[0]]
    for job, route in enumerate(routes):
        sound = not numbered or is_route(route)
        start = 0 if 0 in first else 1
        for step, expected in enumerate(
            first if job or sound else range(start, start + len(route))
        ):
            if (whole(route[step]) if numbered else route[step]) == expected:
                continue
            if sound:
                raise _job_shop(where(job, step), route[step], routes[0][step])
            raise BBEDAError(
                f"{where(job, step)}: machine number {expected} was expected, not "
                f"{quoted(route[step])}. Each job lists every machine once."
            )
    if not numbered or counts_up(routes[0]):
        return routes[0]
    names = [f"M{number}" for number in first]
    said.append(f"Every job visits the machines in the order {', '.join(names[:20])}.")
    return names


def pivoted(table: Table) -> tuple[list[list[Line]], list[str], list[Spot]]:
    """From a row per operation: each job's rows, the machines, and where each time stands."""
    job, machine, time = (table.lines("column", role)[0] for role in ("name", "route", "times"))
    rows, routes = table.lines("row"), dict[str, dict[str, Line]]()
    names, above = dict[Line, str](), ""
    for row in rows:  # A job's name may stand only in its first row, as in merged cells.
        names[row] = above = normalize("NFC", table.cell(row, job)) or above
    for step in table.lines("column", "step")[:1]:
        rows.sort(key=lambda row: whole(table.cell(row, step)) or 0)
    for row, station in zip(rows, alike(table.cells(machine, rows)), strict=True):
        name = names[row]
        if not (name and station):
            raise BBEDAError(f"{place(row, machine if name else job)}: the name is missing.")
        if routes.setdefault(name, {}).setdefault(station, row) is not row:
            raise BBEDAError(f"{place(row, machine)}: this job is on this machine twice.")
    order = [*max(routes.values(), key=len)]
    for name, route in routes.items():
        first = next(iter(route.values()))
        if missing := [other for other in order if other not in route]:
            raise BBEDAError(
                f"{place(first, job)}: job {quoted(name)} has no time on machine "
                f"{quoted(missing[0])}. Add a row with the time 0."
            )
        for own, expected in zip(route, order, strict=True):
            if own != expected:
                raise _job_shop(place(route[own], machine), own, expected)
    jobs = [list(route.values()) for route in routes.values()]
    return jobs, order, [(row, time) for own in jobs for row in own]


def _job_shop(where: str, machine: str, expected: str) -> BBEDAError:
    return BBEDAError(
        f"{where}: this job goes to machine {machine[:40]} where the first job goes to machine "
        f"{expected[:40]}. That is a job shop; in a flow shop all jobs have one machine order."
    )
