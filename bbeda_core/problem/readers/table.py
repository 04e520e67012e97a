"""A rectangle of cells that remembers where in the file each one stands."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from bbeda_core.problem.readers.limits import MAX_CELLS, check_count
from bbeda_core.problem.readers.numbers import Time, quoted, read_times
from bbeda_core.problem.readers.rows import WORKBOOK


@dataclass(frozen=True)
class Line:
    """A row or a column: its number in the file and its name there, if it has one."""

    kind: str
    number: int
    name: str = ""

    def __str__(self) -> str:
        return f"{self.kind} {self.number}" + (f" ({quoted(self.name)})" if self.name else "")


@dataclass(frozen=True)
class Table:
    """`corner` is the title over the rows' names. Tables made from one share its `notices`."""

    cells: list[list[str]]
    rows: list[Line]
    columns: list[Line]
    delimiter: str = WORKBOOK
    corner: str = ""
    notices: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        cells: Sequence[Sequence[str]],
        numbers: Sequence[int],
        titles: Sequence[str] = (),
        delimiter: str = WORKBOOK,
    ) -> "Table":
        width = max(len(titles), *map(len, cells))
        check_count(width * len(cells), 2 * MAX_CELLS, "cells, empty ones included")
        titles = [*titles, *[""] * (width - len(titles))]
        return cls(
            [[*row, *[""] * (width - len(row))] for row in cells],
            [Line("row", number) for number in numbers],
            [Line("column", number, title) for number, title in enumerate(titles, 1)],
            delimiter,
        )

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def titles(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def labels(self) -> list[str]:
        return [row.name for row in self.rows]

    @property
    def span(self) -> str:
        return f"rows {self.rows[0].number} to {self.rows[-1].number}"

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.cells]

    def flipped(self) -> "Table":
        """Rows for columns, so that one rule serves both. Places stay those of the file."""
        cells = [self.column(index) for index in range(len(self.columns))]
        return replace(self, cells=cells, rows=self.columns, columns=self.rows)

    def without_columns(self, indices: Collection[int]) -> "Table":
        if not indices:
            return self
        return self.with_columns([i for i in range(len(self.columns)) if i not in indices])

    def with_columns(self, order: Sequence[int]) -> "Table":
        cells = [[row[index] for index in order] for row in self.cells]
        return replace(self, cells=cells, columns=[self.columns[index] for index in order])

    def labelled(self, names: Sequence[str]) -> "Table":
        rows = [replace(row, name=name) for row, name in zip(self.rows, names, strict=True)]
        return replace(self, rows=rows)

    def place(self, row: int, column: int) -> str:
        lines = sorted((self.rows[row], self.columns[column]), key=lambda line: line.kind != "row")
        return "R" + f"{lines[0]}, {lines[1]}"[1:]

    def times(self) -> tuple[list[list[Time]], list[str]]:
        """The cells as exact times, and the guesses that took."""
        width = len(self.columns)
        values, notices = read_times(
            [cell for row in self.cells for cell in row],
            lambda index: self.place(*divmod(index, width)),
            self.delimiter,
        )
        return [values[start : start + width] for start in range(0, len(values), width)], notices
