"""A table of findings, ready for a page, a terminal or a document."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

Format = Callable[[Any], str]
MISSING = "–"


def whole(number: float) -> str:
    return f"{number:,.0f}"


def exact(number: float) -> str:
    """A cost in the user's unit."""
    return f"{number:.15g}"


def probability(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


ANOVA_FORMATS: dict[str, Format] = {
    "DF": whole,
    "SS": "{:.4g}".format,
    "MS": "{:.4g}".format,
    "F": "{:,.2f}".format,
    "p": probability,
}


@dataclass(frozen=True)
class ResultTable:
    """Numbers show with two decimals, unless `formats` has their column. Text may be a user's."""

    name: str  # fit for a file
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
        return [
            [self.cell(column, value) for column, value in zip(self.header, row, strict=True)]
            for row in self.frame.itertuples(index=False)
        ]

    def cell(self, column: str, value: Any) -> str:
        if isinstance(value, str):
            return value
        return MISSING if pd.isna(value) else self.formats.get(column, "{:,.2f}".format)(value)

    def to_object(self) -> dict[str, Any]:
        """For JSON, with null for what is missing."""
        rows = json.loads(self.frame.to_json(orient="records", double_precision=15))
        return {"title": self.title, "rows": rows, "notes": list(self.notes)}
