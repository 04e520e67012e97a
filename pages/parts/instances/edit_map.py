"""A map while it is edited: its cities, and their coordinates or distances."""

import numpy as np
import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.tour.tour import Tour
from bbeda_core.problems.written import axes, coordinates, texts
from pages.parts.instances.sheets import ItemSheet, SquareSheet, check_cells, typed_numbers

_CLUSTER = "Cluster"


class MapDraft:
    def __init__(self, source: Tour) -> None:
        self._source, self._distances = source, None
        if source.matrix is not None:
            check_cells(source.matrix.size)
            cells = texts(source.matrix, source.decimals)
            self._distances = SquareSheet.of(source.job_names, cells)
        points = coordinates(source)
        clusters = [source.families] if source.families else []
        columns = [source.job_names, *zip(*points, strict=True), *clusters]
        rows = [list(row) for row in zip(*columns, strict=True)]
        self._cities = ItemSheet(rows, [*axes(source)] * bool(points), [_CLUSTER] * len(clusters))

    def edit(self) -> Tour:
        """Draws the grids, and gives the map that they hold."""
        source, sheet = self._source, self._cities
        sheet.edit("City", sheet.titles, dict.fromkeys(sheet.extras, "New"))
        rows = list(enumerate(sheet.main_rows, 1))
        names = tuple(row[0].strip() or str(number) for number, row in rows)
        points = [
            [_coordinate(number, *pair) for pair in zip(sheet.titles, cells, strict=True)]
            for number, (_, *cells) in rows
        ]
        clusters = sheet.extra_rows(_CLUSTER) if sheet.extras else []
        families = tuple(cell.strip() for _, cell in clusters)
        if self._distances is None:
            located = np.reshape(points, (-1, 2))
            return Tour(source.name, located, source.metric, None, source.decimals, names, families)
        check_cells(len(names) ** 2)
        self._distances.follow(names)
        st.caption("The distance from the row's city to the column's. The way back may differ.")
        self._distances.edit()
        distances = typed_numbers(names, self._distances.without_diagonal, "Distances")
        return Tour.from_distances(distances, source.name, names).replaced(
            points=points if sheet.titles else None, metric=source.metric, families=families
        )


def _coordinate(row: int, title: str, cell: str) -> float:
    try:
        return float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        raise BBEDAError(f"Row {row}, column {title}: {cell[:40]!r} is not a number.") from None
