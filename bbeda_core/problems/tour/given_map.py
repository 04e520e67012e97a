"""Reads what `Tour.from_points` and `Tour.from_matrix` are given."""

from collections.abc import Mapping
from typing import Any

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.given_table import GivenTable, given_names, names_in, normalised
from bbeda_core.problems.labels import (
    Axis,
    Labels,
    aligned,
    as_pandas,
    is_frame,
    labelled_by_first_column,
    labelled_parts,
)

_COORDINATE_TITLES = {  # by the metric that they imply
    "euclidean": ({"x"}, {"y"}),
    "globe": ({"latitude", "lat"}, {"longitude", "lon", "long", "lng"}),
}


def given_points(points: Any, city_names: Any, notices: list[str]) -> tuple[Any, list[Any], str]:
    """Return the coordinates, the cities' names, and the metric that the column titles imply."""
    keys = None
    if isinstance(points, Mapping):
        keys, points = names_in(list(points)), list(points.values())
        if _coordinates_among(keys):
            raise BBEDAError("The keys of a dict are cities. For columns, give a DataFrame of it.")
    table = GivenTable.of(points, "city", "cities", "coordinates")
    if isinstance(city_names, str) and city_names in table.titles:
        names = list(table.take(city_names))
    else:
        names = given_names("city_names", city_names, table.index) or keys or table.row_names
    if not names and table.starts_with_words():
        notices.append(f"The column {table.titles[0][:40]!r} was taken for the cities' names.")
        names = list(table.take(table.titles[0]))
    if not (found := _coordinates_among(table.titles)):
        return table.cells, names, "euclidean"
    metric, columns = found
    if others := [repr(title[:40]) for k, title in enumerate(table.titles) if k not in columns]:
        notices.append(f"Left out, as they are no coordinates: {', '.join(others[:20])}.")
    return table.cells[:, columns], names, metric


def given_distances(distances: Any, city_names: Any, notices: list[str]) -> tuple[Any, list[Any]]:
    """Return the distances with their columns in the order of their rows, and the cities' names."""
    if is_frame(distances := as_pandas(distances)):
        distances = labelled_by_first_column(distances, len(distances))
        down, across = names_in(distances.index), names_in(distances.columns)
        if len(distances) != distances.shape[1] and not (down and across):
            return distances.to_numpy(), []  # With no labels to blame, its shape is the fault.
        if not down and sorted(across) != sorted(map(str, distances.index)):
            distances = distances.set_axis(distances.columns)
        labels: Labels | None = Labels.of(distances.index)
        own = names_in(distances.index)
    else:
        labels, rows = labelled_parts(distances)
        if not labels and isinstance(rows, list | tuple) and rows:
            labels = labelled_parts(rows[0])[0]  # Records, whose keys are then the rows' too.
        own = list(labels.texts) if labels and not labels.default else []
    names = given_names("city_names", city_names, labels) or own
    if labels is None or not labels.texts:
        return distances, names
    if labels.places_of(named := list(map(str, names))):  # The same labels, in the order wanted.
        labels = labels._replace(texts=tuple(named))
    cities = Axis("cities", labels.texts, labels)
    return aligned(distances, (cities, cities), "the distances", notices), names


def _coordinates_among(titles: list[str]) -> tuple[str, list[int]] | None:
    """Return the metric and the two columns, if the titles say which hold the coordinates."""
    for metric, axes in _COORDINATE_TITLES.items():
        found = [[k for k, title in enumerate(titles) if normalised(title) in own] for own in axes]
        if all(len(columns) == 1 for columns in found):
            return metric, [column for (column,) in found]
    return None
