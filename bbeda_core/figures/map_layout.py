"""Where a tour's cities are drawn."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from bbeda_core.problems.tour.tour import Points, Tour

_SMACOF_ITERATIONS = 40


class MapLayout(NamedTuple):
    """Where the cities are drawn: x and y, on the same scale."""

    points: Points
    error: float | None = None  # the relative error of the drawn distances, if they were fitted


_layouts: WeakKeyDictionary[Tour, MapLayout] = WeakKeyDictionary()


def layout_of(tour: Tour) -> MapLayout:
    """Return where to draw the cities: at their coordinates, or else fitted to the distances."""
    if tour not in _layouts:
        if tour.points is None:
            _layouts[tour] = _fit_to_distances(tour.distances.astype(float))
        elif tour.metric in ("geo", "globe"):
            _layouts[tour] = MapLayout(_project_globe(tour.points, in_minutes=tour.metric == "geo"))
        else:
            _layouts[tour] = MapLayout(tour.points)
    return _layouts[tour]


def _project_globe(points: Points, in_minutes: bool) -> Points:
    """Project latitudes and longitudes, north up, cutting the globe at the widest empty stretch."""
    if in_minutes:
        points = np.trunc(points) + (points - np.trunc(points)) * 100 / 60
    latitude, longitude = points[:, 0], points[:, 1] % 360
    around = np.sort(longitude)
    west = around[np.diff(around, prepend=around[-1] - 360).argmax()]
    narrowing = max(np.cos(np.radians((latitude.min() + latitude.max()) / 2)), 0.2)
    return np.column_stack([(longitude - west) % 360 * narrowing, latitude])


def _fit_to_distances(distances: Points) -> MapLayout:
    """Place the cities by classical scaling, improved by stress majorisation (SMACOF)."""
    cities = len(distances)
    if not distances.any():
        angles = 2 * np.pi * np.arange(cities) / cities
        return MapLayout(np.column_stack([np.cos(angles), np.sin(angles)]), 1.0)
    wanted = (distances + distances.T) / 2
    squares = wanted**2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = vectors[:, :-3:-1] * np.sqrt(values[:-3:-1].clip(0))
    for _ in range(_SMACOF_ITERATIONS):
        drawn = _pairwise_distances(points)
        pull = np.divide(wanted, drawn, out=np.zeros_like(wanted), where=drawn > 0)
        points = (pull.sum(1)[:, None] * points - pull @ points) / cities
    return MapLayout(
        points, float(np.abs(_pairwise_distances(points) - distances).sum() / distances.sum())
    )


def _pairwise_distances(points: Points) -> Points:
    return np.hypot(*(axis[:, None] - axis for axis in points.T))
