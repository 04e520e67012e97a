"""Grids of typed text that outlast their widget, which forgets its edits once it is hidden."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from uuid import uuid4

import pandas as pd
import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.written import texts
from bbeda_core.reading.grid import read_grid

MOST_CELLS = 20_000
_ROW_HEIGHT, _MOST_HEIGHT = 30, 310
_cell = st.column_config.TextColumn


@dataclass
class _Sheet:
    rows: list[list[str]]
    _widget: str = field(default="", init=False)
    _start: pd.DataFrame = field(default_factory=pd.DataFrame, init=False)

    def _edit(self, labels: Sequence[str], defaults: Sequence[str], fixed_rows: bool) -> None:
        """The first column holds names."""
        if not self._widget or self._widget not in st.session_state:
            keys = list(map(str, range(len(labels))))
            self._start = pd.DataFrame(self.rows, columns=keys, dtype="string")
            self._widget = f"edit-grid-{uuid4().hex}"
        columns = [_cell(labels[0], pinned=True, disabled=fixed_rows)] + [
            _cell(label, alignment="right", default=default)
            for label, default in zip(labels[1:], defaults, strict=True)
        ]
        edited = st.data_editor(
            self._start,
            column_config=dict(zip(self._start.columns, columns, strict=True)),
            num_rows="fixed" if fixed_rows else "dynamic",
            hide_index=True,
            height=min(_MOST_HEIGHT, 38 + _ROW_HEIGHT * len(self.rows))
            if fixed_rows
            else _MOST_HEIGHT,
            row_height=_ROW_HEIGHT,
            placeholder="",
            key=self._widget,
        )
        self.rows = edited.fillna("").astype(str).to_numpy().tolist()


@dataclass
class ItemSheet(_Sheet):
    """A row for each job or city: its name, its `titles` columns, and then its `extras`."""

    titles: list[str]
    extras: list[str]

    def edit(self, corner: str, titles: list[str], extras: dict[str, str]) -> None:
        """`extras` maps each further column to what it starts with."""
        if (titles, list(extras)) != (self.titles, self.extras):
            held = {title: len(self.titles) + k for k, title in enumerate(self.extras)}
            places = [*origins(self.titles, titles), *map(held.get, extras)]
            starts = ["0"] * len(titles) + list(extras.values())
            self.rows = [
                [
                    name,
                    *(new if k is None else row[k] for k, new in zip(places, starts, strict=True)),
                ]
                for name, *row in self.rows
            ]
            self.titles, self.extras, self._widget = titles, list(extras), ""
        self._edit([corner, *titles, *extras], ["0"] * len(titles) + [*extras.values()], False)

    @property
    def main_rows(self) -> list[list[str]]:
        return [row[: 1 + len(self.titles)] for row in self.rows]

    def extra_rows(self, title: str) -> list[list[str]]:
        """Each name, and its cell in that column."""
        place = 1 + len(self.titles) + self.extras.index(title)
        return [[row[0], row[place]] for row in self.rows]


class SquareSheet(_Sheet):
    """A value from each job or city to each other one. A row begins with its name."""

    @classmethod
    def of(cls, names: Sequence[str], cells: list[list[str]]) -> "SquareSheet":
        return cls([[name, *row] for name, row in zip(names, cells, strict=True)])

    def follow(self, names: Sequence[str]) -> None:
        """Take these rows and columns. New ones hold zeros."""
        if (held := [row[0] for row in self.rows]) != list(names):
            places = origins(held, list(names))
            self.rows = [
                [name, *("0" if a is None or b is None else self.rows[a][b + 1] for b in places)]
                for name, a in zip(names, places, strict=True)
            ]
            self._widget = ""

    def edit(self) -> None:
        names = [row[0] for row in self.rows]
        self._edit(["From \\ to", *names], ["0"] * len(names), True)

    @property
    def without_diagonal(self) -> list[list[str]]:
        return [[*row[: k + 1], "0", *row[k + 2 :]] for k, row in enumerate(self.rows)]


def check_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise BBEDAError(
            f"The grids hold {MOST_CELLS:,} numbers, and this takes {count:,}. "
            "Edit it in a spreadsheet, and upload that."
        )


def origins(old: list[str], new: list[str]) -> list[int | None]:
    """Where each new name was: by name, each place once, or if it was renamed, in its own place."""
    free: dict[str, list[int]] = {}
    for place, name in enumerate(old):
        free.setdefault(name, []).append(place)
    found = [free[name].pop(0) if free.get(name) else None for name in new]
    unused = {place for places in free.values() for place in places}
    return [place if k is None and place in unused else k for place, k in enumerate(found)]


def typed_numbers(titles: Sequence[str], rows: list[list[str]], grid: str = "") -> list[list[str]]:
    """Cells after each row's name, read as times are, such as 1,5. `grid` names them in errors."""
    if not rows:
        return []
    try:
        read = read_grid(titles, rows)
    except BBEDAError as error:
        raise BBEDAError(f"{grid}: {error}" if grid else str(error)) from None
    return texts(read.ticks, read.decimals)
