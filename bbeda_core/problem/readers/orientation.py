"""Whether a table's rows are jobs or machines."""

from typing import NamedTuple

from bbeda_core.problem.readers import words
from bbeda_core.problem.readers.size_line import Size
from bbeda_core.problem.readers.table import Table
from bbeda_core.problem.readers.words import Role


class Orientation(NamedTuple):
    """`guess` gives the reason where the file does not say. `fixed` layouts cannot be flipped."""

    rows: Role
    guess: str = ""
    fixed: bool = False


def orientation(table: Table, size: Size | None, custom: bool = False) -> Orientation:
    """`custom` marks a layout in which rows are jobs by custom."""
    rows, columns = table.shape
    named = _by_names(table)
    if named and not named.guess:
        return named
    if size and rows != columns:
        first: Role = "jobs" if rows == size.first else "machines"
        if size.stated or size.first > size.second:
            return Orientation(first)
        if _many_more(size.second, size.first):
            return Orientation(words.other(first), "a shop has more jobs than machines as a rule")
        return Orientation(first, "a size line gives the jobs first as a rule")
    if size and size.taillard:
        return Orientation("machines", "that is Taillard's layout")
    if named:
        return named
    custom = custom or any(title and not title.isdecimal() for title in table.titles)
    if _many_more(columns, rows) or (columns > rows and not custom):
        return Orientation("machines", "a shop has more jobs than machines as a rule")
    if rows > columns and not custom:
        return Orientation("jobs", "a shop has more jobs than machines as a rule")
    return Orientation("jobs", "most tables have a row for each job")


def _many_more(count: int, other: int) -> bool:
    return count >= max(10, 2 * other)


def _by_names(table: Table) -> Orientation | None:
    down, across = words.members_role(table.labels), words.members_role(table.titles)
    corner = words.axis_role(table.corner)
    if down and across and down == across:
        return Orientation(corner or down, "the rows' names suggest it")
    if down:
        return Orientation(down)
    if across:
        # Under "Job", the titles "Task 1" and "Task 2" are that job's steps.
        if corner == across and _initial(table.corner) != _initial(table.titles[0]):
            return Orientation(corner, f"the first column has the title {table.corner!r}")
        return Orientation(words.other(across))
    if not corner:
        return None
    short_titles, short_labels = (
        all(map(_is_mark, names)) for names in (table.titles, table.labels)
    )
    both = len(set(filter(None, map(words.word_role, words.words(table.corner))))) > 1
    if short_titles and not short_labels and not both:
        # Textbooks write "Job  1  2  3" over a row for each machine.
        rows = words.other(corner)
        if rows == "jobs" or len(table.rows) <= len(table.columns):
            return Orientation(rows, f"{table.corner!r} seems to be the title of the first row")
    if both or short_titles:
        return Orientation(corner, f"{table.corner!r} seems to be the title of the first column")
    return Orientation(corner)


def _initial(name: str) -> str:
    return "".join(words.words(name))[:1]


def _is_mark(name: str) -> bool:
    return name.isdecimal() or len(name) < 2
