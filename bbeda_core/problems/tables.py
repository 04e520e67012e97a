"""Exact numbers as the cells of tables. Each kind of problem builds its own tables with these."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from bbeda_core.problems.ticks import as_text, in_units

if TYPE_CHECKING:
    import pandas as pd

Frame: TypeAlias = "pd.DataFrame"
_EXACT_IN_A_FLOAT = 10**15


def cells(ticks: Any, decimals: int) -> Any:
    """Return ticks in the user's unit, or as text if a spreadsheet would drop some digits."""
    if np.max(ticks) < _EXACT_IN_A_FLOAT:
        return in_units(ticks, decimals)
    return np.vectorize(lambda tick: as_text(tick, decimals), otypes=[object])(ticks)


def frame(data: Any, titles: Sequence[str] | None = None) -> Frame:
    """Return a DataFrame of columns by title, or of rows with these titles."""
    import pandas as pd  # Slow to import, and a plain run needs none of it.

    return pd.DataFrame(data, columns=titles)


def named_rows(item: str, names: Sequence[str], rows: Any, titles: Sequence[str]) -> Frame:
    """Return a table whose first column, titled `item`, holds the rows' names."""
    table = frame(np.asarray(rows), list(titles))
    table.insert(0, item, list(names), allow_duplicates=True)
    return table


def rules_table(rules: Mapping[str, str]) -> dict[str, Frame]:
    """Return the sheet "Rules", or no sheet if there are no rules."""
    return {"Rules": frame(list(rules.items()), ["rule", "value"])} if rules else {}
