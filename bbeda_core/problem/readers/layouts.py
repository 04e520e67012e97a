"""From a section of a file to its table of times: which layout it is, and whether its size fits."""

from itertools import accumulate

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import MAX_JOBS, MAX_MACHINES, check_size
from bbeda_core.problem.readers import operations, words
from bbeda_core.problem.readers.columns import only_times
from bbeda_core.problem.readers.header import tabulate
from bbeda_core.problem.readers.numbers import quoted
from bbeda_core.problem.readers.orientation import Orientation, orientation
from bbeda_core.problem.readers.reading import RowsNeeded, is_benchmark
from bbeda_core.problem.readers.rows import Row
from bbeda_core.problem.readers.sections import Section, is_tabular
from bbeda_core.problem.readers.size_line import Size
from bbeda_core.problem.readers.table import Table
from bbeda_core.problem.readers.unnamed import without_unnamed
from bbeda_core.problem.readers.words import Role

_BY_OPERATION = Orientation("jobs", fixed=True)
_MARGIN = 20  # More rows or columns than names, totals and due dates ever take.


def read_section(section: Section, rows: Role | None) -> tuple[Table, Orientation]:
    size = section.size
    if size and _is_too_large(size):
        try:
            check_size(size.first, size.second)
        except BBEDAError as error:
            raise BBEDAError(f"{size.where} gives the size. {error}") from None
    table, way = _unwrapped(section, rows) or read_table(_tabulated(section), size)
    if size and size.notice:
        table.notices.insert(0, size.notice)
    if size and size.taillard and any("processing times" in row.text for row in section.above):
        way = way._replace(guess="")
    if not size and (routes := _second_half(section.body)):
        operations.common_route(routes)
    if size and (routes := _machine_block(section, table)):
        return operations.with_route(table, operations.common_route(routes)), _BY_OPERATION
    table.notices.extend(_left_out_rows(section, table) + _doubtful_rows(section, table))
    return table, way


def read_table(table: Table, size: Size | None, custom: bool = False) -> tuple[Table, Orientation]:
    """`custom` marks what a program wrote: a row for each job as a rule, and no stray numbers."""
    if min(table.shape) > _MARGIN and max(table.shape) > MAX_JOBS + _MARGIN:
        check_size(max(table.shape), min(table.shape))
    if listed := operations.pivoted(table):
        table, way = listed, _BY_OPERATION
    else:
        table = only_times(operations.with_plain_pairs(table))
        if not (_is_paired(table, size) or custom):
            table = without_unnamed(table, size)
        if _is_paired(table, size):
            if not size:
                table.notices.append(
                    "Each row was read as a job's pairs of machine number and time."
                )
            table, way = operations.without_machine_numbers(table), _BY_OPERATION
        else:
            way = orientation(table, size, custom)
    if size:
        size.check(*table.shape, table.span)
    return table, way


def _is_too_large(size: Size) -> bool:
    """Whichever of the two counts is the jobs."""
    fewer, more = sorted((size.first, size.second))
    return more > MAX_JOBS or fewer > MAX_MACHINES


def _tabulated(section: Section) -> Table:
    """With a size line, a row of another length can be named before the rows are compared."""
    body, size = [row for row in section.body if not row.comment], section.size
    if size and body[0].loose and not any(row.words for row in body):
        lengths: dict[int, tuple[int, ...]] = {size.first: (size.second, 2 * size.second)}
        lengths[size.second] = (*lengths.get(size.second, ()), size.first)
        for length in lengths.get(len(body), ()):
            odd = [row for row in body if row.numbers != length]
            if odd and 2 * len(odd) <= len(body):
                row = odd[0]
                fault = "a time is missing" if row.numbers < length else "the row is too long"
                raise BBEDAError(
                    f"Row {row.number}, column {min(row.numbers, length) + 1}: {fault}. The row "
                    f"has {row.numbers} numbers, and the size line calls for {length}."
                )
    return tabulate(section)


def _is_paired(table: Table, size: Size | None) -> bool:
    routes = sum(operations.is_route(row[::2]) for row in table.cells)
    if size and table.shape == (size.first, 2 * size.second) and 2 * routes >= size.first:
        return True
    if size and size.fits(*table.shape) and routes < len(table.rows):
        return False
    return operations.looks_paired(table)


def _unwrapped(section: Section, rows: Role | None) -> tuple[Table, Orientation] | None:
    """The table, if the numbers that a size line calls for run on over several lines."""
    size, body = section.size, [row for row in section.body if not row.comment]
    if not size or any(row.words or "" in row.cells for row in body):
        return None
    lengths = [row.numbers for row in body]
    cells = [cell for row in body for cell in row.cells]
    fits = size.fits(len(body), lengths[0]) or lengths[0] == 2 * size.second
    if fits and len(set(lengths)) == 1:
        return None
    paired = len(cells) == 2 * size.cells and operations.is_route(cells[: 2 * size.second : 2])
    if paired and len(body) != size.first:
        return operations.without_machine_numbers(_folded(body, 2 * size.second)), _BY_OPERATION
    if len(cells) != size.cells:
        return None
    for length in (size.first, size.second):
        lines = next((k for k, total in enumerate(accumulate(lengths), 1) if total == length), 0)
        if len(set(lengths[:lines])) > 1 and lengths == lengths[:lines] * (size.cells // length):
            table = _folded(body, length)
            table.notices.append(f"Every {lines} lines were read as one row of {length} times.")
            return table, orientation(table, size)
    if len(set(lengths[:-1])) > 1 or lengths[-1] > lengths[0]:
        return None
    tables: dict[Role, Table] = {
        "jobs": _folded(body, size.second),
        "machines": _folded(body, size.first),
    }
    for role, table in tables.items():
        oriented = table if role == "jobs" else table.flipped()
        known = is_benchmark(oriented) or (role == "machines" and size.taillard)
        if role == rows or (known and not rows):
            table.notices.append(
                f"The lines were joined, and cut into rows of {len(table.columns)} times."
            )
            return table, Orientation(role, "that fits Taillard's layout or a known instance")
    found = f"the times (from row {body[0].number}) are {len(body):,} by {lengths[0]:,}"
    raise RowsNeeded(
        f"{size.misfit(found)} If the lines are only wrapped, do the numbers run job by job or "
        "machine by machine?"
    )


def _folded(body: list[Row], length: int) -> Table:
    """Errors count the columns of the joined row, from the line on which it starts."""
    cells = [cell for row in body for cell in row.cells]
    numbers = [row.number for row in body for _ in row.cells]
    rows = [cells[start : start + length] for start in range(0, len(cells), length)]
    return Table.of(rows, numbers[::length], delimiter=body[0].delimiter)


def _machine_block(section: Section, times: Table) -> Table | None:
    """Taillard's job shops follow the times with a block of machine numbers."""
    block = [row for row in section.below if is_tabular(row)]
    routes = operations.routes_in(block)
    return routes if routes and routes.shape == times.shape else None


def _second_half(body: list[Row]) -> Table | None:
    """Without a size line, only a gap parts a job shop's machine numbers from its times."""
    half = body[len(body) // 2 :]
    return operations.routes_in(half) if half[0].after_gap and len(body) % 2 == 0 else None


def _left_out_rows(section: Section, table: Table) -> list[str]:
    """Say so wherever something that may be data was passed over."""
    notices = []
    below = [row for row in section.below if is_tabular(row)]
    body = [row for row in section.body if not row.comment]
    if section.size and below and below[0].numbers == body[-1].numbers:
        between = [row for row in section.below if row.number < below[0].number]
        if not any(words.is_detail(r.first) or words.is_about_the_file(r.first) for r in between):
            raise BBEDAError(section.size.misfit(f"more times follow in row {below[0].number}"))
    width = len(table.columns)
    commented = [
        row
        for row in (*section.above[-1:], *section.body, *section.below[:1])
        if row.comment and row.numbers >= width and row.words <= 1
    ]
    above = [row for row in section.above if is_tabular(row) and not section.size]
    footnotes = [
        row
        for row in section.below
        if not row.comment and (row.numbers or not (row.after_gap or section.size))
    ]
    for rows, what in (
        (above, "a title"),
        (commented, "a comment"),
        (footnotes, "a note under the times"),
    ):
        if rows:
            more = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
            notices.append(
                f"Left out row {rows[0].number} ({quoted(rows[0].text)}){more}, as {what}."
            )
    return notices


def _doubtful_rows(section: Section, table: Table) -> list[str]:
    """Say so wherever something that may not be data was taken in."""
    notices, width = [], len(table.columns)
    body = [row for row in section.body if not row.comment]
    gaps = [row for row in body[1:] if row.after_gap]
    if 0 < 2 * len(gaps) < len(body) - 1 and not (section.size or any(table.labels)):
        notices.append(
            f"The rows before and after the gap above row {gaps[0].number} were read as one table."
        )
    bare = not (section.size or any(table.titles + table.labels))
    if bare and width == 2 and "2" in body[0].cells:
        notices.append(
            f"Row {body[0].number} was read as two times: as a size line it does not fit."
        )
    elif bare and sorted(body[0].cells[:2]) == sorted(map(str, (len(body) - 1, width))):
        notices.append(
            f"Row {body[0].number} was read as times. If it is a size line, keep only its first "
            "two numbers."
        )
    return notices
