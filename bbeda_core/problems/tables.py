"""Exact numbers as text and as the cells of tables, from which each kind builds its own tables."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from bbeda_core.problems.ticks import as_text, in_units

if TYPE_CHECKING:
    import pandas as pd

DataFrame: TypeAlias = "pd.DataFrame"
_EXACT_IN_A_FLOAT = 10**15


class WrittenData(NamedTuple):
    """A problem's data with every digit, for people and for programs."""

    tables: list[tuple[list[str], Any]]  # column titles, and a row of texts for each item
    notes: list[str]  # lines to print below them
    values: dict[str, Any]  # for JSON, by key
    numbers: dict[str, Any]  # for JSON too, from `texts`: a float would round a long decimal


def texts(ticks: Any, decimals: int) -> Any:
    """Return ticks as a person would type them, without needless zeros; an array as lists."""

    def written(value: Any) -> Any:
        if isinstance(value, list):
            return [written(part) for part in value]
        return as_text(value, decimals).rstrip("0").rstrip(".") if decimals else str(value)

    return written(np.asarray(ticks).tolist())


def cells(ticks: Any, decimals: int) -> Any:
    """Return ticks in the user's unit, or as text if a spreadsheet would drop some digits."""
    if np.max(ticks) < _EXACT_IN_A_FLOAT:
        return in_units(ticks, decimals)
    return np.vectorize(lambda tick: as_text(tick, decimals), otypes=[object])(ticks)


def frame(data: Any, titles: list[Any] | None = None) -> DataFrame:
    """Return a DataFrame of columns by title, or of rows with these titles."""
    import pandas as pd  # Slow to import, and a plain run needs none of it.

    return pd.DataFrame(data, columns=titles)


def named_rows(corner: str, names: Sequence[str], rows: Any, titles: Sequence[Any]) -> DataFrame:
    """Return a DataFrame whose first column, titled `corner`, holds the rows' names."""
    table = frame(np.asarray(rows), list(titles))
    table.insert(0, corner, list(names), allow_duplicates=True)
    return table


def position_columns(item: str, names: Sequence[str], sequence: Any) -> dict[str, Any]:
    """Return the first two columns of a sequence's table: positions from 1, and names."""
    in_order = np.array(names, object)[np.asarray(sequence)]
    return {"position": np.arange(1, len(names) + 1), item: in_order}
