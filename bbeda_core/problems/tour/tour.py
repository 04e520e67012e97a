"""A travelling salesman's map: the cost of a sequence is the length of the closed round."""

from collections.abc import Callable, Sequence, Sized
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from math import floor, log10
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.problem import MAX_JOBS, MAX_PAIRS, Problem
from bbeda_core.problems.tables import Frame, cells, frame, named_rows, rules_table
from bbeda_core.problems.ticks import (
    MAX_DECIMALS,
    Exact,
    Ticks,
    blank_diagonal,
    check_decimals,
    check_total,
    digest_of,
    frozen,
)

Points = NDArray[np.float64]
_FARTHEST = 1e12


def _straight(points: Points) -> Points:
    return np.sqrt(sum((axis[:, None] - axis) ** 2 for axis in points.T))


def _over_the_globe(radians: Points, radius: float) -> Points:
    """By haversines, which unlike cosines stay exact over a few metres."""
    north, east = (np.sin((axis[:, None] - axis) / 2) ** 2 for axis in radians.T)
    narrowing = np.cos(radians[:, 0])
    return (
        2 * radius * np.arcsin(np.sqrt((north + np.outer(narrowing, narrowing) * east).clip(0, 1)))
    )


def _tsplib_geo(points: Points) -> Points:
    degrees = np.trunc(points)
    radians = 3.141592 * (degrees + 5 * (points - degrees) / 3) / 180
    return np.floor(_over_the_globe(radians, 6378.388) + 1)


# Before rounding to the nearest tick. Without decimals, all but "globe" are as TSPLIB has them.
METRICS: dict[str, Callable[[Points], Points]] = {
    "euclidean": _straight,  # EUC_2D
    "ceiling": lambda points: np.ceil(_straight(points)),  # CEIL_2D
    "att": lambda p: np.ceil(np.sqrt(sum((a[:, None] - a) ** 2 for a in p.T) / 10)),  # ATT
    "geo": _tsplib_geo,  # GEO: latitude and longitude as degrees.minutes
    "globe": lambda points: _over_the_globe(np.radians(points), 6371.0),  # decimal degrees; km
}


@dataclass(frozen=True, eq=False)
class Tour(Problem):
    """Distances are the `matrix` of ticks if there is one, and `points` are then only drawn."""

    item, items = "city", "cities"
    families_noun, sequence_noun, picture_name = "clusters", "tour", "map"
    closed = storable = True

    name: str
    points: Points | None = field(default=None, repr=False)
    metric: str = "euclidean"
    matrix: Ticks | None = field(default=None, repr=False)  # [from, to]; need not be symmetric
    decimals: int = 0
    job_names: tuple[str, ...] = field(default=(), repr=False)
    families: tuple[str, ...] = field(default=(), repr=False)
    best_known: float | None = None
    proven_optimal: bool = False
    notices: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _check_metric(self.metric)
        check_decimals(self.decimals, "Distances")
        if self.matrix is not None:
            _check_square(self.matrix)
            matrix = blank_diagonal(np.asarray(self.matrix))
            self._set("matrix", frozen(matrix, _leg, "a distance"))
            check_total(sum(matrix.max(axis=1).tolist()), "The distances")
        if self.points is not None or self.matrix is None:
            self._set("points", _checked_points(self.points))
        if self.points is not None:
            if len(self.points) != self.jobs:
                raise BBEDAError(f"There are {len(self.points)} points for {self.jobs} cities.")
            if self.metric == "globe" and np.any(beyond := np.abs(self.points[:, 0]) > 90):
                raise BBEDAError(
                    f"City {beyond.argmax() + 1}: a latitude lies between -90 and 90. "
                    "Latitude comes first, then longitude."
                )
            span = 3 * max(float(np.abs(self.points).max()), 10_000)
            check_total(int(span * self.jobs) * 10**self.decimals, "The distances")
        self._set_names("job_names", "city", self.jobs)
        self._set_names("families", "cluster", self.jobs, None)
        self._set_facts()

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        name: str = "map",
        city_names: Sequence[str] = (),
        metric: str = "euclidean",
    ) -> "Tour":
        """Distances get so many decimals that the map is at least 10,000 ticks wide."""
        _check_metric(metric)
        checked = _checked_points(points)
        width = float(METRICS[metric](np.array([checked.min(0), checked.max(0)]))[0, 1])
        decimals = min(max(4 - floor(log10(width)), 0), MAX_DECIMALS) if width else 0
        return cls(name, checked, metric, None, decimals, tuple(city_names))

    @classmethod
    def from_distances(
        cls, distances: Any, name: str = "map", city_names: Sequence[str] = ()
    ) -> "Tour":
        _check_square(distances)
        ticks, decimals = Exact.of(blank_diagonal(distances), _leg)
        return cls(name, matrix=ticks, decimals=decimals, job_names=tuple(city_names))

    @property
    def jobs(self) -> int:
        held = self.points if self.matrix is None else self.matrix
        assert held is not None
        return len(held)

    @cached_property
    def distances(self) -> Ticks:
        """[from, to], in ticks."""
        if self.matrix is not None:
            return self.matrix
        assert self.points is not None
        ticks = np.floor(METRICS[self.metric](self.points) * 10**self.decimals + 0.5)
        np.fill_diagonal(ticks, 0)
        return frozen(ticks.astype(np.int64), _leg)

    @cached_property
    def symmetric(self) -> bool:
        return self.matrix is None or np.array_equal(self.matrix, self.matrix.T)

    @cached_property
    def fingerprint(self) -> str:
        return digest_of(f"tour {self.jobs} {self.decimals} ", self.distances)

    @property
    def cost_name(self) -> str:
        return "tour length"

    @property
    def cost_decimals(self) -> int:
        return self.decimals

    @cached_property
    def lower_bound(self) -> int:
        """Each city is left once and entered once; with symmetry, by two different edges."""
        ticks = self.distances
        if self.jobs < 3:
            return int(ticks.sum())
        away, into = (np.partition(legs, (1, 2), axis=1) for legs in (ticks, ticks.T))
        if self.symmetric:
            return -(-sum(away[:, 1:3].ravel().tolist()) // 2)
        return int(max(away[:, 1].sum(), into[:, 1].sum()))

    @property
    def upper_bound(self) -> int:
        return sum(self.distances.max(axis=1).tolist())

    @property
    def reversible(self) -> bool:
        return self.symmetric

    def costs_of(self, sequences: NDArray[Any]) -> Ticks:
        return self.distances[sequences, np.roll(sequences, -1, axis=1)].sum(axis=1)

    @property
    def memory_bytes(self) -> int:
        return 8 * self.jobs**2

    @property
    def exactly_solvable(self) -> bool:
        return self.jobs <= 200

    @property
    def axes(self) -> tuple[str, str]:
        """The titles of the two coordinates."""
        return ("Latitude", "Longitude") if self.metric in ("geo", "globe") else ("x", "y")

    def data_tables(self) -> dict[str, Frame]:
        names, sheets = self.job_names, {}
        if self.points is not None:
            sheets["Cities"] = named_rows("city", names, self.points, self.axes)
            if self.families:
                sheets["Cities"]["cluster"] = self.families
        if self.matrix is None:
            return sheets | rules_table({"Metric": self.metric, "Decimals": str(self.decimals)})
        distances = cells(self.matrix, self.decimals)
        return sheets | {"Distances": named_rows("city", names, distances, names)}

    def sequence_table(self, sequence: ArrayLike) -> Frame:
        order = np.asarray(sequence)
        columns, legs = self.position_columns(order), self.distances[order, np.roll(order, -1)]
        columns["next_city"] = np.roll(columns["city"], -1)
        columns["distance"] = cells(legs, self.decimals)
        columns["travelled"] = cells(legs.cumsum(), self.decimals)
        return frame(columns)


def as_tour(problem: Problem | None) -> Tour | None:
    """Return the problem if it is a tour, for features that only a map can have."""
    return problem if isinstance(problem, Tour) else None


def check_cities(cities: int, as_matrix: bool = False) -> None:
    """Refuse a size outside the limits, before anything that large is built."""
    most = int(MAX_PAIRS**0.5) if as_matrix else MAX_JOBS
    if not 1 <= cities <= most:
        kind = "A matrix of distances" if as_matrix else "A map"
        raise BBEDAError(f"{kind} has 1 to {most:,} cities, not {cities:,}.")


def _check_metric(metric: str) -> None:
    if metric not in METRICS:
        raise BBEDAError(f"There is no metric {repr(metric)[:40]}. Use: {', '.join(METRICS)}.")


def _check_square(matrix: Any) -> None:
    if isinstance(matrix, Sized):
        check_cities(len(matrix), as_matrix=True)
    with suppress(ValueError):  # Rows of different lengths.
        if len(shape := np.shape(matrix)) == 2 and shape[0] == shape[1]:
            return
    raise BBEDAError("A matrix of distances needs a row and a column for each city.")


def _checked_points(points: Any) -> Points:
    try:
        checked = np.array(points, np.float64)
    except (TypeError, ValueError, OverflowError):
        checked = np.empty(0)
    if checked.ndim != 2 or checked.shape[1] != 2:
        raise BBEDAError("A map needs two coordinates for each city, or a matrix of distances.")
    check_cities(len(checked))
    if not np.all(sound := np.abs(checked) <= _FARTHEST):
        city = np.argwhere(~sound)[0, 0] + 1
        raise BBEDAError(f"City {city}: a coordinate must be a number within ±{_FARTHEST:.0e}.")
    checked.flags.writeable = False
    return checked


def _leg(start: int, end: int) -> str:
    return f"From city {start} to city {end}"
