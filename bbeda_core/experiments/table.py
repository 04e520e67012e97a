"""A table of results with its number formats and notes, for a page, a terminal or a document."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

Format = Callable[[Any], str]
MISSING = "–"


def format_count(number: float) -> str:
    return f"{number:,.0f}"


def format_cost(number: float) -> str:
    """Format a cost in the user's unit, without rounding it."""
    return f"{number:.15g}".replace("inf", "∞")


def format_p(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


ANOVA_FORMATS: dict[str, Format] = {
    "DF": format_count,
    "SS": "{:.4g}".format,
    "MS": "{:.4g}".format,
    "F": "{:,.2f}".format,
    "p": format_p,
}


@dataclass(frozen=True)
class ResultTable:
    """A titled table. Numbers show with two decimals, unless `formats` has their column.

    Its texts may contain users' names, so whatever shows it must escape them.
    """

    name: str  # for file names
    title: str
    frame: pd.DataFrame
    formats: Mapping[str, Format] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def header(self) -> list[str]:
        return list(self.frame.columns)

    @property
    def numeric(self) -> list[bool]:
        return [pd.api.types.is_numeric_dtype(kind) for kind in self.frame.dtypes]

    def cells(self) -> list[list[str]]:
        """Return the rows as formatted text."""
        return [
            [self._cell(column, value) for column, value in zip(self.header, row, strict=True)]
            for row in self.frame.itertuples(index=False)
        ]

    def _cell(self, column: str, value: Any) -> str:
        if isinstance(value, str):
            return value
        return MISSING if pd.isna(value) else self.formats.get(column, "{:,.2f}".format)(value)

    def to_object(self) -> dict[str, Any]:
        """Return the table as JSON data, with null for missing values."""
        rows = json.loads(self.frame.to_json(orient="records", double_precision=15))
        return {"title": self.title, "rows": rows, "notes": list(self.notes)}
