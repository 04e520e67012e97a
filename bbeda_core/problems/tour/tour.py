"""`Tour`, the travelling salesman problem as a `Problem`, and its stored form."""

from collections.abc import Callable, Mapping, Sequence, Sized
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from math import floor, inf, log10
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problems import exact, kinds, tables
from bbeda_core.problems.catalog_index import teaching_table
from bbeda_core.problems.kinds import ProblemKind, register_kind
from bbeda_core.problems.problem import MAX_JOBS, Problem
from bbeda_core.problems.rounding import Numbers, built_to_fit, noise_notices, without_noise
from bbeda_core.problems.tables import DataFrame, WrittenData
from bbeda_core.problems.ticks import (
    MAX_DECIMALS,
    MAX_PAIRS,
    Exact,
    Ticks,
    blank_diagonal,
    check_decimals,
    check_total,
    digest_of,
    frozen,
)
from bbeda_core.problems.tour.given_map import given_distances, given_points

Points = NDArray[np.float64]
_MAX_COORDINATE = 1e12
# A map is some 10**digits ticks wide. With more digits, the exact solver would refuse it.
_DIGITS, _COARSE_DIGITS, _FEWEST_DECIMALS = 7, 4, 2


def _euclidean(points: Points) -> Points:
    return np.sqrt(sum((axis[:, None] - axis) ** 2 for axis in points.T))


def _great_circle(radians: Points, radius: float) -> Points:
    """Return great-circle distances by haversines, which stay exact over a few metres."""
    north, east = (np.sin((axis[:, None] - axis) / 2) ** 2 for axis in radians.T)
    narrowing = np.cos(radians[:, 0])
    haversines = north + np.outer(narrowing, narrowing) * east
    return 2 * radius * np.arcsin(np.sqrt(haversines.clip(0, 1)))


def _tsplib_geo(points: Points) -> Points:
    degrees = np.trunc(points)
    radians = 3.141592 * (degrees + 5 * (points - degrees) / 3) / 180
    return np.floor(_great_circle(radians, 6378.388) + 1)


# Distances before rounding to ticks. Without decimals, all but "globe" are as TSPLIB has them.
METRICS: dict[str, Callable[[Points], Points]] = {
    "euclidean": _euclidean,  # EUC_2D
    "ceiling": lambda points: np.ceil(_euclidean(points)),  # CEIL_2D
    "att": lambda p: np.ceil(np.sqrt(sum((a[:, None] - a) ** 2 for a in p.T) / 10)),  # ATT
    "geo": _tsplib_geo,  # GEO: latitude and longitude as degrees.minutes
    "globe": lambda points: _great_circle(np.radians(points), 6371.0),  # decimal degrees; km
}


@dataclass(frozen=True, eq=False)
class Tour(Problem):
    """Cities to visit in a closed tour, whose length is the cost.

    Make one with `from_points`, `from_matrix` or `load_instance`, which take the user's unit. The
    constructor rounds each distance to whole ticks of 10**-decimals of that unit.

    Args:
        name: What tables and charts call the map.
        points: Two coordinates for each city. Beside a `matrix` they are only drawn.
        metric: How distances follow from `points`: "euclidean", "globe" for kilometres between
            latitudes and longitudes, or TSPLIB's "ceiling", "att" or "geo".
        matrix: The distances [from, to] in whole ticks, in place of those between `points`.
        decimals: How many decimals of the user's unit a tick stands for, from 0 to 9.
        job_names: A name for each city. By default 1, 2, and so on.
        families: The name of each city's cluster, by which the map is coloured.
        best_known: The least length known, in the user's unit.
        proven_optimal: Whether `best_known` is the optimum.
        notices: What had to be guessed or rounded in reading the map.
    """

    item, items = "city", "cities"
    families_noun, sequence_noun, picture_name = "clusters", "tour", "map"
    objective, closed = "length", True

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
            self._set("matrix", frozen(matrix, _name_edge, "a distance"))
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
        self._check_names("job_names", "city", self.jobs)
        self._check_names("families", "cluster", self.jobs, None)
        self._check_common_fields()

    @classmethod
    def from_points(
        cls,
        xy: Any,
        name: str = "map",
        city_names: Sequence[str] = (),
        metric: str | None = None,
        *,
        best_known: float | None = None,
    ) -> "Tour":
        """Build a map from coordinates.

        Each distance is rounded to the eighth digit of the map's diagonal. Whole coordinates are
        less exact themselves, and give the fifth, as they do in a file.

        Args:
            xy: Two coordinates for each city: an array, lists, a dict by city, or a DataFrame.
                Columns titled x and y, or latitude and longitude, are found among others.
            name: What tables and charts call the map.
            city_names: A name for each city, or the label of a column. By default the rows' labels.
            metric: "euclidean" for straight lines, or "globe" for kilometres between latitudes
                and longitudes. By default "globe" only if the columns have those titles.
            best_known: The least length known, against which gaps are measured.
        """
        notices: list[str] = []
        cells, names, implied = given_points(xy, city_names, notices)
        if metric is None and implied == "globe":
            notices.append("Distances are kilometres over the globe, by latitude and longitude.")
        points, metric = _checked_points(cells), metric or implied
        tour = coarse_map(points, name, names, metric)
        if np.any(points % 1):
            fine = _decimals_for(_diagonal(points, metric), _DIGITS, _FEWEST_DECIMALS)
            tour = tour.replaced(decimals=fine)
        return tour.replaced(best_known=best_known, notices=tuple(notices))

    @classmethod
    def from_matrix(
        cls,
        distances: Any,
        name: str = "map",
        city_names: Sequence[str] = (),
        *,
        best_known: float | None = None,
    ) -> "Tour":
        """Build a map from the distance from each city to each other. The way back may differ.

        Args:
            distances: A square table [from, to]: an array, lists, nested dicts or a DataFrame.
                Columns are matched to rows by their labels. The diagonal is ignored, so it may
                hold anything, also inf or NaN. Computed floats keep about eight digits.
            name: What tables and charts call the map.
            city_names: A name for each city. By default the rows' labels.
            best_known: The least length known, against which gaps are measured.
        """
        notices, rounded = list[str](), list[str]()
        cells, names = given_distances(distances, city_names, notices)
        _check_square(cells)
        kept = _decimals_for(_median_distance(cells), _DIGITS, _FEWEST_DECIMALS)
        matrix = Exact.of(blank_diagonal(without_noise(cells, rounded, kept)), _name_edge)
        said = (*dict.fromkeys(notices), *noise_notices(rounded, kept))

        def build(distances: Numbers) -> Tour:
            ticks, decimals = distances["matrix"]
            tour = cls(name, matrix=ticks, decimals=decimals, job_names=tuple(names), notices=said)
            return tour if best_known is None else tour.replaced(best_known=best_known)

        return built_to_fit(build, distances={"matrix": matrix})

    @property
    def jobs(self) -> int:
        held = self.points if self.matrix is None else self.matrix
        assert held is not None
        return len(held)

    @cached_property
    def distances(self) -> Ticks:
        """The distances [from, to], in ticks."""
        if self.matrix is not None:
            return self.matrix
        assert self.points is not None
        ticks = np.floor(METRICS[self.metric](self.points) * 10**self.decimals + 0.5)
        np.fill_diagonal(ticks, 0)
        return frozen(ticks.astype(np.int64), _name_edge)

    @cached_property
    def symmetric(self) -> bool:
        """Whether every distance is the same both ways."""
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
        """The sum of each city's shortest edge out or in; with symmetry, of its two shortest."""
        ticks = self.distances
        if self.jobs < 3:
            return int(ticks.sum())
        away, into = (np.partition(rows, (1, 2), axis=1) for rows in (ticks, ticks.T))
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
        return self.jobs <= exact.MAX_ITEMS

    def solve_exactly(self, seconds: float = inf) -> NDArray[np.int64]:
        if not self.exactly_solvable:
            return super().solve_exactly()
        return exact.shortest_tour(self.distances, seconds)

    @property
    def axes(self) -> tuple[str, str]:
        """The titles of the two coordinates."""
        return ("Latitude", "Longitude") if self.metric in ("geo", "globe") else ("x", "y")

    def data_tables(self) -> dict[str, DataFrame]:
        names, sheets = self.job_names, {}
        if self.points is not None:
            sheets["Cities"] = tables.named_rows("city", names, self.points, self.axes)
            if self.families:
                sheets["Cities"]["cluster"] = self.families
        if self.matrix is None:
            rules = [("Metric", self.metric), ("Decimals", str(self.decimals))]
            return sheets | {"Rules": tables.frame(rules, ["rule", "value"])}
        distances = tables.cells(self.matrix, self.decimals)
        return sheets | {"Distances": tables.named_rows("city", names, distances, names)}

    def written_data(self) -> WrittenData:
        values: dict[str, Any] = {} if self.points is None else {"points": self.points.tolist()}
        if self.matrix is not None:
            titles, rows = ["from \\ to", *self.job_names], tables.texts(self.matrix, self.decimals)
            return WrittenData([(titles, rows)], [], values, {"distances": rows})
        titles, rows = ["city", *self.axes], coordinates(self)
        if self.families:
            titles.append("cluster")
            rows = [[*row, family] for row, family in zip(rows, self.families, strict=True)]
        return WrittenData([(titles, rows)], [], values | {"metric": self.metric}, {})

    def sequence_tables(self, sequence: ArrayLike) -> dict[str, DataFrame]:
        order = np.asarray(sequence)
        columns = tables.position_columns("city", self.job_names, order)
        edges = self.distances[order, np.roll(order, -1)]
        columns["next_city"] = np.roll(columns["city"], -1)
        columns["distance"] = tables.cells(edges, self.decimals)
        columns["travelled"] = tables.cells(edges.cumsum(), self.decimals)
        return {"Tour": tables.frame(columns)}


def as_tour(problem: Problem | None) -> Tour | None:
    """Return the problem if it is a tour, for features that only a map can have."""
    return problem if isinstance(problem, Tour) else None


def coarse_map(points: Any, name: str, names: Sequence[str], metric: str = "euclidean") -> Tour:
    """Return a map that is 10,000 ticks wide, as those of files are."""
    checked = _checked_points(points)
    decimals = _decimals_for(_diagonal(checked, metric), _COARSE_DIGITS, 0)
    return Tour(name, checked, metric, None, decimals, tuple(names))


def coordinates(tour: Tour) -> list[list[str]]:
    """Return each city's coordinates as text, or no rows if the map has only a matrix."""
    points = [] if tour.points is None else tour.points.tolist()
    return [[repr(value).removesuffix(".0") for value in point] for point in points]


def check_cities(cities: int, as_matrix: bool = False) -> None:
    """Refuse a size outside the limits, before anything that large is built."""
    most = int(MAX_PAIRS**0.5) if as_matrix else MAX_JOBS
    if not 1 <= cities <= most:
        kind = "A matrix of distances" if as_matrix else "A map"
        raise BBEDAError(f"{kind} has 1 to {most:,} cities, not {cities:,}.")


def _diagonal(points: Points, metric: str) -> float:
    _check_metric(metric)
    return float(METRICS[metric](np.array([points.min(0), points.max(0)]))[0, 1])


def _median_distance(cells: Any) -> float:
    """Return the median of the positive distances, or 1 if they cannot be read."""
    with suppress(TypeError, ValueError, OverflowError):
        numbers = blank_diagonal(cells).astype(float)
        if len(positive := numbers[(numbers > 0) & (numbers < inf)]):
            return float(np.median(positive))
    return 1


def _decimals_for(length: float, digits: int, fewest: int) -> int:
    """Return the decimals that make `length` at least 10**digits ticks."""
    return min(max(digits - floor(log10(length)), fewest), MAX_DECIMALS) if length else 0


def _check_metric(metric: str) -> None:
    if metric not in METRICS:
        raise BBEDAError(f"There is no metric {repr(metric)[:40]}. Use: {', '.join(METRICS)}.")


def _check_square(matrix: Any) -> None:
    if isinstance(matrix, Sized):
        check_cities(len(matrix), as_matrix=True)
    given = "rows of different lengths"
    with suppress(ValueError):
        if len(shape := np.shape(matrix)) == 2 and shape[0] == shape[1]:
            return
        given = " × ".join(map(str, shape)) or f"a {type(matrix).__name__}"
    raise BBEDAError(f"A matrix of distances needs a row and a column for each city, not {given}.")


def _checked_points(points: Any) -> Points:
    try:
        checked = np.array(points, np.float64)
    except (TypeError, ValueError, OverflowError):
        checked = np.empty(0)
    if checked.ndim != 2 or checked.shape[1] != 2:
        raise BBEDAError(
            "A map needs two coordinates for each city, both numbers, or a matrix of distances."
        )
    check_cities(len(checked))
    if not np.all(valid := np.abs(checked) <= _MAX_COORDINATE):
        city = np.argwhere(~valid)[0, 0] + 1
        raise BBEDAError(
            f"City {city}: a coordinate must be a number within ±{_MAX_COORDINATE:.0e}."
        )
    checked.flags.writeable = False
    return checked


def _name_edge(start: int, end: int) -> str:
    return f"From city {start} to city {end}"


def _teaching_map(row: Mapping[str, str]) -> Tour:
    names, columns = teaching_table(row["name"])
    families = columns.pop("Family", ())
    points = np.array(list(columns.values()), np.int64).T
    return Tour.from_points(points, row["name"], names).replaced(families=families)


_READERS = kinds.COMMON_READERS | {
    "metric": kinds.TEXT,
    "decimals": kinds.COUNT,
    "families": kinds.NAMES,
    "points": kinds.optional(kinds.array(2, kinds.is_number, np.float64)),
    "matrix": kinds.optional(kinds.array(2)),
}
register_kind(ProblemKind("tour", Tour, _READERS, _teaching_map))
