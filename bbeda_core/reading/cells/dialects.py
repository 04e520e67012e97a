"""Read LEKIN job files and AMPL data, and recognise flexible job shops so as to refuse them."""

import re

from bbeda_core.errors import BBEDAError
from bbeda_core.reading import words
from bbeda_core.reading.cells.rows import Row
from bbeda_core.reading.limits import MAX_ROWS, check_count
from bbeda_core.reading.table import Table

_LEKIN_FIELDS = ("job", "machine", "time", "due", "weight", "release")
_AMPL_PARAMETER = re.compile(r"(?m)^[ \t]*param\s++(\w+)([^;=]{0,20000}):=([^;]*+)")


def is_lekin(text: str) -> bool:
    return all(re.search(rf"(?m)^[ \t]*{key}", text) for key in ("Job:", r"Oper:[^;\n]*+;"))


def lekin_table(text: str) -> Table:
    """A row for each operation. Its colour and status mean nothing for a schedule."""
    check_count(text.count("\n"), MAX_ROWS, "rows")
    job: dict[str, str] = {}
    steps, names = [], set[str]()
    for number, line in enumerate(text.split("\n"), 1):
        key, _, value = (part.strip() for part in line.partition(":"))
        if key == "Job":
            job = {"job": f"{value} ({len(names) + 1})" if value in names else value}
            names.add(job["job"])
        elif key == "Oper":
            steps.append((number, job, [cell.strip() for cell in f"{value};".split(";")[:2]]))
        elif key.lower() in _LEKIN_FIELDS[3:]:
            job[key.lower()] = value
    titles = [t for t in _LEKIN_FIELDS[3:] if any(t in job for _, job, _ in steps)]
    grid = [
        [job.get("job", ""), *step, *(job.get(t, "") for t in titles)] for _, job, step in steps
    ]
    table = Table.of(grid, [number for number, _, _ in steps])
    for column, title in zip(table.columns, (*_LEKIN_FIELDS[:3], *titles), strict=True):
        column.name = title.capitalize()
    table.by_program, table.stated = True, {"objective": "makespan"}
    return table


def from_ampl(text: str) -> tuple[str, str] | None:
    """The table of times in its own rows, and the name of that parameter."""
    tables = [found for found in _AMPL_PARAMETER.finditer(text) if len(found[3].split(None, 3)) > 3]
    if not tables:
        return None
    found = next((table for table in tables if words.is_time(table[1])), tables[0])
    if "[" in found[3] or ":" in found[3]:
        raise BBEDAError(
            f"This is AMPL data, with param {found[1][:40]} in slices. Write its times as one "
            "table, or as a line of job, machine and time for each operation."
        )
    header = " ".join(found[2].partition(":")[2].split())
    return "\n" * text.count("\n", 0, found.end(2)) + f"{header} {found[3]}", found[1]


def is_flexible(rows: list[Row]) -> bool:
    """Brandimarte's layout: a job's count of operations, each a count of machine/time pairs."""

    def fits(row: Row) -> bool:
        if not all(cell.isdecimal() and len(cell) < 9 for cell in row.cells):
            return False
        place = 1
        for _ in range(min(int(row.cells[0]), len(row.cells))):
            place += 1 + 2 * int(row.cells[place]) if place < len(row.cells) else 1
        return place == len(row.cells) > 3

    return len(rows) > 2 and all(map(fits, rows[1:]))
