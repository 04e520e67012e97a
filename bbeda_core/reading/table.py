"""A table read from a file: its cells, and the role of each row and column."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from bbeda_core.errors import BBEDAError
from bbeda_core.reading.cells.rows import Row
from bbeda_core.reading.cells.size import Size
from bbeda_core.reading.choices import DETAILS, Axis
from bbeda_core.reading.limits import MAX_CELLS, MAX_COLUMNS, check_count
from bbeda_core.reading.numbers import quoted

KINDS = ("row", "column")
TIMES = "times"  # A job or a machine, as the table's axis has it.
PAGE_BREAK = "as a page break, where the header repeats"
AS_NAMES = "The numbers in {} were read as names, not as times."


@dataclass(eq=False)
class Line:
    """A row or a column of a table, with its role.

    `why` explains the role or, if the role is TIMES, why that is in doubt.
    Beside TIMES and the roles that can be chosen, there are "layout" (a size line, a row of
    units), "step" (the order of a job's operations) and "empty".
    """

    kind: str
    index: int
    number: int  # In the file, from 1; 0 for JSON's keys, which are no row there.
    name: str = ""
    role: str = TIMES
    why: str = ""
    chosen: str = ""  # The user's word, which no rule overrides.
    offer: str = ""  # The role that it seems to have, and gets only if chosen.
    aside: bool = False  # The file has it beside the table, as under a JSON key.
    unit: str = ""

    def __str__(self) -> str:
        if self.aside:
            return quoted(self.name)
        return f"{self.kind} {self.number}" + (f" ({quoted(self.name)})" if self.name else "")

    def take(self, role: str, why: str = "") -> None:
        if not self.chosen:
            self.role, self.why = role, why

    def choose(self, role: str) -> None:
        self.chosen, self.role = role, TIMES if role in ("job", "machine") else role
        self.why = "as asked" if role == "ignore" else ""

    def doubt(self, why: str) -> None:
        self.take(TIMES, self.why or why)

    @property
    def key(self) -> str:
        """What a correction calls it."""
        by_name = 0 < len(self.name) < 40 and (self.kind == "column" or self.aside)
        return self.name if by_name else str(self.number)


Spot = tuple[Line, Line]
Titled = tuple[str, list[Row]]
Way = tuple[Axis, str]  # What the rows are, and the reason if that is a guess.


@dataclass(eq=False, kw_only=True)
class Context:
    """What is known of a table beside its cells."""

    size: Size | None = None
    hint: Way | None = None
    setups: list[Titled] = field(default_factory=list)
    stated: dict[str, Any] = field(default_factory=dict)  # The file's own objective and rules.
    notices: list[str] = field(default_factory=list)
    fault: BBEDAError | None = None  # The table can be shown, but not read.


@dataclass(eq=False)
class Table(Context):
    """A grid of cells with a `Line` for each row and column.

    `axis` says what the rows are, and `guess` gives the reason if the file does not say so itself.
    """

    grid: list[list[str]]
    rows: list[Line]
    columns: list[Line]
    delimiter: str = ""
    by_program: bool = False  # Then a row is a job as a rule, and there are no stray numbers.
    axis: Axis = "jobs"
    guess: str = ""
    fixed: bool = False  # The layout cannot be the other way round.
    routes: list[Row] = field(default_factory=list)  # Machine numbers beside the times.
    uses_setups: bool = False

    @classmethod
    def of(cls, grid: Sequence[list[str]], numbers: Sequence[int], width: int = 0) -> "Table":
        width = width or max(map(len, grid))
        check_count(width * len(grid), 2 * MAX_CELLS, "cells, empty ones included")
        check_count(width, MAX_COLUMNS, "columns")
        rows = [Line("row", index, number) for index, number in enumerate(numbers)]
        return cls(list(grid), rows, [Line("column", index, index + 1) for index in range(width)])

    def lines(self, kind: str, *roles: str) -> list[Line]:
        """Return the rows or columns that have one of the roles; by default, those of times."""
        lines = self.rows if kind == "row" else self.columns
        return [line for line in lines if line.role in (roles or (TIMES,))]

    def across(self, line: Line) -> list[Line]:
        return self.lines("row" if line.kind == "column" else "column")

    def cell(self, one: Line, other: Line) -> str:
        row, column = (one, other) if one.kind == "row" else (other, one)
        cells = self.grid[row.index]
        return cells[column.index] if column.index < len(cells) else ""

    def cells(self, line: Line, across: Sequence[Line] | None = None) -> list[str]:
        return [self.cell(line, other) for other in across or self.across(line)]

    def name_by(self, line: Line, why: str = "") -> None:
        """The line holds the names of those that cross it."""
        line.take("name", why)
        if line.role == "name":
            crossing = self.rows if line.kind == "column" else self.columns
            for other in crossing:
                if other.role == TIMES or (other.chosen in DETAILS and not other.aside):
                    other.name = self.cell(line, other).rstrip(":") or self.cell(line, other)

    def add_beside(self, title: str, cells: list[str], axis: Axis | None) -> Line | None:
        """A list beside the times, as a further column or row. `axis` decides in a square."""
        rows, columns = ([k for k in self.lines(kind) if not k.aside] for kind in KINDS)
        if len(cells) == len(rows) and not (axis == "machines" and len(cells) == len(columns)):
            line = Line("column", len(self.columns), 0, title, aside=True)
            for row, cell in zip(rows, cells, strict=True):
                self.grid[row.index] = [*self.grid[row.index], *[""] * line.index][: line.index]
                self.grid[row.index].append(cell)
            self.columns.append(line)
        elif len(cells) == len(columns):
            line = Line("row", len(self.rows), 0, title, aside=True)
            held = dict(zip(columns, cells, strict=True))
            self.grid.append([held.get(column, "") for column in self.columns])
            self.rows.append(line)
        else:
            return None
        return line

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.lines("row")), len(self.lines("column"))

    @property
    def job_kind(self) -> str:
        return "row" if self.axis == "jobs" else "column"

    @property
    def machine_kind(self) -> str:
        return "column" if self.axis == "jobs" else "row"

    def __iter__(self) -> Iterator[Line]:
        return iter((*self.rows, *self.columns))


def ragged(row: int, found: int, expected: int, source: str) -> BBEDAError:
    fault = "a time is missing" if found < expected else "the row is too long"
    return BBEDAError(
        f"Row {row}, column {min(found, expected) + 1}: {fault}. The row has {found} cells, and "
        f"{source} {expected}."
    )


def place(one: Line, other: Line) -> str:
    row, column = (one, other) if one.kind == "row" else (other, one)
    text = f"{row}, {column}"
    return text[0].upper() + text[1:]
