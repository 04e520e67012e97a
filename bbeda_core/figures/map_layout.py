"""Where a tour's cities are drawn."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from bbeda_core.problems.tour.tour import Points, Tour

_ROUNDS = 40


class Layout(NamedTuple):
    """Across and up, on one scale."""

    points: Points
    error: float | None = None  # for a bare matrix: how far drawn distances are off, as a share


_layouts: WeakKeyDictionary[Tour, Layout] = WeakKeyDictionary()


def layout_of(tour: Tour) -> Layout:
    if tour not in _layouts:
        if tour.points is None:
            _layouts[tour] = _fitted(tour.distances.astype(float))
        elif tour.metric in ("geo", "globe"):
            _layouts[tour] = Layout(_flattened(tour.points, in_minutes=tour.metric == "geo"))
        else:
            _layouts[tour] = Layout(tour.points)
    return _layouts[tour]


def _flattened(points: Points, in_minutes: bool) -> Points:
    """North is up, and the globe is cut open at the widest stretch without a city."""
    if in_minutes:
        points = np.trunc(points) + (points - np.trunc(points)) * 100 / 60
    latitude, longitude = points[:, 0], points[:, 1] % 360
    around = np.sort(longitude)
    west = around[np.diff(around, prepend=around[-1] - 360).argmax()]
    narrowing = max(np.cos(np.radians((latitude.min() + latitude.max()) / 2)), 0.2)
    return np.column_stack([(longitude - west) % 360 * narrowing, latitude])


def _fitted(distances: Points) -> Layout:
    """Classical scaling, improved by stress majorisation (SMACOF)."""
    cities = len(distances)
    if not distances.any():
        angles = 2 * np.pi * np.arange(cities) / cities
        return Layout(np.column_stack([np.cos(angles), np.sin(angles)]), 1.0)
    wanted = (distances + distances.T) / 2
    squares = wanted**2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = vectors[:, :-3:-1] * np.sqrt(values[:-3:-1].clip(0))
    for _ in range(_ROUNDS):
        drawn = _between(points)
        pull = np.divide(wanted, drawn, out=np.zeros_like(wanted), where=drawn > 0)
        points = (pull.sum(1)[:, None] * points - pull @ points) / cities
    return Layout(points, float(np.abs(_between(points) - distances).sum() / distances.sum()))


def _between(points: Points) -> Points:
    return np.hypot(*(axis[:, None] - axis for axis in points.T))
