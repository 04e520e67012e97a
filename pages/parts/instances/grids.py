"""Editable grids of text that keep their edits, which Streamlit's widget loses when hidden."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from uuid import uuid4

import pandas as pd
import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.tables import texts
from bbeda_core.reading.grid import read_grid

MAX_GRID_CELLS = 20_000
_ROW_HEIGHT, _MAX_HEIGHT = 30, 310
_cell = st.column_config.TextColumn


@dataclass
class _Grid:
    rows: list[list[str]]
    _widget_key: str = field(default="", init=False)
    _initial: pd.DataFrame = field(default_factory=pd.DataFrame, init=False)

    def _edit(self, labels: Sequence[str], defaults: Sequence[str], fixed_rows: bool) -> None:
        """Draw the grid, whose first column holds names, and store its cells in `rows`."""
        if not self._widget_key or self._widget_key not in st.session_state:
            keys = list(map(str, range(len(labels))))
            self._initial = pd.DataFrame(self.rows, columns=keys, dtype="string")
            self._widget_key = f"edit-grid-{uuid4().hex}"
        columns = [_cell(labels[0], pinned=True, disabled=fixed_rows)] + [
            _cell(label, alignment="right", default=default)
            for label, default in zip(labels[1:], defaults, strict=True)
        ]
        fitted_height = min(_MAX_HEIGHT, 38 + _ROW_HEIGHT * len(self.rows))
        edited = st.data_editor(
            self._initial,
            column_config=dict(zip(self._initial.columns, columns, strict=True)),
            num_rows="fixed" if fixed_rows else "dynamic",
            hide_index=True,
            height=fitted_height if fixed_rows else _MAX_HEIGHT,
            row_height=_ROW_HEIGHT,
            placeholder="",
            key=self._widget_key,
        )
        self.rows = edited.fillna("").astype(str).to_numpy().tolist()


@dataclass
class ItemGrid(_Grid):
    """A grid with a row for each job or city: its name, the `titles` columns, then the `extras`."""

    titles: list[str]
    extras: list[str]

    def edit(self, name_title: str, titles: list[str], extras: dict[str, str]) -> None:
        """Draw the grid with these columns. `extras` maps each title to its cells' default."""
        defaults = ["0"] * len(titles) + list(extras.values())
        if (titles, list(extras)) != (self.titles, self.extras):
            old = {title: len(self.titles) + k for k, title in enumerate(self.extras)}
            positions = [*previous_positions(self.titles, titles), *map(old.get, extras)]
            sources = list(zip(positions, defaults, strict=True))
            self.rows = [
                [name, *(default if k is None else row[k] for k, default in sources)]
                for name, *row in self.rows
            ]
            self.titles, self.extras, self._widget_key = titles, list(extras), ""
        self._edit([name_title, *titles, *extras], defaults, fixed_rows=False)

    @property
    def main_rows(self) -> list[list[str]]:
        return [row[: 1 + len(self.titles)] for row in self.rows]

    def extra_rows(self, title: str) -> list[list[str]]:
        """Return each item's name with its cell in the extra column `title`."""
        position = 1 + len(self.titles) + self.extras.index(title)
        return [[row[0], row[position]] for row in self.rows]


class MatrixGrid(_Grid):
    """A square grid of set-ups or distances between items. Each row begins with its name."""

    @classmethod
    def of(cls, names: Sequence[str], cells: list[list[str]]) -> "MatrixGrid":
        return cls([[name, *row] for name, row in zip(names, cells, strict=True)])

    def align_to(self, names: Sequence[str]) -> None:
        """Rearrange the rows and columns to match `names`. New ones are filled with zeros."""
        if (old := [row[0] for row in self.rows]) != list(names):
            positions = previous_positions(old, list(names))
            self.rows = [
                [name, *("0" if a is None or b is None else self.rows[a][b + 1] for b in positions)]
                for name, a in zip(names, positions, strict=True)
            ]
            self._widget_key = ""

    def edit(self) -> None:
        names = [row[0] for row in self.rows]
        self._edit(["From \\ to", *names], ["0"] * len(names), fixed_rows=True)

    @property
    def without_diagonal(self) -> list[list[str]]:
        return [[*row[: k + 1], "0", *row[k + 2 :]] for k, row in enumerate(self.rows)]


def check_grid_size(count: int) -> None:
    """Raise an error if `count` numbers are too many to edit in the browser."""
    if count > MAX_GRID_CELLS:
        raise BBEDAError(
            f"The editor holds up to {MAX_GRID_CELLS:,} numbers, and this needs {count:,}. "
            "Edit it in a spreadsheet, and upload that."
        )


def previous_positions(old: list[str], new: list[str]) -> list[int | None]:
    """Return the position that each new name had in `old`, or None if it was added.

    An unknown name in the position of one that has gone counts as a renaming.
    """
    free: dict[str, list[int]] = {}
    for position, name in enumerate(old):
        free.setdefault(name, []).append(position)
    found = [free[name].pop(0) if free.get(name) else None for name in new]
    unused = {position for positions in free.values() for position in positions}
    return [position if k is None and position in unused else k for position, k in enumerate(found)]


def parse_numbers(titles: Sequence[str], rows: list[list[str]], grid: str = "") -> list[list[str]]:
    """Parse the cells after each row's name as times, such as "1,5". Errors start with `grid`."""
    if not rows:
        return []
    try:
        read = read_grid(titles, rows)
    except BBEDAError as error:
        raise BBEDAError(f"{grid}: {error}" if grid else str(error)) from None
    return texts(read.ticks, read.decimals)
