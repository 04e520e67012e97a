"""Finds job numbers, machine numbers and totals that no title gives away."""

import re
from itertools import pairwise
from statistics import median

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.readers import words
from bbeda_core.problem.readers.columns import left_out
from bbeda_core.problem.readers.header import counts_up
from bbeda_core.problem.readers.numbers import is_number, whole
from bbeda_core.problem.readers.size_line import Size
from bbeda_core.problem.readers.table import Table


def without_unnamed(table: Table, size: Size | None) -> Table:
    """With a size line, only as much is dropped as makes the size fit."""
    for step in (_without_numbering, _without_total):
        for across in (True, False):
            if size and size.fits(*table.shape):
                return table
            if across:
                table = step(table.flipped(), size is not None).flipped()
            else:
                table = step(table, size is not None)
    if not size:
        _doubt_large_edges(table)
    return table


def _doubt_large_edges(table: Table) -> None:
    """Due dates and order numbers, in any language, tend to outweigh all of a job's times."""
    if min(table.shape) < 3:
        return
    sample = [[whole(cell) or 0 for cell in row] for row in table.cells[:50]]
    for index in (0, len(table.columns) - 1):
        outweighs = sum(2 * row[index] > sum(row) > row[index] for row in sample)
        if outweighs >= 0.8 * len(sample) and not _in_series(table, index):
            table.notices.append(
                f"The large numbers in {table.columns[index]} were read as times. If they are "
                "due dates or names, give them the title Due or Job."
            )


def _without_numbering(table: Table, too_large: bool) -> Table:
    column, cells = table.columns[0], table.column(0)
    if any(table.labels) or len(table.columns) < 2 or (_in_series(table, 0) and column.name != "0"):
        return table
    numbers = [number for number in map(whole, cells) if number is not None]
    if len(numbers) < max(2, len(cells)):
        return _without_numbering_and_total(table)
    if _is_numbering(table, numbers, too_large):
        table.notices.append(
            f"The numbers in {column} were read as names, not as times. If they are times, give "
            "the machines titles such as M1, M2."
        )
        return table.labelled(cells).without_columns([0])
    if counts_up(cells) or (len(cells) > 3 and all(a < b for a, b in pairwise(numbers))):
        table.notices.append(
            f"The rising numbers in {column} were read as times. If they are names, delete them "
            "or give them the title Job or Machine."
        )
    return table


def _without_numbering_and_total(table: Table) -> Table:
    """Numbers 1, 2, 3 that end in a word such as Total, or in nothing, beside a line of sums."""
    *numbers, last = cells = table.column(0)
    if len(numbers) < 2 or not counts_up(numbers) or is_number(last):
        return table
    named = table.labelled(cells).without_columns([0]).flipped()
    if not words.is_summary(last) and not _ends_in_total(named):
        return table
    table.notices.append(f"The numbers in {table.columns[0]} were read as names, not as times.")
    return left_out(named, [len(cells) - 1], "it sums up the others").flipped()


def _is_numbering(table: Table, numbers: list[int], too_large: bool) -> bool:
    cells, count = table.column(0), len(numbers)
    if counts_up(table.column(1), ()) and count < 10 and not too_large:
        return False  # A made-up example, such as 1 2 3 over 4 5 6.
    if not counts_up(cells):
        shuffled = count > 4 and sorted(numbers) == list(range(1, count + 1))
        from_hundreds = count > 3 and counts_up(cells, ()) and numbers[0] > 99
        return shuffled or from_hundreds or _are_codes(table, numbers)
    if too_large or count > 3:
        return True
    if table.columns[0].kind == "column":
        return count == 3 or (any(table.titles) and all(map(str.isdecimal, table.titles)))
    others = [whole(cell) or 0 for row in table.cells for cell in row[1:]]
    return count == 3 and (numbers[0] == 0 or median(others) >= 10)


def _are_codes(table: Table, numbers: list[int]) -> bool:
    """All different, and unlike any time beside them: led by zeros, or far longer."""
    if len(set(numbers)) < max(3, len(numbers)) or len(table.columns) < 3:
        return False
    own, others = table.column(0), [cell for row in table.cells[:50] for cell in row[1:]]
    padded = [any(re.match(r"0\d", cell) for cell in cells) for cells in (own, others)]
    return padded == [True, False] or min(map(len, own)) > max(map(len, others)) + 2


def _without_total(table: Table, too_large: bool) -> Table:
    last = len(table.columns) - 1
    telling = too_large or any(table.titles) or len(table.rows) > 2
    if last < 2 or len(table.rows) < 2 or not telling or _in_series(table, last):
        return table
    if not _ends_in_total(table):
        return table
    why = (
        "it is the sum of the others. If it holds times, name it like the others, such as M3 or J3"
    )
    return left_out(table, [last], why)


def _ends_in_total(table: Table) -> bool:
    ends = table.cells[:2]
    plain = all(cell.isdecimal() and len(cell) < 19 for row in ends for cell in row)
    if plain and any(sum(map(int, row[:-1])) != int(row[-1]) for row in ends):
        return False  # Spares most tables the reading of every cell.
    try:
        times, _ = table.times()
    except BBEDAError:
        return False
    summed = sum(sum(map(bool, row[:-1])) > 1 for row in times)
    return summed > 0 and all(sum(row[:-1]) == row[-1] for row in times)


def _in_series(table: Table, index: int) -> bool:
    """Whether the column is named as a machine or job, or like its neighbour."""
    title, neighbour = table.titles[index], table.titles[index - 1 if index else 1]
    return bool(title and (words.member_role(title) or words.stem(title) == words.stem(neighbour)))
