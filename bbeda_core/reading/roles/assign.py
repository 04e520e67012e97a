"""Assign each row and column its role. The user's choices come first, and are never overridden."""

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.flowshop.shop_data import check_size
from bbeda_core.problems.problem import MAX_JOBS
from bbeda_core.reading import words
from bbeda_core.reading.choices import Choices, chosen_for
from bbeda_core.reading.roles import by_numbers, by_titles, names, operations
from bbeda_core.reading.roles.orientation import by_names, orientation
from bbeda_core.reading.table import Table
from bbeda_core.reading.units import unit_of

_MARGIN = 20  # More rows or columns than names, totals and due dates ever take.


def assign(table: Table, choices: Choices) -> None:
    """A fault is kept in the table, which can then still be shown."""
    try:
        _choose(table, choices)
        _find_roles(table, choices)
    except BBEDAError as fault:
        table.fault = table.fault or fault


def _choose(table: Table, choices: Choices) -> None:
    """`columns` also reaches a set-up matrix, and JSON's keys whichever way they lie."""
    unused = {str(k).casefold() for k, role in choices.columns.items() if role == "ignore"}
    left = unused & {title.casefold() for title, _ in table.setups}
    table.notices += [f"Left out the set-ups {title!r}, as asked." for title in sorted(left)]
    table.uses_setups = bool(table.setups) and not left
    lines = [*table.columns, *(row for row in table.rows if row.aside)]
    lines = [line for line in lines if line.number] + [line for line in lines if not line.number]
    corrections = {k: role for k, role in choices.columns.items() if str(k).casefold() not in left}
    titles = {number: [line.name] for number, line in enumerate(lines, 1)}
    for number, role in chosen_for(corrections, "column", titles).items():
        lines[number - 1].choose(role)
    if table.by_program:  # Other tables' rows are chosen before their header is looked for.
        labels = {row.number: [row.name, *table.grid[row.index][:1]] for row in table.rows}
        chosen = chosen_for(choices.row_roles, "row", labels)
        for row in (row for row in table.rows if row.number in chosen):
            row.choose(chosen[row.number])
            if row.role == "name":
                table.name_by(row)


def _find_roles(table: Table, choices: Choices) -> None:
    if size := table.size:
        check_size(max(size.first, size.second), min(size.first, size.second))
    by_titles.find_margins(table)
    for line in table.columns:
        line.unit = line.unit or unit_of(line.name)
    if not table.lines("row"):
        return
    table.fixed = True
    if by_titles.find_coordinates(table):
        return
    if operations.find_operations(table, choices):
        table.fixed = not any(line.why for line in table.lines("column", "route"))
        by_titles.find_details(table, "column")
        return
    if max(table.shape) > MAX_JOBS + _MARGIN:
        check_size(max(table.shape), min(table.shape))
    names.find_names(table)
    named = by_names(table)
    # One word, such as Date or Weight, may be a job's name, unless the corner says Machine.
    corner = any(words.axis_of(c.name) == "machines" for c in table.lines("column", "name"))
    labels = [row.name for row in table.lines("row")[:2] + table.lines("row")[-3:]]
    dated = any(words.detail_of(name) == "due" for name in labels if " " in name)
    if (dated or (corner and any(map(words.detail_of, labels)))) and (not named or named[1]):
        named = table.hint = "machines", "the rows' names suggest it"
    by_machine = (choices.rows or (named and named[0])) == "machines"
    machines = "row" if by_machine else "column"
    for line in table.rows if by_machine else ():
        line.unit = unit_of(line.name)
    by_titles.find_details(table, machines)
    by_titles.find_notes(table)
    table.fixed = operations.find_pairs(table) or bool(table.routes)
    if not table.fixed:
        by_titles.find_strangers(table, machines)
    numbers = by_numbers.Numbers(table)
    for kind in ("row", "column"):
        if not (table.fixed or table.by_program or _fits(table)):
            names.find_numbering(table, kind)
    for kind in ("row", "column"):
        if not _fits(table) and not ((table.fixed or table.by_program) and _nameless(table, kind)):
            by_numbers.find_summaries(numbers, kind)
    table.fixed = table.fixed or operations.find_pairs(table)
    if table.fixed or not all(table.shape):
        return
    _orient(table, choices)
    if not table.size:
        by_titles.question_titles(table)
        by_numbers.question(numbers, table.machine_kind, machines=True)
        by_numbers.question(numbers, table.job_kind, machines=False)
        if _nameless(table, "row") and _nameless(table, "column") and not table.by_program:
            by_numbers.doubt_first_row(table, table.lines("row")[0])


def _fits(table: Table) -> bool:
    return bool(table.size and table.size.fits(*table.shape))


def _nameless(table: Table, kind: str) -> bool:
    return not any(line.name for line in table.lines(kind))


def _orient(table: Table, choices: Choices) -> None:
    axis, guess = orientation(table)
    if guess and table.lines("column", "due", "weight", "release") and not table.by_program:
        axis, guess = "jobs", ""
    if choices.rows and choices.rows != axis and not guess:
        table.notices.append(
            f"The file suggests that rows are {axis}; they were read as {choices.rows}, as asked."
        )
    table.axis, table.guess = choices.rows or axis, "" if choices.rows else guess
