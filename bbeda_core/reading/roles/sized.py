"""Fit the times to the size line, when rows are wrapped or have stray numbers among them."""

from itertools import accumulate

from bbeda_core.errors import BBEDAError
from bbeda_core.reading.cells.blocks import Block
from bbeda_core.reading.cells.rows import Row
from bbeda_core.reading.cells.size import Size
from bbeda_core.reading.choices import Axis, Choices
from bbeda_core.reading.numbers import is_route
from bbeda_core.reading.reading import RowsNeeded
from bbeda_core.reading.roles.orientation import is_benchmark
from bbeda_core.reading.table import ragged


def fitted(block: Block, choices: Choices) -> None:
    size, body = block.size, block.body
    block.notices = [size.notice] if size and size.notice else []
    if not size or not body or any(row.words or "" in row.cells for row in body):
        return
    lengths, cells = [row.numbers for row in body], [cell for row in body for cell in row.cells]
    shapes = [(size.first, size.second), (size.second, size.first), (size.first, 2 * size.second)]
    if len(set(lengths)) == 1 and ((len(body), lengths[0]) in shapes or lengths[0] == shapes[2][1]):
        return
    for count, length in shapes:
        odd = [row for row in body if row.numbers != length]
        if len(body) - len(odd) == count and length > 1 and all(row.numbers == 1 for row in odd):
            for row in odd:
                block.notes[row.number] = (
                    "it is a single number, where the size line calls for a full row"
                )
            block.body = [row for row in body if row.numbers == length]
            return
        if len(body) == count and 2 * len(odd) <= count:
            block.fault = ragged(odd[0].number, odd[0].numbers, length, "the size line calls for")
            return
        if lengths[:count].count(length) == count and len(set(lengths[count:])) > 1:
            block.fault = BBEDAError(
                size.misfit(f"more numbers follow from row {body[count].number}")
                + " If they are due dates or set-ups, delete them or put that title above them."
            )
    if len(cells) == 2 * size.cells and is_route(cells[: 2 * size.second : 2]):
        _fold(block, 2 * size.second)
    elif len(cells) == size.cells:
        _unwrap(block, size, cells, choices.rows)


def _unwrap(block: Block, size: Size, cells: list[str], rows: Axis | None) -> None:
    lengths = [row.numbers for row in block.body]
    for length in (size.first, size.second):
        lines = next((k for k, total in enumerate(accumulate(lengths), 1) if total == length), 0)
        if len(set(lengths[:lines])) > 1 and lengths == lengths[:lines] * (size.cells // length):
            block.notices.append(f"Every {lines} lines were read as one row of {length} times.")
            return _fold(block, length)
    if len(set(lengths[:-1])) > 1 or lengths[-1] > lengths[0]:
        return None
    by_job = [cells[start : start + size.second] for start in range(0, size.cells, size.second)]
    by_machine = [cells[job :: size.first] for job in range(size.first)]
    if not rows and is_benchmark(by_job):
        rows = "jobs"
    if rows := rows or ("machines" if size.taillard or is_benchmark(by_machine) else None):
        length = size.second if rows == "jobs" else size.first
        block.notices.append(f"The lines were joined, and cut into rows of {length} times.")
        block.hint = rows, "that fits Taillard's layout or a known instance"
        return _fold(block, length)
    found = f"the times (from row {block.body[0].number}) are {len(lengths):,} by {lengths[0]:,}"
    block.fault = RowsNeeded(
        f"{size.misfit(found)} If the lines are only wrapped, do the numbers run job by job or "
        "machine by machine?"
    )
    return None


def _fold(block: Block, length: int) -> None:
    """A joined row has the number of the line on which it starts."""
    cells = [cell for row in block.body for cell in row.cells]
    starts = [row for row in block.body for _ in row.cells][::length]
    block.joined, block.fault = {row.number for row in block.body}, None
    block.body = [
        Row(row.number, cells[k * length : (k + 1) * length], row.delimiter)
        for k, row in enumerate(starts)
    ]
