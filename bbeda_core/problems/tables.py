"""Exact numbers as text and as the cells of tables, from which each kind builds its own tables."""

import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from bbeda_core.problems.ticks import as_text, in_units

if TYPE_CHECKING:
    import pandas as pd

DataFrame: TypeAlias = "pd.DataFrame"
_EXACT_IN_A_FLOAT = 10**15


class WrittenData(NamedTuple):
    """A problem's data with every digit, for people and for programs."""

    tables: list[list[list[str]]]  # each a row of titles, and then its rows
    notes: list[str]  # lines to print below them
    json: dict[str, str]  # JSON text by key


def texts(ticks: Any, decimals: int) -> Any:
    """Return ticks as a person would type them, without needless zeros; an array as lists."""

    def written(value: Any) -> Any:
        if isinstance(value, list):
            return [written(part) for part in value]
        return as_text(value, decimals).rstrip("0").rstrip(".") if decimals else str(value)

    return written(np.asarray(ticks).tolist())


def json_numbers(numbers: Any) -> str:
    """Return what `texts` gave as JSON numbers. Floats would round a long decimal."""
    return json.dumps(numbers).replace('"', "")


def text_table(titles: Sequence[str], names: Sequence[str], rows: Any) -> list[list[str]]:
    """Return the titles, and then each row behind its name."""
    return [list(titles), *([name, *row] for name, row in zip(names, rows, strict=True))]


def cells(ticks: Any, decimals: int) -> Any:
    """Return ticks in the user's unit, or as text if a spreadsheet would drop some digits."""
    if np.max(ticks) < _EXACT_IN_A_FLOAT:
        return in_units(ticks, decimals)
    return np.vectorize(lambda tick: as_text(tick, decimals), otypes=[object])(ticks)


def frame(data: Any, titles: list[str] | None = None) -> DataFrame:
    """Return a DataFrame of columns by title, or of rows with these titles."""
    import pandas as pd  # Slow to import, and a plain run needs none of it.

    return pd.DataFrame(data, columns=titles)


def named_rows(item: str, names: Sequence[str], rows: Any, titles: Sequence[str]) -> DataFrame:
    """Return a DataFrame whose first column, titled `item`, holds the rows' names."""
    table = frame(np.asarray(rows), list(titles))
    table.insert(0, item, list(names), allow_duplicates=True)
    return table


def rules_table(rules: Mapping[str, str]) -> DataFrame:
    return frame(list(rules.items()), ["rule", "value"])


def position_columns(item: str, names: Sequence[str], sequence: Any) -> dict[str, Any]:
    """Return the first two columns of a sequence's table: positions from 1, and names."""
    in_order = np.array(names, object)[np.asarray(sequence)]
    return {"position": np.arange(1, len(names) + 1), item: in_order}
