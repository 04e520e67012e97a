"""Ticks as the cells of a table."""

from typing import Any

import numpy as np

from bbeda_core.problems.ticks import as_text, in_units

_EXACT_IN_A_FLOAT = 10**15


def exact(ticks: Any, decimals: int) -> Any:
    """Numbers in the user's unit, or text where they have more digits than a spreadsheet keeps."""
    if np.max(ticks) < _EXACT_IN_A_FLOAT:
        return in_units(ticks, decimals)
    return np.vectorize(lambda tick: as_text(tick, decimals), otypes=[object])(ticks)
