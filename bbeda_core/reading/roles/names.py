"""Find the column or row that names the jobs or machines, by its words or by its numbering."""

import re
from itertools import pairwise
from statistics import median

from bbeda_core.reading import words
from bbeda_core.reading.numbers import FORMULA, counts_up, is_number, whole
from bbeda_core.reading.table import AS_NAMES, PAGE_BREAK, Line, Table


def find_names(table: Table) -> None:
    """Of a number and a name, the name is kept."""
    columns = table.lines("column")
    naming = table.lines("column", "name")
    if not naming and len(columns) > 1:
        naming = [line for k, line in enumerate(columns) if _names_rows(table, columns, k)]
        if naming == columns[1:2] and counts_up(table.cells(columns[0]), ()):
            naming = columns[:2] if not words.member_of(columns[0].name) else naming
        elif naming == columns[:1] and columns[2:] and not words.member_of(columns[1].name):
            numbered = all(map(is_number, table.cells(columns[0])))
            naming = columns[: 1 + (numbered and is_words(table.cells(columns[1])))]

    def merit(line: Line) -> tuple[bool, bool]:
        cells = table.cells(line)
        return len(set(cells)) == len(cells), is_words(cells)

    for place, line in enumerate(
        sorted((c for c in naming if c.chosen in ("", "name")), key=merit, reverse=True)
    ):
        if place:
            line.take("ignore", "its numbers were read as names, and another column names the rows")
            line.why = "another column names the rows" if is_words(table.cells(line)) else line.why
        else:
            table.name_by(line, "" if is_words(table.cells(line)) else AS_NAMES)


def _names_rows(table: Table, columns: list[Line], place: int) -> bool:
    line, title = columns[place], columns[place].name
    if words.member_of(title) or (line.aside and not words.names_things(title)):
        return False
    if words.names_things(title) and sum(other.name == title for other in columns) == 1:
        cells = table.cells(line)
        if is_words(cells) or line.aside:
            return place < 2 or len(title) > 1
        if place and (len(title) < 2 or words.axis_of(title) == "machines"):
            return False
        if place and title.casefold() in ("label", "code", "batch"):  # Also things done to jobs.
            before = columns[place - 1]
            return is_words(table.cells(before)) or (place == 1 and words.names_things(before.name))
        return len(title) > 1 or title == "#" or counts_up(cells)
    if place > 1 or words.detail_of(title):
        return False
    if place:
        return is_words(table.cells(line)) and counts_up(table.cells(columns[0]), ())
    untitled = not title and any(other.name and not other.aside for other in columns)
    return untitled or is_words(table.cells(line))


def is_words(cells: list[str]) -> bool:
    """Mostly names, as opposed to numbers and to numbers gone wrong."""
    filled = [cell for cell in cells if cell and not (len(cells) < 4 and words.is_summary(cell))]
    names = [cell for cell in filled if not is_number(cell) and cell != FORMULA]
    if all(map(words.is_failed_time, names)) and len(set(names)) < 2 and len(filled) > 1:
        return False
    return 2 * len(names) > len(filled)


def find_numbering(table: Table, kind: str) -> None:
    """A first row or column that only numbers the others, though no title says so."""
    lines = table.lines(kind)
    if len(lines) < 2 or table.lines(kind, "name"):
        return
    line, cells = lines[0], table.cells(lines[0])
    if in_series(line, lines[1]) and line.name != "0":
        return
    # Totals may follow the numbers, under a word or under nothing.
    count = len(cells) - sum(not is_number(cell) for cell in cells[-2:])
    numbers = [number for number in map(whole, cells[:count]) if number is not None]
    if len(numbers) < max(2, count):
        return
    if count < len(cells):
        ended = count > 2 or words.is_summary(cells[-1])
        sure = ended and counts_up(cells[:count]) and not words.is_failed_time(cells[-1] or "a")
    else:
        sure = _is_numbering(table, lines, cells, numbers)
    if sure:
        table.name_by(line, AS_NAMES)
        for again in (o for o in lines[1:] if kind == "row" and table.cells(o) == cells):
            again.take("ignore", PAGE_BREAK)
    elif counts_up(cells) or (count > 3 and all(a < b for a, b in pairwise(numbers))):
        line.doubt("they only increase, as serial numbers do")


def _is_numbering(table: Table, lines: list[Line], cells: list[str], numbers: list[int]) -> bool:
    count, across = len(cells), table.across(lines[0])[:50]
    others = [cell for line in lines[1:50] for cell in table.cells(line, across)]
    if counts_up(table.cells(lines[1]), ()) and count < 10 and not table.size:
        return False  # A made-up example, such as 1 2 3 over 4 5 6.
    if not counts_up(cells):
        shuffled = count > 4 and sorted(numbers) == list(range(1, count + 1))
        from_hundreds = count > 3 and counts_up(cells, ()) and numbers[0] > 99
        padded = [any(re.match(r"0\d", cell) for cell in own) for own in (cells, others)]
        codes = padded == [True, False] or min(map(len, cells)) > max(map(len, others)) + 2
        distinct = len(set(numbers)) == count > 2 and len(lines) > 2
        return shuffled or from_hundreds or (codes and distinct)
    if table.size or count > 3:
        return True
    if lines[0].kind == "column":
        titles = [line.name for line in lines[1:]]
        return count == 3 or bool(words.members_of(titles)) or counts_up(titles, ())
    return count == 3 and (numbers[0] == 0 or median(whole(cell) or 0 for cell in others) >= 10)


def in_series(line: Line, neighbour: Line) -> bool:
    """Whether the line is named as a machine or job, or like its neighbour."""
    name = line.name
    return bool(name and (words.member_of(name) or words.stem(name) == words.stem(neighbour.name)))
